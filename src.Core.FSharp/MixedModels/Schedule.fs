/// Finds the times at which a study's visits were planned, from the times at which they took place.
module internal VineFunctional.Core.Schedule

open System

/// The place of the planned time that is nearest. A visit's window reaches halfway to its neighbours, and as far beyond
/// the first and the last; outside, the place is -1 or the schedule's length.
let nearest (schedule: float[]) (time: float) : int =
    let found, last = Array.BinarySearch(schedule, time), schedule.Length - 1
    let next = ~~~found

    if found >= 0 then
        found
    elif next = 0 then
        (if last > 0 && schedule[0] - time < 0.5 * (schedule[1] - schedule[0]) then 0 else -1)
    elif next > last then
        (if last > 0 && time - schedule[last] < 0.5 * (schedule[last] - schedule[last - 1]) then
             last
         else
             next)
    elif time - schedule[next - 1] <= schedule[next] - time then
        next - 1
    else
        next

/// The times around which rows gather, in the order of how many do. Two of them differ by most of the time that
/// passes between one subject's visits there. Only the last ones may have fewer rows than a pair needs.
let private centres (data: RepeatedData) : float[] =
    let times, spacings =
        data.RowsOf
        |> Array.collect (fun rows ->
            let own = Array.map (Array.get data.Times) rows

            let gapAt (place: int) : float =
                if place < 1 || place = own.Length then infinity else own[place] - own[place - 1]

            own |> Array.mapi (fun place time -> time, min (gapAt place) (gapAt (place + 1))))
        |> Array.sort
        |> Array.unzip

    let rec countBelow (time: float) (low: int) (high: int) : int =
        let middle = (low + high) / 2

        if low = high then low
        elif times[middle] < time then countBelow time (middle + 1) high
        else countBelow time low middle

    let rowsWithin (radius: float) (time: float) : int * int =
        countBelow (time - radius) 0 times.Length, countBelow (Math.BitIncrement(time + radius)) 0 times.Length

    // A low quantile, because a missed visit doubles its neighbours' spacing.
    let spacingAt (time: float) : float =
        let first, stop = rowsWithin 0.0 time
        let extra = if stop - first >= PairSelection.FewestRows then 0 else 15
        let known = spacings[max 0 (first - extra) .. stop - 1 + extra] |> Array.filter Double.IsFinite |> Array.sort
        if known.Length = 0 then 0.0 else known[known.Length / 7]

    let candidates =
        Array.distinct times
        |> Array.map (fun time ->
            let spacing = spacingAt time
            let first, stop = rowsWithin (0.25 * spacing) time
            times[(first + stop - 1) / 2], spacing, stop - first)
        |> Array.sortBy (fun (centre, _, rows) -> -rows, centre)

    let add (chosen: float list) (centre: float, spacing: float, rows: int) : float list =
        // So many are no schedule, and need not all be found.
        let isWanted =
            (List.tryItem 1000 chosen).IsNone
            && (rows >= PairSelection.FewestRows || chosen |> List.forall ((>) centre))

        if isWanted && chosen |> List.forall (fun other -> abs (centre - other) > 0.6 * spacing) then
            centre :: chosen
        else
            chosen

    let common, scarce = candidates |> Array.partition (fun (_, _, rows) -> rows >= PairSelection.FewestRows)
    Array.append common (Array.sort scarce) |> Array.fold add [] |> List.sort |> Array.ofList

/// Whether nine rows in ten are well inside the window of a visit that enough subjects made.
let private isKeptTo (data: RepeatedData) (schedule: float[]) : bool =
    let isClose (time: float) : bool =
        let place = nearest schedule time

        place >= 0
        && place < schedule.Length
        && nearest schedule (time + (time - schedule[place]) * 0.6) = place

    let close =
        data.RowsOf
        |> Array.sumBy (
            Seq.map (Array.get data.Times)
            >> Seq.filter isClose
            >> Seq.distinctBy (nearest schedule)
            >> Seq.length
        )

    schedule.Length >= 2 && 10 * close >= 9 * data.Rows

/// Whether a schedule has few more visits than the subject with the most, and a few rows for each.
let private isShort (data: RepeatedData) (schedule: float[]) : bool =
    let longest = data.RowsOf |> Array.map Array.length |> Array.max
    schedule.Length <= longest + longest / 2 + 1 && 3 * schedule.Length <= data.Rows

/// The times that occur, if enough subjects share each up to the last that so many share.
let private exact (data: RepeatedData) : float[] option =
    let times, counts = Array.countBy id data.Times |> Array.sort |> Array.unzip
    let isScarce (count: int) : bool = count < PairSelection.FewestRows

    if counts |> Array.skipWhile (isScarce >> not) |> Array.forall isScarce then
        Some times
    else
        None

/// The schedule, if the subjects kept to one.
let find (data: RepeatedData) : float[] option =
    let planned = centres data

    if isShort data planned && isKeptTo data planned then
        Some planned
    else
        exact data |> Option.filter (isShort data)

/// The schedule of data that is known to have one.
let assume (data: RepeatedData) : float[] =
    match exact data with
    | Some times when Seq.length (Seq.filter ((=) times[0]) data.Times) >= PairSelection.FewestRows -> times
    | _ -> centres data
