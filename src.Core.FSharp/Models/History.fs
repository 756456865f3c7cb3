namespace VineFunctional.Core

open System

/// What a model keeps of its fit.
type internal History = {
    /// The date of the last row that its filters have seen.
    LastDate: RowDate option
    /// Set when its rows are events: the table's rows for each.
    RowsPerEvent: float option
    /// Set when a model for extremes was fitted to rows that follow each other: their largest autocorrelation.
    Persistence: float option
    /// What makes the model doubtful, in plain words.
    Warnings: string list
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal History =
    let none: History = { LastDate = None; RowsPerEvent = None; Persistence = None; Warnings = [] }

    let persistenceWarning (persistence: float) : string =
        $"neighbouring rows are serially dependent, with a correlation of up to {Display.number (Math.Round(persistence, 2))}, and block extremes take rows as independent, so their return periods will be wrong; fit to declustered events (--decluster)"
