namespace VineFunctional.Core

open System

/// A D-vine whose dependence fades with the time between visits. Visits a time t apart are given the correlation
///
///     Lasting + Passing exp (-t / Range),
///
/// and each pair has the Kendall's tau of its partial correlation in that matrix, in its tree's family. With Gaussian
/// pairs it is a mixed model with a random intercept, errors that are exponential in time, and white noise.
type internal Fading = {
    Lasting: float
    Passing: float
    Range: float
    /// A pair of each tree's family, with its rotation where tau is positive, and for a t copula its nu.
    Trees: PairCopula[]
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Fading =
    /// The most that two visits at one time can be correlated, so that each pair has a density.
    [<Literal>]
    let Strongest = 0.9999

    /// By tree and first visit. A visit without a time is uncorrelated with the others.
    let partials (fading: Fading) (trees: int) (times: float[]) : float[][] =
        fst (
            Lattice.ofCorrelation times.Length trees (fun a b ->
                let elapsed = times[b] - times[a]

                if Double.IsNaN elapsed then
                    0.0
                else
                    fading.Lasting + fading.Passing * exp (-abs elapsed / fading.Range))
        )

    let tau (partial: float) : float = 2.0 / Math.PI * asin partial

    /// The rotation of a tree's pairs where tau is negative.
    let negative (shape: PairCopula) : Rotation =
        if Family.rotates shape.Family then enum (int shape.Rotation + 90) else Rotation.None

    /// The vine of a subject with visits at these times.
    let vine (fading: Fading) (times: float[]) : Vine =
        let pairOf (shape: PairCopula) (partial: float) : PairCopula =
            let rotation = if partial < 0.0 then negative shape else shape.Rotation

            if abs partial < 1e-12 then
                PairCopula.independence
            else
                certain (PairCopula.withTau (tau partial) (PairCopula(shape.Family, shape.Parameters, rotation)))

        partials fading fading.Trees.Length times
        |> Array.mapi (fun tree -> Array.map (pairOf fading.Trees[tree]))
        |> Lattice.vine times.Length
