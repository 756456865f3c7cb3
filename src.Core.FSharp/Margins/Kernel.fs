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

    /// The sample is strictly inside the bounds. `smoothing` multiplies the usual bandwidth.
    let fit (smoothing: float) (lower: float, upper: float) (sample: Sample) : KernelTable =
        let line = sample |> Array.map (fun (x, weight) -> opened lower upper x, weight)
        let n = Array.sumBy snd line
        let mean = (line |> Array.sumBy (fun (t, weight) -> weight * t)) / n
        let deviation = sqrt ((line |> Array.sumBy (fun (t, weight) -> weight * pown (t - mean) 2)) / n)
        let knots = Empirical.continuous line
        let quartiles = (Empirical.quantile knots 0.75 - Empirical.quantile knots 0.25) / 1.349
        // The normal reference rule for a distribution function (Azzalini 1981), which shrinks faster than a density's.
        let usual = 1.3 * (if quartiles > 0.0 then min deviation quartiles else deviation) * n ** (-1.0 / 3.0)
        let width = smoothing * usual

        // Each knot stands for the sample between the middles to its neighbours.
        let edges = [| 0.0; yield! Array.pairwise knots.Probabilities |> Array.map (fun (a, b) -> 0.5 * (a + b)); 1.0 |]
        let masses = Array.pairwise edges |> Array.map (fun (a, b) -> b - a)
        let first, last = knots.Values[0] - 4.0 * width, Array.last knots.Values + 4.0 * width

        let points =
            Array.init 400 (fun step -> Empirical.quantile knots (Normal.CDF(0.0, 1.0, (float step - 199.5) / 45.0)))
            |> Array.collect (fun t -> [|
                floor (4.0 * t / width) * width / 4.0
                ceil (4.0 * t / width) * width / 4.0
            |])
            |> Array.append (Array.init 201 (fun step -> first + (last - first) * float step / 200.0))
            |> Array.distinct
            |> Array.sort

        let scoreAt (t: float) : float =
            Strip.scoped (fun () ->
                let u = Prob.ofNormal ((t - Strip.ofArray knots.Values) / width)
                let share (side: Prob) : float = Strip.sum masses.Length (side.Value * Strip.ofArray masses)

                if share u < 0.5 then
                    Normal.InvCDF(0.0, 1.0, share u)
                else
                    -Normal.InvCDF(0.0, 1.0, share u.Complement))

        tableOf (lower, upper) (points |> Array.map (fun t -> t, scoreAt t))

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
