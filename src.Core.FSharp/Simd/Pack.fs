namespace VineFunctional.Core

open System.Runtime.CompilerServices
open System.Runtime.Intrinsics

/// Eight doubles: one register with AVX-512, two with AVX2, four with NEON.
type internal Pack = Vector512<float>

/// exp and log on one pack. .NET's own expm1 and log1p on vectors lose their precision near 0.
[<RequireQualifiedAccess>]
module internal Pack =
    let inline splat (value: float) : Pack = Vector512.Create value
    let inline load (values: float[]) (start: int) : Pack = Vector512.Create<float>(values, start)
    let inline fma (a: Pack) (b: Pack) (c: Pack) : Pack = Vector512.MultiplyAddEstimate(a, b, c)

    let inline ifLess (a: Pack) (b: Pack) (yes: Pack) (no: Pack) : Pack =
        Vector512.ConditionalSelect(Vector512.LessThan(a, b), yes, no)

    /// A NaN in `x` stays a NaN.
    let inline atLeast (bound: Pack) (x: Pack) : Pack = Vector512.MaxNative(bound, x)
    let inline atMost (bound: Pack) (x: Pack) : Pack = Vector512.MinNative(bound, x)

    let inline private bits (x: Pack) : Vector512<uint64> = Vector512.AsUInt64 x
    let inline private ofBits (x: Vector512<uint64>) : Pack = Vector512.AsDouble x
    let inline private line (x: Pack) (c0: float) (c1: float) : Pack = fma x (splat c1) (splat c0)

    /// Adding this rounds to a whole number, and leaves that number plus the exponent bias in the low bits.
    [<Literal>]
    let private Rounder = 6755399441056767.0

    [<Literal>]
    let private Ln2High = 0.6931471803691238

    [<Literal>]
    let private Ln2Low = 1.9082149292705877e-10

    let inline private powerOfTwo (rounded: Pack) : Pack = ofBits (Vector512.ShiftLeft(bits rounded, 52))
    let inline private roundedLog2 (x: Pack) : Pack = fma x (splat 1.4426950408889634) (splat Rounder)

    /// expm1 (x - k ln 2), by Taylor's series to degree 13, grouped to keep the dependency chain short.
    let inline private reducedExpm1 (x: Pack) (k: Pack) : Pack =
        let r = fma k (splat -Ln2Low) (fma k (splat -Ln2High) x)
        let r2 = r * r
        let r4 = r2 * r2
        let low = fma r2 (line r (1.0 / 24.0) (1.0 / 120.0)) (line r 0.5 (1.0 / 6.0))
        let middle = fma r2 (line r (1.0 / 40320.0) (1.0 / 362880.0)) (line r (1.0 / 720.0) (1.0 / 5040.0))

        let high =
            fma r2 (line r (1.0 / 479001600.0) (1.0 / 6227020800.0)) (line r (1.0 / 3628800.0) (1.0 / 39916800.0))

        fma r2 (fma r4 (fma r4 high middle) low) r

    let inline exp (value: Pack) : Pack =
        let x = value |> atLeast (splat -746.0) |> atMost (splat 710.0)
        let k = roundedLog2 x - splat Rounder
        // Two factors, so that subnormal results and overflow come out right.
        let half = fma k (splat 0.5) (splat Rounder)
        let first = powerOfTwo half
        let second = powerOfTwo (k - (half - splat Rounder) + splat Rounder)
        fma (reducedExpm1 x k) first first * second

    let inline expm1 (value: Pack) : Pack =
        let x = value |> atLeast (splat -60.0) |> atMost (splat 710.0)
        let rounded = roundedLog2 x
        let halfScale = powerOfTwo (rounded - splat 1.0)
        let half = fma (reducedExpm1 x (rounded - splat Rounder)) halfScale (halfScale - splat 0.5)
        half + half

    [<MethodImpl(MethodImplOptions.NoInlining)>]
    let unusualLog (x: Pack) : Pack = Vector512.Log x

    /// ln x, given both x and x - 1: near 1 the second is used, and elsewhere the first.
    let inline logEither (x: Pack) (lessOne: Pack) : Pack =
        let rootHalf = Vector512.Create 0x3FE6A09E667F3BCDUL
        let shifted = bits x + (Vector512.Create 0x3FF0000000000000UL - rootHalf)
        let exponent = Vector512.ShiftRightLogical(shifted, 52) ||| Vector512.Create 0x4330000000000000UL
        let k = ofBits exponent - splat 4503599627371519.0
        let mantissa = ofBits ((shifted &&& Vector512.Create 0x000FFFFFFFFFFFFFUL) + rootHalf)
        let f = Vector512.ConditionalSelect(Vector512.Equals(k, Pack.Zero), lessOne, mantissa - splat 1.0)
        // ln (1 + f) = 2 atanh s
        let s = f / (f + splat 2.0)
        let z = s * s
        let z2 = z * z
        let z4 = z2 * z2
        let low = fma z2 (line z (2.0 / 7.0) (2.0 / 9.0)) (line z (2.0 / 3.0) (2.0 / 5.0))
        let high = fma z2 (line z (2.0 / 15.0) (2.0 / 17.0)) (line z (2.0 / 11.0) (2.0 / 13.0))
        let series = fma z4 (fma z4 (splat (2.0 / 19.0)) high) low
        let value = fma k (splat 0.6931471805599453) (fma s (fma z series -f) f)
        // Positive normal numbers are one range of bit patterns.
        let offset = bits x - Vector512.Create 0x0010000000000000UL
        let range = Vector512.Create 0x7FE0000000000000UL

        if Vector512.LessThanAll(offset, range) then
            value
        else
            Vector512.ConditionalSelect(ofBits (Vector512.LessThan(offset, range)), value, unusualLog x)

    let inline log (x: Pack) : Pack = logEither x (x - splat 1.0)
    let inline log1p (x: Pack) : Pack = logEither (x + splat 1.0) x
