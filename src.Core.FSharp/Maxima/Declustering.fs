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

    let private present (values: float[]) : float[] = Array.filter (Double.IsNaN >> not) values

    /// The events of rows that run in time, and the number of rows with a value for each event.
    let internal events (options: DeclusterOptions) (table: CopulaData) : Result<CopulaData * float, VineError> =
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
                    present >> Array.sort >> fun sorted -> sorted[Losses.placeOf options.EventLevel sorted.Length]
                )

            let high =
                Array.init table.Rows id
                |> Array.filter (fun row ->
                    Array.exists2 (fun (column: float[]) limit -> column[row] > limit) table.Columns thresholds)

            let breaks = Array.pairwise high |> Array.filter (fun (last, next) -> next - last > options.QuietRows)

            do!
                require (breaks.Length + 1 >= FewestEvents) ErrorKind.InvalidData (fun () ->
                    $"declustering leaves {min high.Length (breaks.Length + 1)} events, and a fit needs {FewestEvents}; take fewer quiet rows, or another level")

            let runs =
                Array.zip
                    (Array.append [| high[0] |] (Array.map snd breaks))
                    (Array.append (Array.map fst breaks) [| Array.last high |])

            let peak (column: float[]) (first: int, last: int) : float =
                present column[first..last] |> Array.fold (fun most x -> if x <= most then most else x) nan

            let rows = OwnDays.days table.Columns |> Array.filter id |> Array.length

            return
                CopulaData(table.GivenNames, table.Columns |> Array.map (fun column -> Array.map (peak column) runs)),
                float rows / float runs.Length
        }

    /// The largest correlation of a variable with its previous row, if that is clearly above 0.2.
    let internal persistence (data: CopulaData) : float option =
        data.Columns
        |> Array.map Folds.persistence
        |> Array.filter (fun own -> own > 0.2 + 2.0 / sqrt (float data.Rows))
        |> Array.sortDescending
        |> Array.tryHead
