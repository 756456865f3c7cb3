namespace VineFunctional.Core

open System

/// What to do with a price's jump that looks like a split or a bad tick.
[<RequireQualifiedAccess>]
type Jumps =
    /// Refuse the table, and list the jumps.
    | Refuse
    /// They are real moves.
    | Real
    /// Scale the prices before a split, leave out a bad tick, and take any other such jump for no move.
    | Adjust

/// Settles what a table of prices leaves open: whether it holds prices, which way it runs, and what its jumps are.
[<RequireQualifiedAccess>]
module internal Prices =
    /// What the user has said about a table.
    type Reading = {
        ArePrices: bool option
        /// Whether columns that are no prices must be returns.
        NeedsReturns: bool
        FollowsTime: bool
        OnJumps: Jumps
        IsNewestFirst: bool option
        /// A column that is no series.
        Weights: string option
    }

    [<RequireQualifiedAccess>]
    type private Jump =
        /// With the log of its ratio.
        | Split of float
        | Tick
        | Other of float

    let private ratios: float[] =
        Array.map log [| 1.5; 2.0; 2.5; 3.0; 4.0; 5.0; 6.0; 7.0; 8.0; 10.0; 15.0; 20.0; 25.0; 30.0; 50.0; 100.0 |]

    /// The rows that have a price, and the log returns between them.
    let private movesOf (prices: float[]) : int[] * float[] =
        let rows = Array.init prices.Length id |> Array.filter (fun row -> not (Double.IsNaN prices[row]))
        rows, rows |> Array.pairwise |> Array.map (fun (before, row) -> log (prices[row] / prices[before]))

    /// A robust standard deviation, which stale prices do not shrink.
    let private spreadOf (moves: float[]) : float =
        match moves |> Array.filter ((<>) 0.0) |> Array.map abs |> Array.sort with
        | [||] -> 0.0
        | sizes -> 1.4826 * sizes[sizes.Length / 2]

    /// The rows whose return is far outside the spread, and either is undone by the next, is within its noise of a
    /// usual ratio of shares, or is a factor of 3 or more.
    let private jumpsOf (known: float option) (prices: float[]) : (int * Jump) list =
        let rows, moves = movesOf prices
        let spread = known |> Option.defaultWith (fun () -> spreadOf moves)
        let isFar (place: int) : bool = abs moves[place] > max 0.3 (12.0 * spread)

        let isTick (place: int) : bool =
            place >= 0
            && place + 1 < moves.Length
            && isFar place
            && abs (moves[place] + moves[place + 1]) < 0.2 * abs moves[place]

        let mutable isReturning = false
        let found = ResizeArray()

        for place, move in Array.indexed moves do
            if isReturning then
                isReturning <- false
            elif isTick place then
                isReturning <- true
                found.Add(rows[place + 1], Jump.Tick)
            elif isFar place then
                let ratio = ratios |> Array.minBy (fun own -> abs (abs move - own))

                if abs (abs move - ratio) < Math.Clamp(3.0 * spread, 0.02, 0.05) then
                    found.Add(rows[place + 1], Jump.Split(Math.CopySign(ratio, move)))
                elif abs move > log 3.0 then
                    found.Add(rows[place + 1], Jump.Other move)

        List.ofSeq found

    /// The rows of the prices that look like splits or bad ticks.
    let suspects (prices: float[]) : int list = List.map fst (jumpsOf None prices)

    /// The last price stays, so that later ones follow from it.
    let private adjusted (prices: float[]) (jumps: (int * Jump) list) : float[] =
        let mended = Array.copy prices

        for row, jump in jumps do
            match jump with
            | Jump.Tick -> mended[row] <- nan
            | Jump.Split move
            | Jump.Other move ->
                for earlier in 0 .. row - 1 do
                    mended[earlier] <- mended[earlier] * exp move

        mended

    /// Positive prices from the oldest, with their jumps settled. `spreads` may give a variable's usual log return, and
    /// `dayOf` names a row.
    let settleJumps
        (jumps: Jumps)
        (spreads: int -> float option)
        (dayOf: int -> string)
        (prices: CopulaData)
        : Result<CopulaData, VineError> =
        let names = Array.ofList prices.Names

        let found =
            prices.Columns
            |> Array.mapi (fun variable column -> if jumps.IsReal then [] else jumpsOf (spreads variable) column)

        let describe (variable: int, (row: int, jump: Jump)) : string =
            let kind =
                match jump with
                | Jump.Tick -> "a bad tick"
                | Jump.Split move
                | Jump.Other move -> $"a factor of {Display.number (exp move)}"

            $"'{names[variable]}' on {dayOf row} ({kind})"

        match
            [|
                for variable, own in Array.indexed found do
                    for jump in own -> variable, jump
            |]
        with
        | [||] -> Ok prices
        | _ when jumps.IsAdjust -> Ok(CopulaData(prices.GivenNames, Array.map2 adjusted prices.Columns found))
        | all ->
            let listed = all |> Seq.truncate 40 |> Seq.map describe |> String.concat ", "
            let more = if all.Length > 40 then $" and {all.Length - 40} more" else ""

            refuse
                ErrorKind.InvalidData
                $"some jumps look like splits or bad ticks: {listed}{more}; take them out (--jumps adjust), or keep them as real moves (--jumps real)"

    /// Whether a file without dates runs newest first, where its prices tell. Indices all start from one number, and
    /// shares split 2 for 1 or 3 for 2 far more often than they merge so.
    let private evidentOrder (columns: float[][]) : bool option =
        let isBase (row: int) : bool =
            columns.Length > 1 && columns |> Array.forall (fun column -> column[row] = columns[0][row])

        let falls, rises =
            List.partition ((>) 0.0) [
                for _, jump in Seq.collect (jumpsOf None) columns do
                    match jump with
                    | Jump.Split move when abs move < log 2.1 -> move
                    | _ -> ()
            ]

        if isBase 0 <> isBase (columns[0].Length - 1) then
            Some(not (isBase 0))
        elif max falls.Length rises.Length >= 9 * (1 + min falls.Length rises.Length) then
            Some(rises.Length > falls.Length)
        else
            None

    /// Whether a column is positive and wanders as a random walk does: up and down by small steps, with no pull toward
    /// a mean that a test of a unit root would find. In what should be returns, small steps are enough.
    let private wanders (needsReturns: bool) (column: float[]) : bool =
        let present = Garch.present column
        let logs = if present |> Array.forall (fun x -> x > 0.0) then Strip.convert log present else [||]

        logs.Length >= (if needsReturns then 10 else 50)
        && Array.forall Double.IsFinite logs
        && (let moves = Array.init (logs.Length - 1) (fun row -> logs[row + 1] - logs[row])
            let mean = Array.average logs
            let variance = logs |> Array.averageBy (fun x -> pown (x - mean) 2)
            let count (side: float) : int = moves |> Array.sumBy (fun move -> if side * move > 0.0 then 1 else 0)
            // One less the correlation with the previous row.
            let pull = 0.5 * (moves |> Array.averageBy (fun move -> move * move)) / variance

            pull < 0.25
            && (needsReturns
                || 4 * min (count 1.0) (count -1.0) > moves.Length / 2 && pull * float logs.Length < 20.0))

    /// Refuses a table without a scale that looks like prices. Under 100 rows the test of a unit root is too weak for
    /// that, and gives a warning.
    let checkNone (needsReturns: bool) (table: CopulaData) : Result<string list, VineError> =
        let count = table.Columns |> Array.filter (wanders needsReturns) |> Array.length

        let doubts = [
            if 2 * count >= table.Dimension then
                $"{count} of the {table.Dimension} columns wander as prices do, and the dependence of such levels is spurious; --scale prices models their returns, and with --scale raw a fit takes them as they are"
        ]

        requireNone ErrorKind.InvalidData (if needsReturns || table.Rows >= 100 then doubts else [])
        |> Result.map (fun () -> doubts)

    /// Runs work on any warnings and a table's rows, once their scale, their order and their jumps are settled.
    let settle
        (said: Reading)
        (table: RawTable)
        (work: string list -> CopulaData -> Result<'T, VineError>)
        : Result<'T, VineError> =
        let arePrices = said.ArePrices = Some true
        let needsOrder = arePrices && table.IsFile && not table.HasDates

        let order =
            said.IsNewestFirst
            |> Option.orElseWith (fun () -> if needsOrder then evidentOrder table.Columns else None)

        let weights = said.Weights |> Option.bind (Names.tryFind table.Names)
        let texts = lazy (table.DatesFromOldest() |> Option.map _.Texts)

        let dayOf (row: int) : string =
            texts.Value |> Option.fold (fun _ dates -> dates[row]) $"row {row + 1} from the oldest"

        let isPositive (place: int, column: float[]) : bool =
            weights = Some place || not (Array.exists (fun x -> x <= 0.0 || x = infinity) column)

        let run (rows: CopulaData) : Result<'T, VineError> =
            if needsOrder && order.IsNone then
                refuse
                    ErrorKind.InvalidData
                    "the prices have no dates, so their order in time is unknown; say which comes first (--order oldest, or --order newest)"
            elif said.ArePrices.IsNone then
                checkNone said.NeedsReturns rows |> Result.bind (fun doubts -> work doubts rows)
            elif arePrices && Array.forall isPositive (Array.indexed rows.Columns) then
                settleJumps said.OnJumps (fun place -> if weights = Some place then Some infinity else None) dayOf rows
                |> Result.bind (work [])
            else
                // Prices that are not positive are refused with their place, later.
                work [] rows

        requireNone ErrorKind.InvalidOption [
            if said.OnJumps.IsAdjust && not arePrices then
                "only prices (--scale prices) have jumps to adjust"
            if said.IsNewestFirst.IsSome && not said.FollowsTime then
                "the order of the rows (--order) matters only for prices, filters and declustering"
            if said.IsNewestFirst.IsSome && table.HasDates then
                "the table's dates give the order of its rows, so it takes no other (--order)"
        ]
        |> Result.bind (fun () -> (order |> Option.fold (fun _ -> table.Running) table).Use(said.FollowsTime, run))
