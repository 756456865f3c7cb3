namespace VineFunctional.Core

open MathNet.Numerics.Distributions

/// A kernel estimate, held as normal scores at some points of the line onto which its support is opened out.
[<NoEquality; NoComparison>]
type internal KernelTable = { Lower: float; Upper: float; Points: float[]; Scores: float[] }

/// A Gaussian kernel estimate. A bounded support is first mapped onto the whole line by a logarithm or a logit, so no
/// mass leaves it.
[<RequireQualifiedAccess>]
module internal Kernel =
    let private opened (lower: float) (upper: float) (x: float) : float =
        if lower = -infinity && upper = infinity then
            x
        elif x <= lower then
            -infinity
        elif x >= upper then
            infinity
        else
            (if lower > -infinity then log (x - lower) else 0.0)
            - (if upper < infinity then log (upper - x) else 0.0)

    let private closed (lower: float) (upper: float) (t: float) : float =
        match lower > -infinity, upper < infinity with
        | false, false -> t
        | true, false -> lower + exp t
        | false, true -> upper - exp -t
        | true, true -> min upper (lower + (upper - lower) / (1.0 + exp -t))

    /// In a wide gap of a sample the score stands still, and such points are dropped.
    let private tableOf (lower: float, upper: float) (points: (float * float)[]) : KernelTable =
        let kept = ResizeArray<float * float>()

        for t, score in points do
            let rises = kept.Count = 0 || (t > fst kept[kept.Count - 1] && score > snd kept[kept.Count - 1])

            if rises && System.Double.IsFinite(t + score) then
                kept.Add(t, score)

        {
            Lower = lower
            Upper = upper
            Points = kept |> Seq.map fst |> Seq.toArray
            Scores = kept |> Seq.map snd |> Seq.toArray
        }

    /// A kernel ends after this many bins, at eight bandwidths.
    [<Literal>]
    let private Reach = 32.0

    /// The kernel's distribution function at each bin within its reach.
    let private quarterLevels: float[] = [| for bin in -Reach .. Reach -> Normal.CDF(0.0, 1.0, 0.25 * bin) |]

    /// The sample is strictly inside the bounds. `smoothing` multiplies the usual bandwidth.
    let fit (smoothing: float) (lower: float, upper: float) (sample: Sample) : KernelTable =
        let line = sample |> Array.map (fun (x, weight) -> opened lower upper x, weight)
        let n = Array.sumBy snd line
        let mean = (line |> Array.sumBy (fun (t, weight) -> weight * t)) / n
        let deviation = sqrt ((line |> Array.sumBy (fun (t, weight) -> weight * pown (t - mean) 2)) / n)
        let quartiles = (Sample.quantile line 0.75 - Sample.quantile line 0.25) / 1.349
        // The normal reference rule for a distribution function (Azzalini 1981), which shrinks faster than a density's.
        let usual = 1.3 * (if quartiles > 0.0 then min deviation quartiles else deviation) * n ** (-1.0 / 3.0)
        let width = smoothing * usual

        // The sample is counted in bins of a quarter of the bandwidth, so the table does not hold its values.
        let step, origin = 0.25 * width, 0.25 * width * round (4.0 * Sample.quantile line 0.5 / width)
        let bins = Sample.runs (line |> Array.map (fun (t, weight) -> round ((t - origin) / step), weight))
        let places, shares = Array.map _.Value bins, bins |> Array.map (fun bin -> bin.Weight / n)
        let before, after = Array.scan (+) 0.0 shares, Array.scanBack (+) shares 0.0

        let scoreAt (place: float) : float =
            let first, final = Empirical.countBelow places (place - Reach), Empirical.countBelow places (place + Reach)
            let mutable below = before[first]
            let mutable above = after[final]

            for bin in first .. final - 1 do
                let offset = int (place - places[bin])
                below <- below + shares[bin] * quarterLevels[int Reach + offset]
                above <- above + shares[bin] * quarterLevels[int Reach - offset]

            if below < 0.5 then Normal.InvCDF(0.0, 1.0, below) else -Normal.InvCDF(0.0, 1.0, above)

        // Every bin within four bandwidths of the sample, or as many of them as make about 1000.
        let near = ResizeArray<float>()

        for place in places do
            let start = if near.Count = 0 then place - 16.0 else max (place - 16.0) (near[near.Count - 1] + 1.0)

            for offset in 0 .. int (place + 16.0 - start) do
                near.Add(start + float offset)

        let every = 1 + near.Count / 1000

        tableOf (lower, upper) [|
            for index in 0 .. near.Count - 1 do
                if index % every = 0 || index = near.Count - 1 then
                    origin + step * near[index], scoreAt near[index]
        |]

    /// The part of a table that covers the values between two ends.
    let between (least: float) (most: float) (table: KernelTable) : KernelTable =
        let placeOf (x: float) : int = Empirical.countBelow table.Points (opened table.Lower table.Upper x)
        let first = max 0 (min (table.Points.Length - 2) (placeOf least - 1))
        let final = max (first + 1) (placeOf most)
        { table with Points = table.Points[first..final]; Scores = table.Scores[first..final] }

    /// The table through these values and their normal scores, both rising.
    let through (lower: float, upper: float) (points: (float * float)[]) : KernelTable =
        points |> Array.map (fun (x, score) -> opened lower upper x, score) |> tableOf (lower, upper)

    let cdf (table: KernelTable) (x: float) : float =
        Normal.CDF(0.0, 1.0, Empirical.interpolate table.Points table.Scores (opened table.Lower table.Upper x))

    let quantile (table: KernelTable) (u: float) : float =
        closed table.Lower table.Upper (Empirical.interpolate table.Scores table.Points (Normal.InvCDF(0.0, 1.0, u)))

    /// P(X > x).
    let survival (table: KernelTable) (x: float) : float =
        Normal.CDF(0.0, 1.0, -(Empirical.interpolate table.Points table.Scores (opened table.Lower table.Upper x)))

    /// The inverse of `survival`.
    let fromTop (table: KernelTable) (chance: float) : float =
        closed
            table.Lower
            table.Upper
            (Empirical.interpolate table.Scores table.Points -(Normal.InvCDF(0.0, 1.0, chance)))

    /// The values between which the estimate rests on the sample.
    let reach (table: KernelTable) : float * float =
        closed table.Lower table.Upper table.Points[0], closed table.Lower table.Upper (Array.last table.Points)

    /// The logarithm of the slope of `cdf`.
    let logDensity (table: KernelTable) (x: float) : float =
        let t = opened table.Lower table.Upper x
        let right = System.Math.Clamp(Empirical.countBelow table.Points t, 1, table.Points.Length - 1)
        let rise (values: float[]) : float = log (values[right] - values[right - 1])
        let stretch = 1.0 / (x - table.Lower) + 1.0 / (table.Upper - x)

        Normal.PDFLn(0.0, 1.0, Empirical.interpolate table.Points table.Scores t) + rise table.Scores
        - rise table.Points
        + (if stretch > 0.0 then log stretch else 0.0)
