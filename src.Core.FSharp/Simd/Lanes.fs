namespace VineFunctional.Core

#nowarn "9"

open System
open System.ComponentModel
open System.Runtime
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics
open Microsoft.FSharp.NativeInterop

/// One number for each row of a strip, in scratch memory. Every operation is a vector loop over the strip.
/// Lanes of one row stand for that value in every row. The last pack is filled up with copies of the last row.
/// A value lives until the `scoped` that made it ends, and belongs to its thread.
/// Not for callers, who cannot make one: it is visible only because F# resolves operators on public types alone.
[<Struct; NoEquality; NoComparison; EditorBrowsable(EditorBrowsableState.Never)>]
type Lanes internal (address: nativeint, count: int) =
    member internal _.Address: nativeint = address
    member internal _.Count: int = count

/// The loops that apply a kernel on packs to whole strips.
[<RequireQualifiedAccess>]
module internal Loop =
    /// Each loop is compiled once, and not again inside every formula.
    [<Literal>]
    let Hot = MethodImplOptions.NoInlining

    let inline load (address: nativeint) : Pack = NativePtr.read (NativePtr.ofNativeInt<Pack> address)
    let inline store (address: nativeint) (value: Pack) : unit = NativePtr.write (NativePtr.ofNativeInt address) value
    let inline bytes (count: int) : nativeint = nativeint ((count + 7) &&& ~~~7) * 8n
    let inline reserve (count: int) : Lanes = Lanes(Scratch.Take(bytes count), count)

    /// A mask for offsets that broadcasts a single row, by reading its one vector at every offset.
    let inline moving (lanes: Lanes) : nativeint = if lanes.Count = 1 then 0n else -1n

    let inline jointCount (a: int) (b: int) : int =
        if a = b || b = 1 then a
        elif a = 1 then b
        else raise (InvalidOperationException "Internal error: strips differ in length.")

    /// Calls `at` with the offset of each pack.
    let inline each (size: nativeint) ([<InlineIfLambda>] at: nativeint -> unit) : unit =
        let mutable offset = 0n

        while offset < size do
            at offset
            offset <- offset + 64n

    let inline fill (count: int) ([<InlineIfLambda>] at: nativeint -> Pack) : Lanes =
        let size = bytes count
        let target = Scratch.Take size
        each size (fun offset -> store (target + offset) (at offset))
        Lanes(target, count)

    let inline map ([<InlineIfLambda>] kernel: Pack -> Pack) (a: Lanes) : Lanes =
        let first = a.Address
        fill a.Count (fun at -> kernel (load (first + at)))

    let inline map2 ([<InlineIfLambda>] kernel: Pack -> Pack -> Pack) (a: Lanes) (b: Lanes) : Lanes =
        let first, second, moveA, moveB = a.Address, b.Address, moving a, moving b

        fill (jointCount a.Count b.Count) (fun at ->
            kernel (load (first + (at &&& moveA))) (load (second + (at &&& moveB))))

    let inline map3 ([<InlineIfLambda>] kernel: Pack -> Pack -> Pack -> Pack) (a: Lanes) (b: Lanes) (c: Lanes) : Lanes =
        let first, second, third = a.Address, b.Address, c.Address
        let moveA, moveB, moveC = moving a, moving b, moving c

        fill (jointCount (jointCount a.Count b.Count) c.Count) (fun at ->
            kernel (load (first + (at &&& moveA))) (load (second + (at &&& moveB))) (load (third + (at &&& moveC))))

    [<MethodImpl(Hot); BypassReadyToRun>]
    let add (a: Lanes) (b: Lanes) : Lanes = map2 (fun x y -> x + y) a b

    [<MethodImpl(Hot); BypassReadyToRun>]
    let subtract (a: Lanes) (b: Lanes) : Lanes = map2 (fun x y -> x - y) a b

    [<MethodImpl(Hot); BypassReadyToRun>]
    let multiply (a: Lanes) (b: Lanes) : Lanes = map2 (fun x y -> x * y) a b

    [<MethodImpl(Hot); BypassReadyToRun>]
    let divide (a: Lanes) (b: Lanes) : Lanes = map2 (fun x y -> x / y) a b

    /// slope * a + intercept: exact for a sum, a difference or a product with a constant.
    [<MethodImpl(Hot); BypassReadyToRun>]
    let affine (slope: float) (intercept: float) (a: Lanes) : Lanes =
        let scale, shift = Pack.splat slope, Pack.splat intercept
        map (fun x -> Pack.fma x scale shift) a

    [<MethodImpl(Hot); BypassReadyToRun>]
    let constant (value: float) : Lanes = fill 1 (fun _ -> Pack.splat value)

    [<MethodImpl(Hot); BypassReadyToRun>]
    let sqrt (a: Lanes) : Lanes = map (fun x -> Vector512.Sqrt x) a

    [<MethodImpl(Hot); BypassReadyToRun>]
    let abs (a: Lanes) : Lanes = map (fun x -> Vector512.Abs x) a

