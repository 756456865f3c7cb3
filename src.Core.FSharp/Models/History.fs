namespace VineFunctional.Core

/// Some of a table's rows, with margins and a copula of their own.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal RowGroup = {
    /// Which rows they are, in a few words.
    Title: string
    /// Its weight in the model.
    Share: float
    Copula: Mixture
    Margins: Margin[]
}

/// What differs between a model and its fit to a resample of its rows.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Resample = {
    Copula: Mixture
    Margins: Margin[]
    Groups: RowGroup[]
    RowsPerEvent: float option
    Trend: Trend option
}

/// What a model keeps of its fit.
[<NoEquality; NoComparison>]
type internal History = {
    /// The date of the last row that its filters have seen.
    LastDate: RowDate option
    /// Set when its rows are events: the table's rows for each, or its days if the step between its dates changes.
    RowsPerEvent: float option
    /// Set when it was fitted to rows that follow each other: their largest autocorrelation.
    Persistence: float option
    /// Set when its rows rise or fall with their order: the largest rank correlation with that.
    Drift: float option
    /// How its margins move with time.
    Trend: Trend option
    /// The columns that marked censored values, which do so in any other table that has them.
    Censoring: Censoring list
    /// What their shares leave of 1 is the weight of the model's own copula and margins, which are those of all rows.
    Groups: RowGroup[]
    Rules: RowRule[]
    Resamples: Resample[]
    /// What makes the model doubtful, in plain words.
    Warnings: string list
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal History =
    let none: History = {
        LastDate = None
        RowsPerEvent = None
        Persistence = None
        Drift = None
        Trend = None
        Censoring = []
        Groups = [||]
        Rules = [||]
        Resamples = [||]
        Warnings = []
    }
