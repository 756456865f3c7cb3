namespace VineFunctional.Core

open System

/// An edge's rows as normal scores (x, y), binned along x and along t = (y - rho x) / sqrt (1 - rho^2).
/// A kernel with the correlation rho is a product in those two, so smoothing costs the same for any number of rows.
[<NoEquality; NoComparison>]
type internal ScoreBins = {
    Rho: float
    /// The bins' centres.
    Xs: float[]
    Ts: float[]
    /// The weight in each bin: one array along x for each t.
    Masses: float[][]
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal ScoreBins =
    /// Scores beyond this are far outside the grid, and count as if they were here.
    [<Literal>]
    let private Reach = 4.5

    [<Literal>]
    let BinWidth = 0.1

    /// The most that the points which stand for a discrete value lie apart.
    [<Literal>]
    let private Spacing = 0.3

    let private scoresOf (logits: float[]) : float[] =
        let scores = Array.zeroCreate logits.Length

        Strip.iter 0 logits.Length (fun start count ->
            (Prob.ofLogit (Strip.load logits start count)).Normal
            |> larger (constant -Reach)
            |> smaller (constant Reach)
            |> Strip.store scores start count)

        scores

    /// The lowest and highest score of each row.
    let intervalsOf (logits: LogitColumn) : float[] * float[] =
        let upper = scoresOf logits.Logits
        logits.Lower |> Option.map scoresOf |> Option.defaultValue upper, upper

    let private pointsIn (lower: float) (upper: float) : float[] =
        let count = 1 + int ((upper - lower) / Spacing)
        Array.init count (fun point -> lower + (upper - lower) * (float point + 0.5) / float count)

    /// Bins the rows. One with a discrete value is spread over its cell, in proportion to `density` of the scores.
    let create
        (density: float -> float -> float)
        (weights: float[])
        (lowX: float[], highX: float[])
        (lowY: float[], highY: float[])
        : ScoreBins =
        let visit (add: float -> float -> float -> unit) : unit =
            for row in 0 .. weights.Length - 1 do
                if highX[row] - lowX[row] < Spacing && highY[row] - lowY[row] < Spacing then
                    add weights[row] (0.5 * (lowX[row] + highX[row])) (0.5 * (lowY[row] + highY[row]))
                else
                    let xs, ys = pointsIn lowX[row] highX[row], pointsIn lowY[row] highY[row]

                    let shares =
                        Array.init (xs.Length * ys.Length) (fun at -> density xs[at % xs.Length] ys[at / xs.Length])

                    let scale = weights[row] / Array.sum shares
                    shares |> Array.iteri (fun at share -> add (scale * share) xs[at % xs.Length] ys[at / xs.Length])

        let moments = [| 1e-9; 1e-9; 0.0 |]

        visit (fun weight x y ->
            moments[0] <- moments[0] + weight * x * x
            moments[1] <- moments[1] + weight * y * y
            moments[2] <- moments[2] + weight * x * y)

        // The grid cannot show a narrower ridge.
        let rho = Math.Clamp(moments[2] / sqrt (moments[0] * moments[1]), -0.98, 0.98)
        let spread = sqrt (1.0 - rho * rho)

        let centres (reach: float) : float[] =
            let half = int (reach / BinWidth) + 2
            Array.init (2 * half + 1) (fun bin -> BinWidth * float (bin - half))

        let xs, ts = centres Reach, centres (Reach * (1.0 + abs rho) / spread)
        let masses = Array.init ts.Length (fun _ -> Array.zeroCreate xs.Length)

        visit (fun weight x y ->
            let along, up = (x - xs[0]) / BinWidth, ((y - rho * x) / spread - ts[0]) / BinWidth
            let i, j = int along, int up
            let right, top = along - float i, up - float j

            for side in 0..1 do
                let line, part = masses[j + side], weight * (if side = 0 then 1.0 - top else top)
                line[i] <- line[i] + part * (1.0 - right)
                line[i + 1] <- line[i + 1] + part * right)

        let used =
            Array.init ts.Length id
            |> Array.filter (fun j -> MemoryExtensions.ContainsAnyExcept(ReadOnlySpan masses[j], 0.0))

        {
            Rho = rho
            Xs = xs
            Ts = Array.map (Array.get ts) used
            Masses = Array.map (Array.get masses) used
        }
