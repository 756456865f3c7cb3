namespace VineFunctional.Core

/// A coefficient of the margins.
type MarginCoefficient = {
    /// The visit, from 1, or None when all share it.
    Visit: int option
    /// "intercept", a covariate, "covariate=level", or the dispersion: "sd" or "shape".
    Name: string
    /// Its value. A gamma model's coefficients are on the log scale.
    Value: float
} with

    override this.ToString() : string =
        match this.Visit with
        | Some visit -> $"visit {visit}, {this.Name} {Display.number this.Value}"
        | None -> $"{this.Name} {Display.number this.Value}"

/// Margins for each visit, and a D-vine on the visits in their order (Killiches 2017, section 5.2).
[<Sealed>]
type RepeatedModel internal (layout: Layout, margins: VisitMargins, vines: Vine[], notes: Map<string, string>) =
    /// The number of visits.
    member _.Visits: int = layout.Visits

    /// The times of the visits, when all subjects share them. Otherwise a visit is a subject's first, second and so on.
    member _.Schedule: float list option = Option.map List.ofArray layout.Schedule

    /// Each covariate's name, with its levels if it is categorical.
    member _.Covariates: (string * string list option) list = [
        for term in layout.Terms -> term.Name, Option.map List.ofArray term.Levels
    ]

    /// The one D-vine of model B; for model A, one for each number of visits that subjects had.
    member _.Vines: Vine list = List.ofArray vines

    /// The margins' parameters; none for the caller's own margins.
    member _.Coefficients: MarginCoefficient list =
        let listed (dispersion: string) (regressions: Regression[]) : MarginCoefficient list = [
            for index, regression in Array.indexed regressions do
                let names = Array.append (Array.map fst (Panel.designColumns layout.Terms)) [| dispersion |]

                for name, value in Array.zip names (Array.append regression.Coefficients [| regression.Dispersion |]) do
                    {
                        Visit = (if regressions.Length = 1 then None else Some(index + 1))
                        Name = name
                        Value = value
                    }
        ]

        match margins with
        | VisitMargins.Normal regressions -> listed "sd" regressions
        | VisitMargins.Gamma regressions -> listed "shape" regressions
        | VisitMargins.Custom _ -> []

    /// Text that is saved with the model, such as the names of the columns that it was fitted to.
    member _.Notes: Map<string, string> = notes

    member internal _.Layout: Layout = layout
    member internal _.Margins: VisitMargins = margins

    /// The smallest vine with this many visits.
    member internal _.VineFor(visits: int) : Vine = vines |> Array.find (fun vine -> vine.Dimension >= visits)

    override this.ToString() : string =
        Display.lines [
            $"model of {layout.Visits} visits"
            yield! Display.first "coefficients" string<MarginCoefficient> this.Coefficients
            if vines.Length > 1 then
                $"the last of its {vines.Length} vines:"
            for vine in Option.toList (Array.tryLast vines) do
                vine.ToString()
        ]

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module RepeatedModel =
    let internal named (vine: Vine) : Vine =
        certain (Vine.withNames [ for visit in 1 .. vine.Dimension -> $"visit {visit}" ] vine)

    /// The same model with these notes.
    let withNotes (notes: (string * string) seq) (model: RepeatedModel) : RepeatedModel =
        RepeatedModel(model.Layout, model.Margins, Array.ofList model.Vines, Map notes)

    /// The column of some subjects' first visits.
    let internal logitsOf (logits: float[][]) (visits: int) (subjects: int[]) : LogitColumn[] =
        Array.init visits (fun visit -> LogitColumn(Array.map (Array.get logits[visit]) subjects))

    let internal logLikelihoodOf
        (execution: Execution)
        (model: RepeatedModel)
        (panel: Panel)
        (logits: float[][])
        : float =
        let ofMargins (visit: int) : float =
            Panel.observationsAt panel visit |> Array.sumBy (VisitMargins.logDensity model.Margins visit)

        let ofGroup (visits: int, subjects: int[]) : float =
            Array.sum (Stepwise.logDensities execution (model.VineFor visits) (logitsOf logits visits subjects))

        let groups =
            Array.init panel.Length id
            |> Array.groupBy (fun subject -> model.VineFor(Panel.reach panel[subject]).Dimension)

        Seq.sumBy ofMargins (seq { 0 .. model.Visits - 1 }) + Array.sumBy ofGroup groups

    /// The log-likelihood of data, margins included. A pair counts for the subjects who have the visits that it needs.
    let logLikelihood (execution: Execution) (model: RepeatedModel) (data: RepeatedData) : Result<float, VineError> =
        result {
            let! panel = Panel.create model.Layout data
            let! logits = VisitMargins.transform model.Margins data.SubjectNames panel
            return logLikelihoodOf execution model panel logits
        }
