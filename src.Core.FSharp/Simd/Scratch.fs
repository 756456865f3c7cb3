namespace VineFunctional.Core

#nowarn "9"

open System
open System.Collections.Generic
open System.Runtime.CompilerServices
open System.Runtime.InteropServices

/// A position in a thread's scratch memory, to return to.
[<Struct>]
type internal ScratchMark = { Top: nativeint; Limit: nativeint; ChunksInUse: int }

/// One thread's stack. Every operation writes it, and the garbage collector may move two threads' next to each other,
/// so its fields stand two cache lines from either end.
[<Sealed; StructLayout(LayoutKind.Explicit)>]
type internal ScratchStack =
    [<DefaultValue; FieldOffset 128>]
    val mutable Top: nativeint

    [<DefaultValue; FieldOffset 136>]
    val mutable Limit: nativeint

    [<DefaultValue; FieldOffset 144>]
    val mutable Depth: int

    [<DefaultValue; FieldOffset 148>]
    val mutable ChunksInUse: int

    [<FieldOffset 280>]
    val Chunks: ResizeArray<byte[]>

    /// Chunks that an idle thread gave back, until the garbage collector takes them.
    [<FieldOffset 288>]
    val Spare: Stack<WeakReference>

    new() = { Chunks = ResizeArray(); Spare = Stack() }

/// A stack of pinned, 64-byte-aligned memory for each thread. It holds the intermediate values of lane arithmetic, so
/// that a formula allocates nothing on the heap and reuses the same few cache lines.
[<AbstractClass; Sealed>]
type internal Scratch =
    [<ThreadStatic; DefaultValue>]
    static val mutable private stack: ScratchStack | null

    [<MethodImpl(MethodImplOptions.NoInlining)>]
    static member private Create() : ScratchStack =
        let stack = ScratchStack()
        Scratch.stack <- stack
        stack

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    static member private Own() : ScratchStack =
        match Scratch.stack with
        | null -> Scratch.Create()
        | stack -> stack

    /// How many scopes are open on this thread.
    static member Depth: int = Scratch.Own().Depth

    [<MethodImpl(MethodImplOptions.NoInlining)>]
    static member private TakeFromNextChunk(stack: ScratchStack, bytes: nativeint) : nativeint =
        if stack.Depth = 0 then
            invalidOp "Internal error: lanes were used outside a scope."

        let chunks, index = stack.Chunks, stack.ChunksInUse
        let size = max (1 <<< 20) (Checked.int (bytes + 64n))

        while index = chunks.Count && stack.Spare.Count > 0 do
            match stack.Spare.Pop().Target with
            | :? (byte[]) as chunk -> chunks.Add chunk
            | _ -> ()

        if index = chunks.Count then
            chunks.Add(GC.AllocateUninitializedArray<byte>(size, true))
        elif chunks[index].Length < size then
            chunks[index] <- GC.AllocateUninitializedArray<byte>(size, true)

        let address = Marshal.UnsafeAddrOfPinnedArrayElement(chunks[index], 0)
        let start = (address + 63n) &&& ~~~63n
        stack.ChunksInUse <- index + 1
        stack.Top <- start + bytes
        stack.Limit <- address + nativeint chunks[index].Length
        start

    /// `bytes` is a multiple of 64.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    static member Take(bytes: nativeint) : nativeint =
        let stack = Scratch.Own()
        let start = stack.Top

        if start + bytes <= stack.Limit then
            stack.Top <- start + bytes
            start
        else
            Scratch.TakeFromNextChunk(stack, bytes)

    /// Memory for one loop's own use, which the next `Take` reuses while it is still in the cache.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    static member Borrow(bytes: nativeint) : nativeint =
        let start = Scratch.Take bytes
        Scratch.Own().Top <- start
        start

    static member Enter() : ScratchMark =
        let stack = Scratch.Own()
        stack.Depth <- stack.Depth + 1
        { Top = stack.Top; Limit = stack.Limit; ChunksInUse = stack.ChunksInUse }

    static member Leave(mark: ScratchMark) : unit =
        let stack = Scratch.Own()
        stack.Depth <- stack.Depth - 1
        stack.Top <- mark.Top
        stack.Limit <- mark.Limit
        stack.ChunksInUse <- mark.ChunksInUse

        // An idle thread keeps a few chunks and gives the rest back.
        while stack.Depth = 0 && stack.Chunks.Count > 16 do
            stack.Spare.Push(WeakReference stack.Chunks[stack.Chunks.Count - 1])
            stack.Chunks.RemoveAt(stack.Chunks.Count - 1)
