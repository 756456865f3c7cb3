namespace VineFunctional.Core

open System

/// Which end of a block is kept.
[<RequireQualifiedAccess>]
type Extreme =
    /// Each variable's largest value.
    | Maxima
    /// Each variable's smallest value.
    | Minima

/// The joint distribution of each variable's largest or smallest value in a block of independent rows.
[<Sealed>]
type BlockExtremes internal (extreme: Extreme, blockSize: float, source: PartialsSource, vine: Vine option) =
    /// Maxima or minima.
    member _.Extreme: Extreme = extreme

    /// The rows in a block.
    member _.BlockSize: float = blockSize

    /// The number of variables.
    member _.Dimension: int = source.Dimension

    /// Of the rows, turned over for minima, so that everything inside is about maxima.
    member internal _.Source: PartialsSource = source
    member internal _.Vine: Vine option = vine

    override _.ToString() : string =
        let kind = (string<Extreme> extreme).ToLowerInvariant()
        $"{kind} of {source.Dimension} variables in blocks of {Display.number blockSize}"

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module BlockExtremes =
    let internal checkBlockSize (blockSize: float) : Result<unit, VineError> =
        require
            (Double.IsInteger blockSize && blockSize >= 1.0 && blockSize <= 1e100)
            ErrorKind.InvalidOption
            (fun () -> $"a block size is a whole number from 1 to 1e100, not {show blockSize}")

    /// The vine of 1 - u. Reversing a spline's coefficients mirrors each of its variables.
    let private survival (vine: Vine) : Vine =
        let mirror (term: Spline) : Spline = { term with Coefficients = Array.rev term.Coefficients }

        vine
        |> Vine.mapStored (fun pair ->
            pair.Variation
            |> Option.map (fun varying -> { varying with Terms = Array.map mirror varying.Terms })
            |> pair.WithVariation
            |> PairPartials.survival)

    let private withAllTrees (vine: Vine) : Vine =
        let structure = Structure.complete vine.Structure

        let pairAt (tree: int) (column: int) : PairCopula =
            if tree < vine.Pairs.Length then vine.Pairs[tree][column] else PairCopula.independence

        Vine(vine.GivenNames, structure, Columns.table vine.Dimension structure.TreeCount pairAt)

    /// The extremes of rows from a vine of two to six variables. From four on, values come from sampling.
    let ofVine (extreme: Extreme) (blockSize: float) (vine: Vine) : Result<BlockExtremes, VineError> =
        result {
            do! checkBlockSize blockSize

            do!
                require (vine.Dimension >= 2) ErrorKind.Mismatch (fun () ->
                    "block extremes need at least two variables")

            do!
                require (vine.Dimension <= 6) ErrorKind.TooLarge (fun () ->
                    $"block extremes take a vine of at most 6 variables, and this one has {vine.Dimension}; fit one to the variables that matter")

            let rows = withAllTrees (if extreme.IsMinima then survival vine else vine)

            let source =
                match rows.Dimension with
                | 2 ->
                    PairPartials.source (
                        if rows.Structure.Order[0] = 0 then
                            rows.Pairs[0][0]
                        else
                            PairCopula.swap (rows.Pairs[0][0])
                    )
                | 3 -> TriplePartials.source (TriplePartials.ofVine rows)
                | _ -> SampledPartials.source rows

            return BlockExtremes(extreme, blockSize, source, Some rows)
        }

    /// The extremes of rows from a pair copula.
    let ofPair (extreme: Extreme) (blockSize: float) (pair: PairCopula) : Result<BlockExtremes, VineError> =
        ofVine extreme blockSize (Vine.create (certain (Structure.dVine [ 0; 1 ])) (fun _ -> pair))

    /// The extremes of rows from any copula C of up to 14 variables. Both functions take the point as its distances
    /// from 1. `complement` is 1 - C there, and `derivative variables` is C's mixed partial derivative in those variables.
    /// For minima, give those of the survival copula. A value that is negative or not finite raises ArgumentException.
    let ofDerivatives
        (extreme: Extreme)
        (blockSize: float)
        (dimension: int)
        (complement: float[] -> float)
        (derivative: int list -> float[] -> float)
        : Result<BlockExtremes, VineError> =
        let at (withDerivatives: bool) (logits: float[]) : Partials =
            let distances = logits |> Array.map (fun logit -> 1.0 / (1.0 + exp logit))

            let ask (what: string) (most: float) (f: float[] -> float) : float =
                let value = f (Array.copy distances)
                let point = String.Join(", ", Array.map show distances)

                if value >= 0.0 && value <= most then
                    value
                else
                    raise (ArgumentException $"{what} is {show value} at the distances {point}")

            let logDerivative (set: int) : float =
                let variables = [ 0 .. dimension - 1 ] |> List.filter (fun variable -> (set >>> variable) &&& 1 = 1)

                if set = 0 then
                    0.0
                else
                    log (ask $"the derivative in {variables}" Double.MaxValue (derivative variables))

            {
                LogCdf = Scalar.log1p -(ask "1 - C" 1.0 complement)
                LogDerivatives = Array.init (if withDerivatives then 1 <<< dimension else 0) logDerivative
            }

        result {
            do! checkBlockSize blockSize

            do!
                require (dimension >= 2 && dimension <= 14) ErrorKind.InvalidOption (fun () ->
                    $"a copula given by its derivatives has 2 to 14 variables, not {dimension}")

            let source = {
                Dimension = dimension
                At = (fun _ _ all logits -> Checked.exact (at all logits))
                MaxEffort = 0
            }

            return BlockExtremes(extreme, blockSize, source, None)
        }

    /// The same rows in blocks of another size.
    let withBlockSize (blockSize: float) (extremes: BlockExtremes) : Result<BlockExtremes, VineError> =
        checkBlockSize blockSize
        |> Result.map (fun () -> BlockExtremes(extremes.Extreme, blockSize, extremes.Source, extremes.Vine))

    let internal vineOf (purpose: string) (extremes: BlockExtremes) : Result<Vine, VineError> =
        match extremes.Vine with
        | Some vine -> Ok vine
        | None -> refuse ErrorKind.Mismatch $"{purpose} needs a vine, not a copula given by its derivatives"
