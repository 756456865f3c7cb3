module VineFunctional.Core.Tests.RiskTests

open System
open Expecto
open MathNet.Numerics
open MathNet.Numerics.Distributions
open VineFunctional.Core

/// V1, V2 and so on in a chain of one pair copula, with one margin.
let private chain d copula (law: string) (parameters: float list) =
    let vine = Vine.create (Structure.truncatedDVine 1 [ 0 .. d - 1 ] |> ok) (fun _ -> copula)
    let margin = Margin.Parametric(Laws.all |> List.find (fun own -> own.Name = law), Array.ofList parameters)
    JointModel(vine, Array.create d margin, false)

let private normals d rho = chain d (pair Family.Gaussian [ rho ]) "normal" [ 0.0; 1.0 ]
let private logLogistics d index = chain d (pair Family.Gumbel [ 1.5 ]) "loglogistic" [ 0.0; index ]
let private beyond chance = -Normal.InvCDF(0.0, 1.0, chance)
let private normalShortfall chance = Normal.PDF(0.0, 1.0, beyond chance) / chance
let private atLevel level = { Portfolio.defaults with RiskLevels = [ level ] }
let private first (risk: PortfolioRisk) = fst risk.Levels.Head

let private chance model event =
    Conditional.given [] model |> Result.bind (Events.probability allCores Events.defaults event)

let private assertCovers shortfall options model =
    let isCovered seed =
        let own = { options with PathSeed = int64 seed; PathCount = 16384; PathPrecision = infinity }
        let found = (Portfolio.risk allCores own model |> ok |> first).ExpectedShortfall
        Expect.isLessThan found.Error (0.01 * shortfall) "a useful error"
        abs (found.Value - shortfall) <= 2.0 * found.Error

    Expect.isGreaterThanOrEqual (List.filter isCovered [ 1..30 ]).Length 25 "covered"

