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

            {
                Text = time.ToString(form, Globalization.CultureInfo.InvariantCulture)
                Time = Some time
            }
        | _ -> { Text = Array.last this.Texts; Time = None }

/// Columns of numbers on their own scale, in which NaN marks a missing value. A table that was read from a file also
/// knows its dates and its lines, so that prices are taken oldest first and an error names the line.
[<Sealed>]
type RawTable
    internal
    (
        names: string[] option,
        columns: float[][],
        isNewestFirst: Func<Result<bool, VineError>> option,
        source: TableSource option,
        levels: string[] option[],
        counters: string list,
        withText: Func<RawTable> option,
        dates: Func<TableDates> option,
        intervals: Map<string, Intervals>,
        timesIn: Func<string, float[] option> option,
        subjects: Func<(string * int[]) option> option
    ) =
    internal new(names: string[] option, columns: float[][], levels: string[] option[]) =
        RawTable(names, columns, None, None, levels, [], None, None, Map.empty, None, None)

    /// The columns' names; V1, V2 and so on when they have none.
    member _.Names: string list = Names.shown columns.Length names |> List.ofArray

    /// The number of rows.
    member _.Rows: int = columns[0].Length

    /// A copy of one column.
    member _.Column(place: int) : float[] = Array.copy columns[place]

    /// The texts of a column that is a category. Each of its values is the place of a text, from 0.
    member _.Levels(place: int) : string list option = levels[place] |> Option.map List.ofArray

    member internal _.GivenNames: string[] option = names
    member internal _.Columns: float[][] = columns
    member internal _.AllLevels: string[] option[] = levels
    member internal _.IsFile: bool = source.IsSome

    /// The columns that only number or identify the rows.
    member internal _.Counters: string list = counters

    /// The same with the columns of text that reading it set aside.
    member internal this.WithText() : RawTable = withText |> Option.fold (fun _ load -> load.Invoke()) this

    /// Other columns for the same rows.
    member internal _.With(ownNames: string[] option, own: float[][], ownLevels: string[] option[]) : RawTable =
        RawTable(ownNames, own, isNewestFirst, source, ownLevels, counters, None, dates, intervals, timesIn, subjects)

    /// The same rows, which have no dates, in this order of time.
    member internal _.Running(newestFirst: bool) : RawTable =
        RawTable(
            names,
            columns,
            Some(Func<_>(fun () -> Ok newestFirst)),
            source,
            levels,
            counters,
            None,
            None,
            intervals,
            timesIn,
            subjects
        )

    /// The censored values of the columns that have any, by name.
    member internal _.Intervals: Map<string, Intervals> = intervals

    member internal _.WithIntervals(own: Map<string, Intervals>) : RawTable =
        RawTable(names, columns, isNewestFirst, source, levels, counters, withText, dates, own, timesIn, subjects)

    member internal this.Only(places: int[]) : RawTable =
        let pick (all: 'T[]) : 'T[] = Array.map (Array.get all) places

        if places.Length = columns.Length then
            this
        else
            this.With(Some(pick (Array.ofList this.Names)), pick columns, pick levels)

    /// Ask within `Use`, which has checked their order.
    member internal _.DatesFromOldest() : TableDates option = dates |> Option.map _.Invoke()

    /// A column of numbers or, in years, of dates, even if reading the table set it aside.
    member internal this.Times(name: string) : float[] option =
        match timesIn with
        | Some find -> find.Invoke name
        | None -> Names.tryFind this.Names name |> Option.map (Array.get columns)

    /// The column that names each row's subject, with a number for each, even if reading the table set it aside.
    member internal _.Subjects() : (string * int[]) option = subjects |> Option.bind _.Invoke()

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
            let turned: float[] -> float[] = if isReversed then Array.rev else id

            CopulaData(names, Array.map turned columns)
                .WithIntervals(
                    Names.shown columns.Length names |> Array.map (intervals.TryFind >> Option.map _.Map(turned))
                )
            |> work
            |> located isReversed)

    override this.ToString() : string =
        let shown = String.concat ", " (List.truncate 12 this.Names) + (if columns.Length > 12 then ", ..." else "")
        $"{this.Rows} rows of {columns.Length} columns: {shown}"

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module RawTable =
    /// A copy of these columns, whose rows are taken to run from the oldest. Without names they meet models by
    /// position. NaN marks a gap. Columns of unequal length, and names that are empty or repeat, are refused.
    let ofColumns (names: string seq) (columns: float[] seq) : Result<RawTable, VineError> =
        CopulaData.ofColumns names columns
        |> Result.map (fun data -> RawTable(data.GivenNames, data.Columns, Array.create data.Dimension None))
