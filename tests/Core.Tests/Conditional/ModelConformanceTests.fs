/// Every kind of model is one distribution: its density, draws, probabilities and predictions agree, with gaps and
/// intervals too. The reference is a large plain simulation, which conditions on nothing.
module VineFunctional.Core.Tests.ModelConformanceTests

open Expecto
open VineFunctional.Core

let private law name parameters =
    Margin.Parametric(Laws.all |> List.find (fun law -> law.Name = name), Array.ofList parameters)

let private vineOf diagonal (pairs: PairCopula list) =
    let structure = Structure.dVine diagonal |> ok
    let edges = Structure.edges structure
    Vine.create structure (fun edge -> pairs[List.findIndex ((=) edge) edges])

let private mixed =
    vineOf [ 0; 1; 2; 3 ] [
        pair Family.Gumbel [ 2.0 ]
        pair Family.Clayton [ 1.5 ]
        pair Family.Student [ 0.6; 4.0 ]
        pair Family.Frank [ -2.0 ]
        rotated Family.Joe 180 [ 1.4 ]
        pair Family.Gaussian [ 0.2 ]
    ]

let private gaussian =
    vineOf [ 0; 1; 2; 3 ] [ for rho in [ 0.7; -0.5; 0.6; 0.3; 0.2; -0.3 ] -> pair Family.Gaussian [ rho ] ]

let private smooth = [|
    law "normal" [ 1.0; 2.0 ]
    law "lognormal" [ 0.0; 0.5 ]
    law "student" [ 0.0; 1.0; 5.0 ]
    law "gamma" [ 2.0; 3.0 ]
|]

let private withMargins margins (copula: Mixture) = JointModel(copula, margins, false)

let private plain vine = withMargins smooth (Mixture.ofVine vine)

let private ensemble =
    let other =
        vineOf [ 2; 0; 3; 1 ] [ for theta in [ 3.0; -4.0; 2.0; 1.0; -1.0; 0.5 ] -> pair Family.Frank [ theta ] ]

    Mixture.create [ 0.3, mixed; 0.7, other ] |> ok

let private withMasses =
    let counts = Margin.Discrete(Empirical.discrete [| 0.0, 0.2; 1.0, 0.3; 2.0, 0.3; 3.0, 0.2 |])
    [| smooth[0]; counts; smooth[2]; Margin.Inflated([| 0.0, 0.3 |], smooth[1]) |]

let private fitted options =
    let columns = JointModel.sample allCores Simulation.defaults 600 (plain mixed) |> ok
    (ModelFit.ofTable allCores options (RawTable.ofColumns [] columns |> ok) |> ok).Model

let private nonparametric () =
    let data = simulate 3L 400 mixed
    plain (fit { FitOptions.defaults with Families = [ Family.Tll ] } data).Vine

let private nonSimplified () =
    let edge = Structure.edges mixed.Structure |> List.item 3

    let varying = {
        Shape = pair Family.Frank [ 1.0 ]
        NegativeRotation = Rotation.By90
        Variables = edge.Given
        Tau = fun u -> 0.5 - u[0]
    }

    plain (NonSimplified.withPair (edge.First, edge.Second) 1e-6 varying mixed |> ok)

let private factorVine () = Files.referenceModel "version-3-factors"

/// Without roots, and with a point mass that is narrow enough for the factors to take.
let private factorsAlone () =
    let loadings = [| [| 0.8 |]; [| 0.7 |]; [| -0.6 |]; [| 0.5 |] |]

    Vine.matchedIndependence mixed
    |> Vine.withFactors { Degrees = 4.0; Loadings = loadings; Groups = (factorVine ()).Form.Value.Factors.Groups }
    |> Mixture.ofVine
    |> withMargins (Array.updateAt 3 (Margin.Inflated([| 0.0, 0.08 |], smooth[1])) smooth)

/// Two groups with other margins and copulas than the whole, of which one lacks a count and the point mass.
let private grouped (margins: Margin[]) =
    let group title share vine own : RowGroup = {
        Title = title
        Share = share
        Copula = Mixture.ofVine vine
        Margins = own
    }

    let counts =
        if margins[1].IsDiscrete then
            Margin.Discrete(Empirical.discrete [| 1.0, 0.6; 3.0, 0.4 |])
        else
            law "gamma" [ 1.5; 4.0 ]

    let groups = [|
        group "one" 0.5 gaussian (Array.updateAt 0 (law "normal" [ 2.5; 1.0 ]) margins)
        group "two" 0.4 mixed [| law "normal" [ 0.0; 1.0 ]; counts; law "normal" [ 1.0; 0.7 ]; smooth[1] |]
    |]

    JointModel(Mixture.ofVine mixed, margins, false, { History.none with Groups = groups })
    |> ModelFile.write
    |> ModelFile.read
    |> ok

