/// How strange a row is, in a measure that depends neither on the columns' units nor on how many of them the row has.
module internal VineFunctional.Core.Anomaly

open System

[<Literal>]
let private Draws = 2048

/// A value is strange by itself from the normal score at which half its square passes this, a chance of about 1%.
[<Literal>]
let private Usual = 3.5

/// Beyond this many variables, a determinant for each pattern of gaps would cost more than the scores.
[<Literal>]
let private Widest = 100

/// A value's normal score. That of a discrete or censored one is the nearest to 0 in its interval.
let private scoresOf (column: LogitColumn) : float[] =
    let lows = defaultArg column.Lower column.Logits

    Array.init column.Rows (fun row ->
        match column.Intervals with
        | Some own when own.Has row -> max own.Above[row] (min 0.0 own.AtMost[row])
        | _ -> if Double.IsNaN lows[row] then 0.0 else max lows[row] (min 0.0 column.Logits[row]))
    |> Strip.convert (fun logit -> (Prob.ofLogit logit).Normal)

/// Gives the share of the dependence among all variables that some have among themselves, as a Gaussian copula measures it.
let private sharesIn (drawn: LogitColumn[]) : int[] -> float =
    let scores = lazy (Array.map scoresOf drawn)
    let products = lazy (scores.Value |> Array.map (fun own -> Array.map (Correlation.dot own) scores.Value))

    let information (variables: int[]) : float =
        let entry (a: int) (b: int) : float =
            let all, first, second = products.Value, variables[a], variables[b]

            if a = b then
                1.0001
            else
                all[first][second] / max 1e-9 (sqrt (all[first][first] * all[second][second]))

        Cholesky.factor variables.Length entry
        |> Option.fold (fun _ lower -> -(Cholesky.logDeterminant lower)) 0.0

    let whole = lazy (information (Array.init drawn.Length id))

    fun variables ->
        if variables.Length = drawn.Length then
            1.0
        elif drawn.Length > Widest || whole.Value < 0.05 then
            pown (float variables.Length / float drawn.Length) 2
        else
            Math.Clamp(information variables / whole.Value, 0.0, 1.0)

/// How many standard deviations each row's copula log density lies below that of the model's own rows with the same gaps,
/// once each value that is extreme under its margin has been charged for that.
let scores (execution: Execution) (given: JointModel) (columns: LogitColumn[]) (copula: float[]) : float[] =
    let model =
        if given.Margins |> Array.exists _.IsUniform then
            JointModel.ofMixture given.Copula
        else
            given

    let values = JointModel.drawn execution Simulation.defaults Draws model
    let drawn = Array.map2 MarginLogits.ofValues model.Margins values

    let logs =
        (certain (GroupRows.copulaLogs execution model (Some(CopulaData(None, values))) drawn)).Values
        |> Array.filter Double.IsFinite

    let mean = Array.average logs
    let variance = logs |> Array.averageBy (fun own -> pown (own - mean) 2)
    let shareOf, known = sharesIn drawn, Collections.Generic.Dictionary<int[], float>(HashIdentity.Structural)

    let charges =
        columns
        |> Array.map (scoresOf >> Array.map (fun z -> max 0.0 (0.5 * z * z - Usual)))
        |> Array.reduce (Array.map2 (+))

    let hasGaps = columns |> Array.exists _.HasGaps

    let shareIn (row: int) : float =
        let present =
            Array.init columns.Length id
            |> Array.filter (fun own -> not (Double.IsNaN columns[own].Logits[row]))

        if not (known.ContainsKey present) then
            known[present] <- shareOf present

        known[present]

    copula
    |> Array.mapi (fun row own ->
        let share = if hasGaps then shareIn row else 1.0
        (share * mean - own + charges[row]) / sqrt (0.25 + share * variance))
