namespace VineFunctional.Core

/// Levels at even steps of the normal score. A distribution's quantiles at them stand for it in a mean, or in a mixture to
/// about 1e-3 of its spread.
[<RequireQualifiedAccess>]
module internal QuantileGrid =
    [<Literal>]
    let Step = 0.0625

    let scores: float[] = [| -6.0 .. Step .. 6.0 |]

    let levels: float[] = scores |> Strip.convert (fun z -> (Prob.ofNormal z).Value)

    let private shares: float[] =
        let heights = scores |> Array.map (fun z -> exp (-0.5 * z * z))
        heights |> Array.map ((*) (1.0 / Array.sum heights))

    /// Every sixth level.
    let coarse: float[] = Array.chunkBySize 6 levels |> Array.map Array.head

    let toScores (logits: float[]) : float[] = Strip.convert (fun logit -> (Prob.ofLogit logit).Normal) logits

    /// The logits at all levels, by level and row, from cubics through the normal scores of those at the coarse ones. It also says
    /// in which rows those bend too sharply for that.
    let refined (logits: float[][]) : float[][] * bool[] =
        let known, rows = Array.map toScores logits, logits[0].Length

        let atLevel (level: int) : float[] =
            let first = System.Math.Clamp(level / 6 - 1, 0, known.Length - 4)
            let x, sum = float level / 6.0 - float first, Array.zeroCreate rows

            for node in 0..3 do
                let factor (other: int) : float = if other = node then 1.0 else (x - float other) / float (node - other)
                Factors.addScaled (factor 0 * factor 1 * factor 2 * factor 3) known[first + node] sum

            Strip.convert (fun score -> (Prob.ofNormal score).Logit) sum

        let bendsAt (row: int) (place: int) : bool =
            let s (offset: int) : float = known[place + offset][row]
            not (abs (s -2 + s 2 - 4.0 * (s -1 + s 1) + 6.0 * s 0) <= 0.1 * (s 1 - s -1))

        Array.init levels.Length atLevel,
        Array.init rows (fun row -> Seq.exists (bendsAt row) (seq { 2 .. known.Length - 3 }))

    /// The quantiles of a mixture, from each part's chance and its quantiles on the grid. The result is a value that
    /// the margin can give.
    let mixed (margin: Margin) (parts: (float * float[])[]) (asked: float[]) : float[] =
        let values, weights =
            Array.collect snd parts, parts |> Array.collect (fun (chance, _) -> Array.map ((*) chance) shares)

        System.Array.Sort(values, weights)
        let before = Array.scan (+) 0.0 weights
        let middles = weights |> Array.mapi (fun place share -> (before[place] + 0.5 * share) / Array.last before)

        asked
        |> Array.map (fun level ->
            let between = Marginal.quantile { Logits = values; Levels = middles } level

            let nearest =
                values[min (values.Length - 1) (Empirical.countBelow before[1..] (level * Array.last before))]

            if MarginQuestions.hasMass margin nearest then nearest else between)
