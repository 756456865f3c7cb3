namespace VineFunctional.Core

open System

/// The gaps, weights and discrete values of a table. A sample's rows take them in the order of a linear score, the one that
/// best foretells the table's gaps, so that gaps which follow other variables do so in the sample too.
[<NoEquality; NoComparison>]
type internal Pattern = {
    /// The table's rows, from the lowest score up.
    Template: CopulaData
    /// The score's coefficient of each variable's normal score.
    Direction: float[]
}

/// What makes a sample from a model look like the data.
[<NoEquality; NoComparison>]
type internal Resampling = {
    /// Whether a sample is ranked, as the data was.
    Ranked: bool
    /// The data's tied columns, each with its variable.
    Ties: (int * Ties)[]
    /// None for complete, unweighted rows of continuous variables.
    Pattern: Pattern option
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Resampling =
    /// The data as a test takes it. Whole weights become repeated rows, unless some variable is measured so finely that
    /// independent rows would not have agreed.
    let prepared (data: CopulaData) : Result<CopulaData, VineError> =
        let isFine (variable: int) : bool =
            not (data.IsDiscrete variable)
            && 10 * (Array.distinct data.Columns[variable]).Length > 9 * data.Rows

        CopulaData.checkUncensored data
        |> Result.bind (fun () ->
            match data.GivenWeights with
            | Some counts when
                Array.forall Double.IsInteger counts && not (Seq.exists isFine (seq { 0 .. data.Dimension - 1 }))
                ->
                require (Array.sum counts * float data.Dimension <= 5e7) ErrorKind.TooLarge (fun () ->
                    $"the weights count {show (Array.sum counts)} rows, and a test draws at most 50 million values for each replicate")
                |> Result.map (fun () ->
                    data.InRows(
                        counts |> Array.mapi (fun row count -> Array.create (int count) row) |> Array.concat,
                        None
                    ))
            | _ -> Ok data)

    let private inOrderOf (direction: float[]) (scores: float[][]) : int[] =
        Array.init scores[0].Length id
        |> Array.sortBy (fun row ->
            Array.fold2 (fun sum slope (own: float[]) -> sum + slope * own[row]) 0.0 direction scores, row)

    let private patternOf (data: CopulaData) : Pattern =
        let serial, ones = Execution.serial Execution.defaults, Array.create data.Rows 1.0
        let scores = (StochasticEm.start serial StochasticEm.Effort.Quick (StochasticEm.rankedIn data) data).Scores

        let target =
            if data.HasGaps then
                Array.init data.Rows (fun row ->
                    data.Columns |> Array.sumBy (fun own -> if Double.IsNaN own[row] then 1.0 else 0.0))
            else
                Folds.weightsOf data

        let direction = Array.tail (ChainedEquations.regress ones (Array.append [| ones |] scores) target)

        {
            Template = data.InRows(inOrderOf direction scores, data.GivenWeights)
            Direction = direction
        }

    let ofData (isRanked: bool) (data: CopulaData) : Resampling = {
        Ranked = isRanked
        Ties = Ties.ofData isRanked data
        Pattern = if (CopulaData.checkComplete data).IsOk then None else Some(patternOf data)
    }

    /// A sample's column with the template's gaps, and in the other rows the ties or the discrete values that it has.
    let private shaped
        (template: CopulaData)
        (ties: Ties option)
        (variable: int)
        (column: float[])
        : float[] * float[] option =
        let levels = template.Columns[variable]
        let present = Array.init levels.Length id |> Array.filter (Array.get levels >> Double.IsNaN >> not)

        let withTies (own: Ties option) : float[] =
            let values, whole = Array.map (Array.get column) present, Array.create levels.Length nan
            Option.foldBack Ties.impose own values |> Array.iteri (fun place u -> whole[present[place]] <- u)
            whole

        let asIn (all: float[]) : float[] =
            withTies (Some(Ties.Values(Array.map (Array.get all) present |> Array.sort)))

        match template.GivenLimits[variable] with
        | Some limits -> asIn levels, Some(asIn limits)
        | None -> withTies ties, None

    /// A replicate's rows: a pure function of the stream and the index.
    let draw
        (execution: Execution)
        (resampling: Resampling)
        (stream: RandomStream, index: int)
        (rows: int)
        (copula: Mixture)
        : Result<CopulaData, VineError> =
        let seed, ties = int64 (RandomStream.bits (int64 index) stream), Map resampling.Ties

        Mixture.sample execution { Simulation.defaults with Seed = seed } rows copula
        |> Result.bind (fun drawn ->
            match resampling.Pattern with
            | Some pattern ->
                let columns, limits =
                    drawn.InRows(inOrderOf pattern.Direction (Array.map Completion.normal drawn.Columns), None).Columns
                    |> Array.mapi (fun variable -> shaped pattern.Template (ties.TryFind variable) variable)
                    |> Array.unzip

                let sample = drawn.With(columns, limits, pattern.Template.GivenWeights)
                Ok(if resampling.Ranked then Ranks.ofLevels sample else sample)
            | None ->
                let columns =
                    drawn.Columns |> Array.mapi (fun variable -> Option.foldBack Ties.impose (ties.TryFind variable))

                if resampling.Ranked then
                    Ranks.ofValues (defaultArg drawn.GivenNames [||]) columns
                else
                    Ok(CopulaData(drawn.GivenNames, columns)))

    /// What `draw` relies on.
    let check (resampling: Resampling) (rows: int) (vine: Vine) : Result<unit, VineError> =
        let isShaped (own: Pattern) : bool =
            (own.Template.Rows, own.Template.Dimension, own.Direction.Length) = (rows, vine.Dimension, vine.Dimension)

        let presentIn (variable: int) : int =
            resampling.Pattern
            |> Option.fold (fun _ own -> (Garch.present own.Template.Columns[variable]).Length) rows

        let isSound (variable: int, ties: Ties) : bool =
            variable >= 0 && variable < vine.Dimension && Ties.fit (presentIn variable) ties

        Tasks.checkSize rows vine.Dimension
        |> Result.bind (fun () ->
            require
                (Option.forall isShaped resampling.Pattern && Array.forall isSound resampling.Ties)
                ErrorKind.InvalidData
                (fun () -> $"the ties or the gaps are not those of {rows} rows of {vine.Dimension} variables"))

    let patternCodec: Codec<Pattern> =
        Wire.both VineWire.anyData Wire.floats
        |> Wire.convert (fun own -> own.Template, own.Direction) (fun (template, direction) -> {
            Template = template
            Direction = direction
        })

    let codec: Codec<Resampling> =
        Wire.both (Wire.both Wire.bool (Wire.array (Wire.both Wire.int Ties.codec))) (Wire.option patternCodec)
        |> Wire.convert
            (fun (own: Resampling) -> (own.Ranked, own.Ties), own.Pattern)
            (fun ((isRanked, ties), pattern) -> { Ranked = isRanked; Ties = ties; Pattern = pattern })

    /// The data in the bytes that name a job.
    let writeData (out: IO.BinaryWriter) (data: CopulaData) : unit =
        (if data.HasDiscrete || data.GivenWeights.IsSome then VineWire.anyData else VineWire.data).Write out data
