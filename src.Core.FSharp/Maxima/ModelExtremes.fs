namespace VineFunctional.Core

open System

/// Block extremes of a model with margins, in the data's own units.
[<RequireQualifiedAccess>]
module ModelExtremes =
    /// The vine of these variables alone where its structure allows that, and otherwise of as few more as it does.
    let private reduced (chosen: int[]) (vine: Vine) : Vine * int[] =
        let turned = ClassicCopulas.endingWith (List.ofArray chosen) vine
        let dropped = turned.Structure.Order |> Array.findIndex (fun variable -> Array.contains variable chosen)
        let kept = Array.sort turned.Structure.Order[dropped..]
        certain (Vine.trim dropped turned), chosen |> Array.map (fun variable -> Array.BinarySearch(kept, variable))

    /// The extremes of one to six of a model's variables, or of all when none is named. A block counts rows of the
    /// table that the model was fitted to, also when that was declustered into events; then it counts days if the step
    /// between the table's dates changed. A model of serially dependent rows is refused, as is one of rows that
    /// rise or fall, unless it has a trend; then the extremes are those at its time.
    let rec ofModel
        (extreme: Extreme)
        (blockSize: float)
        (variables: string seq)
        (model: JointModel)
        : Result<BlockExtremes, VineError> =
        let names, history = model.Copula.Names, model.History
        let rows = blockSize / defaultArg history.RowsPerEvent 1.0

        result {
            let! named = Names.placesOf names variables
            let chosen = if named.Length = 0 then Array.init names.Length id else named

            do!
                requireNone ErrorKind.Mismatch [
                    for drift in Option.toList history.Drift do
                        $"the model's rows rise or fall with their order, by a correlation of up to {Display.number (Math.Round(drift, 2))}, so no return period holds for all times; let the margins move with a column of times (--trend), or shuffle rows that were merely sorted"
                    for persistence in Option.toList history.Persistence do
                        let remedy =
                            if history.RowsPerEvent.IsSome then
                                "end events after more quiet rows (--decluster), or take out any season"
                            else
                                "fit to declustered events (--decluster), fit a trend (--trend), or shuffle rows that were merely sorted"

                        $"the model's rows are serially dependent, with a correlation of up to {Display.number (Math.Round(persistence, 2))} between neighbours, and return periods need independent ones; {remedy}"
                    if history.RowsPerEvent.IsSome && extreme.IsMinima then
                        "the model describes the peaks of events, so it has no minima"
                    if history.RowsPerEvent.IsSome && rows < float (max 1 (chosen.Length - 1)) then
                        $"a block of {show blockSize} holds {Display.number rows} events, and needs at least {max 1 (chosen.Length - 1)}; take a longer block"
                ]

            let members =
                model.Copula.Vines
                |> Array.map (fun vine -> if named.Length = 0 then vine, chosen else reduced chosen vine)

            let! found = BlockExtremes.ofSome extreme rows model.Copula.Weights members
            let hasConditionalPairs = members |> Array.exists (fun (vine, _) -> vine.Dimension > 2)

            let units = {
                Names = chosen |> Array.map (fun variable -> names[variable])
                Margins = Array.map (Array.get model.Margins) chosen
                Warnings = [
                    if hasConditionalPairs && Array.exists Margin.isDiscrete model.Margins then
                        "block extremes take every variable as continuous, which for discrete values and point masses is only approximate"
                ]
            }

            let resamples =
                Seq.delay (fun () -> model.Resamples)
                |> Seq.choose (ofModel extreme blockSize variables >> Result.toOption)

            return found.With(found.BlockSize, units, Seq.cache resamples)
        }

    let private check (extremes: BlockExtremes) (count: int) : Result<unit, VineError> =
        requireNone ErrorKind.Mismatch [
            if count <> extremes.Dimension then
                $"the point has {count} values, and the copula {extremes.Dimension} variables"
            for name, margin in Seq.zip extremes.Units.Names extremes.Units.Margins do
                if margin.IsUniform || margin.IsCategory || margin.IsArmaGarch then
                    $"'{name}' has a {Margin.describe margin} margin, which gives its extremes no units; fit the model with --margins pareto"
        ]

    /// A level that every block passes, or none, stands for the nearest one that a double holds.
    let private levelAt (extremes: BlockExtremes) (variable: int) (x: float) : float =
        let u, n = MarginValues.levelOf extremes.Units.Margins[variable] x, extremes.BlockSize
        let level = if extremes.Extreme.IsMinima then -Scalar.expm1(n * Scalar.log1p -u) else u ** n
        Math.Clamp(level, 1e-300, Math.BitDecrement 1.0)

    /// The level of the extremes' own copula scale at each variable's value.
    let levelsOf (extremes: BlockExtremes) (values: float seq) : Result<float[], VineError> =
        let given = Seq.toArray values

        let levelOf (variable: int) : Result<float, VineError> =
            let name, margin, x = extremes.Units.Names[variable], extremes.Units.Margins[variable], given[variable]

            result {
                do! require (Double.IsFinite x) ErrorKind.InvalidData (fun () -> $"the level of '{name}' is {show x}")

                do!
                    MarginQuestions.checkReach
                        name
                        margin
                        (if extremes.Extreme.IsMinima then -infinity, x else x, infinity)

                let u = MarginValues.levelOf margin x
                let isNever = if extremes.Extreme.IsMinima then u < 1e-300 else u > 1.0 - 1e-15

                do!
                    require (not isNever) ErrorKind.InvalidData (fun () ->
                        $"'{name}' passes {show x} too rarely for its margin to tell")

                return levelAt extremes variable x
            }

        check extremes given.Length |> Result.bind (fun () -> traverse levelOf [ 0 .. given.Length - 1 ])

    /// The probabilities and return periods of passing these values in the data's units. Their intervals allow for the
    /// margins too.
    let exceedance (execution: Execution) (extremes: BlockExtremes) (values: float[]) : Result<Exceedance, VineError> =
        levelsOf extremes values
        |> Result.map (fun _ ->
            ExtremeValues.exceedanceBy execution extremes (fun own -> Array.mapi (levelAt own) values))

    let internal quantiles (extremes: BlockExtremes) (variable: int) (levels: float[]) : float[] =
        let n = extremes.BlockSize

        levels
        |> Array.map (fun level ->
            if extremes.Extreme.IsMinima then
                -Scalar.expm1(Scalar.log1p -level / n)
            else
                level ** (1.0 / n))
        |> MarginValues.quantiles extremes.Units.Margins[variable]

    /// The values at levels of the extremes' own copula scale, as one array for each variable.
    let valuesOf (extremes: BlockExtremes) (levels: CopulaData) : Result<float[][], VineError> =
        let checkReach (variable: int) (values: float[]) : Result<unit, VineError> =
            let side =
                if extremes.Extreme.IsMinima then
                    -infinity, Math.BitDecrement(Array.min values)
                else
                    Array.max values, infinity

            let margin = extremes.Units.Margins[variable]

            if margin.IsEmpirical then
                MarginQuestions.checkReach extremes.Units.Names[variable] margin side
            else
                Ok()

        result {
            do! check extremes levels.Dimension
            do! CopulaData.checkNoGaps levels
            let values = Array.mapi (quantiles extremes) levels.Columns
            let! _ = traverse id (Array.mapi checkReach values)
            return values
        }
