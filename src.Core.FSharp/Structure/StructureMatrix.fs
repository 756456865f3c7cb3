namespace VineFunctional.Core

/// How a structure is laid out as a matrix. Entries are variables counted from 1, and 0 is blank.
[<RequireQualifiedAccess>]
type MatrixLayout =
    /// Lower triangular, with tree 1 in the last row: the papers and R's VineCopula.
    | LowerTriangular
    /// The same with the rows reversed, so that tree 1 is the first row: vinecopulib.
    | Vinecopulib

/// Structures to and from matrices, given row by row. The rows of truncated trees are blank below the diagonal.
[<RequireQualifiedAccess>]
module StructureMatrix =
    /// The row of the matrix that is this row of the lower triangular layout, and the reverse.
    let private rowIn (layout: MatrixLayout) (d: int) (row: int) : int =
        if layout.IsLowerTriangular then row else d - 1 - row

    let private read (layout: MatrixLayout) (rows: int[][]) : Result<Structure, VineError> =
        let d = rows.Length
        let at (row: int) (column: int) : int = rows[rowIn layout d row][column]
        let place (row: int) (column: int) : string = $"entry ({rowIn layout d row + 1}, {column + 1})"

        let isBlank (tree: int) : bool =
            Seq.forall (fun column -> at (d - 1 - tree) column = 0) (seq { 0 .. d - 2 - tree })

        let trees = seq { d - 2 .. -1 .. 0 } |> Seq.skipWhile isBlank |> Seq.length

        seq {
            for row in 0 .. d - 1 do
                for column in row + 1 .. d - 1 do
                    if at row column <> 0 then
                        $"{place row column} is {at row column}, but the matrix must be triangular, with 0 there"
        }
        |> requireNone ErrorKind.InvalidStructure
        |> Result.bind (fun () ->
            Columns.table d trees (fun tree column -> at (d - 1 - tree) column - 1)
            |> Columns.build
                (fun column -> place column column)
                (fun tree column -> place (d - 1 - tree) column)
                (Array.init d (fun column -> at column column - 1)))

    /// The structure of a matrix. An error names the entry, as (row, column) from 1, and the rule that it breaks.
    let toStructure (layout: MatrixLayout) (matrix: #seq<int> seq) : Result<Structure, VineError> =
        let rows = matrix |> Seq.map Seq.toArray |> Seq.toArray

        let other, otherName =
            match layout with
            | MatrixLayout.LowerTriangular -> MatrixLayout.Vinecopulib, "vinecopulib's layout"
            | MatrixLayout.Vinecopulib -> MatrixLayout.LowerTriangular, "the lower triangular layout of R's VineCopula"

        match rows |> Array.tryFindIndex (fun row -> row.Length <> rows.Length) with
        | Some row ->
            refuse
                ErrorKind.InvalidStructure
                $"row {row + 1} has {rows[row].Length} entries, but the matrix has {rows.Length} rows"
        | None ->
            match read layout rows with
            | Error error when (read other rows).IsOk ->
                Error {
                    error with
                        Message = $"{error.Message}; it would be valid in {otherName}, with the rows reversed"
                }
            | outcome -> outcome

    /// The matrix of a structure.
    let ofStructure (layout: MatrixLayout) (structure: Structure) : int[][] =
        let d = structure.Dimension

        Array.init d (fun target ->
            let row = rowIn layout d target

            Array.init d (fun column ->
                if column = row then
                    structure.Order[column] + 1
                elif column < row && d - 1 - row < structure.TreeCount then
                    structure.Partners[d - 1 - row][column] + 1
                else
                    0))
