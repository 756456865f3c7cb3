namespace VineFunctional.Core

open System.Runtime.Intrinsics

/// Eight doubles: one register with AVX-512, two with AVX2, four with NEON.
type internal Pack = Vector512<float>

/// The steps of exp and log on one pack. .NET's own expm1 and log1p on vectors lose their precision near 0.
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

    /// Within this, exp x and its power of two are normal numbers.
    [<Literal>]
    let ExpReach = 700.0

    let inline powerOfTwo (rounded: Pack) : Pack = ofBits (Vector512.ShiftLeft(bits rounded, 52))
    let inline roundedLog2 (x: Pack) : Pack = fma x (splat 1.4426950408889634) (splat Rounder)

    /// x - k ln 2, for the k of `roundedLog2`.
    let inline remainder (x: Pack) (rounded: Pack) : Pack =
        let k = rounded - splat Rounder
        fma k (splat -Ln2Low) (fma k (splat -Ln2High) x)

    let inline private quartic (x: Pack) (c0: float, c1: float, c2: float, c3: float, c4: float) : Pack =
        fma (fma (fma (line x c3 c4) x (splat c2)) x (splat c1)) x (splat c0)

    /// expm1 of a remainder. Its polynomial, like that of `wideLog1p`, interpolates at Chebyshev nodes. The even and odd
    /// terms are summed apart to keep the dependency chain short.
    let inline smallExpm1 (r: Pack) : Pack =
        let r2 = r * r

        let even =
            quartic
                r2
                (0.5000000000000001,
                 0.04166666666662413,
                 0.0013888888917213717,
                 2.4801521295954376e-5,
                 2.7620088445409746e-7)

        let odd =
            quartic
                r2
                (0.16666666666666669,
                 0.008333333333330062,
                 1.9841269863053618e-4,
                 2.7557268459997064e-6,
                 2.510038549551032e-8)

        fma r2 (fma odd r even) r

    /// exp of any number, with the bits of the quicker loops within `ExpReach`.
    let inline exp (value: Pack) : Pack =
        let x = value |> atLeast (splat -746.0) |> atMost (splat 710.0)
        let rounded = roundedLog2 x
        // Two factors, so that subnormal results and overflow come out right.
        let half = fma (rounded - splat Rounder) (splat 0.5) (splat Rounder)
        let first = powerOfTwo half
        fma (smallExpm1 (remainder x rounded)) first first * powerOfTwo (rounded - (half - splat Rounder))

    /// The same for expm1.
    let inline expm1 (value: Pack) : Pack =
        let x = value |> atLeast (splat -60.0) |> atMost (splat 710.0)
        let rounded = roundedLog2 x
        let halfScale = powerOfTwo (rounded - splat 1.0)
        let half = fma (smallExpm1 (remainder x rounded)) halfScale (halfScale - splat 0.5)
        // Halving would round a subnormal number.
        ifLess (Vector512.Abs x) (splat 1e-300) (x + Pack.Zero) (half + half)

    /// The bits of x, moved so that the exponent steps at sqrt 2 and not at 2.
    let inline centredBits (x: Pack) : Vector512<uint64> =
        bits x + Vector512.Create(0x3FF0000000000000UL - 0x3FE6A09E667F3BCDUL)

    /// The k of x = 2^k (1 + f).
    let inline exponentOf (centred: Vector512<uint64>) : Pack =
        ofBits (Vector512.ShiftRightLogical(centred, 52) ||| Vector512.Create 0x4330000000000000UL)
        - splat 4503599627371519.0

    /// The f of x = 2^k (1 + f).
    let inline fractionOf (centred: Vector512<uint64>) : Pack =
        ofBits ((centred &&& Vector512.Create 0x000FFFFFFFFFFFFFUL) + Vector512.Create 0x3FE6A09E667F3BCDUL)
        - splat 1.0

    /// ln (1 + f) = 2 atanh s, given f from `fractionOf` and s = f / (2 + f).
    let inline smallLog1p (f: Pack) (s: Pack) : Pack =
        let z = s * s
        let z2 = z * z
        let z4 = z2 * z2
        let low = fma z2 (line z (2.0 / 7.0) (2.0 / 9.0)) (line z (2.0 / 3.0) (2.0 / 5.0))
        let high = fma z2 (line z (2.0 / 15.0) (2.0 / 17.0)) (line z (2.0 / 11.0) (2.0 / 13.0))
        fma s (fma z (fma z4 (fma z4 (splat (2.0 / 19.0)) high) low) -f) f

    /// ln (1 + f) in one step, for f from -1/2 to 1.
    let inline wideLog1p (f: Pack) : Pack =
        let s = f / (f + splat 2.0)
        let z = s * s
        let z2 = z * z

        let even =
            quartic
                z2
                (0.6666666666666666, 0.2857142856710876, 0.18181789436132859, 0.13314144209654935, 0.08800738486144674)

        let odd =
            quartic
                z2
                (0.40000000000014585, 0.22222222717427864, 0.15385570064958623, 0.12001072809590713, 0.1616404561194353)

        fma s (fma z (fma odd z even) -f) f

    /// Has its top bit set unless x is a positive, normal and finite number.
    let inline unusual (x: Pack) : Vector512<uint64> =
        let least = Vector512.Create 0x0010000000000000UL
        (bits x - least) ||| (bits x + least)
