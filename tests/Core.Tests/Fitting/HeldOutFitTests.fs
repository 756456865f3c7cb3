/// Searches and ensembles, judged by a known truth or on rows that they have not seen.
module VineFunctional.Core.Tests.HeldOutFitTests

open Expecto
open VineFunctional.Core

let private quick = { HeldOutFit.defaults with Effort = 4 }
let private search options data = HeldOutFit.search allCores options data |> ok
let private ensemble options data = HeldOutFit.ensemble allCores options data |> ok
let private score mixture (data: CopulaData) = (Mixture.logLikelihood allCores mixture data |> ok) / float data.Rows

let private distanceFrom truth mixture =
    (MixtureDistance.between allCores { Distance.defaults with Draws = 20_000 } (Mixture.ofVine truth) mixture
     |> ok)
        .Value

let private exchangeableT d =
    ClassicCopulas.student (List.init d (fun i -> List.init d (fun j -> if i = j then 1.0 else 0.4))) 6.0 (dVine d)
    |> ok

/// The second variable is a U-shaped function of the first, and the third of both.
let private curved seed rows =
    let u = columnsOf (uniforms seed rows 3)
    let second = Array.map2 (fun x e -> abs (x - 0.5) + 0.15 * e) u[0] u[1]
    Ranks.ofValues [] [ u[0]; second; Array.map3 (fun x y e -> x * y + 0.2 * e) u[0] second u[2] ] |> ok

/// Rows of a Gaussian vine with gaps in one variable, another cut into three values, and weights.
let private untidy seed rows =
    let u = columnsOf (simulate seed rows (Vine.create (dVine 3) (fun _ -> pair Family.Gaussian [ 0.6 ])))
    let holed = u[0] |> Array.mapi (fun row x -> if row % 7 = 0 then nan else x)
    let options = { Discrete = [ 2 ]; Weights = Some(List.init rows (fun row -> float (row % 3))) }

    Ranks.ofValuesWith options [ "a"; "b"; "c" ] [ holed; u[1]; Array.map (fun x -> floor (3.0 * x)) u[2] ]
    |> ok

