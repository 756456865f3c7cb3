/// The rows that a copula is checked against.
module internal VineFunctional.Core.CheckedRows

open System

[<Literal>]
let private MostRows = 10_000

/// Up to so many evenly spaced places among a count, with the first and the last.
let spread (most: int) (count: int) : int[] =
    if count <= most then
        Array.init count id
    else
        Array.init most (fun step -> int (round (float (count - 1) * float step / float (most - 1))))

/// These rows, without weights.
let pick (rows: int[]) (data: CopulaData) : CopulaData = data.InRows(rows, None)

/// Systematic sampling: evenly spaced points along the running total of the weights.
let private byWeight (weights: float[]) : int[] =
    let reached = Array.scan (+) 0.0 weights |> Array.tail
    let total = Array.last reached

    let count =
        if total <= float MostRows && Array.forall Double.IsInteger weights then
            int total
        else
            MostRows

    let rec advance (target: float) (row: int) : int =
        if reached[row] < target && row < weights.Length - 1 then
            advance target (row + 1)
        else
            row

    Array.init count (fun place -> (float place + 0.5) * total / float count)
    |> Array.scan (fun row target -> advance target row) 0
    |> Array.tail

/// Weighted rows are repeated in proportion to their weights, and a long table is thinned evenly. It also gives the
/// number of observations that each row then stands for, which is at most 1.
let thinned (data: CopulaData) : CopulaData * float =
    let rows, size =
        match data.GivenWeights with
        | Some weights -> byWeight weights, Array.sum weights
        | None -> spread MostRows data.Rows, float data.Rows

    pick rows data, min 1.0 (size / float rows.Length)

/// The rows in which none of these columns has a gap.
let complete (columns: float[][]) : int[] =
    Array.init columns[0].Length id
    |> Array.filter (fun row -> columns |> Array.forall (fun column -> not (Double.IsNaN column[row])))

/// A variable's levels, where a discrete value stands at the middle of its interval.
let middles (data: CopulaData) (variable: int) : float[] =
    Array.map2 (fun bottom top -> 0.5 * (bottom + top)) (data.LeftLimits variable) data.Columns[variable]

/// The interval on the copula scale of each of a variable's values, in rising order.
let intervals (data: CopulaData) (variable: int) : (float * float)[] =
    Array.zip (data.LeftLimits variable) data.Columns[variable]
    |> Array.filter (snd >> Double.IsNaN >> not)
    |> Array.sort

/// Gives simulated levels the ties of a discrete variable, so that they compare with its data.
let withTies (data: CopulaData) (variable: int) (levels: float[]) : float[] =
    let bottoms, tops =
        intervals data variable
        |> Array.filter (fun (bottom, top) -> bottom < top)
        |> Array.distinct
        |> Array.unzip

    levels
    |> Array.map (fun level ->
        let found = Array.BinarySearch(tops, level)
        let place = if found < 0 then ~~~found else found

        if place < tops.Length && bottoms[place] < level then
            0.5 * (bottoms[place] + tops[place])
        else
            level)

/// Every pair of variables, or else the first tree's strongest and a fixed random choice of others.
let pairs (most: int) (vine: Vine) : (int * int)[] =
    let count, random = vine.Dimension, Random 0

    seq {
        if int64 count * int64 (count - 1) / 2L <= int64 most then
            yield! Seq.allPairs [ 0 .. count - 1 ] [ 0 .. count - 1 ]
        else
            yield!
                Vine.dependentEdges (certain (Vine.truncate 1 vine))
                |> List.sortBy (fun (_, pair) -> -abs(PairCopula.tau pair))
                |> List.truncate (most / 3)
                |> List.map (fun (edge, _) -> edge.First, edge.Second)

            for _ in 1 .. 100 * most do
                yield random.Next count, random.Next count
    }
    |> Seq.filter (fun (first, second) -> first <> second)
    |> Seq.map (fun (first, second) -> min first second, max first second)
    |> Seq.distinct
    |> Seq.truncate most
    |> Seq.toArray
