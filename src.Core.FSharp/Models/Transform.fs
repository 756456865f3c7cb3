namespace VineFunctional.Core

/// A table's rows on the copula scale, or after a Rosenblatt transform or its inverse.
[<NoEquality; NoComparison>]
type Transformed = {
    /// A column for each of the model's variables, on the copula scale.
    Data: CopulaData
    /// How the table was read, in plain words.
    Notes: string list
    /// What puts the result in doubt, in plain words.
    Warnings: string list
}

/// The Rosenblatt transform of any model. Under the model its results are independent uniforms.
[<RequireQualifiedAccess>]
module Transform =
    /// A mixture's transform records which of its vines a row went through, in the position of the first variable's
    /// result within one of this many equal stripes. That keeps the results uniform, and lets the inverse find the vine.
    [<Literal>]
    let private Stripes = 10007.0

    let internal checkComplete (model: JointModel) (rows: ModelRows) : Result<unit, VineError> =
        CopulaData(Some(Array.ofList model.Copula.Names), rows.Columns |> Array.map _.Logits)
            .WithIntervals(rows.Columns |> Array.map _.Intervals)
        |> CopulaData.checkNoGaps

    let private read
        (execution: Execution)
        (options: RowOptions)
        (model: JointModel)
        (table: RawTable)
        : Result<ModelRows, VineError> =
        result {
            let! rows = ModelRows.ofTable (Execution.silent execution) options false model table
            do! table.Use(false, fun _ -> checkComplete model rows)
            return rows
        }

    /// Puts each row on the copula scale, through the model's margins.
    let toCopulaScale
        (execution: Execution)
        (options: RowOptions)
        (model: JointModel)
        (table: RawTable)
        : Result<Transformed, VineError> =
        ModelRows.ofTable execution options false model table
        |> Result.map (fun rows -> {
            Data = ModelRows.toCopulaData model rows
            Notes = rows.Notes
            Warnings = rows.Warnings
        })

    /// Each variable's probability given those after it on the diagonal. The seed fixes what is random: a discrete
    /// value's point in its interval, and a mixture's vine for each row. A table with gaps is refused.
    let forward
        (execution: Execution)
        (seed: int64)
        (options: RowOptions)
        (model: JointModel)
        (table: RawTable)
        : Result<Transformed, VineError> =
        result {
            let! rows = read execution options model table
            let! logits, picks = Mixture.residuals execution seed model.Copula rows.Columns
            let columns = logits |> Array.map (Strip.convert (fun logit -> (Prob.ofLogit logit).Value))
            let starts = Array.scan (+) 0.0 model.Copula.Weights

            let striped (u: float) (pick: int) : float =
                let stripe = min (Stripes - 1.0) (floor (u * Stripes))
                (stripe + starts[pick] + model.Copula.Weights[pick] * (u * Stripes - stripe)) / Stripes

            let first = if model.Copula.Vines.Length > 1 then Array.map2 striped columns[0] picks else columns[0]

            return {
                Data = CopulaData(model.Copula.First.GivenNames, Array.updateAt 0 first columns)
                Notes = rows.Notes
                Warnings = rows.Warnings
            }
        }

    /// Turns a table of independent uniforms into rows from the model's copula.
    let inverse (execution: Execution) (model: JointModel) (table: RawTable) : Result<Transformed, VineError> =
        let copula, starts = model.Law, Array.scan (+) 0.0 model.Copula.Weights

        let split (u: float) : float * float =
            let stripe = min (Stripes - 1.0) (floor (u * Stripes)) in stripe, u * Stripes - stripe

        let invert (levels: float[][]) : float[][] =
            if copula.Vines.Length = 1 then
                (certain (Evaluation.inverseRosenblatt execution copula.First (CopulaData(None, levels)))).Columns
            else
                MixtureDraws.inBlocks execution copula.Dimension levels[0].Length (fun start count ->
                    let block = levels |> Array.map (fun column -> Array.sub column start count)
                    let stripes, within = Array.map split block[0] |> Array.unzip
                    let picks = MixtureDraws.pick copula.Weights within

                    block[0] <-
                        Array.map3
                            (fun stripe x pick ->
                                min 1.0 ((stripe + (x - starts[pick]) / copula.Weights[pick]) / Stripes))
                            stripes
                            within
                            picks

                    MixtureDraws.byMember copula.Vines picks (fun vine pass column rows ->
                        (pass.Inverse(
                            column,
                            Prob.ofUniform (MixtureDraws.gather block[vine.Structure.Order[column]] rows),
                            Wanted.Handover
                        ))
                            .Value))

        read execution { RowOptions.defaults with Scale = Some InputScale.Copula } model table
        |> Result.map (fun rows -> {
            Data = CopulaData(copula.First.GivenNames, invert rows.Values)
            Notes = [
                if model.HasFilters then
                    "under filters each row is a draw of the next period, and the rows are no path through time"
            ]
            Warnings = rows.Warnings
        })