/// exp and log on strips. Each is a few short loops, because in one long loop the processor would wait for each step.
/// The rare row that overflows, or is no positive number, is mended afterwards.
[<RequireQualifiedAccess>]
module internal Elementary =
    /// Splits exp x into 2^k at `powers` and exp r at `remainders`, and says whether that holds for every row.
    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let private split (x: Lanes) (remainders: nativeint) (powers: nativeint) : bool =
        let size, source = Loop.bytes x.Count, x.Address
        let mutable largest = Pack.Zero
        let mutable at = 0n

        while at < size do
            let value = Loop.load (source + at)
            let rounded = Pack.roundedLog2 value
            largest <- Pack.atLeast (Vector512.Abs value) largest
            Loop.store (remainders + at) (Pack.remainder value rounded)
            Loop.store (powers + at) (Pack.powerOfTwo rounded)
            at <- at + 64n

        Vector512.LessThanAll(largest, Pack.splat Pack.ExpReach)

    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let private anyExp (x: Lanes) : Lanes = Loop.map Pack.exp x

    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let private anyExpm1 (x: Lanes) : Lanes = Loop.map Pack.expm1 x

    let inline private exponential (less: float) (x: Lanes) ([<InlineIfLambda>] otherwise: Lanes -> Lanes) : Lanes =
        let size = Loop.bytes x.Count
        let target = Scratch.Take size
        let powers = Scratch.Borrow size

        if split x target powers then
            Loop.each size (fun at ->
                let power = Loop.load (powers + at)
                let start = if less = 0.0 then power else power - Pack.splat less
                Loop.store (target + at) (Pack.fma (Pack.smallExpm1 (Loop.load (target + at))) power start))

            Lanes(target, x.Count)
        else
            otherwise x

    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let exp (x: Lanes) : Lanes = exponential 0.0 x anyExp

    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let expm1 (x: Lanes) : Lanes = exponential 1.0 x anyExpm1

    /// exp x and exp x - 1, for little more than the price of one.
    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let expAndExpm1 (x: Lanes) : struct (Lanes * Lanes) =
        let size = Loop.bytes x.Count
        let whole = Scratch.Take size
        let lessOne = Scratch.Take size

        if split x lessOne whole then
            Loop.each size (fun at ->
                let power = Loop.load (whole + at)
                let small = Pack.smallExpm1 (Loop.load (lessOne + at))
                Loop.store (whole + at) (Pack.fma small power power)
                Loop.store (lessOne + at) (Pack.fma small power (power - Pack.splat 1.0)))

            struct (Lanes(whole, x.Count), Lanes(lessOne, x.Count))
        else
            struct (anyExp x, anyExpm1 x)

    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let private finishLog (size: nativeint) (fractions: nativeint) (exponents: nativeint) (ratios: nativeint) : unit =
        Loop.each size (fun at ->
            let small = Pack.smallLog1p (Loop.load (fractions + at)) (Loop.load (ratios + at))
            Loop.store (fractions + at) (Pack.fma (Loop.load (exponents + at)) (Pack.splat 0.6931471805599453) small))

    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let private mendLog (size: nativeint) (target: nativeint) (source: nativeint) (shift: float) : unit =
        Loop.each size (fun at ->
            let x = Loop.load (source + at) + Pack.splat shift
            let marks = Vector512.LessThan(Vector512.AsInt64(Pack.unusual x), Vector512<int64>.Zero)

            if Vector512.ExtractMostSignificantBits marks <> 0UL then
                Vector512.ConditionalSelect(Vector512.AsDouble marks, Vector512.Log x, Loop.load (target + at))
                |> Loop.store (target + at))

    /// ln (x + shift). `fraction offset k f` may put a more precise number in the place of f, in x + shift = 2^k (1 + f).
    let inline private logarithm
        (x: Lanes)
        (shift: float)
        ([<InlineIfLambda>] fraction: nativeint -> Pack -> Pack -> Pack)
        : Lanes =
        let size, source = Loop.bytes x.Count, x.Address
        let target = Scratch.Take size
        let exponents = Scratch.Borrow(size + size)
        let ratios = exponents + size
        let mutable marks = Vector512<uint64>.Zero
        let mutable at = 0n

        while at < size do
            let value =
                if shift = 0.0 then
                    Loop.load (source + at)
                else
                    Loop.load (source + at) + Pack.splat shift

            let centred = Pack.centredBits value
            let k = Pack.exponentOf centred
            let f = fraction at k (Pack.fractionOf centred)
            marks <- marks ||| Pack.unusual value
            Loop.store (target + at) f
            Loop.store (exponents + at) k
            Loop.store (ratios + at) (f / (f + Pack.splat 2.0))
            at <- at + 64n

        let isUsual = Vector512.ExtractMostSignificantBits marks = 0UL
        finishLog size target exponents ratios

        if not isUsual then
            mendLog size target source shift

        Lanes(target, x.Count)

    let inline private nearOne (lessOne: nativeint) (at: nativeint) (k: Pack) (f: Pack) : Pack =
        Vector512.ConditionalSelect(Vector512.Equals(k, Pack.Zero), Loop.load (lessOne + at), f)

    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let log (x: Lanes) : Lanes = logarithm x 0.0 (fun _ _ f -> f)

    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let log1p (x: Lanes) : Lanes = logarithm x 1.0 (fun at k f -> nearOne x.Address at k f)

    /// ln x from x and x - 1, which have the same rows: near 1 the second is used, and elsewhere the first.
    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let logEither (x: Lanes) (lessOne: Lanes) : Lanes =
        if x.Count <> lessOne.Count then
            invalidOp "Internal error: strips differ in length."

        logarithm x 0.0 (fun at k f -> nearOne lessOne.Address at k f)

    let inline private vanishing (count: int) ([<InlineIfLambda>] argument: nativeint -> Pack) : Lanes =
        let size = Loop.bytes count
        let target = Scratch.Take size
        let powers = Scratch.Borrow size

        Loop.each size (fun at ->
            // At this bound the power of two has the bits of 0.
            let x = argument at |> Pack.atLeast (Pack.splat -709.0)
            let rounded = Pack.roundedLog2 x
            Loop.store (target + at) (Pack.remainder x rounded)
            Loop.store (powers + at) (Pack.powerOfTwo rounded))

        Loop.each size (fun at ->
            let power = Loop.load (powers + at)
            Loop.store (target + at) (Pack.fma (Pack.smallExpm1 (Loop.load (target + at))) power power))

        Lanes(target, count)

    /// exp x for x <= 0, but 0 in the place of a subnormal number, which would be slow.
    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let vanishingExp (x: Lanes) : Lanes = vanishing x.Count (fun at -> Loop.load (x.Address + at))

    /// ln (exp a + exp b). The smaller term counts as 0 from e^-708 of the larger.
    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let logAddExp (a: Lanes) (b: Lanes) : Lanes =
        let first, second, moveA, moveB = a.Address, b.Address, Loop.moving a, Loop.moving b

        let ratios =
            vanishing (Loop.jointCount a.Count b.Count) (fun at ->
                let x, y = Loop.load (first + (at &&& moveA)), Loop.load (second + (at &&& moveB))
                // The gap is 0 where the two are the same infinity.
                Vector512.AndNot(-Vector512.Abs(x - y), Vector512.Equals(x, y)))

        let target = ratios.Address

        Loop.each (Loop.bytes ratios.Count) (fun at ->
            let larger = Pack.atLeast (Loop.load (first + (at &&& moveA))) (Loop.load (second + (at &&& moveB)))
            Loop.store (target + at) (larger + Pack.wideLog1p (Loop.load (target + at))))

        ratios

