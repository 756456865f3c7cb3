namespace VineFunctional.Core

/// What chooses a pair's family or a margin's model.
[<RequireQualifiedAccess>]
type Criterion =
    /// -2 ln L + 2 p
    | Aic
    /// -2 ln L + p ln n
    | Bic
    /// -2 ln L
    | LogLikelihood
    /// BIC with a prior that favours independence in later trees (Nagler, Bumann and Czado 2019).
    | Mbicv

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Criterion =
    let codec: Codec<Criterion> =
        Wire.choice [ Criterion.Aic; Criterion.Bic; Criterion.LogLikelihood; Criterion.Mbicv ]
