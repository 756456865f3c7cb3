module VineFunctional.Core.Tests.ClusterTests

open Expecto
open FsCheck.FSharp
open VineFunctional.Core
open VineFunctional.Testing

let private quick = {
    FitOptions.defaults with
        Families = [ Family.Independence; Family.Gaussian; Family.Clayton ]
}

let private select cluster options data = ClusterSelect.fit allCores cluster options data |> ok

/// A Markov chain whose link from variable i to the next has this correlation.
let private chain d rows correlation =
    Vine.create (dVine d |> Structure.truncate 1 |> ok) (fun edge ->
        pair Family.Gaussian [ correlation (min edge.First edge.Second) ])
    |> simulate 1L rows

let private case =
    gen {
        let! truth = Generators.vine 2 14
        let! stream = Generators.seed
        let! limit = Gen.optionOf (Gen.choose (1, 14))
        let! fill = Gen.optionOf (Gen.choose (0, 14))
        let! split = Gen.elements [ false; true ]
        let! trees = Gen.elements [ None; None; Some 0; Some 2 ]
        let data = simulate stream 60 truth |> columnsOf |> Ranks.ofValues [] |> ok

        return
            data,
            { ClusterSelect.defaults with MaxCluster = limit; Fill = fill; Split = split },
            { quick with Truncation = trees }
    }

let private isSeparated (graph: GaussianGraph) (edge: Edge) =
    let links = [
        for a, b in graph.Edges do
            yield! [ a, b; b, a ]
    ]

    let rec reach (found: Set<int>) =
        let wider =
            found
            + set [
                for a, b in links do
                    if found.Contains a && not (List.contains b edge.Given) then
                        b
            ]

        if wider = found then found else reach wider

    if edge.Tree = 1 then
        not (List.contains (edge.First, edge.Second) links)
    else
        not ((reach (set [ edge.First ])).Contains edge.Second)

[<Tests>]
let tests =
    testList "sparse clusters" [
        property
            "the joined vine is valid, and dependent only where it may be"
            100
            case
            (fun (data, cluster, options) ->
                let fitted = select cluster options data
                let vine = fitted.Fit.Vine
                Expect.isOk (Structure.ofEdges vine.Dimension (Structure.edges vine.Structure)) "a regular vine"
                equal vine (readVine (writeVine vine) |> ok)
                close 1e-7 "log-likelihood" fitted.Fit.LogLikelihood (Array.sum (logDensities vine data))

                Expect.isLessThanOrEqual
                    fitted.Graph.Components.Head.Length
                    (defaultArg cluster.MaxCluster 100)
                    "the largest"

                Expect.isLessThanOrEqual vine.Structure.TreeCount (defaultArg options.Truncation 14) "the trees"

                for edge, _ in Vine.dependentEdges vine do
                    let variables = set (edge.First :: edge.Second :: edge.Given)
                    let isInside = fitted.Graph.Components |> List.exists (set >> Set.isSubset variables)

                    Expect.isTrue
                        (if isInside then not (isSeparated fitted.Graph edge) else edge.Tree <= fitted.Fill)
                        $"{edge}")

        test "the data chooses the true blocks, and their labels are pure" {
            let data = chain 60 400 (fun link -> if link % 6 = 5 then 0.0 else 0.7)
            let graph = (select ClusterSelect.defaults quick data).Graph
            equal (List.chunkBySize 6 [ 0..59 ]) graph.Components
            let labels = [ for variable in 0..59 -> if variable < 2 then "odd" else string (variable / 6) ]
            equal (4.0 / 6.0 :: List.replicate 9 1.0) (GraphicalLasso.concentrations labels graph |> ok)
        }

        test "a fit carries the components of the solved path" {
            let data = chain 20 200 (fun link -> if link % 4 = 3 then 0.2 else 0.4 + 0.025 * float link)

            let solved = [|
                for graph in GraphicalLasso.path allCores 30 data |> ok ->
                    struct (graph.Penalty, graph.Components.Length, graph.Components.Head.Length)
            |]

            equal solved (select { ClusterSelect.defaults with MaxCluster = Some 3 } quick data).Path
        }

        test "filling finds the links between clusters, in the cheaper families" {
            let data = chain 120 500 (fun link -> if link % 4 = 3 then 0.4 else 0.9)

            let cluster = {
                ClusterSelect.defaults with
                    MaxCluster = Some 4
                    Fill = Some 1
                    FillFamilies = Some [ Family.Frank ]
            }

            let first =
                Vine.dependentEdges (select cluster quick data).Fit.Vine
                |> List.filter (fun (edge, _) -> edge.Tree = 1)

            let between = first |> List.filter (fun (edge, _) -> edge.First / 4 <> edge.Second / 4)
            equal 119 first.Length

            equal (List.replicate 29 (1, Family.Frank)) [
                for edge, pair in between -> abs (edge.First / 4 - edge.Second / 4), pair.Family
            ]
        }

        test "splitting a large component leaves the weaker ones whole" {
            let strength link =
                if link < 11 then (if link = 5 then 0.8 else 0.95)
                elif link % 4 = 3 then 0.0
                else 0.6

            let data = chain 40 1000 strength

            let sizes split =
                (select { ClusterSelect.defaults with MaxCluster = Some 6; Split = split } quick data).Graph.Components
                |> List.map _.Length

            equal ([ 6; 6 ] @ List.replicate 28 1) (sizes false)
            equal ([ 6; 6 ] @ List.replicate 7 4) (sizes true)
        }

        test "more variables than rows give the same bits on any number of threads" {
            let data = chain 150 40 (fun link -> if link % 10 = 9 then 0.3 else 0.9)

            let on threads =
                (ClusterSelect.fit { allCores with Threads = threads } ClusterSelect.defaults quick data |> ok).Fit.Vine

            equal (on 1) (on 7)
        }

        test "bad options are refused" {
            let attempt cluster options = ClusterSelect.fit allCores cluster options (uniforms 1L 20 3)

            refused
                ErrorKind.InvalidOption
                [ "largest cluster" ]
                (attempt { ClusterSelect.defaults with MaxCluster = Some 0 } quick)

            refused
                ErrorKind.InvalidOption
                [ "fill level" ]
                (attempt { ClusterSelect.defaults with Fill = Some -1 } quick)

            refused
                ErrorKind.InvalidOption
                [ "shape" ]
                (attempt ClusterSelect.defaults { quick with Shape = Shape.CVine })
        }
    ]
