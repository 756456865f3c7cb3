namespace VineFunctional.Core

#nowarn "9"

open System
open System.Runtime.CompilerServices
open System.Runtime.InteropServices

/// A position in a thread's scratch memory, to return to.
[<Struct>]
type internal ScratchMark = { Top: nativeint; Limit: nativeint; ChunksInUse: int }

/// A stack of pinned, 64-byte-aligned memory for each thread. It holds the intermediate values of lane arithmetic, so
/// that a formula allocates nothing on the heap and reuses the same few cache lines.
[<AbstractClass; Sealed>]
type internal Scratch =
    [<ThreadStatic; DefaultValue>]
    static val mutable private top: nativeint

    [<ThreadStatic; DefaultValue>]
    static val mutable private limit: nativeint

    [<ThreadStatic; DefaultValue>]
    static val mutable private depth: int

    [<ThreadStatic; DefaultValue>]
    static val mutable private chunksInUse: int

    [<ThreadStatic; DefaultValue>]
    static val mutable private chunks: ResizeArray<byte[]> | null

    /// How many scopes are open on this thread.
    static member Depth: int = Scratch.depth

    [<MethodImpl(MethodImplOptions.NoInlining)>]
    static member private TakeFromNextChunk(bytes: nativeint) : nativeint =
        if Scratch.depth = 0 then
            invalidOp "Internal error: lanes were used outside a scope."

        let chunks =
            match Scratch.chunks with
            | null -> ResizeArray()
            | existing -> existing

        let size = max (1 <<< 20) (Checked.int (bytes + 64n))
        let index = Scratch.chunksInUse

        if index = chunks.Count then
            chunks.Add(GC.AllocateUninitializedArray<byte>(size, true))
        elif chunks[index].Length < size then
            chunks[index] <- GC.AllocateUninitializedArray<byte>(size, true)

        let address = Marshal.UnsafeAddrOfPinnedArrayElement(chunks[index], 0)
        let start = (address + 63n) &&& ~~~63n
        Scratch.chunks <- chunks
        Scratch.chunksInUse <- index + 1
        Scratch.top <- start + bytes
        Scratch.limit <- address + nativeint chunks[index].Length
        start

    /// `bytes` is a multiple of 64.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    static member Take(bytes: nativeint) : nativeint =
        let start = Scratch.top

        if start + bytes <= Scratch.limit then
            Scratch.top <- start + bytes
            start
        else
            Scratch.TakeFromNextChunk bytes

    static member Enter() : ScratchMark =
        Scratch.depth <- Scratch.depth + 1
        { Top = Scratch.top; Limit = Scratch.limit; ChunksInUse = Scratch.chunksInUse }

    static member Leave(mark: ScratchMark) : unit =
        Scratch.depth <- Scratch.depth - 1
        Scratch.top <- mark.Top
        Scratch.limit <- mark.Limit
        Scratch.chunksInUse <- mark.ChunksInUse

        // An idle thread keeps a few chunks and gives the rest back.
        match Scratch.chunks with
        | NonNull chunks when Scratch.depth = 0 && chunks.Count > 16 -> chunks.RemoveRange(16, chunks.Count - 16)
        | _ -> ()
