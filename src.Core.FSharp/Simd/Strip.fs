namespace VineFunctional.Core

#nowarn "9"

open System
open System.Runtime
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open System.Runtime.Intrinsics
open Microsoft.FSharp.NativeInterop

/// Moves numbers between arrays and lanes, and reduces lanes to numbers.
[<RequireQualifiedAccess>]
module internal Strip =
    /// Rows in a strip: enough to hide the cost of a call, few enough for a formula's values to stay in cache.
    [<Literal>]
    let Rows = 512

    /// Frees every lane made inside. Lanes must not leave it, except through `assign`.
    let inline scoped ([<InlineIfLambda>] work: unit -> 'T) : 'T =
        let mark = Scratch.Enter()

        try
            work ()
        finally
            Scratch.Leave mark

    let inline private cells (lanes: Lanes) (count: int) : Span<float> =
        Span<float>(NativePtr.toVoidPtr (NativePtr.ofNativeInt<float> lanes.Address), count)

    let pad (lanes: Lanes) : Lanes =
        let all = cells lanes ((lanes.Count + 7) &&& ~~~7)

        for index in lanes.Count .. all.Length - 1 do
            all[index] <- all[lanes.Count - 1]

        lanes

    /// A row of lanes that are known to have it.
    let inline get (lanes: Lanes) (row: int) : float = NativePtr.get (NativePtr.ofNativeInt lanes.Address) row

    let set (lanes: Lanes) (row: int) (value: float) : unit =
        NativePtr.set (NativePtr.ofNativeInt lanes.Address) row value

    let inline init (count: int) ([<InlineIfLambda>] valueAt: int -> float) : Lanes =
        let lanes = Loop.reserve count

        for row in 0 .. count - 1 do
            set lanes row (valueAt row)

        pad lanes

    let load (source: float[]) (start: int) (count: int) : Lanes =
        let lanes = Loop.reserve count
        ReadOnlySpan(source, start, count).CopyTo(cells lanes count)
        pad lanes

    let ofArray (source: float[]) : Lanes = load source 0 source.Length

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let item (row: int) (lanes: Lanes) : float = (cells lanes lanes.Count)[if lanes.Count = 1 then 0 else row]

    let store (target: float[]) (start: int) (count: int) (lanes: Lanes) : unit =
        if lanes.Count = 1 then
            Array.Fill(target, item 0 lanes, start, count)
        else
            (cells lanes lanes.Count).CopyTo(Span(target, start, count))

    /// A copy of a constant table that is aligned as lanes are, and is never freed. A pack of an ordinary array lies across two
    /// cache lines, and takes twice as long to load.
    let lasting (table: ReadOnlySpan<byte>) : nativeint =
        let memory = NativeMemory.AlignedAlloc(unativeint table.Length, 64un)
        table.CopyTo(Span<byte>(memory, table.Length))
        IntPtr memory

    let toArray (lanes: Lanes) : float[] = (cells lanes lanes.Count).ToArray()

    /// Overwrites `target`, which is how a value leaves an inner scope.
    let assign (target: Lanes) (source: Lanes) : unit =
        let padded = (Loop.jointCount target.Count source.Count + 7) &&& ~~~7

        if source.Count = 1 then
            (cells target padded).Fill(item 0 source)
        else
            (cells source padded).CopyTo(cells target ((target.Count + 7) &&& ~~~7))

    /// Fresh lanes of `count` rows, for use as a variable.
    let variable (count: int) (initial: Lanes) : Lanes =
        let target = Loop.reserve count
        assign target initial
        target

    /// The sum of `count` rows, in a fixed order.
    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let sum (count: int) (lanes: Lanes) : float =
        if lanes.Count = 1 then
            float count * item 0 lanes
        else
            let whole = lanes.Count &&& ~~~7
            let mutable packs = Pack.Zero

            for pack in 0 .. whole / 8 - 1 do
                packs <- packs + Loop.load (lanes.Address + nativeint pack * 64n)

            let mutable total = 0.0

            for lane in 0..7 do
                total <- total + packs[lane]

            for row in whole .. lanes.Count - 1 do
                total <- total + item row lanes

            total

    /// The largest row, passing over NaN.
    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let largest (lanes: Lanes) : float =
        let least = Pack.splat -infinity
        let mutable packs = least

        for pack in 0 .. (lanes.Count - 1) / 8 do
            let next = Loop.load (lanes.Address + nativeint pack * 64n)
            packs <- Pack.atLeast packs (Pack.ifLess least next next least)

        let quad = Vector256.MaxNative(packs.GetLower(), packs.GetUpper())
        let couple = Vector128.MaxNative(quad.GetLower(), quad.GetUpper())
        max couple[0] couple[1]

    /// Whether any of these numbers is NaN.
    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let hasNaN (values: float[]) : bool =
        let packs = MemoryMarshal.Cast<float, Pack>(ReadOnlySpan values)
        let mutable areNumbers = Pack.AllBitsSet

        for pack in packs do
            areNumbers <- areNumbers &&& Vector512.Equals(pack, pack)

        Vector512.ExtractMostSignificantBits areNumbers <> 0xFFUL
        || Array.exists Double.IsNaN values[8 * packs.Length ..]

    /// How many strips hold this many rows.
    let count (rows: int) : int = int ((int64 rows + int64 Rows - 1L) / int64 Rows)

    /// Calls `work start count` for each strip of a range of rows, each in a scope of its own.
    let iter (start: int) (rows: int) (work: int -> int -> unit) : unit =
        for strip in 0 .. count rows - 1 do
            scoped (fun () -> work (start + strip * Rows) (min Rows (rows - strip * Rows)))

    /// A function of lanes, applied to all of an array.
    let convert (formula: Lanes -> Lanes) (values: float[]) : float[] =
        let results = Array.zeroCreate values.Length
        iter 0 values.Length (fun start count -> formula (load values start count) |> store results start count)
        results

    /// These rows alone. A constant stays one.
    let pick (rows: int[]) (lanes: Lanes) : Lanes =
        if lanes.Count = 1 then lanes else init rows.Length (fun place -> get lanes rows[place])

    /// Each row `times` times in a row.
    let repeatEach (times: int) (lanes: Lanes) : Lanes =
        let repeated = Loop.reserve (lanes.Count * times)

        for row in 0 .. lanes.Count - 1 do
            (cells repeated repeated.Count).Slice(row * times, times).Fill(item row lanes)

        pad repeated

    /// The results of `work start count` for each strip, in order. Each runs in a scope of its own, on any thread.
    let map (execution: Execution) (rows: int) (work: int -> int -> 'T) : 'T[] =
        Execution.map execution (count rows) (fun strip ->
            scoped (fun () -> work (strip * Rows) (min Rows (rows - strip * Rows))))

    let iterParallel (execution: Execution) (rows: int) (work: int -> int -> unit) : unit =
        map execution rows work |> ignore