// Arithmetic, and the members that F#'s own exp, log, sqrt and abs look for.
type Lanes with
    static member (+)(a: Lanes, b: Lanes) : Lanes = Loop.add a b
    static member (+)(a: Lanes, b: float) : Lanes = Loop.affine 1.0 b a
    static member (+)(a: float, b: Lanes) : Lanes = Loop.affine 1.0 a b
    static member (-)(a: Lanes, b: Lanes) : Lanes = Loop.subtract a b
    static member (-)(a: Lanes, b: float) : Lanes = Loop.affine 1.0 -b a
    static member (-)(a: float, b: Lanes) : Lanes = Loop.affine -1.0 a b
    static member (*)(a: Lanes, b: Lanes) : Lanes = Loop.multiply a b
    static member (*)(a: Lanes, b: float) : Lanes = Loop.affine b -0.0 a
    static member (*)(a: float, b: Lanes) : Lanes = Loop.affine a -0.0 b
    static member (/)(a: Lanes, b: Lanes) : Lanes = Loop.divide a b
    static member (/)(a: Lanes, b: float) : Lanes = Loop.divide a (Loop.constant b)
    static member (/)(a: float, b: Lanes) : Lanes = Loop.divide (Loop.constant a) b
    static member (~-)(a: Lanes) : Lanes = Loop.affine -1.0 -0.0 a
    static member Exp(a: Lanes) : Lanes = Elementary.exp a
    static member Log(a: Lanes) : Lanes = Elementary.log a
    static member Sqrt(a: Lanes) : Lanes = Loop.sqrt a
    static member Abs(a: Lanes) : Lanes = Loop.abs a
