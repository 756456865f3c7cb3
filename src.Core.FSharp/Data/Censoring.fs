namespace VineFunctional.Core

open System

/// What another column says about a variable's value in each row.
[<RequireQualifiedAccess>]
type CensoringKind =
    /// 1 says that the true value is above the one given, and 0 that it is the one given.
    | Censored
    /// The reverse: 1 says that the value was seen, and 0 that the true one is above it.
    | Observed
    /// The true value is above the one given and at most the other column's. Equal ends are an exact value, and a
    /// missing end leaves that side open.
    | UpTo

/// A variable whose values are censored in the rows that another column marks.
type Censoring = {
    /// The variable's name.
    Variable: string
    /// The name of the other column, which is no variable.
    Column: string
    /// What that column says.
    Kind: CensoringKind
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Censoring =
    let private flagOf (level: string) : float =
        match level.Trim().ToLowerInvariant() with
        | "1"
        | "yes"
        | "y"
        | "true" -> 1.0
        | "0"
        | "no"
        | "n"
        | "false" -> 0.0
        | _ -> nan

    /// The ends of each row's interval, which are equal for an exact value and NaN for a gap.
    let private endsOf
        (kind: CensoringKind)
        (name: string, values: float[])
        (other: string, marks: float[], levels: string[] option)
        : Result<(float * float)[], VineError> =
        let orOpen (side: float) (x: float) : float = if Double.IsNaN x then side * infinity else x

        let ofRow (row: int) : Result<float * float, ErrorPlace> =
            let x, mark = values[row], marks[row]

            let flag =
                match levels with
                | Some texts when not (Double.IsNaN mark) -> flagOf texts[int mark]
                | _ -> mark

            match kind with
            | CensoringKind.UpTo when levels.IsSome -> Error(inColumn other "holds text, and cannot end an interval")
            | CensoringKind.UpTo when mark < x ->
                Error(inCell other row $"is {show mark}, below the {show x} of '{name}'")
            | CensoringKind.UpTo when orOpen -1.0 x = -infinity && orOpen 1.0 mark = infinity -> Ok(nan, nan)
            | CensoringKind.UpTo -> Ok(orOpen -1.0 x, orOpen 1.0 mark)
            | _ when Double.IsNaN x -> Ok(nan, nan)
            | _ when flag <> 0.0 && flag <> 1.0 ->
                Error(inCell other row $"must be 0 or 1, to say whether the value of '{name}' is censored")
            | _ -> Ok(x, (if (flag = 1.0) = kind.IsCensored then infinity else x))

        traverse (ofRow >> Result.mapError (ErrorPlace.toError ErrorKind.InvalidData)) (seq { 0 .. values.Length - 1 })

    let private mark (table: RawTable) (censoring: Censoring) : Result<RawTable, VineError> =
        result {
            let! place = Names.placeOf table.Names censoring.Variable
            let! other = Names.placeOf table.Names censoring.Column
            let name, values = table.Names[place], table.Columns[place]

            do!
                requireNone ErrorKind.InvalidOption [
                    if place = other then
                        $"'{name}' cannot mark its own censored values"
                    if table.AllLevels[place].IsSome then
                        $"'{name}' holds text, and cannot be censored"
                ]

            let marks = table.Names[other], table.Columns[other], table.AllLevels[other]
            let! ends = table.Use(false, fun _ -> endsOf censoring.Kind (name, values) marks)

            // A cell that is an interval by itself stays as it is.
            let side (pick: float * float -> float) (written: Intervals -> float[]) : float[] =
                ends
                |> Array.mapi (fun row (low, high) ->
                    match table.Intervals.TryFind name with
                    | Some own when own.Has row -> (written own)[row]
                    | _ -> if low < high then pick (low, high) else nan)

            let intervals = { Above = side fst _.Above; AtMost = side snd _.AtMost }
            let exact = ends |> Array.map (fun (low, high) -> if low = high then low else nan)

            return
                table
                    .With(table.GivenNames, Array.updateAt place exact table.Columns, table.AllLevels)
                    .WithIntervals(
                        if Array.forall Double.IsNaN intervals.Above then
                            table.Intervals
                        else
                            table.Intervals.Add(name, intervals)
                    )
        }

    /// The table with the marked values as intervals. The marking columns stay in it.
    let apply (censorings: Censoring list) (table: RawTable) : Result<RawTable, VineError> =
        let repeated = [
            for _, same in censorings |> List.groupBy (_.Variable >> Names.tryFind table.Names) do
                if same.Length > 1 && (Names.tryFind table.Names same.Head.Variable).IsSome then
                    $"'{same.Head.Variable}' is marked as censored more than once"
        ]

        (requireNone ErrorKind.InvalidOption repeated |> Result.map (fun () -> table), censorings)
        ||> List.fold (fun found own -> found |> Result.bind (fun marked -> mark marked own))
