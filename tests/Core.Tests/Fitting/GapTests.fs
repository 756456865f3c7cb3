/// Fits and tests of tables with gaps and censored values.
module VineFunctional.Core.Tests.GapTests

open System
open Expecto
open MathNet.Numerics.Distributions
open VineFunctional.Core
open VineFunctional.Testing

let private few = { FitOptions.defaults with Families = Family.oneParameter; Criterion = Criterion.Bic }
let private normal u = Normal.InvCDF(0.0, 1.0, u)

/// Clayton's copula of three variables, every two of which have a tau of 0.5.
let private clayton =
    Vine.create (dVine 3) (fun edge -> pair Family.Clayton [ (if edge.Given.IsEmpty then 2.0 else 2.0 / 3.0) ])

let private gaussian = Vine.matchedGaussian clayton

/// The second column is missing in most rows where the third is high.
let private withGaps (columns: float[][]) =
    let hide row u = if columns[2][row] > 0.5 && row % 5 > 0 then nan else u
    Array.updateAt 1 (Array.mapi hide columns[1]) columns

let private tauOf (vine: Vine) first second = sampleTau (simulate 9L 20_000 vine) first second

let private modelOf options names columns =
    RawTable.ofColumns names columns |> ok |> ModelFit.ofTable allCores options |> ok

let private marked kind = {
    ModelFit.defaults with
        Censoring = [ { Variable = "b"; Column = "mark"; Kind = kind } ]
}

let private fits = [
    test "ranks whose gaps follow another column give the true tau and family" {
        let fitted = (fit few (Ranks.ofValues [] (withGaps (columnsOf (simulate 1L 2000 clayton))) |> ok)).Vine
        close 0.03 "tau" 0.5 (tauOf fitted 0 1)
        Expect.all (List.take 2 (Vine.edges fitted)) (snd >> _.Family.IsClayton) "the first tree"
    }

    test "every method allows for such gaps, and reports the likelihood of what was observed" {
        let whole = simulate 2L 600 gaussian
        let data = unnamed (withGaps (columnsOf whole))
        let search = { HeldOutFit.defaults with Effort = 1; Families = Family.oneParameter }

        for found in
            [
                fit few data
                fit { few with Simplified = false } data
                (HeldOutFit.search allCores search data |> ok).Fit
                (ClusterSelect.fit allCores ClusterSelect.defaults few data |> ok).Fit
                Refit.joint allCores gaussian data |> ok
            ] do
            close 0.05 $"tau of %O{found}" (sampleTau whole 0 1) (tauOf found.Vine 0 1)
            close 1e-9 "likelihood" (Evaluation.logLikelihood allCores found.Vine data |> ok) found.LogLikelihood
            equal 600 found.Rows
    }

    test "a fit's draws and its rough likelihood agree with the exact conditioning" {
        let rows = 4000
        let copula, column = Mixture.ofVine clayton, Array.create rows
        let above = Some { Above = column 0.6; AtMost = column 1.0 }
        let data = (unnamed [ column 0.05; column nan; column nan ]).WithIntervals [| None; None; above |]
        let drawn = StochasticEm.under allCores copula data
        let model = JointModel.ofVine clayton
        let given = conditional [ 0, Known.Exactly 0.05; 2, Known.Within(0.6, 1.0) ] model |> ok

        for variable in [ 1; 2 ] do
            let exact = Conditional.quantiles allCores 0L model.Copula.Names[variable] [ 0.25; 0.9 ] given |> ok

            let shareBelow limit =
                drawn.Column variable |> Array.averageBy (fun u -> if u <= limit then 1.0 else 0.0)

            allClose 0.025 "levels" [| 0.25; 0.9 |] (Array.map shareBelow exact)

        let one = (Evaluation.rowLogs allCores copula (data.InRows([| 0 |], None)) |> ok).Values[0]
        close 0.01 "density" one (Array.average (Redraw.roughLogDensities allCores 32 copula data))
    }

    test "a category whose gaps follow a number gets its true shares" {
        let columns = withGaps (columnsOf (simulate 3L 3000 gaussian))
        let values = columns |> Array.updateAt 1 (Array.map (fun u -> floor (2.0 * u)) columns[1])
        let model = (modelOf { ModelFit.defaults with VineOptions = few } [ "a"; "b"; "c" ] values).Model
        close 0.03 "the share of 0" 0.5 (JointModel.cdf "b" 0.0 model |> ok)
    }

    test "standard errors grow with what is missing" {
        let truth = vineOfPair (pair Family.Gaussian [ 0.5 ])
        let columns = columnsOf (simulate 4L 1200 truth)
        let data = unnamed [ columns[0]; columns[1] |> Array.mapi (fun row u -> if row % 4 > 0 then nan else u) ]
        let errors = StandardErrors.ofVine allCores { Joint = false; FromRanks = false } truth data |> ok
        closeInRatio 0.3 "that of 300 rows" (0.75 / sqrt (1.25 * 300.0)) errors.Head.Head.Value
    }
]