let private kinds: (string * (unit -> JointModel)) list = [
    "a vine", (fun () -> plain mixed)
    "a copula without margins", (fun () -> JointModel.ofVine mixed)
    "a Gaussian vine", (fun () -> plain gaussian)
    "a truncated vine", (fun () -> plain (Vine.truncate 1 mixed |> ok))
    "a nonparametric vine", nonparametric
    "a non-simplified vine", nonSimplified
    "a factor vine with a root", factorVine >> plain
    "a factor vine with a point mass", factorsAlone
    "a factor vine with counts", (fun () -> withMargins withMasses (Mixture.ofVine (factorVine ())))
    "a mixture", (fun () -> withMargins smooth ensemble)
    "a vine with counts and a point mass", (fun () -> withMargins withMasses (Mixture.ofVine mixed))
    "a mixture with counts and a point mass", (fun () -> withMargins withMasses ensemble)
    "groups", (fun () -> grouped smooth)
    "groups with counts and a point mass", (fun () -> grouped withMasses)
    "fitted kernel margins", (fun () -> fitted { ModelFit.defaults with MarginKind = MarginKind.Kernel })
    "the next day of a series", (fun () -> fitted { ModelFit.defaults with Filters = Some Filter.defaults })
]

let private share event (rows: float[][]) = rows |> Array.averageBy (fun row -> if event row then 1.0 else 0.0)

/// Within five standard errors of this many rows.
let private agrees what (rows: int) chance found =
    Expect.isLessThan
        (abs (chance - found))
        (5.0 * sqrt (chance * (1.0 - chance) / float rows) + 1e-4)
        $"%s{what}: {chance} and {found}"

let private logDensity (model: JointModel) (row: float list) =
    let table = RawTable.ofColumns [] [ for x in row -> [| x |] ] |> ok
    (RowScores.ofTable allCores RowOptions.defaults model.HasMargins model table |> ok).LogDensities[0]

let private conforms (model: JointModel) =
    let at variable level = JointModel.quantile model.Copula.Names[variable] level model |> ok
    let above x = Known.Within(x, infinity)
    let atMost x = Known.Within(-infinity, x)

    let reference =
        JointModel.sample allCores { Simulation.defaults with Seed = 5L } 40_000 model
        |> ok
        |> Array.transpose

    let a, b, c, d = at 0 0.6, at 1 0.45, at 2 0.5, at 3 0.7

    // Intervals.
    let given = [ 0, above a; 3, atMost d ]
    let kept = reference |> Array.filter (fun x -> x[0] > a && x[3] <= d)
    let event (x: float[]) = x[1] > b && x[2] <= c
    let ofGiven = chanceGiven [] given model |> ok
    let ofEvent = chanceGiven given [ 1, above b; 2, atMost c ] model |> ok
    agrees "a box" reference.Length ofGiven.Value (float kept.Length / float reference.Length)
    agrees "an event given intervals" kept.Length ofEvent.Value (share event kept)
    let within = conditional given model |> ok
    close 2e-3 "the evidence of intervals" (log ofGiven.Value) (Conditional.logEvidence allCores 1L within |> ok).Value
    let drawn = (Conditional.draws allCores Simulation.defaults 4000 within |> ok).Columns |> Array.transpose
    Expect.all drawn (fun x -> x[0] > a && x[3] <= d) "draws keep to their intervals"
    agrees "draws given intervals" 3800 ofEvent.Value (share event drawn)
    let quantile = Conditional.quantiles allCores 0L model.Copula.Names[2] [ 0.8 ] within |> ok |> Array.head
    agrees "a quantile given intervals" kept.Length 0.8 (share (fun x -> x[2] <= quantile) kept)

    // Values, with a gap between them.
    let held = [ 0, Known.Exactly a; 3, Known.Exactly d ]
    let exactly = conditional held model |> ok
    let median = Conditional.quantiles allCores 0L model.Copula.Names[2] [ 0.5 ] exactly |> ok |> Array.head
    close 5e-3 "a median's probability" 0.5 (chanceGiven held [ 2, atMost median ] model |> ok).Value
    let rows = (Conditional.draws allCores Simulation.defaults 4000 exactly |> ok).Columns |> Array.transpose
    agrees "draws given values" 3800 (chanceGiven held [ 1, above b; 2, atMost c ] model |> ok).Value (share event rows)

    if not model.HasFilters then
        let prediction = predicted 2 [ 0.5 ] model [] [ [| a |]; [| nan |]; [| d |] ] |> ok
        close 0.03 "a prediction" 0.5 (chanceGiven held [ 2, atMost (prediction[0][0]) ] model |> ok).Value

    // The density with a gap is the integral of the density without it, and the slope of a probability.
    let withGaps, withOne = logDensity model [ a; nan; nan; d ], logDensity model [ a; nan; c; d ]

    Expect.isLessThan
        (abs (withGaps - (Conditional.logEvidence allCores 0L exactly |> ok).Value))
        0.02
        "a score is the evidence of its values"

    let low, high = at 2 0.495, at 2 0.505
    let slope = (chanceGiven held [ 2, Known.Within(low, high) ] model |> ok).Value / (high - low)
    Expect.isLessThan (abs (log slope - (withOne - withGaps))) 0.03 "a conditional density"
    let whole = logDensity model [ a; b; c; d ] - withOne
    let rest = held @ [ 2, Known.Exactly c ]

    let direct =
        if model.Margins[1].IsDiscrete then
            (chanceGiven rest [ 1, Known.Exactly b ] model |> ok).Value
        else
            (chanceGiven rest [ 1, Known.Within(at 1 0.449, at 1 0.451) ] model |> ok).Value
            / (at 1 0.451 - at 1 0.449)

    Expect.isLessThan (abs (log direct - whole)) 0.02 "a complete row's density"

