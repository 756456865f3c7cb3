namespace VineFunctional.Core

open System

/// Which end of a block is kept.
[<RequireQualifiedAccess>]
type Extreme =
    /// Each variable's largest value.
    | Maxima
    /// Each variable's smallest value.
    | Minima

/// The variables' names and margins, and what the user should know about their model.
[<NoEquality; NoComparison>]
type internal ExtremeUnits = { Names: string[]; Margins: Margin[]; Warnings: string list }

/// The joint distribution of each variable's largest or smallest value in a block of independent rows.
[<Sealed>]
type BlockExtremes
    internal
    (
        extreme: Extreme,
        blockSize: float,
        source: PartialsSource,
        members: (float * Vine)[],
        units: ExtremeUnits,
        resamples: BlockExtremes seq
    ) =
    /// Maxima or minima.
    member _.Extreme: Extreme = extreme

    /// The rows in a block.
    member _.BlockSize: float = blockSize

    /// The number of variables.
    member _.Dimension: int = source.Dimension

    /// The variables' names.
    member _.Names: string list = List.ofArray units.Names

    /// Why the model may not suit block extremes, in plain words.
    member _.Warnings: string list = units.Warnings

    member internal _.Units: ExtremeUnits = units

    /// The same extremes of each of the model's resamples.
    member internal _.Resamples: BlockExtremes seq = resamples

    member internal _.With(size: float, own: ExtremeUnits, others: BlockExtremes seq) : BlockExtremes =
        BlockExtremes(extreme, size, source, members, own, others)

    member internal _.WithLeastEffort() : BlockExtremes =
        BlockExtremes(extreme, blockSize, { source with MaxEffort = 0 }, members, units, [])

    /// Of the rows, turned over for minima, so that everything inside is about maxima.
    member internal _.Source: PartialsSource = source

    /// Each vine of the rows with its weight; none for a copula given by its derivatives. A vine's first variables are
    /// those that count.
    member internal _.Members: (float * Vine)[] = members

    /// Whether `ExtremeGrid` takes it: it has three variables, and they form a vine of their own.
    member _.HasGrid: bool =
        source.Dimension = 3
        && members.Length > 0
        && members |> Array.forall (fun (_, vine) -> vine.Dimension = 3)

    override _.ToString() : string =
        let kind = (string<Extreme> extreme).ToLowerInvariant()
        $"{kind} of {source.Dimension} variables in blocks of {Display.number blockSize}"

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module BlockExtremes =
    let internal checkBlockSize (blockSize: float) : Result<unit, VineError> =
        require (blockSize >= 1.0 && blockSize <= 1e100) ErrorKind.InvalidOption (fun () ->
            $"a block size is a number from 1 to 1e100, not {show blockSize}")

    /// Below d - 1, a fractional power of a copula of d variables need not be a distribution.
    let private checkBlockFor (dimension: int) (blockSize: float) : Result<unit, VineError> =
        checkBlockSize blockSize
        |> Result.bind (fun () ->
            require
                (Double.IsInteger blockSize || blockSize > float (dimension - 1))
                ErrorKind.InvalidOption
                (fun () ->
                    $"with {dimension} variables, a block size below {dimension - 1} must be a whole number, not {show blockSize}"))

    let private withoutUnits (names: string[]) : ExtremeUnits = {
        Names = names
        Margins = Array.create names.Length (Margin.Uniform false)
        Warnings = []
    }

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

    /// The vine with the chosen variables first, in that order, and turned over for minima.
    let private rowsOf (extreme: Extreme) (vine: Vine, chosen: int[]) : Vine =
        let order = Array.append chosen (Array.except chosen [| 0 .. vine.Dimension - 1 |])
        let ordered = certain (Vine.relabel (Columns.inverse order) vine)
        let turned = if extreme.IsMinima then survival ordered else ordered
        if chosen.Length = vine.Dimension then withAllTrees turned else turned

    /// Of the first d variables. The vine's others are integrated out by sampling.
    let private sourceOf (d: int) (rows: Vine) : PartialsSource =
        match rows.Dimension with
        | 1 ->
            let at (logit: float) : Partials = { LogCdf = -Scalar.log1p(exp -logit); LogDerivatives = [| 0.0; 0.0 |] }
            { Dimension = 1; At = (fun _ _ _ logits -> Checked.exact (at logits[0])); MaxEffort = 0 }
        | 2 when rows.Structure.Order[0] = 0 -> PairPartials.source (rows.Pairs[0][0])
        | 2 -> PairPartials.source (PairCopula.swap (rows.Pairs[0][0]))
        | 3 when d = 3 -> TriplePartials.source (TriplePartials.ofVine rows)
        | _ -> SampledPartials.source d rows

    /// The extremes of rows that each come from one of these vines, chosen by weight. With each vine go its places of the
    /// variables that count.
    let internal ofSome
        (extreme: Extreme)
        (blockSize: float)
        (weights: float[])
        (chosen: (Vine * int[])[])
        : Result<BlockExtremes, VineError> =
        let d = (snd chosen[0]).Length

        result {
            do! checkBlockSize blockSize

            do!
                require (d <= 6) ErrorKind.TooLarge (fun () ->
                    $"block extremes take a vine of at most 6 variables, and this one has {d}; pick the variables that matter (--columns)")

            do! checkBlockFor d blockSize
            let vines = Array.map (rowsOf extreme) chosen
            let source = Partials.mixSources weights (Array.map (sourceOf d) vines)
            let units = withoutUnits (Array.ofList (List.take d vines[0].Names))
            return BlockExtremes(extreme, blockSize, source, Array.zip weights vines, units, [])
        }

    /// The extremes of rows from a vine of one to six variables. From four on, values come from sampling. `blockSize`
    /// is the number of rows in a block, from 1 to 1e100. Any other size or number of variables is refused.
    let ofVine (extreme: Extreme) (blockSize: float) (vine: Vine) : Result<BlockExtremes, VineError> =
        ofSome extreme blockSize [| 1.0 |] [| vine, Array.init vine.Dimension id |]

    /// The extremes of rows from a pair copula.
    let ofPair (extreme: Extreme) (blockSize: float) (pair: PairCopula) : Result<BlockExtremes, VineError> =
        ofVine extreme blockSize (Vine.create (certain (Structure.dVine [ 0; 1 ])) (fun _ -> pair))

    /// The extremes of rows from any copula C of up to 14 variables. Both functions take the point as its distances
    /// from 1. `complement` is 1 - C there, and `derivative variables` is C's mixed partial derivative in those
    /// variables. For minima, give those of the survival copula. A value that is negative or not finite raises
    /// ArgumentException.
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
            do! checkBlockFor dimension blockSize

            do!
                require (dimension >= 2 && dimension <= 14) ErrorKind.InvalidOption (fun () ->
                    $"a copula given by its derivatives has 2 to 14 variables, not {dimension}")

            let source = {
                Dimension = dimension
                At = (fun _ _ all logits -> Checked.exact (at all logits))
                MaxEffort = 0
            }

            return BlockExtremes(extreme, blockSize, source, [||], withoutUnits (Names.shown dimension None), [])
        }

    /// The same rows in blocks of another size.
    let withBlockSize (blockSize: float) (extremes: BlockExtremes) : Result<BlockExtremes, VineError> =
        checkBlockFor extremes.Dimension blockSize
        |> Result.map (fun () ->
            let scaled (own: BlockExtremes) : BlockExtremes =
                own.With(own.BlockSize * blockSize / extremes.BlockSize, own.Units, [])

            extremes.With(blockSize, extremes.Units, Seq.map scaled extremes.Resamples))

    /// Whether the vines can give a table of this many numbers. Each is held twice on its way to a file.
    let internal checkTable (purpose: string) (cells: int64) (extremes: BlockExtremes) : Result<unit, VineError> =
        let most = min 500_000_000L (GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 16L)

        if extremes.Members.Length = 0 then
            refuse ErrorKind.Mismatch $"{purpose} needs a vine, not a copula given by its derivatives"
        elif cells > most then
            refuse ErrorKind.TooLarge $"{purpose} asks for {cells} numbers, and the limit on this machine is {most}"
        else
            Ok()
