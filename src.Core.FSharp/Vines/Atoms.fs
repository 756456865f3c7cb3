namespace VineFunctional.Core

open System

/// The intervals of the copula scale that each belong to a single value of a variable, in rising order: all of the
/// scale for a discrete variable, and a part of it for a point mass. Any probability inside one stands for that value.
[<NoEquality; NoComparison>]
type internal Atoms = { Lows: float[]; Highs: float[] }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Atoms =
    /// The interval (low, high] that holds u, or -1.
    let placeOf (atoms: Atoms) (u: float) : int =
        let found = Array.BinarySearch(atoms.Highs, u)
        let place = if found < 0 then ~~~found else found

        if place < atoms.Highs.Length && (u > atoms.Lows[place] || atoms.Lows[place] = 0.0) then
            place
        else
            -1

    /// Roughly the share of the normal score's variance that lies within the intervals, where their values hide it.
    let hidden (atoms: Atoms) : float =
        let score (u: float) : float =
            MathNet.Numerics.Distributions.Normal.InvCDF(0.0, 1.0, Math.Clamp(u, 1e-15, 1.0 - 1e-15))

        (atoms.Lows, atoms.Highs)
        ||> Array.map2 (fun low high ->
            (high - low) * pown (score (0.9 * high + 0.1 * low) - score (0.1 * high + 0.9 * low)) 2 / 7.0)
        |> Array.sum

    /// Each row's interval. A row outside them all keeps its probability, with all its digits, at both ends.
    let cells (atoms: Atoms) (u: Prob) : Cell =
        let places = Strip.toArray u.Value |> Array.map (placeOf atoms)

        let side (ends: float[]) : Prob =
            let found = Strip.init places.Length (fun row -> if places[row] < 0 then 0.5 else ends[places[row]])

            if Array.contains -1 places then
                let marks = Strip.init places.Length (fun row -> float places[row])
                Prob.ofLogit (ifBelow marks 0.0 u.Logit (Prob.ofUniform found).Logit)
            else
                Prob.ofUniform found

        if Array.max places < 0 then
            { Upper = u; Lower = None }
        else
            { Upper = side atoms.Highs; Lower = Some(side atoms.Lows) }
