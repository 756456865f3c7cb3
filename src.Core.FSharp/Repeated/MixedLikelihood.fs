/// The likelihood of a linear model whose errors have one variance and a correlation matrix over the visits.
/// Subjects with the same visits share their cross products, so a fit reads the data once.
module internal VineFunctional.Core.MixedLikelihood

open System
open MathNet.Numerics.LinearAlgebra

/// `Sums` holds, for each two of the pattern's visits, the sum over subjects of the outer product of their rows.
[<NoEquality; NoComparison>]
type Pattern = { Visits: int[]; Subjects: float; Sums: float[] }

[<NoEquality; NoComparison>]
type Summary = {
    Scaling: Standardised
    Patterns: Pattern[]
    Observations: float
    Subjects: float
    VisitCount: int
}

let summarise (panel: Panel) : Summary =
    let all = Panel.observations panel
    let scaling = Regression.standardise all
    let block = scaling.Scales.Length * scaling.Scales.Length

    let present (visits: Visit option[]) : int list = [
        for visit in 0 .. visits.Length - 1 do
            if (Panel.observed visits[visit]).IsSome then
                visit
    ]

    let ofGroup (visits: int list, subjects: Visit option[][]) : Pattern =
        let sums = Array.zeroCreate (visits.Length * visits.Length * block)

        for subject in subjects do
            let rows = subject |> Array.choose Panel.observed |> Array.map (Regression.row scaling)

            for a in 0 .. rows.Length - 1 do
                for b in 0..a do
                    Regression.accumulate sums ((a * rows.Length + b) * block) rows[a] rows[b]

        { Visits = Array.ofList visits; Subjects = float subjects.Length; Sums = sums }

    let patterns = panel |> Array.groupBy present |> Array.filter (fst >> List.isEmpty >> not) |> Array.map ofGroup

    {
        Scaling = scaling
        Patterns = patterns
        Observations = float all.Length
        Subjects = patterns |> Array.sumBy _.Subjects
        VisitCount = panel[0].Length
    }

/// The best coefficients and variance for a correlation matrix, on the data's scale.
[<NoEquality; NoComparison>]
type Profile = {
    LogLikelihood: float
    Margins: Regression
    /// The derivative of the log-likelihood in each entry of the matrix.
    Gradient: Matrix<float>
}

/// `columns` are those of the design to use. None when the matrix is not positive definite.
let profile (summary: Summary) (columns: int[]) (correlation: Matrix<float>) : Profile option =
    let size = summary.Scaling.Scales.Length
    let block = size * size

    let invert (pattern: Pattern) : Matrix<float> * float =
        let m = pattern.Visits.Length

        let factor =
            Matrix<float>.Build.Dense(m, m, fun a b -> correlation[pattern.Visits[a], pattern.Visits[b]]).Cholesky()

        factor.Solve(Matrix<float>.Build.DenseIdentity m), pattern.Subjects * factor.DeterminantLn

    try
        let inverses, determinants = Array.unzip (Array.map invert summary.Patterns)
        let half = Array.zeroCreate<float> block

        for pattern, inverse in Array.zip summary.Patterns inverses do
            for a in 0 .. pattern.Visits.Length - 1 do
                for b in 0..a do
                    let weight, offset =
                        (if a = b then 0.5 else 1.0) * inverse[a, b], (a * pattern.Visits.Length + b) * block

                    for entry in 0 .. block - 1 do
                        half[entry] <- half[entry] + weight * pattern.Sums[offset + entry]

        let cross = Matrix<float>.Build.Dense(size, size, fun i j -> half[i * size + j] + half[j * size + i])
        let solved, residual = Regression.solve cross columns (size - 1)
        let variance = residual / summary.Observations
        let contrast = Array.init size (fun column -> if column = size - 1 then 1.0 else 0.0)
        columns |> Array.iteri (fun index column -> contrast[column] <- -solved[index])
        let outer = Array.init block (fun entry -> contrast[entry / size] * contrast[entry % size])
        let gradient = Matrix<float>.Build.Dense(summary.VisitCount, summary.VisitCount)

        for pattern, inverse in Array.zip summary.Patterns inverses do
            let m = pattern.Visits.Length

            let residuals =
                Matrix<float>
                    .Build.Dense(
                        m,
                        m,
                        fun a b -> Regression.dot outer (Array.sub pattern.Sums ((max a b * m + min a b) * block) block)
                    )

            let own = inverse * residuals * inverse / variance - pattern.Subjects * inverse

            for a in 0 .. m - 1 do
                for b in 0 .. m - 1 do
                    gradient[pattern.Visits[a], pattern.Visits[b]] <-
                        gradient[pattern.Visits[a], pattern.Visits[b]] + 0.5 * own[a, b]

        let deviation = Array.last summary.Scaling.Scales * sqrt variance

        let logLikelihood =
            -0.5
            * (summary.Observations * (log (2.0 * Math.PI * deviation * deviation) + 1.0) + Array.sum determinants)

        let margins = {
            Coefficients = Regression.restore summary.Scaling (Array.map (~-) contrast[.. size - 2])
            Dispersion = deviation
        }

        if Double.IsFinite logLikelihood then
            Some { LogLikelihood = logLikelihood; Margins = margins; Gradient = gradient }
        else
            None
    with :? ArgumentException ->
        None
