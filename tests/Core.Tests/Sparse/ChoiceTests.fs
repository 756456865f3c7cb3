module VineFunctional.Core.Tests.ClusterChoiceTests

open System
open System.Threading
open Expecto
open VineFunctional.Core

let private gaussian = { FitOptions.defaults with Families = [ Family.Independence; Family.Gaussian ] }

let private select cluster options data = ClusterSelect.fit allCores cluster options data |> ok

/// A Gaussian D-vine with these correlations in its first trees, cut into independent blocks of this size.
let private blocks d size (correlations: float list) =
    Vine.create (dVine d |> Structure.truncate correlations.Length |> ok) (fun edge ->
        if edge.First / size = edge.Second / size then
            pair Family.Gaussian [ correlations[edge.Tree - 1] ]
        else
            PairCopula.independence)

let private upTo limit = { ClusterSelect.defaults with MaxCluster = Some limit }

let private settingsFor options threshold (table: Screened) =
    ClusterTrees.settingsOf options options (Threshold.solve allCores table threshold |> ok)

/// The vine of this depth and fill, with no choice by held-out rows.
let private fixedVine options threshold depth fill (data: CopulaData) =
    let table = Threshold.screen allCores data
    let settings = settingsFor { options with Truncation = Some depth } threshold table

    ClusterTrees.run allCores { settings with Fill = fill } table.Variables
    |> Dissmann.assemble None [| 0 .. data.Dimension - 1 |]

/// Each size's scores must be those of a vine that was fitted at that size alone.
let private checkSizes options fill (training: CopulaData) (heldOut: CopulaData) =
    let table = Threshold.screen allCores training
    let settings = settingsFor options (Threshold.Within 5) table

    let growth: HeldOutTrees.Growth = {
        Settings = settings
        Level = ClusterTrees.start settings table.Variables
        HeldOut = [| Dissmann.variables allCores heldOut |]
    }

    [
        for size in HeldOutTrees.sizes allCores (training.Dimension - 1) fill [| growth |] do
            let vine = fixedVine options (Threshold.Within 5) size.Depth size.Fill training
            allClose 1e-9 $"depth {size.Depth}, fill {size.Fill}" (logDensities vine heldOut) size.LogDensities
            vine
    ]

