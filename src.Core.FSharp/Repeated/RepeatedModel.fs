namespace VineFunctional.Core

/// A coefficient of the margins.
type MarginCoefficient = {
    /// The visit, from 1, or None when all share it.
    Visit: int option
    /// "intercept", a covariate, "covariate=level", an interaction "a:b", or a dispersion such as "sd" or "shape".
    Name: string
    /// Its value. A gamma model's coefficients are on the log scale.
    Value: float
} with

    override this.ToString() : string =
        match this.Visit with
        | Some visit -> $"visit {visit}, {this.Name} {Display.number this.Value}"
        | None -> $"{this.Name} {Display.number this.Value}"

/// What a coefficient can be, which decides its interval.
[<RequireQualifiedAccess>]
type internal CoefficientKind =
    | Effect
    | Positive
    | Correlation
    | Exponent

/// Where a subject's copula comes from.
[<RequireQualifiedAccess>]
type internal Dependence =
    /// The model's vines.
    | Vines
    | Fading of Fading
    /// The mixed model of the margins, with these errors.
    | Mixed of Serial

module internal MarginCoefficients =
    let private entry
        (kind: CoefficientKind)
        (visit: int option)
        (name: string)
        (value: float)
        : MarginCoefficient * CoefficientKind =
        { Visit = visit; Name = name; Value = value }, kind

    let private ofSpread
        (labels: string[])
        (sigma: float)
        (spread: Spread)
        : (MarginCoefficient * CoefficientKind) list = [
        for i, column in Array.indexed spread.Random do
            entry CoefficientKind.Positive None $"sd of {labels[column]}" (sigma * sqrt (spread.Effects[i][i]))

            for j in 0 .. i - 1 do
                let size = sqrt (spread.Effects[i][i] * spread.Effects[j][j])
                let name = $"correlation of {labels[spread.Random[j]]} and {labels[column]}"
                entry CoefficientKind.Correlation None name (if size > 0.0 then spread.Effects[i][j] / size else 0.0)

        match spread.Scale with
        | ErrorScale.ByVisit scales ->
            for place, scale in Array.indexed scales do
                entry CoefficientKind.Positive (Some(place + 1)) "sd of error" (sigma * scale)
        | ErrorScale.Constant -> entry CoefficientKind.Positive None "sd of error" sigma
        | ErrorScale.Power(_, exponent) ->
            entry CoefficientKind.Positive None "sd of error" sigma
            entry CoefficientKind.Exponent None "power of time" exponent
    ]

    let list (layout: Layout) (margins: VisitMargins) : (MarginCoefficient * CoefficientKind) list =
        let labels = Panel.labels layout

        let effects (visit: int option) (own: Regression) : (MarginCoefficient * CoefficientKind) list =
            Array.map2 (entry CoefficientKind.Effect visit) labels own.Coefficients |> List.ofArray

        let listed (dispersion: string) (regressions: Regression[]) : (MarginCoefficient * CoefficientKind) list = [
            for index, own in Array.indexed regressions do
                let visit = if regressions.Length = 1 then None else Some(index + 1)
                yield! effects visit own
                entry CoefficientKind.Positive visit dispersion own.Dispersion
        ]

        match margins with
        | VisitMargins.Normal regressions -> listed "sd" regressions
        | VisitMargins.Gamma regressions -> listed "shape" regressions
        | VisitMargins.Mixed(own, spread) -> effects None own @ ofSpread labels own.Dispersion spread
        | VisitMargins.Custom _ -> []

