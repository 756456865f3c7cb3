namespace VineFunctional.Core

open System.Runtime.CompilerServices
open System.Runtime.Intrinsics

/// Elementary functions on lanes. Those on the log scale neither overflow nor underflow.
[<AutoOpen>]
module internal LaneMath =
    [<Literal>]
    let Ln2 = 0.6931471805599453

    /// Below this, exp x vanishes beside 1.
    [<Literal>]
    let Negligible = -37.0

    let constant (value: float) : Lanes = Loop.constant value

    [<MethodImpl(Loop.Hot)>]
    let expm1 (x: Lanes) : Lanes = Loop.map Pack.expm1 x

    [<MethodImpl(Loop.Hot)>]
    let log1p (x: Lanes) : Lanes = Loop.map Pack.log1p x

    /// ln x from x and x - 1, using whichever is the more precise.
    [<MethodImpl(Loop.Hot)>]
    let logEither (x: Lanes) (lessOne: Lanes) : Lanes = Loop.map2 Pack.logEither x lessOne

    /// a b + c
    [<MethodImpl(Loop.Hot)>]
    let fma (a: Lanes) (b: Lanes) (c: Lanes) : Lanes = Loop.map3 Pack.fma a b c

    [<MethodImpl(Loop.Hot)>]
    let larger (a: Lanes) (b: Lanes) : Lanes = Loop.map2 Pack.atLeast a b

    [<MethodImpl(Loop.Hot)>]
    let smaller (a: Lanes) (b: Lanes) : Lanes = Loop.map2 Pack.atMost a b

    [<MethodImpl(Loop.Hot)>]
    let withSignOf (sign: Lanes) (size: Lanes) : Lanes = Loop.map2 (fun s x -> Vector512.CopySign(x, s)) sign size

    /// `yes` in the rows where x < bound, and `no` in the others, NaN included.
    [<MethodImpl(Loop.Hot)>]
    let ifBelow (x: Lanes) (bound: float) (yes: Lanes) (no: Lanes) : Lanes =
        let limit = Pack.splat bound
        Loop.map3 (fun value a b -> Pack.ifLess value limit a b) x yes no

    let ifAbove (x: Lanes) (bound: float) (yes: Lanes) (no: Lanes) : Lanes = ifBelow -x -bound yes no

    /// -|a - b|, and 0 where the two are the same infinity.
    [<MethodImpl(Loop.Hot)>]
    let private negatedGap (a: Lanes) (b: Lanes) : Lanes =
        Loop.map2 (fun x y -> Vector512.AndNot(-Vector512.Abs(x - y), Vector512.Equals(x, y))) a b

    /// ln (exp a + exp b)
    let logAddExp (a: Lanes) (b: Lanes) : Lanes = larger a b + log1p (exp (negatedGap a b))

    /// ln (1 + exp x)
    let softplus (x: Lanes) : Lanes = logAddExp (constant 0.0) x

    /// ln (1 - exp x), for x <= 0
    let log1mexp (x: Lanes) : Lanes = logEither -(expm1 x) -(exp x)

    /// ln (ln (1 + exp x))
    let logSoftplus (x: Lanes) : Lanes = ifBelow x Negligible x (log (softplus x))

    /// ln (exp (exp x) - 1), the inverse of `logSoftplus`.
    let logExpm1Exp (x: Lanes) : Lanes =
        let inner = exp x
        ifBelow x Negligible x (inner + log -(expm1 -inner))

    /// (1 - exp -x) / x for x >= 0, which is 1 at 0.
    let decayRatio (x: Lanes) : Lanes =
        let negated = -x
        ifBelow x 1e-200 (constant 1.0) (expm1 negated / negated)

    /// The polynomial with these coefficients, lowest first, of which there are an even number.
    [<MethodImpl(Loop.Hot)>]
    let polynomial (coefficients: float[]) (x: Lanes) : Lanes =
        x
        |> Loop.map (fun t ->
            let square = t * t
            let mutable even = Pack.Zero
            let mutable odd = Pack.Zero
            let mutable index = coefficients.Length - 2

            while index >= 0 do
                even <- Pack.fma even square (Pack.splat coefficients[index])
                odd <- Pack.fma odd square (Pack.splat coefficients[index + 1])
                index <- index - 2

            Pack.fma odd t even)

/// The same precision for single numbers, as used when a formula's constants are set up.
[<RequireQualifiedAccess>]
module internal Scalar =
    let log1p (x: float) : float =
        let sum = 1.0 + x

        if sum = 1.0 then x
        elif x > 1e16 then log x
        else log sum * x / (sum - 1.0)

    let expm1 (x: float) : float =
        let power = exp x

        if power = 1.0 then x
        elif abs x > 1.0 then power - 1.0
        else (power - 1.0) * x / log power
