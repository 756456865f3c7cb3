namespace VineFunctional.Core

open System

/// A series' last price, and how many days have passed without another.
type internal Quote = { Price: float; Idle: int }

/// One series' returns by row, with NaN where it has none, and the number of days that each return spans.
[<NoEquality; NoComparison>]
type internal OwnDays = {
    Returns: float[]
    Spans: int[]
    Last: Quote option
} with

    /// A return over k days, divided by the root of k.
    member this.Daily: float[] =
        Array.map2 (fun move span -> if span > 1 then move / sqrt (float span) else move) this.Returns this.Spans

    /// These values without those of the returns across a gap, which are not of the same day as other series'.
    member this.SameDay(values: float[]) : float[] =
        Array.map2 (fun x span -> if span > 1 then nan else x) values this.Spans

/// Returns across holidays, halts and late listings. A return runs from a series' last price to its next. A row in
/// which no series has a price is no day.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal OwnDays =
    let ofReturns (returns: float[]) : OwnDays = {
        Returns = returns
        Spans = Array.create returns.Length 1
        Last = None
    }

    /// For each row, whether any series has a value.
    let days (columns: float[][]) : bool[] =
        Array.init columns[0].Length (fun row -> columns |> Array.exists (fun column -> not (Double.IsNaN column[row])))

    /// One return for each row, the first of them from `start`.
    let ofPrices (isDay: bool[]) (start: Quote option) (prices: float[]) : OwnDays =
        let step (last: Quote option) (row: int) : (float * int) * Quote option =
            match last with
            | _ when not isDay[row] -> (nan, 1), last
            | _ when Double.IsNaN prices[row] ->
                (nan, 1), last |> Option.map (fun quote -> { quote with Idle = quote.Idle + 1 })
            | Some quote -> (log (prices[row] / quote.Price), quote.Idle + 1), Some { Price = prices[row]; Idle = 0 }
            | None -> (nan, 1), Some { Price = prices[row]; Idle = 0 }

        let moves, last = Array.mapFold step start (Array.init prices.Length id)
        { Returns = Array.map fst moves; Spans = Array.map snd moves; Last = last }

    /// Each column's returns. Prices have one fewer than they have rows.
    let ofTable (fromPrices: bool) (table: CopulaData) : Result<OwnDays[], VineError> =
        let withoutFirst (own: OwnDays) : OwnDays = { own with Returns = own.Returns[1..]; Spans = own.Spans[1..] }

        if fromPrices then
            Ranks.logReturns table
            |> Result.map (fun _ -> Array.map (ofPrices (days table.Columns) None >> withoutFirst) table.Columns)
        else
            CopulaData.checkUncensored table |> Result.map (fun () -> Array.map ofReturns table.Columns)
