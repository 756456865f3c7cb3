/// The likelihood of a linear mixed model, and its gradient. Subjects with the same covariance matrix are pooled, so a
/// fit to a schedule reads the data once.
module internal VineFunctional.Core.MixedLikelihood

open System
open MathNet.Numerics.LinearAlgebra

/// Subjects with one covariance matrix. A row is a subject's standardised observations, one after the other. Many
/// subjects are replaced by fewer rows with the same cross products.
[<NoEquality; NoComparison>]
type Pattern = { Places: int[]; Visits: Visit[]; Subjects: float; Rows: float[][] }

[<NoEquality; NoComparison>]
type Summary = {
    Scaling: Standardised
    Patterns: Pattern[]
    Observations: float
    Subjects: float
    VisitCount: int
}

/// The triangle of the rows' QR decomposition, by Givens rotations.
let private compress (rows: float[][]) : float[][] =
    let size = rows[0].Length
    let triangle = Array.init size (fun _ -> Array.zeroCreate<float> size)

    for row in Array.map Array.copy rows do
        for i in 0 .. size - 1 do
            let top = triangle[i]

            // Steady covariates repeat along a row, and leave only rounding here.
            if abs row[i] > 1e-13 then
                let length = sqrt (top[i] * top[i] + row[i] * row[i])
                let cosine, sine = top[i] / length, row[i] / length

                for j in i .. size - 1 do
                    let above = top[j]
                    top[j] <- cosine * above + sine * row[j]
                    row[j] <- cosine * row[j] - sine * above

    triangle |> Array.filter (Array.exists ((<>) 0.0))

let private pooled (scaling: Standardised) (subjects: Visit option[][]) : Pattern =
    let places = Panel.present subjects[0]
    let rows = subjects |> Array.map (Array.choose Panel.observed >> Array.collect (Regression.row scaling))

    {
        Places = places
        Visits = places |> Array.map (fun place -> subjects[0].[place].Value)
        Subjects = float subjects.Length
        Rows = if rows.Length > rows[0].Length then compress rows else rows
    }

let private ofPatterns (scaling: Standardised) (visits: int) (patterns: Pattern[]) : Summary = {
    Scaling = scaling
    Patterns = patterns
    Observations = patterns |> Array.sumBy (fun own -> own.Subjects * float own.Places.Length)
    Subjects = patterns |> Array.sumBy _.Subjects
    VisitCount = visits
}

/// `slopes` are the design's columns with a random effect, and `usesTime` says whether the covariance reads the times.
let summarise (slopes: int[]) (usesTime: bool) (panel: Panel) : Summary =
    let scaling = Regression.standardise (Panel.observations panel)

    let key (visits: Visit option[]) : float list = [
        for place in Panel.present visits do
            float place
            yield! Array.map (Array.get visits[place].Value.Design.Value) slopes

            if usesTime then
                visits[place].Value.Time
    ]

    panel
    |> Array.filter (fun visits -> Panel.reach visits > 0)
    |> Array.groupBy key
    |> Array.map (snd >> pooled scaling)
    |> ofPatterns scaling panel[0].Length

/// One subject's part of a summary.
let ofSubject (whole: Summary) (visits: Visit option[]) : Summary =
    ofPatterns whole.Scaling whole.VisitCount [| pooled whole.Scaling [| visits |] |]

/// The numbers in which `Profile.Gradient` is taken: D, ln of each visit's scale, the exponent, and then either ln of
/// the range and the noise, or the errors' correlation between each two visits.
let flatten (visits: int) (spread: Spread, serial: Serial) : float[] = [|
    yield! Array.concat spread.Effects

    match spread.Scale with
    | ErrorScale.ByVisit scales -> yield! Array.append (Array.map log scales) [| 0.0 |]
    | ErrorScale.Power(_, exponent) -> yield! Array.append (Array.zeroCreate visits) [| exponent |]
    | ErrorScale.Constant -> yield! Array.zeroCreate (visits + 1)

    match serial with
    | Serial.ByTime(range, noise) -> yield! [| log range; noise |]
    | _ ->
        yield!
            Array.init (visits * visits) (fun entry ->
                Covariance.errorCorrelation serial (entry / visits) (entry % visits) 0.0)
|]

/// Adds a pattern's part of the gradient, from the derivative in each entry of its covariance matrix.
let private addGradient
    (visits: int)
    (spread: Spread, serial: Serial)
    (pattern: Pattern)
    (byEntry: float[][])
    (sums: float[])
    : unit =
    let q, places = spread.Random.Length, pattern.Places
    let exponentAt = q * q + visits
    let scales = Array.map2 (Covariance.scale spread) places pattern.Visits
    let add (index: int) (value: float) : unit = sums[index] <- sums[index] + value

    for a in 0 .. places.Length - 1 do
        let first = pattern.Visits[a]
        let mutable byScale = 0.0

        for b in 0 .. places.Length - 1 do
            let second, slope = pattern.Visits[b], byEntry[a][b]
            let elapsed, scaled = abs (first.Time - second.Time), slope * scales[a] * scales[b]
            let error = scaled * Covariance.errorCorrelation serial places[a] places[b] elapsed
            byScale <- byScale + 2.0 * error

            for i in 0 .. q - 1 do
                for j in 0 .. q - 1 do
                    add
                        (i * q + j)
                        (slope * first.Design.Value[spread.Random[i]] * second.Design.Value[spread.Random[j]])

            match serial with
            | Serial.ByTime _ when a = b -> ()
            | Serial.ByTime(range, _) ->
                add (exponentAt + 1) (error * elapsed / range)
                add (exponentAt + 2) (-scaled * exp (-elapsed / range))
            | _ -> add (exponentAt + 1 + places[a] * visits + places[b]) scaled

        match spread.Scale with
        | ErrorScale.Power(origin, _) -> add exponentAt (byScale * log (1.0 + (first.Time - origin)))
        | _ -> add (q * q + places[a]) byScale

