namespace VineFunctional.Core

/// Kendall's tau between two variables' block extremes.
type ExtremeTau = {
    /// The two variables.
    Variables: int * int
    /// Their tau, with its standard error.
    Tau: Approximation
} with

    override this.ToString() : string = $"variables {fst this.Variables} and {snd this.Variables}: tau {this.Tau}"

/// Simulated block extremes. The time does not grow with the block size.
[<RequireQualifiedAccess>]
module ExtremeSamples =
    /// The extremes of independent blocks, on their own copula scale.
    let draw
        (execution: Execution)
        (seed: int64)
        (blocks: int)
        (extremes: BlockExtremes)
        : Result<CopulaData, VineError> =
        result {
            do!
                require (blocks >= 1 && blocks <= 100_000_000) ErrorKind.InvalidOption (fun () ->
                    $"the number of blocks must be from 1 to 100,000,000, not {blocks}")

            do! BlockExtremes.checkTable "simulation" (int64 blocks * int64 extremes.Dimension) extremes
            let toUniform (x: float) : float = if extremes.Extreme.IsMinima then -Scalar.expm1 x else exp x

            let logs =
                MaximaSampler.logUniforms
                    execution
                    (RandomStream.ofSeed seed)
                    extremes.BlockSize
                    blocks
                    extremes.Dimension
                    extremes.Members

            return
                CopulaData(
                    Option.map (Array.take extremes.Dimension) (snd extremes.Members[0]).GivenNames,
                    Array.map (Array.map toUniform) logs
                )
        }

    /// Kendall's tau of every pair, from this many simulated blocks in 20 batches. With one seed, the values for
    /// different block sizes share their draws, and so lie on a smooth curve.
    let kendallTaus
        (execution: Execution)
        (seed: int64)
        (blocks: int)
        (extremes: BlockExtremes)
        : Result<ExtremeTau list, VineError> =
        requireNone ErrorKind.InvalidOption [
            if blocks < 200 then
                $"Kendall's tau needs at least 200 blocks, not {blocks}"
            if extremes.Dimension = 1 then
                "a single variable has no Kendall's tau; ask for a return level (--return-period) or a return period (--at)"
        ]
        |> Result.bind (fun () -> draw execution seed blocks extremes)
        |> Result.map (fun sample ->
            let batches = sample.Columns |> Array.map (Array.splitInto 20 >> Array.map Ranking.create)

            [
                for first in 0 .. sample.Dimension - 2 do
                    for second in first + 1 .. sample.Dimension - 1 do
                        let taus = Array.map2 Concordance.tauOfRankings batches[first] batches[second]
                        { Variables = first, second; Tau = Checked.meanOf taus }
            ])

    /// `kendallTaus` against the block size: for each of 1, 10, 100, 1e3, 1e6 and 1e12 rows that is below the extremes' own
    /// size, and then for that.
    let kendallTausByBlock
        (execution: Execution)
        (seed: int64)
        (blocks: int)
        (extremes: BlockExtremes)
        : Result<(float * ExtremeTau list) list, VineError> =
        let sizes = List.filter ((>) extremes.BlockSize) [ 1.0; 10.0; 100.0; 1e3; 1e6; 1e12 ] @ [ extremes.BlockSize ]

        List.indexed sizes
        |> traverse (fun (step, size) ->
            let share = Execution.nth step sizes.Length execution

            BlockExtremes.withBlockSize size extremes
            |> Result.bind (kendallTaus share seed blocks)
            |> Result.map (fun taus -> size, taus))
        |> Result.map List.ofArray
