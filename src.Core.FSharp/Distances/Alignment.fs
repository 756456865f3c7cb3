/// Brings two vines on the same variables to one diagonal, which the grid measures need.
module internal VineFunctional.Core.Alignment

/// Trees that are independent from some level on only narrow the choice of diagonal.
let private withoutIdleTrees (vine: Vine) : Vine =
    let last = vine.Pairs |> Array.tryFindIndexBack (Array.exists (fun pair -> not pair.IsIndependent))
    certain (Vine.truncate (defaultArg last -1 + 1) vine)

/// Moving a Gaussian vine to another structure costs d^3 and fills every tree, which no grid of this size could finish.
[<Literal>]
let private LargestRebuilt = 300

/// The same distribution with the diagonal of `target`. A Gaussian vine can take any structure.
let private onDiagonalOf (target: Vine) (vine: Vine) : Vine option =
    match Vine.withDiagonal target.Structure.Order vine with
    | Ok rewritten -> Some rewritten
    | Error _ when vine.Dimension > LargestRebuilt -> None
    | Error _ ->
        Correlation.ofGaussianVine vine
        |> Result.bind (fun correlation -> ClassicCopulas.gaussian correlation target.Structure)
        |> Result.toOption

let private onSharedDiagonal (f: Vine) (g: Vine) : (Vine * Vine) option =
    let first, second = Peeling.ofStructure f.Structure, Peeling.ofStructure g.Structure

    if Peeling.together f.Structure.Order [ first; second ] then
        Some(Vine.rewritten f (certain (first.Finish())), Vine.rewritten g (certain (second.Finish())))
    else
        None

/// The measures depend on the diagonal, so the reference keeps its own whenever the other vine can take it.
let commonDiagonal (reference: Vine) (other: Vine) : Result<Vine * Vine, VineError> =
    let f, g = withoutIdleTrees reference, withoutIdleTrees other

    let aligned =
        onDiagonalOf f g
        |> Option.map (fun rewritten -> f, rewritten)
        |> Option.orElseWith (fun () -> onSharedDiagonal f g)
        |> Option.orElseWith (fun () -> onDiagonalOf g f |> Option.map (fun rewritten -> rewritten, g))

    match aligned with
    | Some vines -> Ok vines
    | None ->
        refuse
            ErrorKind.Mismatch
            "akl, dkl and sdkl need two vines with the same diagonal, and these structures have none in common; use kl"

/// KL needs no common diagonal, but its split by column means more with one. A Gaussian vine that is moved to another
/// structure gets every tree, so this is not done where that would multiply the work.
let whereCheap (reference: Vine) (other: Vine) : Vine * Vine =
    if reference.Structure.Order = other.Structure.Order then
        reference, other
    elif reference.Dimension <= 30 then
        commonDiagonal reference other |> Result.defaultValue (reference, other)
    else
        onSharedDiagonal (withoutIdleTrees reference) (withoutIdleTrees other)
        |> Option.defaultValue (reference, other)
