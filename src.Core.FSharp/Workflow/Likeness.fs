/// How well synthetic rows match real ones, and how near they come to them.
module internal VineFunctional.Core.Likeness

open System
open MathNet.Numerics.Statistics

/// The largest difference between two columns' distribution functions, or for a category half the sum of those between
/// its levels' shares.
let ofColumn (isCategory: bool) (real: float[]) (drawn: float[]) : float =
    let steps (sign: float) (column: float[]) : (float * float)[] =
        let present = Garch.present column
        present |> Array.map (fun x -> x, sign / float present.Length)

    let differences =
        Array.append (steps 1.0 real) (steps -1.0 drawn)
        |> Array.groupBy fst
        |> Array.sortBy fst
        |> Array.map (snd >> Array.sumBy snd)

    if isCategory then
        0.5 * Array.sumBy abs differences
    else
        Array.scan (+) 0.0 differences |> Array.map abs |> Array.max

let private someOf (most: int) (columns: float[][]) : float[][] =
    let rows = CheckedRows.spread most columns[0].Length
    columns |> Array.map (fun own -> Array.map (Array.get own) rows)

/// The mean absolute difference in Spearman's rho, over the pairs of the first 100 columns that have one in both tables.
let ofPairs (execution: Execution) (real: float[][]) (drawn: float[][]) : float =
    let first, second = someOf 5000 (Array.truncate 100 real), someOf 5000 (Array.truncate 100 drawn)

    let pairs = [|
        for a in 1 .. first.Length - 1 do
            for b in 0 .. a - 1 -> a, b
    |]

    let rho (columns: float[][]) (a: int, b: int) : float =
        let xs, ys =
            Array.zip columns[a] columns[b]
            |> Array.filter (fun (x, y) -> not (Double.IsNaN(x + y)))
            |> Array.unzip

        if xs.Length < 10 then nan else Correlation.Spearman(xs, ys)

    match
        Execution.map execution pairs.Length (fun index -> abs (rho first pairs[index] - rho second pairs[index]))
        |> Garch.present
    with
    | [||] -> 0.0
    | differences -> Array.average differences

/// The share of drawn rows that are nearer to a real row than 95% of real rows are, each of which is held out in turn.
/// The distance sums differences in standard deviations, and counts 1 for a different level or a gap on one side.
let nearness (execution: Execution) (isCategory: bool[]) (real: float[][]) (drawn: float[][]) : float =
    let scales =
        real
        |> Array.map (fun own -> 1.0 / max 1e-300 (ArrayStatistics.PopulationStandardDeviation(Garch.present own)))

    let rows = Array.transpose real

    let nearest (except: int) (row: float[]) : float =
        let mutable least = infinity

        for index in 0 .. rows.Length - 1 do
            let other = rows[index]
            let mutable sum, place = 0.0, 0

            while place < row.Length && sum < least do
                let difference = abs (row[place] - other[place])

                if Double.IsNaN difference then
                    sum <- sum + (if Double.IsNaN row[place] && Double.IsNaN other[place] then 0.0 else 1.0)
                elif difference > 0.0 then
                    sum <- sum + (if isCategory[place] then 1.0 else difference * scales[place])

                place <- place + 1

            if index <> except then
                least <- min least sum

        least

    let held, tried = CheckedRows.spread 1000 rows.Length, Array.transpose (someOf 1000 drawn)

    let usual =
        Execution.map execution held.Length (fun index -> nearest held[index] rows[held[index]])
        |> Array.sort

    Execution.map execution tried.Length (Array.get tried >> nearest -1)
    |> Array.averageBy (fun own -> if own < usual[usual.Length / 20] then 1.0 else 0.0)
