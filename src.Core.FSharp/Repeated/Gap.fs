namespace VineFunctional.Core

open System
open MathNet.Numerics

/// Missed visits that must be integrated out together, because fewer observed ones part them than a visit depends on.
/// Their normal scores, given the subject's others, have about this mean and this Cholesky factor of their covariance.
[<NoEquality; NoComparison>]
type internal Gap = {
    Missed: int[]
    /// Those of them that are censored. Such a visit's score is that of its level among the values above its limit.
    Censored: bool[]
    /// The last visit whose density depends on them.
    Last: int
    Mean: float[]
    Factor: float[][]
}

/// The points of a rule for a gap's integral, by missed visit and point, with ln of each point's weight.
[<NoEquality; NoComparison>]
type internal GapNodes = { Scores: float[][]; LogWeights: float[] }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Gap =
    /// A subject's gaps, as the Gaussian D-vine with the same taus has them. NaN marks the normal score of a visit that
    /// was missed or is censored.
    let propose
        (chain: Chain)
        (subject: int)
        (first: int, last: int)
        (isCensored: int -> bool)
        (scores: float[])
        : Gap[] =
        let join (groups: int list list) (visit: int) : int list list =
            match groups with
            | (before :: _ as group) :: rest when visit - before <= chain.Memory -> (visit :: group) :: rest
            | _ -> [ visit ] :: groups

        let groups = [ first..last ] |> List.filter (Array.get scores >> Double.IsNaN) |> List.fold join []

        if groups.IsEmpty || chain.Memory = 0 then
            [||]
        else
            let filters =
                Lattice.residuals (last - first + 1) chain.Memory (fun tree start ->
                    chain.Partial subject tree (first + start))

            let known = scores[first..last] |> Array.map (fun z -> if Double.IsNaN z then 0.0 else z)
            let residuals = filters |> Array.map (Regression.dot known)

            let ofGroup (missed: int[]) : Gap =
                let columns = missed |> Array.map (fun visit -> filters |> Array.map (Array.item (visit - first)))

                let identity () : float[][] =
                    Array.init missed.Length (fun i -> Array.init (i + 1) (fun j -> if i = j then 1.0 else 0.0))

                // Any proposal gives the right integral, so one that rounding spoils may be replaced.
                let covariance =
                    Cholesky.factor missed.Length (fun a b -> Regression.dot columns[a] columns[b])
                    |> Option.defaultWith identity
                    |> Cholesky.inverse

                // `adapt` finds where a censored visit's score lies.
                let unlessCensored (standard: 'T[]) : 'T[] -> 'T[] =
                    Array.mapi (fun place own -> if isCensored missed[place] then standard[place] else own)

                {
                    Missed = missed
                    Censored = Array.map isCensored missed
                    Last = min last (Array.last missed + chain.Memory)
                    Mean =
                        covariance
                        |> Array.map (Regression.dot (columns |> Array.map (fun own -> -Regression.dot own residuals)))
                        |> unlessCensored (Array.zeroCreate missed.Length)
                    Factor =
                        Cholesky.factor missed.Length (fun a b -> covariance[a][b])
                        |> Option.defaultWith identity
                        |> unlessCensored (identity ())
                }

            groups |> List.rev |> List.map (List.rev >> Array.ofList >> ofGroup) |> Array.ofList

    let private fibonacci: int[] = [| 5; 8; 13; 21; 34; 55; 89; 144; 233; 377 |]

    /// How many points a subject's gaps get. Each step of effort, from 0, gives 1.6 times as many, up to a strip.
    let pointCount (effort: int) (gaps: Gap[]) : int =
        let widest = gaps |> Array.fold (fun most gap -> max most gap.Missed.Length) 0
        if widest = 0 then 1 else fibonacci[min (fibonacci.Length - 1) (effort + min 4 widest)]

    let private strides: float[] =
        Seq.initInfinite ((+) 2)
        |> Seq.filter (fun n -> seq { 2 .. n - 1 } |> Seq.forall (fun divisor -> n % divisor <> 0))
        |> Seq.filter ((<>) 5)
        |> Seq.take 200
        |> Seq.map (float >> sqrt)
        |> Seq.toArray

    /// Laplace's one point, which is exact for a Gaussian vine.
    let centre (gap: Gap) : GapNodes = {
        Scores = Array.map Array.singleton gap.Mean
        LogWeights = [| Cholesky.logDeterminant gap.Factor - 0.5 * Regression.dot gap.Mean gap.Mean |]
    }

    /// Importance sampling on a randomly shifted lattice: Fibonacci's in the first two coordinates, and Kronecker's in
    /// the others. The proposal is logistic, so that the integrand vanishes smoothly at the cube's faces.
    let nodes (stream: RandomStream) (count: int) (gap: Gap) : GapNodes =
        let size = gap.Missed.Length
        // At 0.58 the logistic is closest to the normal. Many points on few axes can afford to reach further.
        let width = 0.58 + 0.25 * log (float count) / float size ** 1.4

        let start =
            Cholesky.logDeterminant gap.Factor + float size * (log width - Constants.LogSqrt2Pi)
            - log (float count)

        let scores, logWeights = gap.Mean |> Array.map (Array.create count), Array.create count start

        for axis in 0 .. size - 1 do
            let shift = RandomStream.uniform (int64 gap.Missed[axis]) stream

            let stride =
                match axis with
                | 0 -> 1.0 / float count
                | 1 -> round (0.618034 * float count) / float count
                | _ -> strides[axis - 2]

            for point in 0 .. count - 1 do
                let u = max 1e-16 ((shift + stride * float point) % 1.0)
                let below, above = log u, log (1.0 - u)
                logWeights[point] <- logWeights[point] - below - above

                for visit in axis .. size - 1 do
                    scores[visit][point] <- scores[visit][point] + gap.Factor[visit][axis] * width * (below - above)

                logWeights[point] <- logWeights[point] - 0.5 * scores[axis][point] * scores[axis][point]

        { Scores = scores; LogWeights = logWeights }

    /// The gap with the moments of points that have these shares of its integral, if those are far from its own.
    let adapt (gap: Gap) (points: GapNodes) (shares: float[]) : Gap option =
        let size, effective = gap.Missed.Length, 1.0 / Regression.dot shares shares
        let mean = points.Scores |> Array.map (Regression.dot shares)

        let centred =
            Array.map2
                (fun own middle -> own |> Array.mapi (fun point z -> (z - middle) * sqrt shares[point]))
                points.Scores
                mean
        // Few effective points say little about a covariance.
        let trust = effective / (effective + float (size + 1))

        let covariance (a: int) (b: int) : float =
            trust * Regression.dot centred[a] centred[b]
            + (1.0 - trust) * Regression.dot gap.Factor[b] gap.Factor[a]

        let isClose (a: int) : bool =
            let variance = Regression.dot gap.Factor[a] gap.Factor[a]
            abs (mean[a] - gap.Mean[a]) < 0.2 * sqrt variance && abs (log (covariance a a / variance)) < 0.25

        if Seq.forall isClose (seq { 0 .. size - 1 }) then
            None
        else
            Cholesky.factor size covariance
            |> Option.map (fun factor -> { gap with Mean = mean; Factor = factor })
