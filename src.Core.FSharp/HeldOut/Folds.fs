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
    let isTableOfCounts (data: CopulaData) : bool =
        data.GivenLimits |> Array.forall Option.isSome
        && data.GivenWeights |> Option.exists (Array.forall System.Double.IsInteger)

    /// The rows that count, as the units that a fold takes whole. A row is a unit of its own, unless it has copies that
    /// its values' ties do not explain: those are one subject's, and a fit to one of them would be scored on another.
    let unitsOf (data: CopulaData) : int[][] =
        let weights = weightsOf data
        let rows = Array.init data.Rows id |> Array.filter (fun row -> weights[row] > 0.0)

        if data.Columns |> Array.exists (fun column -> (Array.distinct column).Length = column.Length) then
            Array.map Array.singleton rows
        else
            let bits = data.Columns |> Array.map (Array.map System.BitConverter.DoubleToInt64Bits)
            let counts = bits |> Array.map (Array.countBy id >> readOnlyDict)

            // How many copies a row would have if the variables were independent.
            let byChance (row: int) : float =
                Array.fold2
                    (fun copies (column: int64[]) (count: System.Collections.Generic.IReadOnlyDictionary<int64, int>) ->
                        copies * float count[column[row]] / float data.Rows)
                    (float data.Rows)
                    bits
                    counts

            rows
            |> Array.groupBy (fun row -> bits |> Array.map (fun column -> column[row]))
            |> Array.collect (fun (_, copies) ->
                if copies.Length <= max 2 (data.Rows / 20) && byChance copies[0] < 0.05 * float copies.Length then
                    [| copies |]
                else
                    Array.map Array.singleton copies)
            |> Array.sortBy Array.head

    /// How many observations there are to divide.
    let size (data: CopulaData) : float =
        if isTableOfCounts data then Array.sum (weightsOf data) else float (unitsOf data).Length

    /// The rows whose weight is above 0, with those weights.
    let private weighted (weights: float[]) (data: CopulaData) : CopulaData =
        let rows = Array.init data.Rows id |> Array.filter (fun row -> weights[row] > 0.0)
        data.InRows(rows, data.GivenWeights |> Option.map (fun _ -> weights))

    /// A random part of a count, in which each observation has this chance. A large count takes the normal limit.
    let binomial (stream: RandomStream) (chance: float) (count: float) : float =
        if count <= 1000.0 then
            Seq.init (int count) (fun draw -> if RandomStream.uniform draw stream < chance then 1.0 else 0.0)
            |> Seq.sum
        else
            let score = MathNet.Numerics.Distributions.Normal.InvCDF(0.0, 1.0, RandomStream.uniform 0L stream)
            round (count * chance + score * sqrt (count * chance * (1.0 - chance))) |> max 0.0 |> min count

    /// The part of each row's weight that a fold holds out: all or none, except in a table of counts, whose
    /// observations have no order. `subjects` has the rows that go together, if the data does not show them.
    let heldWeights (folds: Folds) (fold: int) (subjects: int[][] option) (data: CopulaData) : float[] =
        let weights = weightsOf data

        if isTableOfCounts data && subjects.IsNone then
            // Each fold in turn takes its share of what the earlier ones left.
            let take (row: int) (_: float, left: float) (earlier: int) : float * float =
                let stream = folds.Stream |> RandomStream.child row |> RandomStream.child earlier
                let taken = binomial stream (1.0 / float (folds.Count - earlier)) left
                taken, left - taken

            weights |> Array.mapi (fun row count -> List.fold (take row) (0.0, count) [ 0..fold ] |> fst)
        else
            let units = subjects |> Option.defaultWith (fun () -> unitsOf data)

            let order =
                if folds.Consecutive then
                    units
                else
                    RandomStream.permutation units.Length folds.Stream |> Array.map (Array.get units)

            let start (index: int) : int = int (int64 order.Length * int64 index / int64 folds.Count)
            let held = Array.zeroCreate data.Rows

            for row in Array.concat order[start fold .. start (fold + 1) - 1] do
                held[row] <- weights[row]

            held

    /// The data with its ties broken, as held-out rows are scored.
    let untied (folds: Folds) (data: CopulaData) : CopulaData =
        TiedValues.broken (RandomStream.child -1 folds.Stream) data

    /// One fold of `data`, counted from 0, with the values of these two tables of the same rows.
    let takeFrom (folds: Folds) (fold: int) (data: CopulaData) (training: CopulaData, heldOut: CopulaData) : Fold =
        let held = heldWeights folds fold None data

        {
            Training = weighted (Array.map2 (-) (weightsOf data) held) training
            HeldOut = weighted held heldOut
        }

    let take (folds: Folds) (fold: int) (data: CopulaData) : Fold = takeFrom folds fold data (data, data)

    /// Cuts the table into 40 runs of consecutive rows, and deals them to the folds in turn. Runs keep neighbours in time
    /// together, and dealing leaves every class of a sorted table among the training rows.
    let dealt (count: int) (data: CopulaData) : Folds * CopulaData =
        let foldOf (row: int) : int64 = int64 row * int64 (min 40 data.Rows) / int64 data.Rows % int64 count
        let order = Seq.init data.Rows id |> Seq.sortBy foldOf |> Seq.toArray
        { Count = count; Consecutive = true; Stream = RandomStream.ofSeed 0L }, data.InRows(order, data.GivenWeights)

    /// The weighted mean of some rows' values, with its standard error. Weights count as repeated rows.
    let mean (weights: float[]) (values: float[]) : Approximation =
        let size = Array.sum weights
        let average = Array.sum (Array.map2 (*) weights values) / size
        let squares = Array.map2 (fun weight value -> weight * pown (value - average) 2) weights values
        Approximation.OfMean(average, sqrt (Array.sum squares / max 1.0 (size - 1.0) / size))

    /// The same for held-out rows of this data. A row that is held out whole is one observation, whatever its weight.
    let heldOutMean (data: CopulaData) (weights: float[]) (values: float[]) : Approximation =
        let counted, rows = mean weights values, float values.Length

        if isTableOfCounts data then
            counted
        else
            let squares = Array.map2 (fun weight value -> pown (weight * (value - counted.Value)) 2) weights values

            Approximation.OfMean(
                counted.Value,
                sqrt (Array.sum squares * rows / max 1.0 (rows - 1.0)) / Array.sum weights
            )

    /// The correlation of a column with its previous row.
    let persistence (column: float[]) : float =
        let present = Garch.present column
        Concordance.linear present 1 present (present.Length - 1)

    /// Says so if most columns follow their previous row, so that random folds put near copies on both sides.
    let orderWarnings (data: CopulaData) : string list =
        let persistent =
            data.Columns |> Array.filter (fun column -> persistence column > 0.3 + 2.0 / sqrt (float data.Rows))

        [
            if 2 * persistent.Length > data.Dimension && not (isTableOfCounts data) then
                "neighbouring rows are alike, as in a time series or among one subject's visits, so random folds flatter a model; hold out blocks of rows instead (--blocks)"
        ]