[<Tests>]
let tests =
    testList "held-out fits" [
        test "on few rows of a t copula, both are far closer to the truth than the default fit" {
            let truth = exchangeableT 14
            let data = simulate 1L 200 truth
            let plain = distanceFrom truth (Mixture.ofVine (fit FitOptions.defaults data).Vine)
            Expect.isLessThan (distanceFrom truth (Mixture.ofVine (search quick data).Fit.Vine)) (0.6 * plain) "search"
            Expect.isLessThan (distanceFrom truth (ensemble quick data).Mixture) (0.5 * plain) "ensemble"
        }

        test "both learn dependence that no parametric pair has" {
            let training, unseen = curved 1L 400, curved 2L 2000
            let plain = score (Mixture.ofVine (fit FitOptions.defaults training).Vine) unseen
            Expect.isGreaterThan (score (Mixture.ofVine (search quick training).Fit.Vine) unseen) (plain + 0.4) "search"
            Expect.isGreaterThan (score (ensemble quick training).Mixture unseen) (plain + 0.4) "ensemble"
        }

        test "noise gives next to no dependence" {
            let data = uniforms 3L 400 8
            let truth = Vine.matchedIndependence (exchangeableT 8)
            Expect.isLessThan (distanceFrom truth (Mixture.ofVine (search quick data).Fit.Vine)) 0.01 "search"
            Expect.isLessThan (distanceFrom truth (ensemble quick data).Mixture) 0.01 "ensemble"
        }

        test "a search keeps the asymmetric pairs of a true vine" {
            let truth = Vine.create (Structure.truncatedDVine 1 [ 0..3 ] |> ok) (fun _ -> pair Family.Clayton [ 3.0 ])
            let found = (search quick (simulate 4L 800 truth)).Fit.Vine
            Expect.isLessThan (distanceFrom truth (Mixture.ofVine found)) 0.02 "KL"
        }

        test "stacking finds the weights of a known mixture, and drops a member that has none" {
            let vines = [
                for tau in [ 0.7; -0.6; 0.0 ] -> vineOfPair (PairCopula.ofTau Family.Frank Rotation.None tau |> ok)
            ]

            let data =
                Mixture.create [ 0.7, vines[0]; 0.3, vines[1] ]
                |> ok
                |> Mixture.sample allCores Simulation.defaults 8000
                |> ok

            let places, weights =
                Stacking.weights 0.03 (Array.create data.Rows 1.0) [| for vine in vines -> logDensities vine data |]
                |> Array.unzip

            equal [| 0; 1 |] places
            allClose 0.02 "weights" [| 0.7; 0.3 |] weights
        }

        test "gaps, weights and discrete variables give the same bits on one thread and on workers" {
            let data, options = untidy 5L 150, { quick with Families = [ Family.Gaussian; Family.Frank; Family.Tll ] }

            let vine, mixture = (search options data).Fit.Vine, (ensemble options data).Mixture
            equal [ "a"; "b"; "c" ] mixture.Names

            for execution in [ { allCores with Threads = 1 }; elsewhere ] do
                equal vine (HeldOutFit.search execution options data |> ok).Fit.Vine
                equal mixture (HeldOutFit.ensemble execution options data |> ok).Mixture

            let unseen = untidy 6L 3000

            let reference =
                score
                    (Mixture.ofVine (fit { FitOptions.defaults with Families = [ Family.Gaussian ] } data).Vine)
                    unseen

            close 0.05 "search" reference (score (Mixture.ofVine vine) unseen)
            close 0.05 "ensemble" reference (score mixture unseen)
        }

        test "the families and the depth that were given are kept, and effort adds fits" {
            let data = curved 7L 120

            for families in [ [ Family.Gumbel ]; [ Family.Student ]; [ Family.Gaussian; Family.Joe ]; [ Family.Tll ] ] do
                let options = { quick with Families = families; Truncation = Some 1 }

                for vine in (search options data).Fit.Vine :: List.map snd (ensemble options data).Mixture.Members do
                    Expect.isLessThanOrEqual vine.Structure.TreeCount 1 "trees"
                    Expect.all (Vine.edges vine) (fun (_, own) -> List.contains own.Family families) "families"

            let wide = simulate 8L 100 (exchangeableT 6)

            let fits effort =
                (ensemble { quick with Effort = effort; Families = [ Family.Gaussian ] } wide).Fits

            Expect.isGreaterThan (fits 20) (fits 2 + 50) "fits"
        }

        test "progress rises to 1, and cancellation stops the work" {
            let data = curved 9L 100

            for run in
                [
                    (fun own -> HeldOutFit.search own quick data |> ignore)
                    (fun own -> HeldOutFit.ensemble own quick data |> ignore)
                ] do
                let shares = ResizeArray<float>()
                run { allCores with Progress = shares.Add }
                equal (List.sort (List.ofSeq shares)) (List.ofSeq shares)
                equal 1.0 (Seq.last shares)
                use stop = new System.Threading.CancellationTokenSource()
                let cancelled = { allCores with Cancellation = stop.Token; Progress = fun _ -> stop.Cancel() }
                Expect.throwsT<System.OperationCanceledException> (fun () -> run cancelled) "cancelled"
        }

        test "bad options and too few rows are refused" {
            let refusedBy kind fragments options data =
                HeldOutFit.search allCores options data |> refused kind fragments
                HeldOutFit.ensemble allCores options data |> refused kind fragments

            refusedBy ErrorKind.InvalidData [ "20 rows"; "19" ] quick (uniforms 1L 19 3)
            refusedBy ErrorKind.InvalidData [ "one column" ] quick (uniforms 1L 50 1)
            refusedBy ErrorKind.InvalidOption [ "effort" ] { quick with Effort = 0 } (uniforms 1L 50 3)

            refusedBy
                ErrorKind.InvalidOption
                [ "nothing to choose" ]
                { quick with Families = [ Family.Independence ] }
                (uniforms 1L 50 3)
        }

        // The peer's figures are those of vinecopulib's parametric fit to the same rows.
        for name, peer in [ "dax", 3.930; "uranium", 1.032; "danube", 45.870; "concrete", 2.265 ] do
            test $"the default fit scores the unseen rows of {name} as well as vinecopulib's" {
                let rows part = Files.shared $"data/held-out/{name}-{part}.csv" |> Files.columns |> unnamed
                let found = logDensities (fit FitOptions.defaults (rows "train")).Vine (rows "test")
                Expect.isGreaterThan (Array.average found) (peer - max 0.03 (0.01 * peer)) "a row"
                Expect.isGreaterThan (Array.min found) -50.0 "the worst row"
            }
    ]
