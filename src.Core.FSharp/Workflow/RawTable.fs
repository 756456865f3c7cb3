namespace VineFunctional.Core

/// Columns of numbers on their own scale, in which NaN marks a missing value. A table that was read from a file also
/// knows its dates and its lines, so that prices are taken oldest first and an error names the line.
[<Sealed>]
type RawTable
    internal
    (
        names: string[] option,
        columns: float[][],
        isNewestFirst: System.Func<Result<bool, VineError>> option,
        source: TableSource option
    ) =
    /// The columns' names; V1, V2 and so on when they have none.
    member _.Names: string list = Names.shown columns.Length names |> List.ofArray

    /// The number of rows.
    member _.Rows: int = columns[0].Length

    /// A copy of one column.
    member _.Column(place: int) : float[] = Array.copy columns[place]

    member internal _.HasDates: bool = isNewestFirst.IsSome

    /// Runs work on the columns, oldest row first if asked, and gives an error the file and the line.
    member internal _.Use(inTimeOrder: bool, work: CopulaData -> Result<'T, VineError>) : Result<'T, VineError> =
        let located (isReversed: bool) : Result<'U, VineError> -> Result<'U, VineError> =
            Result.mapError (fun error ->
                source
                |> Option.fold
                    (fun _ file -> TableSource.locate file isReversed columns (Names.shown columns.Length names) error)
                    error)

        isNewestFirst
        |> Option.filter (fun _ -> inTimeOrder)
        |> Option.fold (fun _ dates -> dates.Invoke()) (Ok false)
        |> located false
        |> Result.bind (fun isReversed ->
            work (CopulaData(names, (if isReversed then Array.map Array.rev columns else columns)))
            |> located isReversed)

    override this.ToString() : string =
        let shown = String.concat ", " (List.truncate 12 this.Names) + (if columns.Length > 12 then ", ..." else "")
        $"{this.Rows} rows of {columns.Length} columns: {shown}"

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module RawTable =
    /// A copy of these columns, whose rows are taken to run from the oldest. Without names they meet models by position.
    let ofColumns (names: string seq) (columns: float[] seq) : Result<RawTable, VineError> =
        CopulaData.ofColumns names columns
        |> Result.map (fun data -> RawTable(data.GivenNames, data.Columns, None, None))