[<Tests>]
let tests =
    testList "risk" [
        test "two errors cover the closed form of a light tail" {
            assertCovers (sqrt 3.0 * normalShortfall 0.01) (atLevel 0.99) (normals 2 0.5)
        }

        test "two errors cover the closed form where the variance is infinite" {
            let shortfall = SpecialFunctions.BetaIncomplete(0.2, 1.8, 0.01) / 0.01
            assertCovers shortfall { atLevel 0.99 with Held = Positions.Weights [ "V2", 1.0 ] } (logLogistics 3 0.8)
        }

        test "a far level needs no more than the default draws, on any number of threads" {
            let found = Portfolio.risk allCores (atLevel (1.0 - 1e-8)) (normals 2 0.5) |> ok
            closeInRatio 1e-3 "value at risk" (sqrt 3.0 * beyond 1e-8) (first found).ValueAtRisk.Value
            closeInRatio 1e-3 "shortfall" (sqrt 3.0 * normalShortfall 1e-8) (first found).ExpectedShortfall.Value

            equal
                found.Levels
                (Portfolio.risk { allCores with Threads = 1 } (atLevel (1.0 - 1e-8)) (normals 2 0.5) |> ok).Levels
        }

        test "a shortfall is infinite just where the loss's own tail has no mean" {
            let shortfallOf index loss =
                (Portfolio.riskOf allCores (atLevel 0.99) loss (logLogistics 3 index) |> ok |> first)
                    .ExpectedShortfall.Value

            equal infinity (shortfallOf 1.0 (fun x -> x "V2"))
            equal infinity (shortfallOf 0.6 (fun x -> x "V1" * x "V2"))
            closeInRatio 1e-12 "capped" 50.0 (shortfallOf 1.0 (fun x -> min (x "V2") 50.0))

            closeInRatio
                0.01
                "nearly"
                (SpecialFunctions.BetaIncomplete(0.05, 1.95, 0.01) / 0.01)
                (shortfallOf 0.95 (fun x -> x "V2"))

            let gain = Portfolio.riskOf allCores (atLevel 0.99) (fun x -> -(x "V2")) (logLogistics 3 1.0) |> ok
            equal -infinity gain.Mean.Value
            closeInRatio 0.01 "the light side" (1.0 + log 0.99 / 0.01) (first gain).ExpectedShortfall.Value
        }

        test "a heavy tail keeps its weight when it is drawn given a discrete variable" {
            let steps = Margin.Discrete { Values = [| 0.0; 1.0; 2.0 |]; Probabilities = [| 0.2; 0.7; 1.0 |] }

            for copula in [ pair Family.Gumbel [ 2.0 ]; pair Family.Gaussian [ -0.5 ] ] do
                let model = JointModel(vineOfPair copula, [| (logLogistics 2 0.8).Margins[0]; steps |], false)

                let options = {
                    atLevel 0.99 with
                        Held = Positions.Weights [ "V1", 1.0 ]
                        PathCount = 16384
                        PathPrecision = infinity
                }

                let found = Portfolio.risk allCores options model |> ok |> first

                closeInRatio
                    0.01
                    "shortfall"
                    (SpecialFunctions.BetaIncomplete(0.2, 1.8, 0.01) / 0.01)
                    found.ExpectedShortfall.Value
        }

        test "a layer costs its closed form, also far out" {
            // The survival function is 1 / (1 + x^2).
            for low, high in [ 10.0, 20.0; 1e4, 2e4 ] do
                let found =
                    Portfolio.riskOf
                        allCores
                        Portfolio.defaults
                        (fun x -> min (max (x "V1" - low) 0.0) (high - low))
                        (logLogistics 2 0.5)

                closeInRatio 0.01 "mean" (atan (1.0 / low) - atan (1.0 / high)) (ok found).Mean.Value
        }

        test "events of 1e-8 meet their closed forms, in one region or several" {
            let names = [| for place in 1..12 -> $"V{place}" |]

            let cases: (JointModel * ((string -> float) -> bool)) list = [
                normals 2 0.5, (let edge = beyond 1e-8 in fun x -> x "V1" - x "V2" > edge)
                normals 2 0.0, (let edge = beyond 5e-9 in fun x -> x "V1" > edge || 1e3 * x "V2" < -1e3 * edge)
                normals 2 0.0, (let edge = beyond 1e-4 in fun x -> x "V1" > edge && x "V2" > edge)
                normals 2 0.0, (fun x -> pown (x "V1") 2 + pown (x "V2") 2 > -2.0 * log 1e-8)
                normals 12 0.0, (let edge = sqrt 12.0 * beyond 5e-9 in fun x -> abs (Array.sumBy x names) > edge)
                logLogistics 3 0.5, (fun x -> x "V1" > 1e4)
            ]

            for model, event in cases do
                closeInRatio 0.04 "probability" 1e-8 (chance model event |> ok).Value

            closeInRatio
                0.04
                "the opposite"
                1e-8
                (1.0 - (chance (logLogistics 3 0.5) (fun x -> x "V1" < 1e4) |> ok).Value)
        }

        test "an event agrees with the integral of its box, given what must be integrated out" {
            let given =
                logLogistics 5 0.5
                |> Conditional.given [ "V1", Known.Exactly 3.0; "V5", Known.Within(2.0, infinity) ]
                |> ok

            let box = Conditional.probability allCores 0L [ "V3", Known.Within(4.0, infinity) ] given |> ok
            let found = Events.probability allCores Events.defaults (fun x -> x "v3" > 4.0) given |> ok
            closeInRatio 0.03 "probability" box.Value found.Value
        }

        test "what cannot be answered is refused" {
            refused ErrorKind.InvalidData [ "no draw met" ] (chance (logLogistics 2 0.5) (fun x -> x "V1" < 0.0))
            Expect.isError (chance (normals 2 0.5) (fun x -> x "V3" < 0.0)) "an unknown name"

            Portfolio.riskOf allCores Portfolio.defaults (fun x -> sqrt (x "V1" + 3.0)) (normals 2 0.5)
            |> refused ErrorKind.InvalidData [ "no value" ]

            Portfolio.risk
                allCores
                { Portfolio.defaults with Held = Positions.LeastShortfall(0.0, 0.4, []) }
                (normals 2 0.5)
            |> refused ErrorKind.InvalidOption [ "sum to 1" ]
        }

        test "the least shortfall of normal losses has the weights of the least variance" {
            // In a chain with correlation 0.5, the inverse covariance's rows sum to 2/3, 1/3 and 2/3.
            let least held =
                Portfolio.risk allCores { atLevel 0.95 with Held = held; PathCount = 65536 } (normals 3 0.5) |> ok

            let free, bound = least Portfolio.longOnly, least (Positions.LeastShortfall(0.0, 1.0, [ "V2", 0.5, 0.9 ]))
            allClose 0.01 "weights" [| 0.4; 0.2; 0.4 |] [| for _, weight in free.Weights -> weight |]
            closeInRatio 2e-3 "shortfall" (sqrt 0.6 * normalShortfall 0.05) (first free).ExpectedShortfall.Value
            allClose 0.01 "bounded" [| 0.25; 0.5; 0.25 |] [| for _, weight in bound.Weights -> weight |]
            equal 0.5 (snd bound.Weights[1])
            close 1e-12 "sum" 1.0 (List.sumBy snd bound.Weights)
        }

        test "no weights on a grid have less shortfall on the same scenarios" {
            let scenarios = JointModel.sample allCores Simulation.defaults 2000 (logLogistics 3 0.3) |> ok

            let shortfall weights =
                Array.transpose scenarios
                |> Array.map (Array.fold2 (fun sum w x -> sum + w * x) 0.0 weights)
                |> Array.sort
                |> Losses.measures 0.95
                |> snd

            let best =
                LeastShortfall.weights allCores 0.95 (Array.create 3 (-0.2, 1.0)) false scenarios |> ok |> shortfall

            for a, b in List.allPairs [ -2 .. 6 ] [ 0..6 ] |> List.filter (fun (a, b) -> a + b >= 0) do
                Expect.isLessThanOrEqual
                    best
                    (shortfall [| 0.1 * float b; 0.1 * float a; 1.0 - 0.1 * float (a + b) |])
                    "least"
        }
    ]