let private censoring = [
    test "a margin without a form is Kaplan and Meier's" {
        let sample = {
            Exact = [| 1.0, 1.0; 3.0, 1.0; 4.0, 1.0; 6.0, 1.0 |]
            Censored = [| for limit in [ 2.0; 4.0 ] -> { Low = limit; High = infinity; Count = 1.0 } |]
        }

        let found = CensoredSample.completed (Laws.all.Head, [| 0.0; 1.0 |]) sample
        allClose 1e-6 "weights" [| 1.0; 1.25; 1.25; 2.5 |] (Array.map snd found)
    }

    test "a censored exponential sample has the rate of its events over its time" {
        let sample = {
            Exact = [| 0.5, 1.0; 1.0, 1.0; 2.5, 1.0 |]
            Censored = [| { Low = 3.0; High = infinity; Count = 2.0 } |]
        }

        let gamma = Laws.all |> List.find (fun law -> law.Name = "gamma")
        let at mean = CensoredSample.logLikelihood (gamma, [| mean; 1.0 |]) sample
        close 1e-12 "likelihood" (-3.0 * log 2.0 - 10.0 / 2.0) (at 2.0)
    }

    test "a censored variable among three is fitted, scored, predicted from and imputed" {
        let scores = columnsOf (simulate 5L 1500 gaussian) |> Array.map (Array.map normal)
        let marks = scores[1] |> Array.map (fun z -> if z > 0.5 then 1.0 else 0.0)
        let names, columns = [ "a"; "b"; "c"; "mark" ], [ scores[0]; Array.map (min 0.5) scores[1]; scores[2]; marks ]

        let options = {
            marked CensoringKind.Censored with
                MarginKind = MarginKind.Normal
                VineOptions.Families = [ Family.Gaussian ]
        }

        let model = (modelOf options names columns).ToJson() |> ModelFile.read |> ok
        close 0.025 "tau" 0.5 (tauOf model.Vine 0 1)
        close 0.1 "a quantile above the limit" (normal 0.95) (JointModel.quantile "b" 0.95 model |> ok)

        let row = RawTable.ofColumns names [ [| 0.2 |]; [| 0.5 |]; [| nan |]; [| 1.0 |] ] |> ok
        let given = conditional [ 0, Known.Exactly 0.2; 1, Known.Within(0.5, infinity) ] model |> ok

        close
            1e-6
            "score"
            (Conditional.logEvidence allCores 0L given |> ok).Value
            (Questions.scores model row |> ok).LogLikelihood

        let median = (Prediction.ofTable allCores "c" [ 0.5 ] model row |> ok).Quantiles[0]
        allClose 0.02 "median" (Conditional.quantiles allCores 0L "c" [ 0.5 ] given |> ok) median
        let drawn = (Imputation.draws allCores 1L 200 model row |> ok).Tables |> List.map (fun own -> (own.Column 1)[0])
        Expect.isGreaterThan (List.min drawn) 0.5 "within the interval"
        equal 200 (List.distinct drawn).Length
    }

    test "values that are all known only by their bins give the margin and the pair" {
        let scores =
            columnsOf (simulate 6L 1500 (vineOfPair (pair Family.Gaussian [ 0.6 ])))
            |> Array.map (Array.map normal)

        let columns = [ scores[0]; Array.map floor scores[1]; Array.map ceil scores[1] ]

        let found =
            modelOf { marked CensoringKind.UpTo with MarginKind = MarginKind.Normal } [ "a"; "b"; "mark" ] columns

        allClose 0.05 "the margin" [| 0.0; 1.0 |] [| for _, value in snd found.Model.Summaries[1] -> value |]
        close 0.03 "tau" (2.0 / Math.PI * asin 0.6) (tauOf found.Vine 0 1)
    }

    test "a mark that is neither 0 nor 1, and a column of nothing but lower limits, are refused" {
        let values = Array.init 40 (float >> sin)

        let fitWith mark =
            RawTable.ofColumns [ "a"; "b"; "mark" ] [ Array.map cos values; values; Array.create 40 mark ]
            |> ok
            |> ModelFit.ofTable allCores (marked CensoringKind.Censored)

        fitWith 2.0 |> refused ErrorKind.InvalidData [ "'mark', row 1"; "0 or 1" ]
        fitWith 1.0 |> refused ErrorKind.InvalidData [ "'b'"; "too little" ]
    }

    test "right-censored repeated responses give the margins and the pair, by their exact likelihood" {
        let rows = Cohorts.rows 7L 600 (vineOfPair (pair Family.Gaussian [ 0.6 ]))
        let isCensored (row: Cohorts.Row) = row.Visit = 1 && row.Response > 2.5
        let cut = rows |> Array.map (fun row -> if isCensored row then { row with Response = 2.5 } else row)
        let data = Cohorts.toData cut |> RepeatedData.withCensored (Array.map isCensored rows) |> ok

        let options = {
            RepeatedOptions.defaults with
                Margins = ResponseMargins.Normal
                Pairs.Families = [ Family.Gaussian ]
        }

        let found = RepeatedFit.dVine allCores options data |> ok
        let rho = (snd (Vine.edges found.Model.Vines.Head).Head).Parameters[0]
        close 0.05 "rho" 0.6 rho

        let ofSubject (visits: Visit option[]) =
            let standard place =
                let struct (mean, deviation) = VisitMargins.parameters found.Model.Margins place visits[place].Value
                close 0.04 "the deviation" 0.7 deviation
                (visits[place].Value.Response - mean) / deviation, log deviation

            let (first, scale), (second, _), rest = standard 0, standard 1, sqrt (1.0 - rho * rho)

            Normal.PDFLn(0.0, 1.0, first) - scale
            + (if visits[1].Value.IsCensored then
                   log (Normal.CDF(0.0, 1.0, (rho * first - second) / rest))
               else
                   Normal.PDFLn(rho * first, rest, second) - scale)

        close 2e-4 "likelihood" (Array.sumBy ofSubject found.Study.Panel) found.LogLikelihood

        RepeatedFit.mixed allCores ErrorStructure.Independent options data
        |> refused ErrorKind.InvalidData [ "censored" ]
    }
]

