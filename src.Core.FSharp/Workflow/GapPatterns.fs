/// Gives drawn rows the gaps of real ones that are like them, by a classification tree of the patterns of gaps.
module internal VineFunctional.Core.GapPatterns

open System

/// A leaf has at least this many rows.
[<Literal>]
let private FewestRows = 15

/// Either the rows whose patterns a leaf lends, or a split whose second side has the values above a threshold.
[<NoEquality; NoComparison>]
type private Tree =
    | Leaf of rows: int[]
    | Fork of variable: int * threshold: float * Tree * Tree

/// The log-likelihood of independent gaps, of which each column has so many among the rows.
let private logLikelihood (rows: int) (gaps: int[]) : float =
    let term (count: int) : float = if count = 0 then 0.0 else float count * log (float count / float rows)
    gaps |> Array.sumBy (fun count -> term count + term (rows - count))

let rec private grow (columns: float[][]) (rows: int[]) : Tree =
    let gapsIn (column: float[]) : int = rows |> Array.sumBy (fun row -> if Double.IsNaN column[row] then 1 else 0)
    let counts = Array.map gapsIn columns

    let mixed =
        Array.init columns.Length id
        |> Array.filter (fun own -> 0 < counts[own] && counts[own] < rows.Length)

    // A variable's own gaps sort first, so it must not be credited with them.
    let bestOf (variable: int) : float * (int * float) =
        let others, column = Array.except [ variable ] mixed, columns[variable]
        let sorted, all = Array.sortBy (Array.get column) rows, Array.map (Array.get counts) others
        let before, whole = Array.zeroCreate<int> others.Length, logLikelihood rows.Length all
        let stride = max 1 (rows.Length / 256)
        let mutable best, next = (0.0, (variable, 0.0)), FewestRows

        for size in 1 .. rows.Length - FewestRows do
            others
            |> Array.iteri (fun place own ->
                if Double.IsNaN(columns[own][sorted[size - 1]]) then
                    before[place] <- before[place] + 1)

            if size >= next && column[sorted[size - 1]] < column[sorted[size]] then
                let gain =
                    logLikelihood size before + logLikelihood (rows.Length - size) (Array.map2 (-) all before) - whole

                best <- max best (gain, (variable, column[sorted[size - 1]]))
                next <- size + stride

        best

    let usable =
        Array.init columns.Length id
        |> Array.filter (fun own -> mixed.Length > 0 && 10 * counts[own] <= rows.Length)

    match Array.map bestOf usable |> Array.sortDescending |> Array.tryHead with
    | Some(gain, (variable, threshold)) when gain > 6.0 + 1.5 * float mixed.Length ->
        let above, below = rows |> Array.partition (fun row -> columns[variable][row] > threshold)
        Fork(variable, threshold, grow columns below, grow columns above)
    | _ -> Leaf rows

/// Gives `hide level row`, which blanks the cells of a drawn row. The level, in [0, 1), chooses the real row.
let hider (columns: float[][]) : float -> float[] -> unit =
    let tree = grow columns (CheckedRows.spread 20_000 columns[0].Length)

    let rec donors (node: Tree) (row: float[]) : int[] =
        match node with
        | Leaf rows -> rows
        | Fork(variable, threshold, below, above) -> donors (if row[variable] > threshold then above else below) row

    fun level row ->
        let rows = donors tree row
        let donor = rows[int (level * float rows.Length)]

        columns
        |> Array.iteri (fun variable own ->
            if Double.IsNaN own[donor] then
                row[variable] <- nan)
