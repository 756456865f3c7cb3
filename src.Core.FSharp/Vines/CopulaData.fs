namespace VineFunctional.Core

open System

/// Observations on the copula scale: columns of equal length with values in [0, 1]. NaN marks a missing value.
[<Sealed>]
type CopulaData internal (names: string[] option, columns: float[][]) =
    /// The number of rows.
    member _.Rows: int = columns[0].Length

    /// The number of variables.
    member _.Dimension: int = columns.Length

    /// The variables' names; V1, V2 and so on when they have none.
    member _.Names: string list = Names.shown columns.Length names |> List.ofArray

    /// Whether the variables were given names.
    member _.HasNames: bool = names.IsSome

    /// A copy of one variable's values.
    member _.Column(variable: int) : float[] = Array.copy columns[variable]

    /// One value.
    member _.Item
        with get (row: int, variable: int): float = columns[variable][row]

    member internal _.GivenNames: string[] option = names
    member internal _.Columns: float[][] = columns

    override this.ToString() : string = $"{this.Rows} rows of {columns.Length} variables"

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module CopulaData =
    /// Copies a table and checks its shape and names, but not its values.
    let internal ofColumns (names: string seq) (columns: float[] seq) : Result<CopulaData, VineError> =
        let copies = columns |> Seq.map Array.copy |> Seq.toArray

        result {
            do! require (copies.Length > 0) ErrorKind.InvalidData (fun () -> "the data has no columns")
            let! checkedNames = Names.check copies.Length names
            let shown = Names.shown copies.Length checkedNames

            do!
                Seq.zip shown copies
                |> Seq.filter (fun (_, column) -> column.Length <> copies[0].Length)
                |> Seq.map (fun (name, column) ->
                    $"column '{name}' has {column.Length} rows, but '{shown[0]}' has {copies[0].Length}")
                |> requireNone ErrorKind.InvalidData

            do! require (copies[0].Length > 0) ErrorKind.InvalidData (fun () -> "the data has no rows")
            return CopulaData(checkedNames, copies)
        }

    /// Fails at the first value that is wrong, saying where it is and then `cause value`.
    let internal checkValues
        (isWrong: float -> bool)
        (cause: float -> string)
        (data: CopulaData)
        : Result<unit, VineError> =
        Seq.zip data.Names data.Columns
        |> Seq.choose (fun (name, column) ->
            column
            |> Array.tryFindIndex isWrong
            |> Option.map (fun row -> $"column '{name}', row {row + 1} {cause column[row]}"))
        |> requireNone ErrorKind.InvalidData

    let internal checkComplete (data: CopulaData) : Result<unit, VineError> =
        checkValues Double.IsNaN (fun _ -> "is missing; leave out the rows with gaps") data

    /// Dependence shows only in a column with two different values.
    let internal checkVaried (data: CopulaData) : Result<unit, VineError> =
        seq {
            if data.Rows = 1 then
                "the data has only one row, and dependence needs at least two"

            for name, column in Seq.zip data.Names data.Columns do
                match Array.tryFind (Double.IsNaN >> not) column with
                | None -> $"column '{name}' has no values"
                | Some first when column |> Array.forall (fun x -> x = first || Double.IsNaN x) ->
                    $"column '{name}' is constant, so it has no dependence to measure"
                | Some _ -> ()
        }
        |> requireNone ErrorKind.InvalidData

    /// Columns that are already on the copula scale. With no names, variables meet a vine's by position.
    let ofUniform (names: string seq) (columns: float[] seq) : Result<CopulaData, VineError> =
        result {
            let! data = ofColumns names columns

            do!
                data
                |> checkValues (fun u -> u < 0.0 || u > 1.0) (fun u ->
                    $"is {show u}, but the copula scale is [0, 1]; rank raw data first")

            return data
        }
