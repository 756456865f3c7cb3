namespace VineFunctional.Core

/// A joint distribution on the data's own scale: a vine or a mixture of vines, and one margin for each variable. A
/// model with groups is a mixture of such distributions, beside which it keeps the copula and the margins of all rows.
[<Sealed>]
type JointModel internal (copula: Mixture, margins: Margin[], fromPrices: bool, history: History) =
    let law =
        lazy
            (match Array.map MarginValues.atoms margins with
             | atoms when Array.forall Option.isNone atoms -> copula
             | atoms -> Mixture(copula.Weights, copula.Vines |> Array.map _.WithAtoms(atoms)))

    let parts =
        lazy
            [|
                1.0 - (history.Groups |> Array.sumBy _.Share), JointModel(copula, margins, fromPrices, History.none)
                for group in history.Groups do
                    group.Share, JointModel(group.Copula, group.Margins, fromPrices, History.none)
            |]

    // Each shares the model's rules, and describes the same time.
    let resamples =
        lazy
            (history.Resamples
             |> Array.choose (fun own ->
                 let trend =
                     Option.map2 (fun (fitted: Trend) main -> { fitted with Now = main.Now }) own.Trend history.Trend

                 let past = {
                     history with
                         Groups = own.Groups
                         RowsPerEvent = own.RowsPerEvent
                         Trend = trend
                         Resamples = [||]
                 }

                 trend
                 |> Option.fold (fun _ moving -> Trend.marginsNow moving copula.Names own.Margins) (Ok own.Margins)
                 |> Result.toOption
                 |> Option.map (fun moved -> JointModel(own.Copula, moved, fromPrices, past))))

    internal new(copula: Mixture, margins: Margin[], fromPrices: bool) =
        JointModel(copula, margins, fromPrices, History.none)

    internal new(vine: Vine, margins: Margin[], fromPrices: bool) = JointModel(Mixture.ofVine vine, margins, fromPrices)

    /// The copula, of any model.
    member _.Copula: Mixture = copula

    /// The copula of a model with a single vine. For a mixture of several it raises an InvalidOperationException.
    member _.Vine: Vine =
        Mixture.onlyVine "JointModel.Vine" copula
        |> Result.defaultWith (fun error -> invalidOp $"{error}; use Copula")

    /// Whether it was fitted to prices, so that its margins describe their log returns.
    member _.FromPrices: bool = fromPrices

    /// Whether it is more than a copula, whose margins are all uniform.
    member _.HasMargins: bool =
        fromPrices
        || margins |> Array.exists (fun margin -> not margin.IsUniform || Margin.isDiscrete margin)

    /// Each variable's kind of margin, or its family, with the parameters of a parametric one or a filter by name.
    member _.Summaries: (string * (string * float) list) list = [ for margin in margins -> Margin.summary margin ]

    /// Each variable's filter, if that is its margin.
    member _.Filters: Garch option list = [
        for margin in margins do
            match margin with
            | Margin.ArmaGarch filter -> Some filter
            | _ -> None
    ]

    /// Each variable's texts, if it is a category of text. Its value in a row is the place of its text, from 0.
    member _.Levels: string list option list = [
        for margin in margins -> Margin.levels margin |> Option.map List.ofArray
    ]

    /// What the fit found doubtful, in plain words. It is saved with the model, and holds for all its answers.
    member _.Warnings: string list = history.Warnings

    /// The columns that mark censored values, in any table that has them.
    member _.Censoring: Censoring list = history.Censoring

    /// If its margins have a trend, the column of times and the time that it describes. Dates count in years.
    member _.Time: (string * float) option = history.Trend |> Option.map (fun trend -> trend.TimeColumn, trend.Now)

    /// Each group of rows that has margins and a vine of its own, with its weight. Most models have none.
    member _.Groups: (string * float) list = [ for group in history.Groups -> group.Title, group.Share ]

    /// What every row of its data keeps, in plain words. Its draws and imputations keep it too.
    member _.Rules: string list =
        history.Rules |> Seq.map (RowRule.describe (Array.ofList copula.Names) margins) |> Seq.toList

    /// The same fit to resamples of its rows, from which its answers get their intervals. Most models have none.
    member _.Resamples: JointModel list = List.ofArray resamples.Value

    /// The models of which it is a mixture, with their weights: that of all rows, and then each group's.
    member internal this.Parts: (float * JointModel)[] =
        if history.Groups.Length = 0 then [| 1.0, this |] else parts.Value

    /// Its groups and rules, as lines of text.
    member internal this.Findings: string list = [
        for title, share in this.Groups do
            $"group: {title}, with a weight of {Display.number share}"
        yield! Display.first "rules" (fun rule -> $"rule: {rule}") (Array.ofList this.Rules)
    ]

    /// The copula as its questions run it: a discrete value conditions the other variables by its whole interval, as
    /// in the fit.
    member internal _.Law: Mixture = law.Value

    member internal _.History: History = history

    member internal _.AsResample: Resample = {
        Resample.Copula = copula
        Resample.Margins = margins
        Resample.Groups = history.Groups
        Resample.RowsPerEvent = history.RowsPerEvent
        Resample.Trend = history.Trend
    }

    /// Whether its margins are filters, which read rows in the order of time.
    member internal _.HasFilters: bool = margins |> Array.exists _.IsArmaGarch

    /// In the order of the vine's variables.
    member internal _.Margins: Margin[] = margins

    override this.ToString() : string =
        Display.lines [
            copula.ToString()
            yield! MarginText.table copula.Names margins
            yield! this.Findings
            yield! Display.warnings history.Warnings
        ]
