namespace VineFunctional.Core

open System

/// The date of a row.
type internal RowDate = {
    /// As a model file holds it: in the form of ISO 8601 if the time is known, and otherwise as the table wrote it.
    Text: string
    Time: DateTime option
}

/// The dates of a table's rows, from the oldest.
[<NoEquality; NoComparison>]
type internal TableDates = {
    /// As the table wrote them.
    Texts: string[]
    /// The times in each way that the dates can be read, such as day or month first. There may be no way.
    Readings: DateTime[][]
} with

    member this.Last: RowDate =
        match this.Readings |> Array.map Array.last |> Array.distinct with
        | [| time |] ->
            let form = if time = time.Date then "yyyy-MM-dd" else "yyyy-MM-dd HH:mm:ss.FFFFFFF"
            { Text = time.ToString(form, Globalization.CultureInfo.InvariantCulture); Time = Some time }
        | _ -> { Text = Array.last this.Texts; Time = None }

/// What a model keeps of the series that it was fitted to.
type internal History = {
    /// The date of the last row that its filters have seen.
    LastDate: RowDate option
    /// Set when its rows are events: the table's rows for each.
    RowsPerEvent: float option
    /// Set when a model for extremes was fitted to rows that follow each other: their largest autocorrelation.
    Persistence: float option
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal History =
    let none: History = { LastDate = None; RowsPerEvent = None; Persistence = None }

    let persistenceWarning (persistence: float) : string =
        $"neighbouring rows are serially dependent, with a correlation of up to {Display.number (Math.Round(persistence, 2))}, and block extremes take rows as independent, so their return periods will be wrong; fit to declustered events (--decluster)"
