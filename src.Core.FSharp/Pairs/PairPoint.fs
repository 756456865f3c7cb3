namespace VineFunctional.Core

/// A pair copula's functions at one point. Each takes two values in [0, 1], and agrees with `PairValues` to the bit.
[<RequireQualifiedAccess>]
module internal PairPoint =
    let private at
        (values: float[] -> float[] -> Result<float[], VineError>)
        (first: float)
        (second: float)
        : Result<float, VineError> =
        seq {
            for argument, value in [ "first", first; "second", second ] do
                if not (value >= 0.0 && value <= 1.0) then
                    $"the {argument} argument is {show value}, outside [0, 1]"
        }
        |> requireNone ErrorKind.InvalidData
        |> Result.bind (fun () -> values [| first |] [| second |])
        |> Result.map Array.head

    /// ln c(u1, u2)
    let logDensity (pair: PairCopula) (u1: float) (u2: float) : Result<float, VineError> =
        at (PairValues.logDensity pair) u1 u2

    /// c(u1, u2)
    let density (pair: PairCopula) (u1: float) (u2: float) : Result<float, VineError> =
        logDensity pair u1 u2 |> Result.map exp

    /// C(u1, u2)
    let cdf (pair: PairCopula) (u1: float) (u2: float) : Result<float, VineError> = at (PairValues.cdf pair) u1 u2

    /// P(U2 <= u2 | U1 = u1), the derivative of C in u1.
    let h1 (pair: PairCopula) (u1: float) (u2: float) : Result<float, VineError> = at (PairValues.h1 pair) u1 u2

    /// P(U1 <= u1 | U2 = u2), the derivative of C in u2.
    let h2 (pair: PairCopula) (u1: float) (u2: float) : Result<float, VineError> = at (PairValues.h2 pair) u1 u2

    /// The u2 at which h1 (u1, u2) is `level`.
    let inverseH1 (pair: PairCopula) (u1: float) (level: float) : Result<float, VineError> =
        at (PairValues.inverseH1 pair) u1 level

    /// The u1 at which h2 (u1, u2) is `level`.
    let inverseH2 (pair: PairCopula) (level: float) (u2: float) : Result<float, VineError> =
        at (PairValues.inverseH2 pair) level u2
