namespace VineFunctional.Core

/// The rows that a model is fitted to, and the others, on which it is judged.
[<NoEquality; NoComparison>]
type internal Fold = { Training: CopulaData; HeldOut: CopulaData }

/// A division of a table for cross-validation, in which every row is held out once.
type internal Folds = {
    Count: int
    /// Whether each fold is a block of consecutive rows, and not a random choice of them.
    Consecutive: bool
    Stream: RandomStream
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Folds =
    let weightsOf (data: CopulaData) : float[] = defaultArg data.GivenWeights (Array.create data.Rows 1.0)

    /// Discrete variables with whole weights are a table of counts, whose rows are cells and not observations.
    let private isTableOfCounts (data: CopulaData) : bool =
        data.GivenLimits |> Array.forall Option.isSome
        && data.GivenWeights |> Option.exists (Array.forall System.Double.IsInteger)

    /// How many observations there are to divide.
    let size (data: CopulaData) : float =
        if isTableOfCounts data then
            Array.sum (weightsOf data)
        else
            weightsOf data |> Array.sumBy (fun weight -> if weight > 0.0 then 1.0 else 0.0)

    /// The rows whose weight is above 0, with those weights.
    let private weighted (weights: float[]) (data: CopulaData) : CopulaData =
        let rows = Array.init data.Rows id |> Array.filter (fun row -> weights[row] > 0.0)
        let pick (column: float[]) : float[] = Array.map (Array.get column) rows

        CopulaData(
            data.GivenNames,
            Array.map pick data.Columns,
            Array.map (Option.map pick) data.GivenLimits,
            data.GivenWeights |> Option.map (fun _ -> pick weights)
        )

    /// A random part of a count, in which each observation has this chance. A large count takes the normal limit.
    let private binomial (stream: RandomStream) (chance: float) (count: float) : float =
        if count <= 1000.0 then
            Seq.init (int count) (fun draw -> if RandomStream.uniform draw stream < chance then 1.0 else 0.0)
            |> Seq.sum
        else
            let score = MathNet.Numerics.Distributions.Normal.InvCDF(0.0, 1.0, RandomStream.uniform 0L stream)
            round (count * chance + score * sqrt (count * chance * (1.0 - chance))) |> max 0.0 |> min count

    /// The part of each row's weight that a fold holds out: all or none, except in a table of counts.
    let private heldWeights (folds: Folds) (fold: int) (data: CopulaData) : float[] =
        let weights = weightsOf data

        if isTableOfCounts data && not folds.Consecutive then
            // Each fold in turn takes its share of what the earlier ones left.
            let take (row: int) (_: float, left: float) (earlier: int) : float * float =
                let stream = folds.Stream |> RandomStream.child row |> RandomStream.child earlier
                let taken = binomial stream (1.0 / float (folds.Count - earlier)) left
                taken, left - taken

            weights |> Array.mapi (fun row count -> List.fold (take row) (0.0, count) [ 0..fold ] |> fst)
        else
            let order =
                if folds.Consecutive then
                    Array.init data.Rows id
                else
                    RandomStream.permutation data.Rows folds.Stream
                |> Array.filter (fun row -> weights[row] > 0.0)

            let start (index: int) : int = int (int64 order.Length * int64 index / int64 folds.Count)
            let held = Array.zeroCreate data.Rows

            for row in order[start fold .. start (fold + 1) - 1] do
                held[row] <- weights[row]

            held

    /// One fold, counted from 0.
    let take (folds: Folds) (fold: int) (data: CopulaData) : Fold =
        let held = heldWeights folds fold data

        {
            Training = weighted (Array.map2 (-) (weightsOf data) held) data
            HeldOut = weighted held data
        }

    /// The weighted mean of the held-out rows' values, with its standard error. Weights count as repeated rows.
    let mean (weights: float[]) (values: float[]) : Approximation =
        let size = Array.sum weights
        let average = Array.sum (Array.map2 (*) weights values) / size
        let squares = Array.map2 (fun weight value -> weight * pown (value - average) 2) weights values
        { Value = average; Error = sqrt (Array.sum squares / max 1.0 (size - 1.0) / size) }
