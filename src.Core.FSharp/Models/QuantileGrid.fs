namespace VineFunctional.Core

/// Levels at even steps of the normal score. A distribution's quantiles at them, with the levels' shares, stand for it in
/// a mean or in a mixture.
[<NoEquality; NoComparison>]
type internal QuantileGrid = { GridLevels: float[]; GridShares: float[] }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal QuantileGrid =
    let private withStep (step: float) : QuantileGrid =
        let scores = [| -6.0 .. step .. 6.0 |]
        let heights = scores |> Array.map (fun z -> exp (-0.5 * z * z))

        {
            GridLevels = scores |> Strip.convert (fun z -> (Prob.ofNormal z).Value)
            GridShares = heights |> Array.map ((*) (1.0 / Array.sum heights))
        }

    /// Enough for a mean.
    let coarse: QuantileGrid = withStep 0.375

    /// Enough for a mixture's quantiles, to about 1e-3 of their spread.
    let fine: QuantileGrid = withStep 0.0625

    /// Values on the fine grid, by level and row, from the cubics through those on the coarse one.
    let refined (values: float[][]) : float[][] =
        Array.init fine.GridLevels.Length (fun level ->
            let first = System.Math.Clamp(level / 6 - 1, 0, values.Length - 4)
            let x, sum = float level / 6.0 - float first, Array.zeroCreate values[0].Length

            for node in 0..3 do
                let weight =
                    List.except [ node ] [ 0..3 ]
                    |> List.fold (fun own other -> own * (x - float other) / float (node - other)) 1.0

                Factors.addScaled weight values[first + node] sum

            sum)

    /// The quantiles of a mixture, from each part's chance and its quantiles on the fine grid. The result is a value that
    /// the margin can give.
    let mixed (margin: Margin) (parts: (float * float[])[]) (levels: float[]) : float[] =
        let values, shares =
            Array.collect snd parts, parts |> Array.collect (fun (chance, _) -> Array.map ((*) chance) fine.GridShares)

        System.Array.Sort(values, shares)
        let before = Array.scan (+) 0.0 shares
        let middles = shares |> Array.mapi (fun place share -> (before[place] + 0.5 * share) / Array.last before)

        levels
        |> Array.map (fun level ->
            let between = Marginal.quantile { Logits = values; Levels = middles } level

            let nearest =
                values[min (values.Length - 1) (Empirical.countBelow before[1..] (level * Array.last before))]

            if MarginQuestions.hasMass margin nearest then nearest else between)