[<Tests>]
let tests =
    testList "sparse choice" [
        test "one growth scores every depth and fill" {
            let truth = blocks 16 16 [ 0.7; 0.3; 0.2 ]
            let options = { gaussian with Families = Family.oneParameter }

            for fill in [ None; Some 0; Some 1; Some 9 ] do
                let vines = checkSizes options fill (simulate 1L 200 truth) (simulate 2L 50 truth)
                Expect.isGreaterThan vines.Length 3 "depths"
        }

        test "varying pairs are scored at the held-out rows' own conditions" {
            let draw seed =
                let u = columnsOf (uniforms seed 600 3)
                let turning = Array.map3 (fun at a b -> 0.2 * b + (if at > 0.5 then a else 1.0 - a)) u[0] u[1] u[2]
                Ranks.ofValues [] [ u[0]; Array.map2 (+) u[0] u[1]; Array.map2 (+) u[0] turning ] |> ok

            let vines = checkSizes { gaussian with Simplified = false } None (draw 1L) (draw 2L)
            Expect.isNonEmpty (NonSimplified.edges (List.last vines)) "varying pairs"
        }

        test "the true depth is found, in sorted rows too, and a truncation only limits it" {
            let data = simulate 1L 300 (blocks 40 8 [ 0.8; -0.3 ])
            let order = Array.init 300 id |> Array.sortBy (fun row -> data[row, 0])
            let sorted = CopulaData.ofUniform [] [ for u in columnsOf data -> Array.map (Array.get u) order ] |> ok
            let depth trees rows = (select (upTo 8) { gaussian with Truncation = trees } rows).Depth
            equal [ 2; 2; 2; 1 ] [ depth None data; depth None sorted; depth (Some 5) data; depth (Some 1) data ]
        }

        test "the fill follows the dependence between clusters" {
            let fill cluster size seed =
                (select cluster gaussian (simulate seed 300 (blocks 24 size [ 0.8; -0.3 ]))).Fill

            equal [ 2; 1 ] [ fill (upTo 1) 24 1L; fill { upTo 1 with Fill = Some 1 } 24 1L ]

            // Between independent blocks, a pair that looks dependent in all rows by chance can pass in the folds too.
            let unfilled = [ 1L .. 8L ] |> List.filter (fun seed -> fill (upTo 8) 8 seed = 0)
            Expect.isGreaterThan unfilled.Length 4 "samples of independent blocks with no fill"
        }

        test "with no fill, a denser graph is taken where the modular one cuts a chain" {
            let data = simulate 1L 300 (blocks 30 30 [ 0.7 ])
            let fitted = select { ClusterSelect.defaults with Fill = Some 0 } gaussian data
            equal (Some 100, [ [ 0..29 ] ]) (fitted.MaxCluster, fitted.Graph.Components)
        }

        test "on few rows the choice scores fresh ones far above the whole vine" {
            let truth = blocks 60 30 [ 0.9 ]
            let data, fresh = simulate 1L 30 truth, simulate 2L 500 truth

            let loss vine =
                Array.average (logDensities truth fresh) - Array.average (logDensities vine fresh)

            let fitted = select (upTo 60) gaussian data
            equal 1 fitted.Depth

            Expect.isLessThan
                (loss fitted.Fit.Vine)
                (0.5 * loss (fixedVine gaussian (Threshold.Within 60) 59 5 data))
                "KL"
        }

        test "noise gets no trees" { equal 0 (select (upTo 40) gaussian (uniforms 1L 50 40)).Depth }

        test "a split is reported with its penalties" {
            let data = simulate 1L 200 (blocks 24 8 [ 0.8 ])
            let warnings limit = (select { upTo limit with Split = true } gaussian data).Fit.Warnings
            equal [] (warnings 8)
            equal [ true; true; true ] [ for text in warnings 5 -> text.Contains "8 variables, more than 5" ]
        }

        test "a table too short to divide gets one tree and a warning" {
            let fitted = select ClusterSelect.defaults gaussian (simulate 1L 9 (blocks 6 6 [ 0.9; 0.7 ]))
            equal (1, 0, []) (fitted.Depth, fitted.HeldOutRows, fitted.HeldOutByDepth)
            Expect.exists fitted.Fit.Warnings (fun text -> text.Contains "too few to hold any out") "a warning"
        }

        test "columns that are constant in a fold have finite scores" {
            let rare row = Array.init 10 (fun other -> if other = row then 1.0 else 0.0)

            for columns in [ [| rare 0; rare 0 |]; Array.append [| rare 0; rare 5 |] (columnsOf (uniforms 1L 10 3)) ] do
                let fitted = select ClusterSelect.defaults FitOptions.defaults (Ranks.ofValues [] columns |> ok)
                Expect.all fitted.HeldOutByDepth Double.IsFinite "finite"
        }

        test "progress rises to 1, and a cancellation stops the choice" {
            let data = simulate 1L 60 (blocks 30 30 [ 0.8 ])
            let seen = ResizeArray<float>()

            ClusterSelect.fit { allCores with Progress = seen.Add } ClusterSelect.defaults gaussian data
            |> ok
            |> ignore

            equal (List.sort (List.ofSeq seen), 1.0) (List.ofSeq seen, Seq.last seen)
            use stop = new CancellationTokenSource()

            let cancel share =
                Expect.isLessThan share 0.5 "progress after the cancellation"
                stop.Cancel()

            let execution = { allCores with Progress = cancel; Cancellation = stop.Token }

            Expect.throwsT<OperationCanceledException>
                (fun () -> ClusterSelect.fit execution ClusterSelect.defaults gaussian data |> ignore)
                "cancelled"
        }
    ]
