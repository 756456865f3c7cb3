namespace VineFunctional.Core

open System

/// How to turn a series into events. Start from `Declustering.defaults`.
type DeclusterOptions = {
    /// This many rows in a row with every variable low end an event.
    QuietRows: int
    /// A variable is high above its quantile at this level.
    EventLevel: float
}

/// The extremes of a series come in runs, and the theory of block maxima needs independent rows. So each run becomes
/// one event, which has each variable's largest value in it.
[<RequireQualifiedAccess>]
module Declustering =
    /// An event starts when a variable is above its 0.9 quantile, and ends after five quiet rows.
    let defaults: DeclusterOptions = { QuietRows = 5; EventLevel = 0.9 }

    [<Literal>]
    let private FewestEvents = 20

    /// The days that each row stands for, if the usual step between the dates changes, as from daily to hourly values.
    /// Weekends and holes change no usual step, and a long hole is time that was not observed.
    let internal unevenDays (table: RawTable) : float[] option =
        let median (values: float[]) : float = (Array.sort values)[values.Length / 2]

        table.DatesFromOldest()
        |> Option.bind (_.Readings >> Array.tryFind (fun times -> times.Length > 1))
        |> Option.bind (fun times ->
            let steps = Array.pairwise times |> Array.map (fun (time, next) -> (next - time).TotalDays)
            let usual = steps |> Array.mapi (fun row _ -> median steps[max 0 (row - 15) .. row + 15])
            let overall = median usual
            let others = usual |> Array.filter (fun step -> abs (log (step / overall)) > 0.3)
            let days = Array.map2 (fun step own -> if step > 10.0 * own then own else step) steps usual

            if Array.sum others > 0.02 * Array.sum usual || 50 * others.Length > usual.Length then
                Some(Array.append days [| Array.last usual |])
            else
                None)

    /// Says how many rows a year has, if long holes take a fifth of the record, as where only one season is kept.
    let internal seasonWarnings (table: RawTable) : string list = [
        for times in
            table.DatesFromOldest()
            |> Option.bind (_.Readings >> Array.tryFind (fun own -> own.Length > 1))
            |> Option.toList do
            let steps = Array.pairwise times |> Array.map (fun (time, next) -> (next - time).TotalDays)
            let holes = steps |> Array.filter ((<) (10.0 * (Array.sort steps)[steps.Length / 2]))
            let span = Array.sum steps + Array.sum holes / float (max 1 holes.Length)

            if holes.Length >= 3 && Array.sum holes > 0.2 * span then
                $"the dates have long holes, and a block counts only the rows between them; if those are the seasons that matter, a year is --block {round (float times.Length * 365.25 / span)}"
    ]

    /// The events of rows that run in time, the time with a value for each event, and each one's first row. That time is in
    /// rows, or by each row's `days`.
    let internal events
        (options: DeclusterOptions)
        (days: float[] option)
        (table: CopulaData)
        : Result<CopulaData * float * int[], VineError> =
        let lengths = defaultArg days (Array.create table.Rows 1.0)
        let clock = Array.scan (+) 0.0 lengths

        result {
            do!
                requireNone ErrorKind.InvalidOption [
                    if options.QuietRows < 1 then
                        $"at least 1 quiet row must end an event, not {options.QuietRows}"
                    if not (options.EventLevel > 0.0 && options.EventLevel < 1.0) then
                        $"the level of an event must be strictly between 0 and 1, not {show options.EventLevel}"
                ]

            do! table |> CopulaData.checkValues Double.IsInfinity (fun _ -> "is infinite")
            do! CopulaData.checkVaried table

            let thresholds =
                table.Columns
                |> Array.map (
                    Garch.present >> Array.sort >> fun sorted -> sorted[Losses.placeOf options.EventLevel sorted.Length]
                )

            let high =
                Array.init table.Rows id
                |> Array.filter (fun row ->
                    Array.exists2 (fun (column: float[]) limit -> column[row] > limit) table.Columns thresholds)

            let breaks =
                Array.pairwise high
                |> Array.filter (fun (last, next) ->
                    next > last + 1 && clock[next] - clock[last + 1] >= float options.QuietRows)

            do!
                require (breaks.Length + 1 >= FewestEvents) ErrorKind.InvalidData (fun () ->
                    $"declustering leaves {min high.Length (breaks.Length + 1)} events, and a fit needs {FewestEvents}; take fewer quiet rows, or another level")

            let runs =
                Array.zip
                    (Array.append [| high[0] |] (Array.map snd breaks))
                    (Array.append (Array.map fst breaks) [| Array.last high |])

            let peak (column: float[]) (first: int, last: int) : float =
                Garch.present column[first..last] |> Array.fold (fun most x -> if x <= most then most else x) nan

            let observed = Array.zip (OwnDays.days table.Columns) lengths |> Array.filter fst |> Array.sumBy snd

            return
                CopulaData(table.GivenNames, table.Columns |> Array.map (fun column -> Array.map (peak column) runs)),
                observed / float runs.Length,
                Array.map fst runs
        }

    /// The largest correlation with the previous row, of a variable or of its distance from its median, and the largest
    /// with the rows' order, each if it is clearly above 0.2. Categories and weighted rows are often just sorted.
    let internal dependenceOnOrder (margins: MarginFit option) (data: CopulaData) : float option * float option =
        let noise = 1.0 / sqrt (float data.Rows)

        let columns =
            Array.indexed data.Columns
            |> Array.filter (fun (place, _) ->
                data.GivenWeights.IsNone && not (margins |> Option.exists _.Margins[place].IsCategory))
            |> Array.map snd

        let largest (least: float) (found: float[]) : float option =
            found |> Array.filter (fun own -> own > least) |> Array.sortDescending |> Array.tryHead

        let order = Array.init data.Rows float

        let drift (column: float[]) : float =
            let own = Garch.present column
            abs (Concordance.linear own 0 order own.Length)

        columns
        |> Array.collect (fun column ->
            Array.map Folds.persistence [| column; Strip.convert (fun u -> abs (u - 0.5)) column |])
        |> largest (0.2 + 3.0 * noise),
        Array.map drift columns |> largest (max 0.2 (3.3 * noise))
