namespace VineFunctional.Core

/// How a replicate's column gets the ties of the data's column (Kojadinovic 2017).
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Ties =
    /// The start and length of each run of equal values in the sorted column. A replicate's sorted values are
    /// averaged over the same runs, so that its ranks are the data's average ranks.
    | Runs of (int * int)[]
    /// The sorted column, which takes the place of a replicate's sorted values.
    | Values of float[]

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Ties =
    /// A column is coarse when more than this share of its pairs of rows are equal. A tie's value may then lie far
    /// from the middle of the probability that it stands for, which an average of uniform draws would not repeat.
    [<Literal>]
    let private CoarseShare = 0.01

    /// The tied continuous columns without their gaps, each with its variable.
    let ofData (isRanked: bool) (data: CopulaData) : (int * Ties)[] = [|
        for variable, all in Array.indexed data.Columns do
            let column = if data.IsDiscrete variable then [| 0.0 |] else Garch.present all
            let ranking = Ranking.create column

            if not isRanked && float ranking.TiedPairs > CoarseShare * float (Ranking.pairsAmong column.Length) then
                variable, Ties.Values(Array.map (Array.get column) ranking.Order)
            elif ranking.TiedPairs > 0L then
                variable, Ties.Runs [| for struct (start, length) in ranking.Ties -> start, length |]
    |]

    /// The column in the same order, with these ties.
    let impose (ties: Ties) (column: float[]) : float[] =
        let ranking = Ranking.create column

        let sorted =
            match ties with
            | Ties.Values values -> values
            | Ties.Runs runs ->
                let own = Array.map (Array.get column) ranking.Order

                for start, length in runs do
                    Array.fill own start length (Array.average (Array.sub own start length))

                own

        Array.map (Array.get sorted) ranking.Places

    /// Whether `impose` makes a column on the copula scale from one of this many rows.
    let fit (rows: int) (ties: Ties) : bool =
        match ties with
        | Ties.Runs runs ->
            runs |> Array.forall (fun (start, length) -> start >= 0 && length > 1 && length <= rows - start)
        | Ties.Values values -> values.Length = rows && values |> Array.forall (fun u -> u >= 0.0 && u <= 1.0)

    let codec: Codec<Ties> =
        let runs = Wire.array (Wire.both Wire.int Wire.int)

        {
            Write =
                fun out ties ->
                    out.Write ties.IsRuns

                    match ties with
                    | Ties.Runs given -> runs.Write out given
                    | Ties.Values values -> Wire.floats.Write out values
            Read =
                fun source ->
                    if source.ReadBoolean() then
                        Ties.Runs(runs.Read source)
                    else
                        Ties.Values(Wire.floats.Read source)
        }
