/// The fit to one half of a model's rows as a task, whose result is the text of a model file.
module internal VineFunctional.Core.ResampleTasks

open MathNet.Numerics.Distributions

let private rows: Codec<CopulaData> =
    let intervals =
        Wire.both Wire.floats Wire.floats
        |> Wire.convert (fun own -> own.Above, own.AtMost) (fun (low, high) -> { Above = low; AtMost = high })

    Wire.both
        (Wire.both (Wire.array Wire.text) (Wire.array Wire.floats))
        (Wire.both (Wire.option Wire.floats) (Wire.array (Wire.option intervals)))
    |> Wire.convert
        (fun (data: CopulaData) -> (defaultArg data.GivenNames [||], data.Columns), (data.GivenWeights, data.Intervals))
        (fun ((names, columns), (weights, censored)) ->
            let data = Wire.valid (CopulaData.ofColumns names columns)
            let fits (own: Intervals) : bool = own.Above.Length = data.Rows && own.AtMost.Length = data.Rows
            weights |> Option.iter (CopulaData.counted data.Rows >> Wire.valid >> ignore)
            Wire.valid (Tasks.checkSize data.Rows data.Dimension)

            Wire.expect
                (censored.Length = data.Dimension && Array.forall (Option.forall fits) censored)
                "intervals do not fit their rows"

            data.With(data.Columns, data.GivenLimits, weights).WithIntervals censored)

/// Filters of prices have one return fewer than rows.
let private weightsOf (source: FitSource) : float[] =
    (Folds.weightsOf source.Rows)[(if source.Options.Filters.IsSome && source.Options.Scale.IsPrices then 1 else 0) ..]

let private shared: Codec<FitSource * Halves> =
    let levels, times =
        Wire.array (Wire.option (Wire.array Wire.text)), Wire.option (Wire.both Wire.floats Wire.float)

    let ints = Wire.array Wire.int

    {
        Write =
            fun out (source, halves) ->
                OptionsWire.all.Write out source.Options
                rows.Write out source.Rows
                levels.Write out source.Levels
                times.Write out source.Times
                ints.Write out source.Orders
                (Wire.option Wire.bool).Write out source.Groups
                (Wire.array ints).Write out halves.Units
                out.Write halves.Block
        Read =
            fun bytes ->
                let options, data, texts = OptionsWire.all.Read bytes, rows.Read bytes, levels.Read bytes
                let moments, orders, groups = times.Read bytes, ints.Read bytes, (Wire.option Wire.bool).Read bytes

                let source = {
                    Options = options
                    Rows = data
                    Levels = texts
                    Times = moments
                    Orders = orders
                    Groups = groups
                }

                let halves, count =
                    { Units = (Wire.array ints).Read bytes; Block = bytes.ReadInt32() }, (weightsOf source).Length

                Wire.expect
                    (texts.Length = data.Dimension
                     && moments |> Option.forall (fun (all, _) -> all.Length = data.Rows)
                     && (options.Filters.IsNone || orders.Length = data.Dimension)
                     && orders |> Array.forall (fun order -> order >= 0 && order <= 5)
                     && halves.Block >= 1
                     && halves.Block <= max 1 halves.Units.Length
                     && halves.Units |> Array.forall (Array.forall (fun row -> row >= 0 && row < count)))
                    "the parts of a resample do not fit its rows"

                source, halves
    }

/// A fit that is refused travels as its message.
let private outcome: Codec<Result<string, string>> =
    Wire.both Wire.bool Wire.text
    |> Wire.convert
        (function
        | Ok text -> true, text
        | Error message -> false, message)
        (fun (isOk, text) -> if isOk then Ok text else Error text)

let kind: TaskKind<FitSource * Halves, int64, Result<string, string>> = {
    Name = "resample"
    Shared = shared
    Input = Wire.int64
    Output = outcome
    Run =
        fun execution (source, halves) key ->
            let stream: RandomStream = { Key = uint64 key }
            let weights = Halves.draw stream (weightsOf source) halves

            PartFit.run execution source (Some(RandomStream.child -4 stream)) weights
            |> Result.map (fun part -> ModelFile.write (Compact.ofModel (Array.sum weights) part.Model))
            |> Result.mapError _.Message
}

/// The model with the resamples that have these numbers, and a warning if some could not be fitted. It is refused if half
/// of them could not.
let run
    (outer: Execution)
    (numbers: int[])
    (source: FitSource, halves: Halves)
    (model: JointModel)
    : Result<JointModel * string list, VineError> =
    let execution = if source.Options.OwnMargins.IsEmpty then outer else { outer with Runner = None }

    let streams =
        numbers
        |> Array.map (fun number -> RandomStream.ofSeed source.Options.ResampleSeed |> RandomStream.child number)

    Tasks.start execution kind.Name (fun out -> shared.Write out (source, halves))

    // The events' rate is as uncertain as a Poisson count.
    let withRate (stream: RandomStream) (own: Resample) : Resample =
        let noise = Normal.InvCDF(0.0, 1.0, RandomStream.uniform -3L stream) / sqrt (float source.Rows.Rows)

        {
            own with
                Resample.RowsPerEvent =
                    model.History.RowsPerEvent |> Option.map (fun rows -> max 1.0 (rows * exp noise))
        }

    let texts = Tasks.run execution kind (source, halves) (streams |> Array.map (fun own -> int64 own.Key))

    let found =
        Execution.map (Execution.silent execution) texts.Length (fun place ->
            texts[place]
            |> Result.bind (ModelFile.read >> Result.bind (ResampleFormat.kept model) >> Result.mapError _.Message)
            |> Result.map (withRate streams[place]))

    let resamples = Array.choose Result.toOption found

    let failures = [
        for cause in
            found
            |> Seq.choose (function
                | Error message -> Some message
                | Ok _ -> None)
            |> Seq.truncate 1 ->
            $"{found.Length - resamples.Length} of the {found.Length} resamples could not be fitted, the first because in its half of the rows {cause}"
    ]

    requireNone ErrorKind.InvalidData (if 2 * resamples.Length > found.Length then [] else failures)
    |> Result.map (fun () ->
        let warnings = [ for failure in failures -> $"{failure}; intervals rest on the others" ]
        let history = { model.History with Resamples = resamples; Warnings = model.Warnings @ warnings }
        JointModel(model.Copula, model.Margins, model.FromPrices, history), warnings)
