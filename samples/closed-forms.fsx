// The risk of losses and the probability of rare events with the default options, beside their closed forms.
// dotnet fsi samples/closed-forms.fsx [seeds]
#load "load.fsx"

open MathNet.Numerics
open MathNet.Numerics.Distributions
open VineFunctional.Core
open Load

let seeds = [ 1L .. int64 (countArgument 100) ]

/// The variables a and b with one margin, and a pair copula.
let model (margin: string) (pair: string) : JointModel =
    $$"""{ "format": "vinefunctional", "version": 2, "variables": ["a", "b"], "diagonal": ["a", "b"],
           "margins": [{ "variable": "a", {{margin}} }, { "variable": "b", {{margin}} }],
           "trees": [[{ "pair": ["a", "b"], {{pair}} }]] }"""
    |> ModelFile.read
    |> ok

let normals: JointModel =
    model """ "type": "normal", "location": 0, "scale": 1 """ """ "family": "gaussian", "parameters": [0.5] """

let students: JointModel =
    model
        """ "type": "student", "location": 0, "scale": 1, "degrees": 2.5 """
        """ "family": "student", "parameters": [0.5, 2.5] """

/// Each passes x with the probability 1 / (1 + x^1.5).
let logLogistics: JointModel =
    model
        """ "type": "loglogistic", "location": 0, "scale": 0.6666666666666666 """
        """ "family": "gumbel", "parameters": [1.5] """

let z, t = Normal.InvCDF(0.0, 1.0, 0.99), StudentT.InvCDF(0.0, 1.0, 2.5, 0.99)

/// With the value at risk and the shortfall at 0.99, and the mean. A sum of two variables with correlation 0.5 has the scale √3.
let losses: (string * JointModel * string list * float list) list = [
    "Two normal variables", normals, [ "a"; "b" ], [ sqrt 3.0 * z; sqrt 3.0 * Normal.PDF(0.0, 1.0, z) / 0.01; 0.0 ]
    "Two t variables",
    students,
    [ "a"; "b" ],
    [ sqrt 3.0 * t; sqrt 3.0 * StudentT.PDF(0.0, 1.0, 2.5, t) * (2.5 + t * t) / 0.015; 0.0 ]
    "A loglogistic variable",
    logLogistics,
    [ "b" ],
    [
        99.0 ** (2.0 / 3.0)
        SpecialFunctions.BetaIncomplete(1.0 / 3.0, 5.0 / 3.0, 0.01) / 0.01
        SpecialFunctions.Beta(1.0 / 3.0, 5.0 / 3.0)
    ]
]

let largestError (truth: float) (values: float list) : string =
    $"%.2f{100.0 * List.max [ for value in values -> abs (value / truth - 1.0) ]}%%"

printfn "| Loss | Value at risk covered | Shortfall covered | Mean covered | Largest error of the shortfall |"

for name, joint, held, truths in losses do
    let options = {
        Portfolio.defaults with
            RiskLevels = [ 0.99 ]
            Held = Positions.Weights [ for own in held -> own, 1.0 ]
    }

    let figures =
        List.transpose [
            for seed in seeds do
                let risk = Portfolio.risk run { options with PathSeed = seed } joint |> ok
                let level = fst risk.Levels.Head
                [ level.ValueAtRisk; level.ExpectedShortfall; risk.Mean ]
        ]

    let covered = [
        for found, truth in List.zip figures truths ->
            found
            |> List.filter (fun own -> abs (own.Value - truth) <= 2.0 * own.Error)
            |> List.length
            |> string
    ]

    printfn
        "| %s | %s | %s |"
        name
        (String.concat " | " covered)
        (largestError truths[1] (figures[1] |> List.map _.Value))

let layer (seed: int64) : float =
    let loss (x: string -> float) : float = min (max (x "b" - 10.0) 0.0) 10.0
    (Portfolio.riskOf run { Portfolio.defaults with PathSeed = seed } loss logLogistics |> ok).Mean.Value

let chance (event: (string -> float) -> bool) (seed: int64) : float =
    (Conditional.given [] normals
     |> Result.bind (Events.probability run { Events.defaults with EventSeed = seed } event)
     |> ok)
        .Value

// a - b is a standard normal variable.
let oneSide, twoSides = -Normal.InvCDF(0.0, 1.0, 1e-8), -Normal.InvCDF(0.0, 1.0, 5e-9)
printfn "| Question | Largest error |"

for name, truth, answer in
    [
        "A layer of 10 over 10", Integrate.OnClosedInterval((fun x -> 1.0 / (1.0 + x ** 1.5)), 10.0, 20.0), layer
        "An event in one region", 1e-8, chance (fun x -> x "a" - x "b" > oneSide)
        "An event in two regions", 1e-8, chance (fun x -> abs (x "a" - x "b") > twoSides)
    ] do
    printfn "| %s | %s |" name (largestError truth (List.map answer seeds))
