// Table 3.11 of the thesis: fits to samples from a mixed vine, ranked by KL and dKL to independence, AIC and BIC.
// The thesis gives only the taus of the BB and Tawn pairs, so their second parameters are chosen here.
// Nor does it give the order of its C- and D-vine, so each is fitted in two.
// dotnet fsi samples/model-ranks.fsx [repetitions]
#load "load.fsx"

open VineFunctional.Core
open Load

let repetitions = countArgument 10

/// Variables count from 1, as in the thesis.
let edge
    (first: int, second: int)
    (given: int list)
    (family: Family)
    (start: float list)
    (tau: float)
    : Edge * PairCopula =
    {
        Tree = given.Length + 1
        First = first - 1
        Second = second - 1
        Given = [ for variable in given -> variable - 1 ]
    },
    PairCopula.create family Rotation.None start |> Result.bind (PairCopula.withTau tau) |> ok

let truth =
    Vine.ofEdges 5 [
        edge (1, 5) [] Family.Gumbel [ 2.0 ] 0.6
        edge (2, 4) [] Family.BB1 [ 1.0; 3.0 ] 0.83
        edge (3, 4) [] Family.BB7 [ 4.0; 1.0 ] 0.74
        edge (4, 5) [] Family.Tawn [ 0.9; 1.0; 2.0 ] 0.72
        edge (1, 4) [ 5 ] Family.Clayton [ 1.0 ] 0.5
        edge (2, 5) [ 4 ] Family.Joe [ 2.0 ] 0.45
        edge (3, 5) [ 4 ] Family.BB6 [ 1.5; 1.4 ] 0.48
        edge (1, 3) [ 4; 5 ] Family.Student [ 0.0; 3.0 ] -0.19
        edge (2, 3) [ 4; 5 ] Family.Frank [ 1.0 ] -0.31
        edge (1, 2) [ 3; 4; 5 ] Family.Gaussian [ 0.0 ] -0.13
    ]
    |> ok

let vines (shape: Shape) : ModelClass = ModelClass.Vines { FitOptions.defaults with Shape = shape }

let classes = [
    "Gaussian copula", ModelClass.Gaussian
    "C-vine in the order 1 to 5", vines (Shape.Given(Structure.cVine [ 0..4 ] |> ok))
    "D-vine in the order 1 to 5", vines (Shape.Given(Structure.dVine [ 0..4 ] |> ok))
    "R-vine", vines (Shape.Given truth.Structure)
    "C-vine, order chosen by tau", vines Shape.CVine
    "D-vine, order chosen by tau", vines Shape.DVine
]

let samples = [
    for seed in 1..repetitions do
        let data = Simulation.sample run { Simulation.defaults with Seed = seed } 3000 truth |> ok
        data, [ for _, models in classes -> ModelClass.fit run models data |> ok ]
]

let rankingsBy (measure: Measure) : RankedModel list list = [
    for data, fits in samples ->
        ModelRanking.rank run { Distance.defaults with Measure = measure; Draws = 100_000 } data fits |> ok
]

let byKl, byDkl = rankingsBy Measure.KullbackLeibler, rankingsBy Measure.Diagonal
let distance (model: RankedModel) : float = model.Distance.Value

printfn "| Model | Parameters | kl | dKL | AIC | BIC |\n|---|---|---|---|---|---|"

for index, (name, _) in List.indexed classes do
    let mean (rankings: RankedModel list list) (value: RankedModel -> float) : float =
        rankings |> List.averageBy (List.find (fun model -> model.Index = index) >> value)

    printf "| %s | %.1f | %.2f " name (mean byKl _.ParameterCount) (mean byKl distance)
    printfn "| %.2f | %.0f | %.0f |" (mean byDkl distance) (mean byKl _.Aic) (mean byKl _.Bic)

/// The first four classes, from the best.
let orderBy (cost: RankedModel -> float) (ranked: RankedModel list) : int list =
    ranked |> List.sortBy cost |> List.map _.Index |> List.filter (fun index -> index < 4)

for name, rankings, cost in
    [
        "kl", byKl, distance >> (~-)
        "dKL", byDkl, distance >> (~-)
        "AIC", byKl, _.Aic
        "BIC", byKl, _.Bic
    ] do
    let agreeing = rankings |> List.filter (fun ranked -> orderBy cost ranked = [ 3; 2; 1; 0 ])
    printfn "%s puts the first four in the thesis's order in %d of %d samples." name agreeing.Length repetitions
