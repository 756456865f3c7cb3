/// The first completion of a table: each variable's normal scores are regressed on the others' in the rows that have
/// it, and its unknown values are drawn from that regression (van Buuren 2007). It is right for a Gaussian copula, and
/// takes a few sweeps where EM would take dozens.
module internal VineFunctional.Core.ChainedEquations

open System
open MathNet.Numerics.Distributions

/// A regression has at most this many predictors, and one for each five rows.
[<Literal>]
let private MostPredictors = 24

/// The coefficients of weighted least squares, with a trace of a ridge.
let regress (weights: float[]) (predictors: float[][]) (response: float[]) : float[] =
    let weighted = predictors |> Array.map (Array.map2 (*) weights)

    let products =
        Array2D.init predictors.Length predictors.Length (fun a b ->
            if b <= a then Correlation.dot weighted[a] predictors[b] else 0.0)

    Optimiser.solveShifted products (1e-6 * Array.sum weights) (Array.map (Correlation.dot response) weighted)
    |> Option.defaultWith (fun () -> Array.zeroCreate predictors.Length)

/// A standard normal value between two bounds.
let rec private truncated (low: float) (high: float) (share: float) : float =
    if low + high > 0.0 then
        -(truncated -high -low (1.0 - share))
    else
        let a, b = Normal.CDF(0.0, 1.0, low), Normal.CDF(0.0, 1.0, high)
        Math.Clamp(Normal.InvCDF(0.0, 1.0, a + share * (b - a)), low, high)

/// The weights of the rows that tell something of a variable, and 0 for the others.
let private weightsFor (completion: Completion) (variable: int) : float[] =
    (completion.Origins, completion.Weights)
    ||> Array.map2 (fun origin weight -> if Completion.isGap completion.Data variable origin then 0.0 else weight)

let private predictorsOf (completion: Completion) (variable: int) : int[] =
    let data = completion.Data
    let seen = Seq.init data.Rows (Completion.isGap data variable) |> Seq.filter not |> Seq.length
    let weighted = Array.map2 (*) (weightsFor completion variable) completion.Scores[variable]

    // The rows that have the variable say nothing of how it depends on one that is constant among them.
    let varies (other: int) : bool =
        not (data.IsDiscrete other)
        || Seq.init data.Rows id
           |> Seq.filter (fun row -> not (Completion.isGap data variable row || Double.IsNaN data.Columns[other].[row]))
           |> Seq.distinctBy (Array.get data.Columns[other])
           |> Seq.tryItem 1
           |> Option.isSome

    Array.init data.Dimension id
    |> Array.removeAt variable
    |> Array.filter varies
    |> Array.sortBy (fun other -> -abs(Correlation.dot weighted completion.Scores[other]), other)
    |> Array.truncate (min MostPredictors (seen / 5))

/// A variable's new scores. Those of its discrete values move within their intervals, as in a probit regression.
let private drawn (stream: RandomStream) (completion: Completion) (variable: int) (predictors: int[]) : float[] =
    let scores, weights = completion.Scores[variable], weightsFor completion variable

    let columns =
        Array.append [| Array.create scores.Length 1.0 |] (Array.map (Array.get completion.Scores) predictors)

    let means = Array.zeroCreate<float> scores.Length

    for column, slope in Array.zip columns (regress weights columns scores) do
        for row in 0 .. means.Length - 1 do
            means[row] <- means[row] + slope * column[row]

    let misses, size = Array.map2 (-) scores means, Array.sum weights

    let variance =
        Correlation.dot misses (Array.map2 (*) weights misses)
        / max (0.5 * size) (size - float columns.Length)

    let deviation = if variance > 1e-4 then sqrt variance else 0.01
    let lows, highs = Completion.bounds completion.Data variable
    let lows, highs = Completion.normal lows, Completion.normal highs

    completion.Origins
    |> Array.mapi (fun row origin ->
        let standard (z: float) : float = (z - means[row]) / deviation

        if lows[origin] < highs[origin] then
            means[row]
            + deviation
              * truncated (standard lows[origin]) (standard highs[origin]) (RandomStream.uniform row stream)
        else
            scores[row])

/// Completes this many copies of the incomplete rows. The `ranked` variables' margins are estimated along the way.
let run (execution: Execution) (stream: RandomStream) (copies: int) (ranked: int[]) (data: CopulaData) : Completion =
    let gappy = Array.init data.Dimension id |> Array.filter (Array.get data.Columns >> Strip.hasNaN)
    let start = Completion.create (RandomStream.child -1 stream) copies data
    let predictors = Execution.map (Execution.silent execution) gappy.Length (Array.get gappy >> predictorsOf start)
    let unknown = data.Columns |> Array.map (Array.averageBy (fun u -> if Double.IsNaN u then 1.0 else 0.0))

    let sweep (before: Completion) (index: int) : Completion =
        let next = { before with Scores = Array.copy before.Scores }

        for variable, own in Array.zip gappy predictors do
            execution.Cancellation.ThrowIfCancellationRequested()

            next.Scores[variable] <-
                drawn (stream |> RandomStream.child index |> RandomStream.child variable) next variable own

        Completion.reranked execution ranked next

    let last = List.fold sweep start [ 0 .. 2 + int (20.0 * Array.max unknown) ]
    let middles = (Completion.create stream copies last.Data).Scores

    {
        last with
            Scores =
                last.Scores
                |> Array.mapi (fun variable ->
                    Array.mapi (fun row z ->
                        if Completion.isOpen data variable last.Origins[row] then z else middles[variable][row]))
    }
