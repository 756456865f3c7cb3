// How often the test of the simplifying assumption rejects exactly simplified vines, on the trees that it searches for
// and on Dissmann's. Each test has the default families and 19 replicates, and takes the ranks of its sample.
// dotnet fsi samples/simplifying-level.fsx [tests for three variables; a quarter as many for more]
#load "load.fsx"

open VineFunctional.Core
open Load

let tests = countArgument 200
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

let truths = [
    "Clayton, the paper's", 200, papers Family.Clayton
    "Clayton, the paper's", 500, papers Family.Clayton
    "Gumbel", 500, papers Family.Gumbel
    "Frank", 500, papers Family.Frank
    "Gaussian", 500, papers Family.Gaussian
    "Mixed C-vine", 500, mixed (fun _ -> Structure.cVine [ 0..3 ])
    "Mixed R-vines", 500, mixed (random 5)
    "Mixed R-vines", 500, mixed (random 7)
]

printfn "| Truth | Variables | Rows | Samples | True trees taken | Rejected | Rejected on Dißmann's trees |"
printfn "|---|---|---|---|---|---|---|"

for name, rows, truthOf in truths do
    let d = (truthOf 0).Dimension
    let count = if d = 3 then tests else tests / 4

    let edgesOf (vine: Vine) : Set<Set<int> * Set<int>> =
        set [ for edge in Structure.edges vine.Structure -> set [ edge.First; edge.Second ], set edge.Given ]

    let outcomes =
        onAllCores count (fun index ->
            let seed, truth = int64 index + 1L, truthOf index
            let drawn = Simulation.sample serial { Simulation.defaults with Seed = seed } rows truth |> ok
            let data = Ranks.ofLevels drawn

            let test (fit: FitOptions) : TestResult =
                ModelTest.simplifying serial { few with Seed = seed } fit data |> ok

            let searched, usual = test FitOptions.defaults, (Fit.vine serial FitOptions.defaults data |> ok).Vine

            let onUsual =
                if usual.Structure = searched.Simpler.Structure then
                    searched
                else
                    test { FitOptions.defaults with Shape = Shape.Given usual.Structure }

            [ edgesOf searched.Simpler = edgesOf truth; searched.Rejected; onUsual.Rejected ])

    let counts = List.transpose outcomes |> List.map (List.filter id >> List.length >> string)
    printfn "| %s | %d | %d | %d | %s |" name d rows count (String.concat " | " counts)
