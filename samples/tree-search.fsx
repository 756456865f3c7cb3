// How the tests and the truncation rule do on true nulls whose trees Dissmann's algorithm may miss. Each test has the
// default families and 19 replicates, and takes the ranks of its sample.
// dotnet fsi samples/tree-search.fsx simplifying|others
#load "load.fsx"

open VineFunctional.Core
open Load

let few = { ModelTest.defaults with Replicates = 19; MaxReplicates = Some 19 }
let serial = { run with Threads = 1 }
let pair (family: Family) (tau: float) : PairCopula = PairCopula.ofTau family Rotation.None tau |> ok

let papers (family: Family) : int -> Vine =
    fun _ ->
        Vine.create (Structure.dVine [ 0..2 ] |> ok) (fun edge ->
            pair
                family
                (if edge.Tree = 2 then 0.3
                 elif edge.First = 0 then 0.7
                 else 0.5))

/// Conditional pairs that are strong enough to mislead Dissmann's algorithm, of four families in turn.
let mixed (structureOf: int -> Result<Structure, VineError>) (seed: int) : Vine =
    Vine.create (ok (structureOf seed)) (fun edge ->
        let family =
            [ Family.Clayton; Family.Gumbel; Family.Frank; Family.Joe ].[(edge.First + edge.Second + seed) % 4]

        pair
            family
            (if edge.Tree = 1 then
                 0.4 + 0.1 * float ((edge.First + seed) % 3)
             else
                 0.6 / float edge.Tree))

let random (d: int) (seed: int) : Result<Structure, VineError> = StructureSpace.random d seed

let edgesOf (vine: Vine) : Set<Set<int> * Set<int>> =
    set [ for edge in Structure.edges vine.Structure -> set [ edge.First; edge.Second ], set edge.Given ]

/// Prints a row with the number of samples in which each finding holds.
let tally
    (name: string, rows: int, count: int, truthOf: int -> Vine)
    (findings: int64 -> Vine -> CopulaData -> bool list)
    : unit =
    let outcomes =
        onAllCores count (fun index ->
            let seed, truth = int64 index + 1L, truthOf index

            let drawn = Simulation.sample serial { Simulation.defaults with Seed = seed } rows truth |> ok

            Ranks.ofValues [] (List.init truth.Dimension drawn.Column) |> ok |> findings seed truth)

    let counts = List.transpose outcomes |> List.map (List.filter id >> List.length >> string)
    printfn "| %s | %d | %d | %d | %s |" name (truthOf 0).Dimension rows count (String.concat " | " counts)

let onUsualTrees (data: CopulaData) : FitOptions = {
    FitOptions.defaults with
        Shape = Shape.Given (Fit.vine serial FitOptions.defaults data |> ok).Vine.Structure
}

let simplifying () : unit =
    printfn "| Truth | Variables | Rows | Samples | True trees taken | Rejected | Rejected on Dißmann's trees |"

    for study in
        [
            "Clayton", 200, 200, papers Family.Clayton
            "Clayton", 500, 200, papers Family.Clayton
            "Gumbel", 500, 200, papers Family.Gumbel
            "Frank", 500, 200, papers Family.Frank
            "Gaussian", 500, 200, papers Family.Gaussian
            "Mixed C-vines", 500, 50, mixed (fun _ -> Structure.cVine [ 0..3 ])
            "Mixed R-vines", 500, 50, mixed (random 5)
            "Mixed R-vines", 500, 50, mixed (random 7)
        ] do
        tally study (fun seed truth data ->
            let test (fit: FitOptions) : TestResult =
                ModelTest.simplifying serial { few with Seed = seed } fit data |> ok

            let searched, usual = test FitOptions.defaults, onUsualTrees data
            let onUsual = if usual.Shape = Shape.Given searched.Simpler.Structure then searched else test usual
            [ edgesOf searched.Simpler = edgesOf truth; searched.Rejected; onUsual.Rejected ])

let others () : unit =
    printfn "| Truth | Variables | Rows | Samples | Rejected |"
    let correlation = [ [ 1.0; 0.89; 0.78 ]; [ 0.89; 1.0; 0.71 ]; [ 0.78; 0.71; 1.0 ] ]
    let path = Structure.dVine [ 0..2 ] |> ok

    for name, test, truth in
        [
            "Gaussian copula", ModelTest.gaussian, ClassicCopulas.gaussian correlation path
            "t copula", ModelTest.student, ClassicCopulas.student correlation 4.0 path
        ] do
        tally (name, 200, 200, fun _ -> ok truth) (fun seed _ data -> [
            (test serial { few with Seed = seed } FitOptions.defaults data |> ok).Rejected
        ])

    printfn "| Truth | Variables | Rows | Samples | Two trees kept | Two of Dißmann's trees kept |"

    for d in [ 5; 7 ] do
        tally
            ("Mixed R-vines of two trees", 500, 30, mixed (random d >> Result.bind (Structure.truncate 2)))
            (fun seed _ data -> [
                for fit in [ FitOptions.defaults; onUsualTrees data ] ->
                    (Truncation.choose serial { Truncation.defaults with Test = { few with Seed = seed } } fit data
                     |> ok)
                        .Level
                        =
                        2
            ])

match Array.tryItem 1 fsi.CommandLineArgs with
| Some "simplifying" -> simplifying ()
| Some "others" -> others ()
| _ -> eprintfn "Name a study: simplifying or others."
