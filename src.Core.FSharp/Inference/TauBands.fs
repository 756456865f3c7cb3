namespace VineFunctional.Core

/// A conditional pair's Kendall's tau along one conditioning variable, with the others at their medians.
type TauCurve = {
    /// The pair.
    Edge: Edge
    /// The conditioning variable.
    Along: int
    /// Its quantiles at which the curves are given.
    Levels: float list
    /// The non-simplified fit's tau.
    Taus: float list
    /// The simplified fit's.
    Constant: float
    /// The 2.5% quantile, at each level, of curves that are fitted to samples from the simplified vine.
    Lower: float list
    /// Their 97.5% quantile.
    Upper: float list
} with

    override this.ToString() : string =
        let outside =
            List.zip3 this.Lower this.Taus this.Upper
            |> List.filter (fun (low, tau, high) -> tau < low || tau > high)

        $"{this.Edge} along {this.Along}: tau from {Display.number (List.min this.Taus)} to {Display.number (List.max this.Taus)} about {Display.number this.Constant}, outside its band at {outside.Length} of {this.Levels.Length} levels"

/// Pointwise bands for the curves of a non-simplified vine (Killiches, Kraus and Czado, figures 4 and 5).
[<RequireQualifiedAccess>]
module TauBands =
    let private levels: float[] = Array.init 50 (fun index -> 0.01 + 0.02 * float index)

    let private along (given: int) (variation: Variation) : float[] =
        Strip.scoped (fun () ->
            Strip.toArray (
                Variation.tau variation (fun variable ->
                    if variable = given then levels else Array.create levels.Length 0.5)
            ))

    /// A walk passes over an independent pair, so one that is to get a curve is made all but independent.
    let private visited (rich: Vine) (simple: Vine) : Vine =
        let keep (own: PairCopula) (other: PairCopula) : PairCopula =
            if own.IsIndependent && other.Variation.IsSome then
                PairCopula(Family.Gaussian, [| 1e-9 |], Rotation.None)
            else
                own

        Vine(simple.GivenNames, simple.Structure, Array.map2 (Array.map2 keep) simple.Pairs rich.Pairs)

    /// For each varying pair of `rich`, by tree and column, the curve of its family that a sample has.
    let private refitted
        (execution: Execution)
        (simple: Vine, rich: Vine)
        (sample: CopulaData)
        : Map<int * int, Variation> =
        let logits = Array.init sample.Dimension (fun variable -> LogitColumn.OfData(sample, variable))
        let found = ResizeArray()

        Stepwise.walk
            (visited rich (PairByPair.refit execution (visited rich simple) logits))
            logits
            (fun column step own partner ->
                let pair = rich.Pairs[step.Tree][column]

                if pair.Variation.IsSome then
                    let given: AdditiveModel.Covariate list = [
                        for variable in (Structure.edgeAt rich.Structure step.Tree column).Given ->
                            { Variable = variable; Values = sample.Columns[variable] }
                    ]

                    found.Add((step.Tree, column), VaryingSelection.refit execution pair given own partner)

                step.Pair)
        |> ignore

        Map found

    /// The curves of a test's richer fit to this data, each with the band that chance gives it when the simplifying
    /// assumption holds. A simplified fit has none.
    let ofTest
        (execution: Execution)
        (seed: int64)
        (replicates: int)
        (test: TestResult)
        (data: CopulaData)
        : Result<TauCurve list, VineError> =
        let rich = test.Richer

        let varying = [
            for tree, pairs in Array.indexed rich.Pairs do
                for column, pair in Array.indexed pairs do
                    for variation in Option.toList pair.Variation -> tree, column, variation
        ]

        result {
            do!
                require (replicates >= 39) ErrorKind.InvalidOption (fun () ->
                    $"a 95%% band needs at least 39 replicates, not {replicates}")

            let! chosen =
                Evaluation.matched rich data
                |> Result.map (StochasticEm.under (Execution.silent execution) (Mixture.ofVine rich))

            do! CopulaData.checkComplete (chosen.With(chosen.Columns, chosen.GivenLimits, None))

            let! simple =
                if
                    varying.IsEmpty
                    || (test.Simpler.Structure = rich.Structure && (NonSimplified.edges test.Simpler).IsEmpty)
                then
                    Ok test.Simpler
                else
                    Refit.sequential (Execution.silent execution) (NonSimplified.simplify rich) chosen
                    |> Result.map _.Vine

            let resampling, serial = Resampling.ofData (Ranks.areOwn chosen) chosen, Execution.serial execution

            let! samples =
                Execution.map execution (if varying.IsEmpty then 0 else replicates) (fun index ->
                    Resampling.draw
                        serial
                        resampling
                        (RandomStream.ofSeed seed, index)
                        chosen.Rows
                        (Mixture.ofVine simple)
                    |> Result.map (refitted serial (simple, rich)))
                |> traverse id

            let place = (replicates + 1) / 40

            return [
                for tree, column, variation in varying do
                    let edge = Structure.edgeAt rich.Structure tree column

                    for given in edge.Given do
                        let sorted =
                            samples
                            |> Array.map (Map.find (tree, column) >> along given)
                            |> Array.transpose
                            |> Array.map Array.sort

                        {
                            Edge = edge
                            Along = given
                            Levels = List.ofArray levels
                            Taus = List.ofArray (along given variation)
                            Constant = (simple.Pairs[tree][column]).Tau
                            Lower = [ for own in sorted -> own[place - 1] ]
                            Upper = [ for own in sorted -> own[replicates - place] ]
                        }
            ]
        }
