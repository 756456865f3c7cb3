/// The fits of a search or an ensemble as tasks.
module internal VineFunctional.Core.CandidateTasks

let private candidate: Codec<Candidate> =
    Wire.both FitWire.options (Wire.option Wire.float)
    |> Wire.convert
        (fun (candidate: Candidate) -> candidate.Options, candidate.ShrinkageThreshold)
        (fun (options, threshold) ->
            Wire.expect
                (threshold.IsNone || Shrinkage.applies options.Families)
                "these families have no pair to shrink towards"

            Candidate.create threshold options)

let private data: Codec<CopulaData> =
    VineWire.anyData
    |> Wire.where (fun data ->
        result {
            do! Tasks.checkSize data.Rows data.Dimension
            do! Fit.checkWidth data
            return! Fit.checkUsable data
        })

let private division: Codec<CopulaData * Folds> =
    Wire.both (Wire.both data Wire.int) (Wire.both Wire.bool Wire.int64)
    |> Wire.convert
        (fun (data, folds: Folds) -> (data, folds.Count), (folds.Consecutive, int64 folds.Stream.Key))
        (fun ((data, count), (consecutive, key)) ->
            Wire.expect (count >= 2 && float count <= Folds.size data) "the data cannot have that many folds"
            data, { Count = count; Consecutive = consecutive; Stream = { Key = uint64 key } })

/// What a candidate and the data must agree on, which neither one's bytes can show alone.
let private expectFor (data: CopulaData) (candidate: Candidate) : unit =
    Wire.expect
        ((Candidate.diagonal candidate data.Dimension).Length = data.Dimension)
        "a structure does not fit the data"

    Wire.expect (candidate.Options.Simplified || (CopulaData.checkComplete data).IsOk) "a varying pair needs plain rows"

/// A candidate on one fold.
let foldScores: TaskKind<CopulaData * Folds, Candidate * int, FoldScore> = {
    Name = "trial"
    Shared = division
    Input = Wire.both candidate Wire.int
    Output =
        Wire.both Wire.floats Wire.floats
        |> Wire.convert (fun (score: FoldScore) -> score.ByDepth, score.Rows) (fun (sums, rows) -> {
            ByDepth = sums
            Rows = rows
        })
    Run =
        fun execution (data, folds) (candidate, fold) ->
            expectFor data candidate
            Wire.expect (fold >= 0 && fold < folds.Count) $"there is no fold {fold}"
            let untied = Folds.untied folds data
            Candidate.onFold execution candidate (Folds.takeFrom folds fold data (untied, untied))
}

/// A candidate on all rows.
let fits: TaskKind<CopulaData, Candidate, Vine> = {
    Name = "fit"
    Shared = data
    Input = candidate
    Output = VineWire.vine
    Run =
        fun execution data candidate ->
            expectFor data candidate
            Candidate.fit execution candidate data
}
