namespace VineFunctional.Core

open System

/// A user's function of a row, which reads the variables by name.
[<Sealed>]
type internal Formula(names: string list, formula: (string -> float) -> float) =
    let places = Collections.Concurrent.ConcurrentDictionary<string, int>()
    let find = Func<string, int>(fun name -> defaultArg (Names.tryFind names name) -1)

    /// The variables that it has read so far.
    member _.Used: int[] = Array.ofSeq places.Values |> Array.filter (fun place -> place >= 0) |> Array.sort

    /// Its values for the columns of all the variables, as the one part of a quantity.
    member _.Parts(columns: float[][]) : float[][] =
        let row = ref 0

        let value (name: string) : float =
            match places.GetOrAdd(name, find) with
            | -1 -> raise (Collections.Generic.KeyNotFoundException name)
            | place -> columns[place][row.Value]

        [|
            Array.init columns[0].Length (fun own ->
                row.Value <- own
                formula value)
        |]

    /// Runs work that calls it, and refuses a name that is no variable's.
    member _.Guard(work: unit -> Result<'T, VineError>) : Result<'T, VineError> =
        try
            work ()
        with :? Collections.Generic.KeyNotFoundException as error when places.ContainsKey error.Message ->
            Names.placeOf names error.Message |> Result.bind (fun _ -> raise error)

/// The sums of a model's variables over several periods.
[<RequireQualifiedAccess>]
module internal Paths =
    /// Importance sampling moves at most this many of a path's scores, since it must keep them to adapt.
    [<Literal>]
    let private MostTilted = 512

    let isUnordered (model: JointModel) (variable: int) : bool =
        Margin.levels model.Margins[variable] |> Option.exists (fun levels -> levels.Length > 2)

    let private checkHorizon (periods: int) (model: JointModel) (wanted: int[]) : Result<unit, VineError> =
        requireNone ErrorKind.InvalidOption [
            if periods < 1 || periods > 1000 then
                $"the horizon must be from 1 to 1000 periods, not {periods}"
            for variable in wanted do
                match model.Margins[variable] with
                | Margin.ArmaGarch filter when periods > 1 && not filter.CanGoOn ->
                    Garch.cannotGoOn model.Copula.Names[variable]
                | _ -> ()
        ]

    /// Refuses to sum what has no sum.
    let check (periods: int) (wanted: int[]) (model: JointModel) : Result<unit, VineError> =
        requireNone ErrorKind.InvalidOption [
            for variable in wanted do
                if periods > 1 && (Margin.levels model.Margins[variable]).IsSome then
                    $"'{model.Copula.Names[variable]}' is a category, so it has no sum over several periods"
        ]

    /// The wanted variables' sums, from draws of the next period for each period in turn. A filter takes a later draw
    /// for its residual, and lets the variance follow the path.
    let private sums (model: JointModel) (wanted: int[]) (periods: float[][][]) : float[][] =
        wanted
        |> Array.mapi (fun place variable ->
            let own = periods |> Array.map (Array.item place)

            match model.Margins[variable] with
            | Margin.ArmaGarch filter when own.Length > 1 ->
                let residuals =
                    own[1..] |> Array.map (Array.map (fun x -> (x - filter.NextMean) / filter.NextDeviation))

                Garch.sums filter own[0] residuals
            | _ -> Array.reduce (Array.map2 (+)) own)

    /// Rows of sums. As in `Conditional.draws`, a row depends only on the options and its place.
    let sample
        (execution: Execution)
        (options: SimulationOptions)
        (rows: int)
        (periods: int)
        (given: Conditional)
        : Result<ConditionalSample, VineError> =
        let model, all = given.Model, Array.init given.Facts.Length id

        let carryOn (columns: float[][]) (start: int) (count: int) : unit =
            // Sobol sequences with other scramblings would not be independent of the first period's.
            let later (period: int) : float[][] =
                let seed = RandomStream.bits period (RandomStream.ofSeed options.Seed |> RandomStream.child -1)
                let own = { Simulation.defaults with Seed = int64 seed; FirstRow = options.FirstRow + start }
                certain (JointModel.sample (Execution.serial execution) own count model)

            let first = columns |> Array.map (fun column -> Array.sub column start count)

            sums model all (Array.init periods (fun period -> if period = 0 then first else later period))
            |> Array.iteri (fun variable own -> own.CopyTo(columns[variable], start))

        result {
            do! checkHorizon periods model all
            do! check periods all model
            let! drawn = Conditional.draws (Execution.part 0.0 (1.0 / float periods) execution) options rows given
            let size = max 64 ((1 <<< 19) / (all.Length * periods))
            let pieces = if periods = 1 then 0 else (rows - 1) / size + 1

            Execution.iter (Execution.part (1.0 / float periods) 1.0 execution) pieces (fun piece ->
                carryOn drawn.Columns (piece * size) (min size (rows - piece * size)))

            do!
                require
                    (periods = 1 || Array.forall (Array.forall Double.IsFinite) drawn.Columns)
                    ErrorKind.InvalidData
                    (fun () ->
                        "some sums are too large for a number; the model's variance grows without limit over this horizon")

            return drawn
        }

    /// A function of the wanted variables' sums, as importance sampling takes it.
    let quantity
        (execution: Execution)
        (periods: int)
        (wanted: int[])
        (toParts: float[][] -> float[][])
        (given: Conditional)
        : Result<Quantity, VineError> =
        let model, quiet = given.Model, Execution.silent execution

        result {
            do! checkHorizon periods model wanted
            let! firstSize, drawFirst = Conditional.ofScores quiet given

            let! laterSize, drawLater =
                if periods = 1 then
                    Ok(0, drawFirst)
                else
                    Conditional.given [] model |> Result.bind (Conditional.ofScores quiet)

            let size = firstSize + (periods - 1) * laterSize

            let parts (stream: RandomStream) (tilted: float[][]) : float[][] =
                let rows = tilted[0].Length

                let scoresAt (place: int) : float[] =
                    if place < tilted.Length then
                        tilted[place]
                    else
                        let own = RandomStream.child (-1 - place) stream

                        Array.init rows (fun row -> RandomStream.uniform row own)
                        |> Strip.convert (fun u -> (Prob.ofUniform u).Normal)

                Array.init periods (fun period ->
                    let start, count, draw =
                        if period = 0 then
                            0, firstSize, drawFirst
                        else
                            firstSize + (period - 1) * laterSize, laterSize, drawLater

                    draw (RandomStream.child period stream) rows (Array.init count ((+) start >> scoresAt)) wanted)
                |> sums model wanted
                |> toParts

            let probe (seed: int64) : float[][] =
                drawFirst (RandomStream.ofSeed seed) 64 (Array.init firstSize (fun _ -> Array.zeroCreate 64)) wanted

            // A piece has a fixed cost for each variable, which in a wide model outweighs that of a few rows.
            let numbers =
                if given.Facts.Length > MostTilted then
                    min (512 * given.Facts.Length) (1 <<< 20)
                else
                    1 <<< 17

            return {
                IsResampled = given.Facts |> Array.exists (_.IsFree >> not) && compare (probe 0L) (probe 1L) <> 0
                IsRough = given.Effort.IsSome
                Dimension = Math.Clamp(size, 1, MostTilted)
                Rows = Math.Clamp(numbers / (given.Facts.Length * periods), 64, 2048)
                Parts = parts
            }
        }
