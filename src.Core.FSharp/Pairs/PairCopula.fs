namespace VineFunctional.Core

open System

/// A pair's formulas in some rows, for use in the calling scope.
[<NoEquality; NoComparison>]
type internal Oriented = {
    /// Of (u1, u2): `H` is h1.
    Straight: unit -> Formulas
    /// Of (u2, u1): `H` is h2.
    Swapped: unit -> Formulas
}

/// A copula of two variables: a family, its parameters and a rotation. Two are equal when all three are.
[<Sealed>]
type PairCopula internal (family: Family, parameters: float[], rotation: Rotation, variation: Variation option) =
    let simplestFamily, simplestParameters = Family.simplest family parameters
    let mutable setUp: ((unit -> Formulas) * (unit -> Formulas)) option = None
    let mutable tau = nan
    let byTau = variation |> Option.map (fun varying -> varying, Variation.byTau family parameters)

    /// The formulas for the arguments as given and exchanged. A race can only set up the same thing twice.
    let formulas () : (unit -> Formulas) * (unit -> Formulas) =
        match setUp with
        | Some known -> known
        | None when variation.IsSome -> invalidOp "Internal error: a varying pair needs its conditioning values."
        | None ->
            let prepare = (Family.definition simplestFamily).Formulas
            let straight = prepare simplestParameters
            let exchangedParameters = Rotate.exchanged simplestFamily simplestParameters
            let exchanged = if exchangedParameters = simplestParameters then straight else prepare exchangedParameters
            let made = if Rotate.isQuarterTurn rotation then exchanged, straight else straight, exchanged
            setUp <- Some made
            made

    internal new(family: Family, parameters: float[], rotation: Rotation) =
        PairCopula(family, parameters, rotation, None)

    /// Set only inside a non-simplified vine, where the other members describe the pair at its mean tau.
    member internal _.Variation: Variation option = variation

    member internal this.WithVariation(other: Variation option) : PairCopula =
        if other.IsNone && variation.IsNone then
            this
        else
            PairCopula(family, parameters, rotation, other)

    /// The family.
    member _.Family: Family = family

    /// A copy of the parameters, in the family's order.
    member _.Parameters: float[] = Array.copy parameters

    /// The rotation.
    member _.Rotation: Rotation = rotation

    /// Kendall's tau.
    member _.Tau: float =
        if Double.IsNaN tau then
            let unrotated = (Family.definition simplestFamily).Tau simplestParameters
            tau <- if Rotate.isQuarterTurn rotation then 0.0 - unrotated else unrotated

        tau

    /// Whether it is the independence copula, as a family is at some values of its parameters.
    member internal _.IsIndependent: bool = simplestFamily.IsIndependence && variation.IsNone

    /// The formulas of (u1, u2), for use in the calling scope: `H` is h1.
    member internal _.Formulas() : Formulas = Rotate.formulas rotation (fst (formulas ()) ())

    /// The formulas of (u2, u1): `H` is h2.
    member internal _.SwappedFormulas() : Formulas = Rotate.formulas (Rotate.swapped rotation) (snd (formulas ()) ())

    /// The formulas of any pair, in rows whose conditioning variables have the values `valuesOf variable`.
    member internal this.Given(valuesOf: int -> float[]) : Oriented =
        match byTau with
        | None -> { Straight = this.Formulas; Swapped = this.SwappedFormulas }
        | Some(varying, formulasOf) ->
            let taus = Variation.tau varying valuesOf
            let inner = formulasOf taus

            {
                Straight = fun () -> Variation.rotated varying.Positive varying.Negative taus inner
                Swapped = fun () -> Variation.rotated varying.Positive (Rotate.swapped varying.Negative) taus inner
            }

    override _.Equals(other: objnull) : bool =
        match other with
        | :? PairCopula as pair ->
            pair.Family = family
            && pair.Rotation = rotation
            && pair.Parameters = parameters
            && pair.Variation = variation
        | _ -> false

    override _.GetHashCode() : int = hash (family, rotation, parameters)

    override _.ToString() : string =
        let turn = if rotation = Rotation.None then "" else $" rotated {int rotation}"
        let listed = String.Join(", ", Array.map show parameters)

        if parameters.Length = 0 then Family.name family
        elif family.IsTll then $"tll({show (Math.Round(parameters[0], 1))} degrees of freedom)"
        else $"{Family.name family}({listed}){turn}"

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module PairCopula =
    /// The copula of two independent variables.
    let independence: PairCopula = PairCopula(Family.Independence, [||], Rotation.None)

    /// A pair copula, if the parameters are in the family's domain and the family takes the rotation.
    /// The formulas would overflow with a nu below 1e-6 or another parameter beyond 1e100, so those are refused.
    let create (family: Family) (rotation: Rotation) (parameters: float seq) : Result<PairCopula, VineError> =
        let definition = Family.definition family
        let values = Seq.toArray parameters
        let names = String.Join(", ", Family.parameterNames family)

        seq {
            if not (Enum.IsDefined rotation) then
                $"a rotation is 0, 90, 180 or 270, not {int rotation}"

            if rotation <> Rotation.None && not definition.Rotates then
                $"{definition.Name} takes no rotation, but was given {int rotation}"

            match definition.Special.Complaints with
            | Some complaints -> yield! complaints values
            | None when values.Length <> definition.Parameters.Length ->
                $"{definition.Name} takes {definition.Parameters.Length} parameters ({names}), not {values.Length}"
            | None -> ()

            for parameter, value in Seq.zip definition.Parameters values do
                if not (Double.IsFinite value) then
                    $"{definition.Name}'s {parameter.Name} must be a finite number, not {show value}"

                if not (parameter.Allows value) then
                    $"{definition.Name}'s {parameter.Name} must be {parameter.Domain}, not {show value}"

                if parameter.Overflows value then
                    $"{definition.Name}'s {parameter.Name} of {show value} is too extreme to compute with doubles"
        }
        |> requireNone ErrorKind.InvalidParameter
        |> Result.map (fun () -> PairCopula(family, values, rotation))

    /// Kendall's tau.
    let tau (pair: PairCopula) : float = pair.Tau

    /// The pair of the same family and rotation that has this tau. It moves rho of the t copula, delta of BB7, and
    /// theta of the other families with several parameters.
    let withTau (target: float) (pair: PairCopula) : Result<PairCopula, VineError> =
        let unrotated = if Rotate.isQuarterTurn pair.Rotation then 0.0 - target else target

        let solved =
            if abs target < 1.0 then
                (Family.definition pair.Family).WithTau unrotated pair.Parameters
            else
                None

        match solved |> Option.map (create pair.Family pair.Rotation) with
        | Some(Ok matched) -> Ok matched
        | _ ->
            let held = if pair.Parameters.Length > 1 then " with its other parameters held" else ""
            let name = $"{Family.name pair.Family} at rotation {int pair.Rotation}"
            refuse ErrorKind.InvalidParameter $"Kendall's tau {show target} is out of the reach of {name}{held}"

    /// The pair of a one-parameter family that has this tau. A negative tau needs a quarter turn where a family rotates.
    let ofTau (family: Family) (rotation: Rotation) (target: float) : Result<PairCopula, VineError> =
        match Family.parameterNames family with
        | []
        | [ _ ] -> create family rotation ((Family.definition family).Searches infinity 0.0).Head.Start
        | _ when family.IsTll -> refuse ErrorKind.InvalidParameter "tau does not fix a tll pair: fit one to data"
        | _ ->
            refuse
                ErrorKind.InvalidParameter
                $"tau alone does not fix the parameters of {Family.name family}: create a pair, then set its tau"
        |> Result.bind (withTau target)

    /// The Gaussian pair with the same tau. A correlation that rounds to 1 becomes the last double below it.
    let matchedGaussian (pair: PairCopula) : PairCopula =
        match pair.Family with
        | Family.Independence -> pair
        | Family.Gaussian
        | Family.Student -> PairCopula(Family.Gaussian, [| pair.Parameters[0] |], Rotation.None)
        | _ ->
            let limit = Math.BitDecrement 1.0
            PairCopula(Family.Gaussian, [| Math.Clamp(sin (0.5 * Math.PI * pair.Tau), -limit, limit) |], Rotation.None)

    /// The copula of (u2, u1).
    let swap (pair: PairCopula) : PairCopula =
        if
            Rotate.isQuarterTurn pair.Rotation
            || (Family.definition pair.Family).Special.Exchanged.IsSome
            || pair.Variation.IsSome
        then
            let variation =
                pair.Variation
                |> Option.map (fun varying -> { varying with Negative = Rotate.swapped varying.Negative })

            PairCopula(
                pair.Family,
                Rotate.exchanged pair.Family pair.Parameters,
                Rotate.swapped pair.Rotation,
                variation
            )
        else
            pair

    /// The tail dependence in each corner.
    let tailDependence (pair: PairCopula) : TailDependence =
        let family, parameters = Family.simplest pair.Family pair.Parameters
        Rotate.tails pair.Rotation ((Family.definition family).Tails parameters)

    /// The parameters that a criterion counts. A Tawn pair with a psi of 1 (type 1 or 2) has two, and a tll pair
    /// has its effective degrees of freedom.
    let parameterCount (pair: PairCopula) : float =
        match pair.Variation with
        | Some varying -> float (pair.Parameters.Length - 1) + varying.Degrees
        | None -> (Family.definition pair.Family).Special.Count pair.Parameters