[<Tests>]
let tests =
    testList "model conformance" [
        for name, model in kinds do
            test name { conforms (model ()) }

        test "two structures of one Gaussian distribution give the same answers" {
            let correlation = Correlation.ofGaussianVine gaussian |> ok
            let other = ClassicCopulas.gaussian correlation (Structure.cVine [ 2; 0; 3; 1 ] |> ok) |> ok
            // The same distribution to twelve digits, but with no Gaussian shortcut.
            let disguised = other |> Vine.mapPairs (fun copula -> pair Family.Student [ copula.Parameters[0]; 1e13 ])

            let answers vine =
                let model, given = plain vine, [ 0, Known.Exactly 9.0; 3, Known.Within(0.0, 0.2) ]

                [|
                    for row in combinations [ [ 9.0; nan ]; [ 0.3; nan ]; [ 4.0; nan ]; [ 7.0; nan ] ] ->
                        logDensity model row
                    yield log (chanceGiven given [ 2, Known.Within(30.0, infinity) ] model |> ok).Value
                    yield! Conditional.quantiles allCores 0L "V2" [ 0.1; 0.9 ] (conditional given model |> ok) |> ok
                    yield (predicted 1 [ 0.9 ] model [] [ [| 9.0 |]; [| nan |]; [| 7.0 |] ] |> ok).[0].[0]
                |]

            allClose 2e-3 "another structure" (answers gaussian) (answers other)
            allClose 0.02 "by sampling" (answers gaussian) (answers disguised)
        }

        test "a model of repeated measurements is the joint model of its visits" {
            let layout = { Terms = [||]; Effects = [||]; Schedule = Some [| 0.0 .. 3.0 |]; Visits = 4 }
            let margins = VisitMargins.Normal [| { Coefficients = [| 1.0 |]; Dispersion = 2.0 } |]
            let study = RepeatedModel(layout, margins, Dependence.Vines, [| mixed |], Map.empty)
            let joint = withMargins (Array.create 4 (law "normal" [ 1.0; 2.0 ])) (Mixture.ofVine mixed)
            let subject (row: float list) = RepeatedData.ofLong (List.replicate 4 "a") [ 0.0 .. 3.0 ] row [] |> ok

            for earlier in combinations [ [ 3.5 ]; [ 0.3; nan ]; [ 2.0; nan ] ] do
                let row = earlier @ [ -1.0 ]

                close
                    0.01
                    $"{row}"
                    (logDensity joint row)
                    (RepeatedModel.logLikelihood allCores study (subject row) |> ok)

                let known = [
                    for visit, x in List.indexed earlier ->
                        visit, (if System.Double.IsNaN x then Known.Unknown else Known.Exactly x)
                ]

                let expected = Conditional.quantiles allCores 0L "V4" [ 0.1; 0.5 ] (conditional known joint |> ok) |> ok

                let found =
                    RepeatedPrediction.quantiles
                        allCores
                        PredictionTargets.Future
                        [ 0.1; 0.5 ]
                        study
                        (subject (earlier @ [ nan ]))
                    |> ok

                allClose 0.03 $"{earlier}" expected (List.last found).Values
        }

        test "a row has the same score in any table" {
            let model = withMargins withMasses ensemble

            let rows = [
                [ 1.0; nan; nan; 0.0 ]
                [ 0.0; 2.0; 1.0; 1.5 ]
                [ nan; 1.0; nan; 2.0 ]
                [ 3.0; nan; nan; 1.0 ]
            ]

            let together =
                RawTable.ofColumns [] (List.transpose rows |> List.map Array.ofList) |> ok |> scores model |> ok

            allClose 1e-12 "alone" (rows |> List.map (logDensity model) |> Array.ofList) together.LogDensities
            allClose 1e-12 "shares" together.LogDensities (Array.init 4 together.Share |> Array.reduce (Array.map2 (+)))
        }
    ]
