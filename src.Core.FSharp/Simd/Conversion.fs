/// The loops by which `Prob` changes scale. A `sign` of -1 stands for the complement.
[<RequireQualifiedAccess>]
module internal VineFunctional.Core.Conversion

open System.Runtime
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics

[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let private negatedSize (x: Lanes) : Lanes = Loop.map (fun value -> -Vector512.Abs value) x

/// min (u, 1 - u)
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let lesserOfLogit (logit: Lanes) : Lanes =
    exp (negatedSize logit) |> Loop.map (fun odds -> odds / (odds + Pack.splat 1.0))

/// min (u, 1 - u) and |2 u - 1|
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let sidesOfDepth (depth: Lanes) : struct (Lanes * Lanes) =
    let struct (product, lessOne) = Elementary.expAndExpm1 (negatedSize depth)
    let distance = Loop.map (fun x -> Vector512.Sqrt -x) lessOne
    struct (Loop.map2 (fun p d -> p / Pack.fma d (Pack.splat 2.0) (Pack.splat 2.0)) product distance, distance)

/// ln (1 - m), from m = min (u, 1 - u).
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let logOfLarger (lesser: Lanes) : Lanes = lesser |> Loop.map (fun m -> Pack.wideLog1p -m)

/// u, from min (u, 1 - u) and any number that has the sign of u - 1/2.
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let ofLesser (sign: float) (side: Lanes) (lesser: Lanes) : Lanes =
    let turn = Pack.splat sign
    Loop.map2 (fun x m -> Pack.ifLess (turn * x) Pack.Zero m (Pack.splat 1.0 - m)) side lesser

/// ln u
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let logOfLogit (sign: float) (logit: Lanes) (logOfLarger: Lanes) : Lanes =
    let turn = Pack.splat sign
    Loop.map2 (fun x larger -> Pack.atMost Pack.Zero (turn * x) + larger) logit logOfLarger

/// ln u
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let logOfDepth (sign: float) (depth: Lanes) (logOfLarger: Lanes) : Lanes =
    let turn = Pack.splat sign

    (depth, logOfLarger)
    ||> Loop.map2 (fun y larger ->
        let turned = turn * y
        Pack.ifLess turned Pack.Zero (turned - (Pack.splat (2.0 * Ln2) + larger)) larger)

/// From the depth and |2 u - 1|.
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let logitOfDepth (depth: Lanes) (distance: Lanes) : Lanes =
    (depth, distance)
    ||> Loop.map2 (fun y d -> Vector512.CopySign(Pack.fma (Pack.wideLog1p d) (Pack.splat 2.0) (Vector512.Abs y), y))

[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let depthOfLogit (logit: Lanes) : Lanes =
    (logit, expm1 (negatedSize logit))
    ||> Loop.map2 (fun x lessOne ->
        let depth = Pack.fma (Pack.wideLog1p (Pack.splat 0.5 * lessOne)) (Pack.splat 2.0) (Vector512.Abs x)
        Vector512.CopySign(depth, x))

/// From u and 1 - u, unless one of them underflows.
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let depthOfSides (u: Lanes) (complement: Lanes) : Lanes =
    let product = Loop.map2 (fun a b -> Pack.splat 4.0 * a * b) u complement
    let lessOne = Loop.map2 (fun a b -> (a - b) * (b - a)) u complement
    Loop.map3 (fun a b size -> Vector512.CopySign(size, a - b)) u complement (logEither product lessOne)