/// Margins for each visit, and a D-vine on the visits in their order (Killiches 2017, section 5.2).
[<Sealed>]
type RepeatedModel
    internal (layout: Layout, margins: VisitMargins, dependence: Dependence, vines: Vine[], notes: Map<string, string>)
    =
    /// The number of visits.
    member _.Visits: int = layout.Visits

    /// The times of the visits, when all subjects share them. Otherwise a visit is a subject's first, second and so on.
    member _.Schedule: float list option = Option.map List.ofArray layout.Schedule

    /// Each covariate's name, with its levels if it is categorical.
    member _.Covariates: (string * string list option) list = [
        for term in layout.Terms -> term.Name, Option.map List.ofArray term.Levels
    ]

    /// The one D-vine of model B; for model A, one for each number of visits that subjects had. Where the copula follows a
    /// subject's times or covariates, it is the vine of a subject with the median ones.
    member _.Vines: Vine list = List.ofArray vines

    /// The margins' parameters; none for the caller's own margins.
    member _.Coefficients: MarginCoefficient list = MarginCoefficients.list layout margins |> List.map fst

    /// By name, what makes the copula follow a subject's times: a fading D-vine's correlations and range, or the
    /// correlation of a mixed model's errors. Empty when `Vines` say it all.
    member _.DependenceParameters: (string * float) list =
        match dependence with
        | Dependence.Fading own -> [
            "lasting correlation", own.Lasting
            "fading correlation", own.Passing
            "range", own.Range
          ]
        | Dependence.Mixed(Serial.ByTime(range, noise)) -> [ "range", range; "noise", noise ]
        | Dependence.Mixed(Serial.ByLag phi) when phi <> 0.0 -> [ "errors' correlation", phi ]
        | _ -> []

    /// Text that is saved with the model, such as the names of the columns that it was fitted to.
    member _.Notes: Map<string, string> = notes

    member internal _.Layout: Layout = layout
    member internal _.Margins: VisitMargins = margins
    member internal _.Dependence: Dependence = dependence

    /// The smallest vine with this many visits.
    member internal _.VineFor(visits: int) : Vine = vines |> Array.find (fun vine -> vine.Dimension >= visits)

    override this.ToString() : string =
        Display.lines [
            $"model of {layout.Visits} visits"
            yield! Display.first "coefficients" string<MarginCoefficient> this.Coefficients
            if not this.DependenceParameters.IsEmpty then
                Display.named this.DependenceParameters
            if vines.Length > 1 then
                $"the last of its {vines.Length} vines:"
            for vine in Option.toList (Array.tryLast vines) do
                vine.ToString()
        ]

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module RepeatedModel =
    /// The same model with these notes.
    let withNotes (notes: (string * string) seq) (model: RepeatedModel) : RepeatedModel =
        RepeatedModel(model.Layout, model.Margins, model.Dependence, Array.ofList model.Vines, Map notes)

    /// The layout for some data. A model with no parameter for a certain visit takes any number of them.
    let internal layoutFor (model: RepeatedModel) (data: RepeatedData) : Layout =
        let countsVisits =
            match model.Dependence, model.Margins with
            | (Dependence.Vines | Dependence.Mixed(Serial.Matrix _)), _
            | _, (VisitMargins.Custom _ | VisitMargins.Mixed(_, { Scale = ErrorScale.ByVisit _ })) -> true
            | _, (VisitMargins.Normal own | VisitMargins.Gamma own) -> own.Length > 1
            | _, VisitMargins.Mixed _ -> false

        if countsVisits || model.Layout.Schedule.IsSome then
            model.Layout
        else
            {
                model.Layout with
                    Visits = data.RowsOf |> Array.fold (fun most rows -> max most rows.Length) 2
            }

    /// The data by visit, the margins' log-likelihood, and each visit's logits.
    let internal read (model: RepeatedModel) (data: RepeatedData) : Result<Panel * float * float[][], VineError> =
        result {
            let! panel = Panel.place model.Layout.Schedule data |> Panel.create (layoutFor model data) data

            do!
                match model.Margins with
                | VisitMargins.Mixed(_, { Scale = ErrorScale.Power(origin, _) }) when
                    Array.min data.Times <= origin - 1.0
                    ->
                    refuse
                        ErrorKind.Mismatch
                        $"the model's variance is a power of the time since {show (origin - 1.0)}, so it has none at time {show (Array.min data.Times)}"
                | _ -> Ok()

            let! density, logits = VisitMargins.transform model.Margins data.SubjectNames (VisitMargins.byVisit panel)
            return panel, density, logits
        }

    /// The copula of some of a subject's rows, for a model in which that follows the subject.
    let internal vineOf (model: RepeatedModel) (places: int[]) (visits: Visit option[]) : Vine =
        match model.Dependence, model.Margins with
        | Dependence.Fading fading, _ ->
            Fading.vine fading (Array.map (Array.get (Panel.times model.Layout visits)) places)
        | Dependence.Mixed serial, VisitMargins.Mixed(_, spread) ->
            Lattice.gaussianVine
                places.Length
                (Covariance.correlation spread serial places (places |> Array.map (fun place -> visits[place].Value)))
        | _ -> invalidOp "Internal error: the model's vines are the same for all subjects."

    /// The copula's log-likelihood, and its standard error.
    let internal copulaLikelihood
        (execution: Execution)
        (model: RepeatedModel)
        (panel: Panel)
        (logits: float[][])
        : float * float =
        let ofMixed (subject: int) : float =
            match Panel.present panel[subject] with
            | places when places.Length < 2 -> 0.0
            | places ->
                let columnOf (place: int) : LogitColumn =
                    let logit = [| logits[place][subject] |]

                    if Panel.isCensored (panel[subject][place]) then
                        LogitColumn([| nan |]).WithIntervals(Some { Above = logit; AtMost = [| infinity |] })
                    else
                        LogitColumn logit

                let copula = Mixture.ofVine (vineOf model places panel[subject])

                (certain (ConditionalRows.logDensities (Execution.serial execution) copula (Array.map columnOf places)))
                    .Values[0]

        match model.Dependence with
        | Dependence.Vines ->
            ChainLikelihood.total execution (Chain.ofVines panel (Array.ofList model.Vines) [||]) panel logits
        | Dependence.Fading fading ->
            ChainLikelihood.total
                execution
                (Chain.ofFading execution (Array.map (Panel.times model.Layout) panel) fading [||])
                panel
                logits
        | Dependence.Mixed _ -> Array.sum (Execution.map execution panel.Length ofMixed), 0.0

    /// The log-likelihood of data, margins included. Visits that a subject missed between others are integrated out.
    let logLikelihood (execution: Execution) (model: RepeatedModel) (data: RepeatedData) : Result<float, VineError> =
        read model data
        |> Result.map (fun (panel, density, logits) -> density + fst (copulaLikelihood execution model panel logits))

    /// What the user should know about how the model reads this data, in plain words.
    let warnings (model: RepeatedModel) (data: RepeatedData) : string list = [
        let layout, placements = layoutFor model data, Panel.place model.Layout.Schedule data

        let later =
            placements
            |> Array.sumBy (_.Placed >> Array.filter (fun (visit, _) -> visit >= layout.Visits) >> Array.length)

        yield! Panel.notes layout data placements

        if later > 0 then
            $"rows after the model's {layout.Visits} visits are left out: {later}"

        match model.Dependence with
        | Dependence.Vines
        | Dependence.Mixed(Serial.ByLag _ | Serial.Matrix _) when layout.Schedule.IsNone ->
            "the model counts a subject's visits in order, so the time between them does not change their dependence; fit with fading (--fade) for that"
        | _ -> ()
    ]

    /// Each response's probability under its margin: a column for each of the model's visits, with a row for each
    /// subject and NaN for a missed one.
    let probabilities (model: RepeatedModel) (data: RepeatedData) : Result<float[][], VineError> =
        let uniform (logit: float) : float =
            System.Math.Clamp(1.0 / (1.0 + exp -logit), 1e-300, System.Math.BitDecrement 1.0)

        read model data
        |> Result.map (fun (panel, _, logits) ->
            Array.init model.Visits (fun visit ->
                Array.tryItem visit logits
                |> Option.fold (fun _ -> Array.map uniform) (Array.create panel.Length nan)))
