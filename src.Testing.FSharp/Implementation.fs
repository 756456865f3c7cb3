namespace VineFunctional.Testing

open VineFunctional.Core

/// The code under test. Start from `Implementation.library`, and put your own functions in with `with`.
[<NoEquality; NoComparison>]
type Implementation = {
    /// C(u1, u2).
    Cdf: PairCopula -> float -> float -> float
    /// ln c(u1, u2).
    LogDensity: PairCopula -> float -> float -> float
    /// P(U2 <= u2 | U1 = u1), from u1 and u2.
    H1: PairCopula -> float -> float -> float
    /// P(U1 <= u1 | U2 = u2), from u1 and u2.
    H2: PairCopula -> float -> float -> float
    /// The u2 at which H1 has a level, from u1 and the level.
    InverseH1: PairCopula -> float -> float -> float
    /// The u1 at which H2 has a level, from the level and u2.
    InverseH2: PairCopula -> float -> float -> float
    /// A vine's log density in each row.
    LogDensities: Vine -> CopulaData -> float[]
    /// The Rosenblatt transform.
    Rosenblatt: Vine -> CopulaData -> CopulaData
    /// The inverse of the Rosenblatt transform.
    InverseRosenblatt: Vine -> CopulaData -> CopulaData
    /// Draws, from the number of rows and a seed.
    Simulate: Vine -> int -> int64 -> CopulaData
    /// Writes a vine to a file's text, and reads it again.
    WriteAndRead: Vine -> Vine
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Implementation =
    let private scalar
        (formula: PairCopula -> float[] -> float[] -> Result<float[], VineError>)
        (pair: PairCopula)
        (first: float)
        (second: float)
        : float =
        formula pair [| first |] [| second |] |> orThrow |> Array.head

    /// This library's own functions.
    let library: Implementation = {
        Cdf = scalar PairValues.cdf
        LogDensity = scalar PairValues.logDensity
        H1 = scalar PairValues.h1
        H2 = scalar PairValues.h2
        InverseH1 = scalar PairValues.inverseH1
        InverseH2 = scalar PairValues.inverseH2
        LogDensities = fun vine -> Evaluation.logDensities Execution.defaults vine >> orThrow
        Rosenblatt = fun vine -> Evaluation.rosenblatt Execution.defaults vine >> orThrow
        InverseRosenblatt = fun vine -> Evaluation.inverseRosenblatt Execution.defaults vine >> orThrow
        Simulate = drawRows
        WriteAndRead = JointModel.ofVine >> ModelFile.write >> ModelFile.read >> orThrow >> _.Vine
    }