/// Adds a subject's Z' W Z, where the rows of Z are its observations.
let private addCross (size: int) (weights: float[][]) (row: float[]) (sums: float[]) : unit =
    let weighted = Array.zeroCreate<float> size

    for a in 0 .. weights.Length - 1 do
        let own = weights[a]

        for i in 0 .. size - 1 do
            let mutable total = 0.0

            for b in 0 .. own.Length - 1 do
                total <- total + own[b] * row[b * size + i]

            weighted[i] <- total

        for i in 0 .. size - 1 do
            for j in 0 .. size - 1 do
                sums[i * size + j] <- sums[i * size + j] + row[a * size + i] * weighted[j]

/// W (sum of r r') W / (2 sigma^2) - n W / 2, for the subjects' residuals r.
let private slopesOf (contrast: float[]) (variance: float) (pattern: Pattern) (weights: float[][]) : float[][] =
    let slopes = weights |> Array.map (Array.map ((*) (-0.5 * pattern.Subjects)))
    let residuals, pulls = Array.zeroCreate<float> weights.Length, Array.zeroCreate<float> weights.Length

    for row in pattern.Rows do
        for a in 0 .. weights.Length - 1 do
            residuals[a] <- 0.0

            for i in 0 .. contrast.Length - 1 do
                residuals[a] <- residuals[a] + contrast[i] * row[a * contrast.Length + i]

        for a in 0 .. weights.Length - 1 do
            pulls[a] <- Regression.dot weights[a] residuals

        for a in 0 .. weights.Length - 1 do
            let target, pull = slopes[a], 0.5 * pulls[a] / variance

            for b in 0 .. target.Length - 1 do
                target[b] <- target[b] + pull * pulls[b]

    slopes

[<NoEquality; NoComparison>]
type Profile = {
    LogLikelihood: float
    /// The standardised coefficients of the columns in use, and then ln of the standardised sigma.
    Point: float[]
    /// The derivatives in those.
    PointGradient: float[]
    /// The derivatives in the numbers of `flatten`.
    Gradient: float[]
    /// X' V^-1 X, the information about the standardised coefficients.
    Information: Matrix<float>
    /// The least share of a response's variance that the subject's other responses leave.
    Slack: float
}

/// The likelihood at a `Point`, or else at the best one. `columns` are those of the design to use. None when a
/// covariance matrix is not positive definite.
let profile (summary: Summary) (columns: int[]) (given: float[] option) (covariance: Spread * Serial) : Profile option =
    let size = summary.Scaling.Scales.Length

    let entries =
        summary.Patterns
        |> Array.map (fun own -> Covariance.between (fst covariance) (snd covariance) own.Places own.Visits)

    let factors = Array.map2 (fun (own: Pattern) -> Cholesky.factor own.Places.Length) summary.Patterns entries

    if Array.exists Option.isNone factors then
        None
    else
        let inverses = factors |> Array.map (Option.get >> Cholesky.inverse)
        let sums = Array.zeroCreate<float>(size * size)

        for pattern, inverse in Array.zip summary.Patterns inverses do
            for row in pattern.Rows do
                addCross size inverse row sums

        let cross = Matrix<float>.Build.Dense(size, size, sums)

        let point =
            given
            |> Option.defaultWith (fun () ->
                let solved, residual = Regression.solve cross columns (size - 1)
                Array.append solved [| 0.5 * log (residual / summary.Observations) |])

        let contrast = Array.init size (fun column -> if column = size - 1 then 1.0 else 0.0)
        columns |> Array.iteri (fun index column -> contrast[column] <- -point[index])
        let variance = exp (2.0 * Array.last point)
        let pulls = (cross * Vector<float>.Build.Dense contrast / variance).ToArray()
        let squares = Regression.dot pulls contrast
        let gradient = Array.zeroCreate (flatten summary.VisitCount covariance).Length

        for pattern, inverse in Array.zip summary.Patterns inverses do
            addGradient summary.VisitCount covariance pattern (slopesOf contrast variance pattern inverse) gradient

        let determinants =
            Array.map2
                (fun (own: Pattern) factor -> own.Subjects * Cholesky.logDeterminant (Option.get factor))
                summary.Patterns
                factors

        let logScale = log (Array.last summary.Scaling.Scales) + Array.last point + 0.5 * log (2.0 * Math.PI)

        Some {
            LogLikelihood = -summary.Observations * logScale - Array.sum determinants - 0.5 * squares
            Point = point
            PointGradient = Array.append (Array.map (Array.get pulls) columns) [| squares - summary.Observations |]
            Gradient = gradient
            Information =
                Matrix<float>
                    .Build.Dense(columns.Length, columns.Length, fun i j -> cross[columns[i], columns[j]] / variance)
            Slack =
                Array.map2
                    (fun entry (inverse: float[][]) ->
                        inverse |> Array.mapi (fun a row -> 1.0 / (row[a] * entry a a)) |> Array.min)
                    entries
                    inverses
                |> Array.min
        }
        |> Option.filter (fun found -> Double.IsFinite(found.LogLikelihood + Array.sum gradient))

/// The coefficients and sigma of a `Point`, on the data's scale.
let regression (scaling: Standardised) (columns: int[]) (point: float[]) : Regression =
    let coefficients = Array.zeroCreate (scaling.Scales.Length - 1)
    columns |> Array.iteri (fun index column -> coefficients[column] <- point[index])

    {
        Coefficients = Regression.restore scaling coefficients
        Dispersion = Array.last scaling.Scales * exp point[columns.Length]
    }