let private spoilings = [
    "gaps", withGaps >> Ranks.ofValues []
    "weights", Ranks.ofValuesWith { Discrete = []; Weights = Some(List.init 400 (fun row -> 0.5 + float (row % 3))) } []
    "a discrete variable",
    fun columns ->
        Array.updateAt 0 (Array.map (fun u -> floor (4.0 * u)) columns[0]) columns
        |> Ranks.ofValuesWith { Discrete = [ 0 ]; Weights = None } []
]

let private bootstraps = [
    let options = { ModelTest.defaults with Replicates = 19; MaxReplicates = Some 19 }

    for name, spoil in spoilings do
        let dataOf vine = spoil (columnsOf (simulate 11L 400 vine)) |> ok

        test $"a replicate has the data's %s{name}" {
            let data = dataOf clayton

            let drawn =
                Resampling.draw
                    allCores
                    (Resampling.ofData true data)
                    (RandomStream.ofSeed 1L, 0)
                    400
                    (Mixture.ofVine clayton)
                |> ok

            let shape (own: CopulaData) =
                columnsOf own |> Array.map (Array.distinct >> Array.length), Option.map Array.sort own.Weights

            equal (shape data) (shape drawn)

            let whereMissing (own: CopulaData) =
                Array.map2 (fun u other -> if Double.IsNaN u then other else 0.0) (own.Column 1) (own.Column 2)
                |> Array.average

            close 0.02 "the gaps follow the third variable" (whereMissing data) (whereMissing drawn)
        }

        test $"with %s{name}, the tests tell a true model from a false one" {
            let isRejected vine = (ModelTest.gaussian allCores options few (dataOf vine) |> ok).Rejected
            equal (false, true) (isRejected gaussian, isRejected clayton)

            let levelOf vine =
                (Truncation.choose allCores { Truncation.defaults with Test = options } few (dataOf vine) |> ok).Level

            equal (1, 2) (levelOf (Vine.truncate 1 clayton |> ok), levelOf clayton)

            let chanceOf vine =
                (GoodnessOfFit.test
                    allCores
                    { GoodnessOfFit.defaults with Replicates = 39; Refit = false }
                    vine
                    (dataOf clayton)
                 |> ok)
                    .PValue

            Expect.isGreaterThan (chanceOf clayton) 0.05 "the truth"

            Expect.isLessThan
                (chanceOf (Vine.mapPairs (fun _ -> pair Family.Gaussian [ 0.9 ]) clayton))
                0.05
                "another vine"
        }
]

[<Tests>]
let tests = testList "gaps and censored values" (fits @ censoring @ bootstraps)
