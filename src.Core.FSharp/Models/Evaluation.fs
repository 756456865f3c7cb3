namespace VineFunctional.Core

/// A vine applied to data. Columns meet the vine's variables by name when both have names, and otherwise by position.
/// A value of exactly 0 or 1 stands for the nearest that a double resolves, 5e-324 away.
[<RequireQualifiedAccess>]
module Evaluation =
    /// The data's columns in the order of the vine's variables.
    let internal matched (vine: Vine) (data: CopulaData) : Result<CopulaData, VineError> =
        Names.locate "the data" (vine.Dimension, vine.GivenNames) (data.Dimension, data.GivenNames)
        |> Result.map (fun places -> data.Only(places, Option.orElse data.GivenNames vine.GivenNames))

    /// The same, for work on complete and continuous rows, one at a time.
    let internal columnsFor (vine: Vine) (data: CopulaData) : Result<CopulaData, VineError> =
        result {
            let! chosen = matched vine data
            do! CopulaData.checkComplete (chosen.With(chosen.Columns, chosen.GivenLimits, None))
            return chosen
        }

    let internal checkSimplified (vine: Vine) : Result<unit, VineError> =
        require vine.IsSimplified ErrorKind.Mismatch (fun () ->
            "a non-simplified vine needs complete rows of continuous variables")

    let internal logitsFor (vine: Vine) (chosen: CopulaData) : Result<LogitColumn[], VineError> =
        checkSimplified vine |> Result.map (fun () -> LogitColumn.ofTable chosen)

    let private load (data: CopulaData) (variable: int) (start: int) (count: int) : Prob =
        Prob.ofUniform (Strip.load data.Columns[variable] start count)

    /// The sum of the log densities of the columns from `first` to `last`.
    let private sumOfColumns (execution: Execution) (first: int) (last: int) (vine: Vine) (data: CopulaData) : float[] =
        let sums = Array.zeroCreate data.Rows

        Strip.iterParallel execution data.Rows (fun start count ->
            let pass = Pass(vine.QuickPlan, count)

            for column in vine.Dimension - 1 .. -1 .. first do
                let wanted = if column <= last then Wanted.Handover ||| Wanted.Density else Wanted.Handover

                Strip.scoped (fun () ->
                    pass.Forward(column, load data vine.Structure.Order[column] start count, wanted) |> ignore)

            Strip.store sums start count pass.LogDensity)

        sums

    /// What a fit maximises: in each row, the sum over the pairs whose variables it has, with those that they are
    /// conditioned on. For a complete row that is its log density.
    let internal pairwise (execution: Execution) (mixture: Mixture) (data: CopulaData) : Result<float[], VineError> =
        let count = float mixture.Vines.Length

        result {
            let! chosen = matched mixture.First data
            let isPlain = not (chosen.HasGaps || chosen.HasDiscrete)
            let! _ = traverse checkSimplified (if isPlain then [||] else mixture.Vines)
            let! variables = if isPlain then Ok [||] else logitsFor mixture.First chosen

            return
                MixtureDraws.logSum mixture.Weights (fun index ->
                    let share, vine =
                        Execution.part (float index / count) (float (index + 1) / count) execution,
                        mixture.Vines[index]

                    if isPlain then
                        sumOfColumns share 0 vine.Dimension vine chosen
                    else
                        Stepwise.logDensities share vine variables)
        }

    let internal rowLogs (execution: Execution) (mixture: Mixture) (data: CopulaData) : Result<RowLogs, VineError> =
        matched mixture.First data
        |> Result.bind (fun chosen ->
            if chosen.HasGaps then
                ConditionalRows.logDensities execution mixture (LogitColumn.ofTable chosen)
            else
                pairwise execution mixture chosen
                |> Result.map (fun values -> { Values = values; Errors = Array.zeroCreate values.Length }))

    /// The log density of each row. A discrete variable adds its conditional probability over its marginal one, and a gap
    /// is integrated out. It is refused if the data lacks one of the vine's variables.
    let logDensities (execution: Execution) (vine: Vine) (data: CopulaData) : Result<float[], VineError> =
        rowLogs execution (Mixture([| 1.0 |], [| vine |])) data |> Result.map _.Values

    let internal weightedSum (data: CopulaData) (rows: float[]) : float =
        Array.sum (data.GivenWeights |> Option.fold (Array.map2 (*)) rows)

    /// The sum of the rows' log densities, times their weights. It refuses what `logDensities` does.
    let logLikelihood (execution: Execution) (vine: Vine) (data: CopulaData) : Result<float, VineError> =
        logDensities execution vine data |> Result.map (weightedSum data)

    /// For each row, the log density of the variable at place `column` of the diagonal, given those after it.
    let conditionalLogDensities
        (execution: Execution)
        (column: int)
        (vine: Vine)
        (data: CopulaData)
        : Result<float[], VineError> =
        require (column >= 0 && column < vine.Dimension) ErrorKind.InvalidOption (fun () ->
            $"column {column} is outside 0 to {vine.Dimension - 1}")
        |> Result.bind (fun () -> columnsFor vine data)
        |> Result.map (sumOfColumns execution column column vine)

    let private transform
        (apply: Pass -> int -> Prob -> Prob)
        (execution: Execution)
        (vine: Vine)
        (data: CopulaData)
        : Result<CopulaData, VineError> =
        columnsFor vine data
        |> Result.map (fun chosen ->
            let step (pass: Pass) (column: int) (start: int) : Lanes =
                (apply pass column (load chosen vine.Structure.Order[column] start pass.Rows)).Value

            CopulaData(
                chosen.GivenNames,
                Simulation.tabulate execution vine chosen.Rows step,
                chosen.GivenLimits,
                chosen.GivenWeights
            ))

    /// Each variable's probability given those after it on the diagonal. Under the vine they are independent uniforms.
    /// It is refused if the data lacks one of the vine's variables, or has gaps or discrete ones.
    let rosenblatt (execution: Execution) (vine: Vine) (data: CopulaData) : Result<CopulaData, VineError> =
        transform (fun pass column u -> pass.Forward(column, u, Wanted.Handover ||| Wanted.Level)) execution vine data

    /// The inverse of `rosenblatt`: it turns independent uniforms into rows from the vine.
    /// It refuses what `rosenblatt` does.
    let inverseRosenblatt (execution: Execution) (vine: Vine) (data: CopulaData) : Result<CopulaData, VineError> =
        transform (fun pass column level -> pass.Inverse(column, level, Wanted.Handover)) execution vine data

    /// The logits of complete rows' Rosenblatt residuals. A discrete variable takes a random point of its conditional
    /// interval (Brockwell 2007).
    let internal residuals
        (execution: Execution)
        (seed: int64)
        (vine: Vine)
        (variables: LogitColumn[])
        : Result<float[][], VineError> =
        let pointsOf (first: int) (variable: int) (levels: LogitColumn) : float[] =
            let stream = RandomStream.ofSeed seed |> RandomStream.child (-1 - variable)

            Strip.scoped (fun () ->
                let shares = Strip.init levels.Rows (fun row -> RandomStream.uniform (int64 (first + row)) stream)
                Strip.toArray (Cell.inside shares (levels.Cells(0, levels.Rows))).Logit)

        let step (pass: Pass) (column: int) (start: int) : Lanes =
            (pass.Forward(
                column,
                variables[vine.Structure.Order[column]].Strip(start, pass.Rows),
                Wanted.Handover ||| Wanted.Level
            ))
                .Logit

        if variables |> Array.forall _.Lower.IsNone then
            Ok(Simulation.tabulate execution vine variables[0].Rows step)
        else
            checkSimplified vine
            |> Result.map (fun () ->
                Stepwise.inBlocks execution variables (fun first block ->
                    Stepwise.levels vine block |> Array.mapi (pointsOf first))
                |> Array.transpose
                |> Array.map Array.concat)

    /// The Rosenblatt transform of data that may have discrete variables, each of which takes a random point of its
    /// conditional interval. Under the vine the results are independent uniforms.
    let randomisedRosenblatt
        (execution: Execution)
        (seed: int64)
        (vine: Vine)
        (data: CopulaData)
        : Result<CopulaData, VineError> =
        result {
            let! chosen = matched vine data

            if chosen.HasDiscrete then
                do! CopulaData.checkNoGaps chosen
                let! logits = logitsFor vine chosen |> Result.bind (residuals execution seed vine)
                let columns = logits |> Array.map (Strip.convert (fun logit -> (Prob.ofLogit logit).Value))
                return CopulaData(chosen.GivenNames, columns, Array.create vine.Dimension None, chosen.GivenWeights)
            else
                return! rosenblatt execution vine chosen
        }
