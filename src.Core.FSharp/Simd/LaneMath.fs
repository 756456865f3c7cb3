namespace VineFunctional.Core

open System.Runtime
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

    /// Below this size of a logarithm, a product of two such numbers neither overflows nor underflows.
    [<Literal>]
    let Ordinary = 300.0

    let constant (value: float) : Lanes = Loop.constant value

    let expm1 (x: Lanes) : Lanes = Elementary.expm1 x
    let log1p (x: Lanes) : Lanes = Elementary.log1p x

    /// ln x from x and x - 1, using whichever is the more precise.
    let logEither (x: Lanes) (lessOne: Lanes) : Lanes = Elementary.logEither x lessOne

    /// a b + c
    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let fma (a: Lanes) (b: Lanes) (c: Lanes) : Lanes = Loop.map3 Pack.fma a b c

    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let larger (a: Lanes) (b: Lanes) : Lanes = Loop.map2 Pack.atLeast a b

    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let smaller (a: Lanes) (b: Lanes) : Lanes = Loop.map2 Pack.atMost a b

    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let withSignOf (sign: Lanes) (size: Lanes) : Lanes = Loop.map2 (fun s x -> Vector512.CopySign(x, s)) sign size

    /// `yes` in the rows where x < bound, and `no` in the others, NaN included.
    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let ifBelow (x: Lanes) (bound: float) (yes: Lanes) (no: Lanes) : Lanes =
        let limit = Pack.splat bound
        Loop.map3 (fun value a b -> Pack.ifLess value limit a b) x yes no

    /// `yes` in the rows where x > bound, and `no` in the others, NaN included.
    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let ifAbove (x: Lanes) (bound: float) (yes: Lanes) (no: Lanes) : Lanes =
        let limit = Pack.splat bound
        Loop.map3 (fun value a b -> Pack.ifLess limit value a b) x yes no

    /// Whether |x| < bound in every row, so that none is NaN either.
    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let allWithin (bound: float) (x: Lanes) : bool =
        let limit, size, source = Pack.splat bound, Loop.bytes x.Count, x.Address
        let mutable holds = Pack.AllBitsSet
        let mutable at = 0n

        while at < size do
            holds <- holds &&& Vector512.LessThan(Vector512.Abs(Loop.load (source + at)), limit)
            at <- at + 64n

        Vector512.ExtractMostSignificantBits holds = 0xFFUL

    /// `plain` in the rows where |size| < bound, and in the others `careful`, which costs nothing if there are none.
    let inline unlessBeyond
        (bound: float)
        (size: Lanes)
        (plain: Lanes)
        ([<InlineIfLambda>] careful: unit -> Lanes)
        : Lanes =
        if allWithin bound size then plain else ifBelow (abs size) bound plain (careful ())

    /// ln (exp a + exp b)
    let logAddExp (a: Lanes) (b: Lanes) : Lanes = Elementary.logAddExp a b

    /// ln (1 + exp x)
    let softplus (x: Lanes) : Lanes = logAddExp (constant 0.0) x

    /// ln (1 - exp x), for x <= 0
    let log1mexp (x: Lanes) : Lanes =
        let struct (power, lessOne) = Elementary.expAndExpm1 x
        logEither -lessOne -power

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

    /// The polynomial in slope x + intercept with these coefficients, lowest first. Their number is even.
    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let polynomialOfLine (coefficients: float[]) (slope: float) (intercept: float) (x: Lanes) : Lanes =
        let size, source = Loop.bytes x.Count, x.Address
        let target = Scratch.Take size
        let mutable at = 0n

        // Two packs at a time, so that four sums do not wait for each other.
        while at < size do
            let next = if at + 64n < size then at + 64n else at
            let s = Pack.fma (Loop.load (source + at)) (Pack.splat slope) (Pack.splat intercept)
            let t = Pack.fma (Loop.load (source + next)) (Pack.splat slope) (Pack.splat intercept)
            let squareS, squareT = s * s, t * t
            let mutable index = coefficients.Length - 2
            let mutable evenS = Pack.splat coefficients[index]
            let mutable oddS = Pack.splat coefficients[index + 1]
            let mutable evenT = evenS
            let mutable oddT = oddS

            while index > 0 do
                index <- index - 2
                let even, odd = Pack.splat coefficients[index], Pack.splat coefficients[index + 1]
                evenS <- Pack.fma evenS squareS even
                oddS <- Pack.fma oddS squareS odd
                evenT <- Pack.fma evenT squareT even
                oddT <- Pack.fma oddT squareT odd

            Loop.store (target + at) (Pack.fma oddS s evenS)
            Loop.store (target + next) (Pack.fma oddT t evenT)
            at <- at + 128n

        Lanes(target, x.Count)

    let polynomial (coefficients: float[]) (x: Lanes) : Lanes = polynomialOfLine coefficients 1.0 0.0 x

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
