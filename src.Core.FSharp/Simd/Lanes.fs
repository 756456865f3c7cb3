namespace VineFunctional.Core

#nowarn "9"

open System
open System.ComponentModel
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

    let inline fill (count: int) ([<InlineIfLambda>] at: nativeint -> Pack) : Lanes =
        let size = bytes count
        let target = Scratch.Take size
        let mutable offset = 0n

        while offset < size do
            store (target + offset) (at offset)
            offset <- offset + 64n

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

    [<MethodImpl(Hot)>]
    let add (a: Lanes) (b: Lanes) : Lanes = map2 (fun x y -> x + y) a b

    [<MethodImpl(Hot)>]
    let subtract (a: Lanes) (b: Lanes) : Lanes = map2 (fun x y -> x - y) a b

    [<MethodImpl(Hot)>]
    let multiply (a: Lanes) (b: Lanes) : Lanes = map2 (fun x y -> x * y) a b

    [<MethodImpl(Hot)>]
    let divide (a: Lanes) (b: Lanes) : Lanes = map2 (fun x y -> x / y) a b

    /// slope * a + intercept: exact for a sum, a difference or a product with a constant.
    [<MethodImpl(Hot)>]
    let affine (slope: float) (intercept: float) (a: Lanes) : Lanes =
        let scale, shift = Pack.splat slope, Pack.splat intercept
        map (fun x -> Pack.fma x scale shift) a

    [<MethodImpl(Hot)>]
    let constant (value: float) : Lanes = fill 1 (fun _ -> Pack.splat value)

    [<MethodImpl(Hot)>]
    let exp (a: Lanes) : Lanes = map Pack.exp a

    [<MethodImpl(Hot)>]
    let log (a: Lanes) : Lanes = map Pack.log a

    [<MethodImpl(Hot)>]
    let sqrt (a: Lanes) : Lanes = map (fun x -> Vector512.Sqrt x) a

    [<MethodImpl(Hot)>]
    let abs (a: Lanes) : Lanes = map (fun x -> Vector512.Abs x) a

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
    static member Exp(a: Lanes) : Lanes = Loop.exp a
    static member Log(a: Lanes) : Lanes = Loop.log a
    static member Sqrt(a: Lanes) : Lanes = Loop.sqrt a
    static member Abs(a: Lanes) : Lanes = Loop.abs a
