// How often the 95% intervals of a default fit with resamples cover the truth, and how wide they are, in samples of 300 rows.
// The last line is about Rubin's intervals from 20 imputations.
// dotnet fsi samples/intervals.fsx [samples]
#load "load.fsx"

open MathNet.Numerics.Distributions
open MathNet.Numerics.Statistics
open VineFunctional.Core
open Load

let samples, rows, resamples = countArgument 200, 300, 60
let alone = { run with Threads = 1 }

let modelOf (margins: string) (first: string, second: string, third: string) : JointModel =
    $$"""{ "format": "vinefunctional", "version": 2, "variables": ["a", "b", "c"], "margins": [{{margins}}],
           "diagonal": ["a", "b", "c"],
           "trees": [[{ "pair": ["a", "b"], {{first}} }, { "pair": ["b", "c"], {{second}} }],
                     [{ "pair": ["a", "c"], {{third}} }]] }"""
    |> ModelFile.read
    |> ok

let pair (family: string) (parameters: string) : string = $""" "family": "{family}", "parameters": [{parameters}] """

let skewed =
    (pair "gumbel" "1.6", pair "gumbel" "1.4", pair "frank" "1")
    |> modelOf
        """{ "variable": "a", "type": "lognormal", "location": 0, "scale": 0.5 },
           { "variable": "b", "type": "lognormal", "location": 0, "scale": 0.8 },
           { "variable": "c", "type": "gamma", "mean": 1, "shape": 3 }"""

// Auto margins do not try the GEV family.
let heavy =
    (pair "student" "0.6, 4", pair "clayton" "1.5", pair "gaussian" "0.2")
    |> modelOf
        """{ "variable": "a", "type": "gev", "location": 10, "scale": 2, "shape": 0.1 },
           { "variable": "b", "type": "student", "location": 0, "scale": 3, "degrees": 5 },
           { "variable": "c", "type": "gamma", "mean": 5, "shape": 1.5 }"""

let sampleOf (seed: int) (truth: JointModel) : float[][] =
    JointModel.sample alone { Simulation.defaults with Seed = int64 seed + 1000L } rows truth |> ok

let tableOf (columns: float[][]) : RawTable = RawTable.ofColumns [ "a"; "b"; "c" ] columns |> ok

let fitted (count: int) (table: RawTable) : JointModel =
    (ok (ModelFit.ofTable alone { ModelFit.defaults with Resamples = count } table)).Model

/// P(a > x, b > y), the 99% value at risk of the sum, and the level of a that is passed once in 100 rows.
let answers (x: float, y: float) (draws: int) (model: JointModel) : (float * (float * float) option) list =
    let event = [ "a", Known.Within(x, infinity); "b", Known.Within(y, infinity) ]
    let chance = Conditional.given [] model |> Result.bind (Conditional.probability alone 0L event) |> ok

    let options = {
        Portfolio.defaults with
            RiskLevels = [ 0.99 ]
            PathCount = draws
            PathPrecision = infinity
    }

    let risk = (fst (ok (Portfolio.risk alone options model)).Levels.Head).ValueAtRisk
    let extremes = ModelExtremes.ofModel Extreme.Maxima 1.0 [ "a" ] model |> ok
    let curve = ReturnCurve.ofPeriod alone true 100.0 extremes |> ok
    let level = (ok (ModelExtremes.valuesOf extremes curve.Points)).[0].[0]

    [
        chance.Value, chance.Interval
        risk.Value, risk.Interval
        level, List.tryHead (curve.Intervals(0, true))
    ]

for name, truth, bounds in [ "skewed", skewed, (3.0, 6.0); "heavy", heavy, (19.0, 8.0) ] do
    // A return level is refused where a sample seems to drift.
    let found =
        onAllCores samples (fun seed ->
            try
                Some(sampleOf seed truth |> tableOf |> fitted resamples |> answers bounds 16384)
            with Failure _ ->
                None)
        |> Array.choose id

    for figure, (value, _), own in
        List.zip3 [ "probability"; "value at risk"; "level" ] (answers bounds 1048576 truth) (List.transpose found) do
        let ends = List.choose snd own

        let share (holds: float * float -> bool) : float =
            100.0 * float (List.filter holds ends).Length / float own.Length

        let covered, above = share (fun (low, high) -> low <= value && value <= high), share (snd >> (>) value)
        let width = Statistics.Median [ for low, high in ends -> (high - low) / value ]

        printfn
            $"{name}, {figure} %.4g{value}: covered %.1f{covered}%% of {own.Length}, above %.1f{above}%%, median width %.2f{width} of the truth"

/// The mean of b and its slope on a, each with its variance. That of the slope allows for a spread that changes with a.
let estimates (a: float[]) (b: float[]) : (float * float) list =
    let n, x, y = float a.Length, Array.map ((+) -(Array.average a)) a, Array.map ((+) -(Array.average b)) b
    let squares = Array.sumBy (fun own -> own * own) x
    let slope = Array.sum (Array.map2 (*) x y) / squares
    let spread = Array.sum (Array.map2 (fun own other -> pown (own * (other - slope * own)) 2) x y)
    [ Array.average b, Statistics.Variance b / n; slope, spread / (squares * squares) * n / (n - 2.0) ]

let rubin (truth: float) (draws: (float * float) list) : bool =
    let m, within = float draws.Length, List.averageBy snd draws
    let between = (1.0 + 1.0 / m) * Statistics.Variance(List.map fst draws)
    let degrees = (m - 1.0) * pown (1.0 + within / between) 2

    abs (List.averageBy fst draws - truth)
    <= StudentT.InvCDF(0.0, 1.0, min degrees 300.0, 0.975) * sqrt (within + between)

// About half of b is missing, more often where a is large.
let covers (count: int) (seed: int) : bool list =
    let random = System.Random seed
    let noise () : float[] = Array.init rows (fun _ -> Normal.Sample(random, 0.0, 1.0))
    let a = noise ()
    let b = Array.map2 (fun x e -> 1.0 + 0.6 * x + 0.8 * e) a (noise ())
    let c = Array.map2 (fun y e -> exp (0.2 * y + 0.4 * e)) b (noise ())

    let table =
        tableOf [|
            a
            Array.map2 (fun x y -> if random.NextDouble() < 1.0 / (1.0 + exp -x) then nan else y) a b
            c
        |]

    (ok (Imputation.draws alone (int64 seed) 20 (fitted count table) table)).Tables
    |> List.map (fun filled -> estimates a (filled.Column 1))
    |> List.transpose
    |> List.map2 rubin [ 1.0; 0.6 ]

for count in [ 20; 0 ] do
    let shares =
        onAllCores samples (covers count)
        |> List.transpose
        |> List.map (List.averageBy (fun own -> if own then 100.0 else 0.0))

    printfn $"imputation with {count} resamples: mean covered %.1f{shares[0]}%%, slope %.1f{shares[1]}%%"
