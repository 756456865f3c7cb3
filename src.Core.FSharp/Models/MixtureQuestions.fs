namespace VineFunctional.Core

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Mixture =
    /// The mixture whose one member is this vine.
    let ofVine (vine: Vine) : Mixture = Mixture([| 1.0 |], [| vine |])

    /// The vines with their variables in the places, and under the names, of `reference`.
    let internal alignedWith (reference: Vine) (mixture: Mixture) : Result<Mixture, VineError> =
        mixture.Vines
        |> traverse (Vine.alignedWith reference)
        |> Result.map (Array.map _.Named(reference.GivenNames))
        |> Result.map (fun vines -> Mixture(mixture.Weights, vines))

    /// The mixture of these vines, with their weights scaled to sum to 1. It has the first vine's variables, which the
    /// others meet by name when both have names.
    let create (members: (float * Vine) seq) : Result<Mixture, VineError> =
        let weights, vines = members |> Seq.toArray |> Array.unzip
        let total = Array.sum weights

        seq {
            if vines.Length = 0 then
                "a mixture needs at least one vine"

            for place, weight in Seq.indexed weights do
                if not (weight >= 1e-100 && weight <= 1e100) then
                    $"the weight of vine {place + 1} is {show weight}, but must be a number from 1e-100 to 1e100"
        }
        |> requireNone ErrorKind.InvalidParameter
        |> Result.bind (fun () ->
            // Weights that already sum to 1 keep their bits, so a stored mixture reads back equal.
            let shares = if abs (total - 1.0) < 1e-13 then weights else weights |> Array.map (fun w -> w / total)
            alignedWith vines[0] (Mixture(shares, vines)))

    /// The vine of a mixture with one member. `need` names what is refused for any other.
    let internal onlyVine (need: string) (mixture: Mixture) : Result<Vine, VineError> =
        match mixture.Vines with
        | [| vine |] -> Ok vine
        | vines ->
            refuse ErrorKind.Mismatch $"{need} needs a single vine, and this model is a mixture of {vines.Length} vines"

    /// The parameters of all its vines, and its free weights.
    let parameterCount (mixture: Mixture) : float =
        Array.sumBy Vine.parameterCount mixture.Vines + float (mixture.Vines.Length - 1)

    /// The log density of each row. Gaps and discrete variables count as in `Evaluation.logDensities`.
    let logDensities (execution: Execution) (mixture: Mixture) (data: CopulaData) : Result<float[], VineError> =
        Evaluation.rowLogs execution mixture data |> Result.map _.Values

    /// The sum of the rows' log densities, times their weights.
    let logLikelihood (execution: Execution) (mixture: Mixture) (data: CopulaData) : Result<float, VineError> =
        logDensities execution mixture data |> Result.map (Evaluation.weightedSum data)

    /// Rows drawn from the mixture. A row depends only on the mixture, the seed, the sampler and its place.
    let sample
        (execution: Execution)
        (options: SimulationOptions)
        (rows: int)
        (mixture: Mixture)
        : Result<CopulaData, VineError> =
        let d = mixture.Dimension

        // One more uniform chooses among the vines.
        let blockAt (levels: int -> int -> int -> Prob) (start: int) (count: int) : float[][] =
            let uniforms =
                Array.init (d + 1) (fun column ->
                    Strip.scoped (fun () -> Strip.toArray (levels column (options.FirstRow + start) count).Value))

            MixtureDraws.byMember
                mixture.Vines
                (MixtureDraws.pick mixture.Weights uniforms[d])
                (fun _ pass column places ->
                    (pass.Inverse(
                        column,
                        Prob.ofUniform (MixtureDraws.gather uniforms[column] places),
                        Wanted.Handover
                    ))
                        .Value)

        match mixture.Vines with
        | [| vine |] -> Simulation.sample execution options rows vine
        | _ ->
            Simulation.check options rows
            |> Result.map (fun () ->
                let levels = Simulation.uniforms options.Sampler (d + 1) (RandomStream.ofSeed options.Seed)
                CopulaData(mixture.First.GivenNames, MixtureDraws.inBlocks execution d rows (blockAt levels)))

    /// A vine for each complete row, drawn by its probability given the row.
    let internal picks
        (execution: Execution)
        (seed: int64)
        (mixture: Mixture)
        (columns: LogitColumn[])
        : Result<int[], VineError> =
        let isDiscrete = columns |> Array.forall _.Lower.IsSome

        // Equal rows are common among discrete ones, and must not all go the same way.
        let pick (logs: RowLogs[]) (row: int) : int =
            let key = if isDiscrete then int64 row else int64 (Fact.stream (Fact.ofRow columns row)).Key
            let chances = Posterior.ofLogLikelihoods mixture.Weights (logs |> Array.map _.Values[row])
            (MixtureDraws.pick chances [| RandomStream.uniform key (RandomStream.ofSeed seed) |])[0]

        mixture.Vines
        |> traverse (fun vine -> ConditionalRows.logDensities (Execution.silent execution) (ofVine vine) columns)
        |> Result.map (pick >> Array.init columns[0].Rows)

    /// The logits of complete rows' Rosenblatt residuals, and the vine that `picks` sent each row through. Under the
    /// mixture the residuals are independent uniforms.
    let internal residuals
        (execution: Execution)
        (seed: int64)
        (mixture: Mixture)
        (columns: LogitColumn[])
        : Result<float[][] * int[], VineError> =
        let rows, quiet = columns[0].Rows, Execution.silent execution

        result {
            if mixture.Vines.Length = 1 then
                let! logits = Evaluation.residuals execution seed mixture.First columns
                return logits, Array.zeroCreate rows
            else
                let! picks = picks execution seed mixture columns
                let logits = columns |> Array.map (fun _ -> Array.zeroCreate rows)

                let fill (index: int, places: int[]) : Result<unit, VineError> =
                    columns
                    |> Array.map _.Map(fun all -> Array.map (Array.get all) places)
                    |> Evaluation.residuals quiet (seed + int64 index) mixture.Vines[index]
                    |> Result.map (
                        Array.iteri (fun variable ->
                            Array.iteri (fun place logit -> logits[variable][places[place]] <- logit))
                    )

                let! _ = Array.init rows id |> Array.groupBy (Array.get picks) |> traverse fill
                return logits, picks
        }
