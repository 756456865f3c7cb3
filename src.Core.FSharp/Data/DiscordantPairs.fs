/// Counts the pairs of rows that two orders put the other way round, without a branch. The places seen so far are
/// bits, 64 to a word, and above the words stand counters that one vector addition updates.
module internal VineFunctional.Core.DiscordantPairs

open System
open System.Numerics
open System.Runtime
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open System.Runtime.Intrinsics

/// Row k adds one to the first k counters.
let private below16: Vector512<int>[] =
    Array.init 16 (fun k -> Vector512.Create<int>(Array.init 16 (fun counter -> if counter < k then 1 else 0)))

/// Row 2k adds one to the first k of 32 counters, and row 2k + 1 picks counter k.
let private below32: nativeint =
    let entry (row: int) (counter: int) : uint16 =
        if row % 2 = 0 && counter < row / 2 then 1us
        elif row % 2 = 1 && counter = row / 2 then 0xFFFFus
        else 0us

    Strip.lasting (MemoryMarshal.AsBytes(ReadOnlySpan(Array.init 2048 (fun at -> entry (at / 32) (at % 32)))))

/// Up to 2048 places, the counters fit in one vector. Indexes are not checked: this is the inner loop of a large fit.
/// The table is an argument because reading a static value would put a check, and a call, into that loop.
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let private ofFew (table: nativeint) (order: int[]) (start: int) (count: int) (places: int[]) : int64 =
    let words = Array.zeroCreate<uint64> 32
    let seen = &MemoryMarshal.GetArrayDataReference words
    let rows = &MemoryMarshal.GetArrayDataReference order
    let placeOf = &MemoryMarshal.GetArrayDataReference places
    let mutable larger = Vector512<uint16>.Zero
    let mutable across = Vector512<uint32>.Zero
    let mutable within = 0
    let mutable next = start

    while next < start + count do
        // 32 counts below 2048 cannot overflow 16 bits.
        let stop = min (start + count) (next + 32)
        let mutable picked = Vector512<uint16>.Zero

        while next < stop do
            let place = Unsafe.Add(&placeOf, Unsafe.Add(&rows, next))
            let branch = unativeint (uint32 place >>> 6)
            let word = Unsafe.Add(&seen, branch)
            within <- within + BitOperations.PopCount(word >>> place)
            Unsafe.Add(&seen, branch) <- word ||| (1UL <<< place)
            let step = table + 128n * nativeint branch
            picked <- picked + (larger &&& Vector512.AsUInt16(Loop.load (step + 64n)))
            larger <- larger + Vector512.AsUInt16(Loop.load step)
            next <- next + 1

        across <- across + Vector512.WidenLower picked + Vector512.WidenUpper picked

    int64 within + int64 (Vector512.Sum across)

/// A tree of counters with sixteen branches a node, one level at a time.
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let private ofMany (sequence: int[]) (n: int) : int64 =
    let seen = Array.zeroCreate<uint64>(n / 64 + 1)
    let steps = below16
    let mutable total = 0L

    for place in sequence do
        let word = seen[place >>> 6]
        total <- total + int64 (BitOperations.PopCount(word >>> place))
        seen[place >>> 6] <- word ||| (1UL <<< place)

    let mutable shift = 6

    while shift < 31 && (n - 1) >>> shift > 0 do
        let larger = Array.zeroCreate<int>(((n >>> shift) ||| 15) + 1)

        for place in sequence do
            let branch = place >>> shift
            total <- total + int64 larger[branch]
            let node = &larger[branch &&& ~~~15]
            (Vector512.LoadUnsafe &node + steps[branch &&& 15]).StoreUnsafe &node

        shift <- shift + 4

    total

/// The inversions of `places[row]` over `count` rows of `order` from `start`. Both are permutations of one length.
let count (order: int[]) (start: int) (count: int) (places: int[]) : int64 =
    if order.Length <> places.Length then
        invalidOp "Internal error: two rankings differ in length."

    if count <= 8 then
        let mutable total = 0L

        for later in start + 1 .. start + count - 1 do
            for earlier in start .. later - 1 do
                total <- total + int64 (uint32 (places[order[later]] - places[order[earlier]]) >>> 31)

        total
    elif places.Length <= 2048 then
        ofFew below32 order start count places
    else
        let sequence = Array.init count (fun index -> places[order[start + index]])
        // A short run must not pay for counters over every place, so it is ranked among itself.
        if count < places.Length / 64 then
            let ranks = Array.init count id
            Array.Sort(sequence, ranks)
            ofMany ranks count
        else
            ofMany sequence places.Length
