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
    /// For each t, the bins along x that have any.
    Filled: int[][]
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

    /// Where z lies among some evenly spaced scores, counted from 0, and short of the last.
    let inline placeAmong (scores: float[]) (z: float) : float =
        Double.ClampNative((z - scores[0]) * (1.0 / (scores[1] - scores[0])), 0.0, float scores.Length - 1.000001)

    /// A point of a cell's side, with its normal density shared between the two knots around it.
    [<Struct; NoEquality; NoComparison>]
    type private Point = { Score: float; Knot: int; Below: float; Above: float }

    /// Between the knots of a square grid at these scores, linearly in the scores, and level beyond them.
    let inline interpolate (scores: float[]) (values: float[]) (x: float) (y: float) : float =
        let size, along, up = scores.Length, placeAmong scores x, placeAmong scores y
        let at, right, top = int along + size * int up, along - floor along, up - floor up

        (1.0 - top) * ((1.0 - right) * values[at] + right * values[at + 1])
        + top * ((1.0 - right) * values[at + size] + right * values[at + size + 1])

    /// Bins the rows. One with a discrete value is spread over its cell, in proportion to the density of the scores under
    /// a copula with these densities at the knots.
    let create
        (knots: float[])
        (densities: float[])
        (weights: float[])
        (lowX: float[], highX: float[])
        (lowY: float[], highY: float[])
        : ScoreBins =
        let most = 2 + int (2.0 * Reach / Spacing)

        let alongX, alongY, shares = Array.zeroCreate most, Array.zeroCreate most, Array.zeroCreate (most * most)

        // Gives the number of points that it wrote.
        let pointsIn (lower: float) (upper: float) (points: Point[]) : int =
            let count = 1 + int ((upper - lower) / Spacing)

            for point in 0 .. count - 1 do
                let z = lower + (upper - lower) * (float point + 0.5) / float count
                let place, normal = placeAmong knots z, (if count = 1 then 1.0 else exp (-0.5 * z * z))
                let above = normal * (place - floor place)
                points[point] <- { Score = z; Knot = int place; Below = normal - above; Above = above }

            count

        // Writes a row's weight at each of its points, but for the factor that it gives.
        let spreadOver (row: int) (across: int) (up: int) : float =
            let mutable total = 0.0

            if across * up = 1 then
                shares[0] <- 1.0
                total <- 1.0
            else
                for j in 0 .. up - 1 do
                    let y = alongY[j]

                    for i in 0 .. across - 1 do
                        let x = alongX[i]
                        let at = x.Knot + knots.Length * y.Knot

                        let share =
                            y.Below * (x.Below * densities[at] + x.Above * densities[at + 1])
                            + y.Above
                              * (x.Below * densities[at + knots.Length] + x.Above * densities[at + knots.Length + 1])

                        shares[j * across + i] <- share
                        total <- total + share

            weights[row] / total

        // Calls `add weight x y` at each point of each row.
        let inline visit (add: float -> float -> float -> unit) : unit =
            for row in 0 .. weights.Length - 1 do
                let across, up = pointsIn lowX[row] highX[row] alongX, pointsIn lowY[row] highY[row] alongY
                let factor = spreadOver row across up

                for j in 0 .. up - 1 do
                    for i in 0 .. across - 1 do
                        add (factor * shares[j * across + i]) alongX[i].Score alongY[j].Score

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
            let along, up = (x - xs[0]) * (1.0 / BinWidth), ((y - rho * x) / spread - ts[0]) * (1.0 / BinWidth)
            let i, j = int along, int up
            let right, top = along - float i, up - float j

            for side in 0..1 do
                let line, part = masses[j + side], weight * (if side = 0 then 1.0 - top else top)
                line[i] <- line[i] + part * (1.0 - right)
                line[i + 1] <- line[i + 1] + part * right)

        let found = Array.zeroCreate<int> xs.Length

        let filledIn (line: float[]) : int[] =
            let mutable count = 0

            // Without a branch, which would often be mispredicted.
            for bin in 0 .. line.Length - 1 do
                found[count] <- bin
                count <- count + Convert.ToInt32(line[bin] > 0.0)

            Array.sub found 0 count

        let filled = Array.map filledIn masses
        let used = Array.init ts.Length id |> Array.filter (fun j -> filled[j].Length > 0)

        {
            Rho = rho
            Xs = xs
            Ts = Array.map (Array.get ts) used
            Masses = Array.map (Array.get masses) used
            Filled = Array.map (Array.get filled) used
        }
