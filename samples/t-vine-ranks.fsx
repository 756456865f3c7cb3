// Table 3.12 of the thesis: fits to 3000 rows of a 20-variable t vine, ranked by sdKL to independence, AIC and BIC.
// dotnet fsi samples/t-vine-ranks.fsx [repetitions]
#load "load.fsx"

open VineFunctional.Core
open Load

let structure = Structure.dVine [ 0..19 ] |> ok

let truth =
    Vine.create structure (fun edge ->
        PairCopula.create Family.Student Rotation.None [ 0.0; 3.0 ]
        |> Result.bind (PairCopula.withTau (0.8 ** float edge.Tree))
        |> ok)

let vines (families: Family list) : ModelClass =
    ModelClass.Vines { FitOptions.defaults with Families = families; Shape = Shape.Given structure }

let classes = [
    "Gaussian copula", ModelClass.Gaussian
    "t copula", ModelClass.Student
    "t vine", vines [ Family.Student ]
    "R-vine", vines Family.parametric
]

let rankings = [
    for seed in 1 .. countArgument 3 do
        let data = Simulation.sample run { Simulation.defaults with Seed = seed } 3000 truth |> ok
        let fits = [ for _, models in classes -> ModelClass.fit run models data |> ok ]
        ModelRanking.rank run { Distance.defaults with Measure = Measure.SingleDiagonal } data fits |> ok
]

printfn "| Model | Parameters | sdKL | AIC | BIC |\n|---|---|---|---|---|"

for index, (name, _) in List.indexed classes do
    let mean (value: RankedModel -> float) : float =
        rankings |> List.averageBy (List.find (fun model -> model.Index = index) >> value)

    printf "| %s | %.1f | %.2f " name (mean _.ParameterCount) (mean _.Distance.Value)
    printfn "| %.0f | %.0f |" (mean _.Aic) (mean _.Bic)
