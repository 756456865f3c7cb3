/// Kendall's tau of long columns from a table of counts. It leaves out the pairs of rows that share a bin, about as many
/// of which agree as disagree.
module internal VineFunctional.Core.EvenBins

open System
open System.Buffers

/// Under stronger dependence, too many of those pairs agree.
[<Literal>]
let LargestTau = 0.7

/// How far from Kendall's tau `tau` may lie: a twentieth of a standard error for chance, and a part for that agreement.
let error (rows: int) (tau: float) : float = 0.035 / sqrt (float rows) + 3e-4 * abs tau

/// Each row's place among 256 equal parts of the copula scale, unless the rows crowd into some of them, or ties are common.
let ofLogits (logits: float[]) : byte[] option =
    let bins, sizes = GC.AllocateUninitializedArray<byte> logits.Length, Array.zeroCreate<float> 256

    Strip.iter 0 logits.Length (fun start count ->
        let places = 255.9999 / (1.0 + exp -(Strip.load logits start count))

        for row in 0 .. count - 1 do
            let bin = Double.ConvertToIntegerNative<int>(Strip.item row places)
            bins[start + row] <- byte bin
            sizes[bin] <- sizes[bin] + 1.0)

    let isEven = 256.0 * Array.sumBy (fun size -> size * size) sizes < 1.2 * pown (float logits.Length) 2
    let some = Ranking.create (Array.init 4096 (fun index -> logits[index * (logits.Length / 4096)]))
    if isEven && some.TiedPairs < 400L then Some bins else None

let tau (x: byte[]) (y: byte[]) : float =
    let table, earlier = ArrayPool<int>.Shared.Rent 65536, Array.zeroCreate<int64> 256
    Array.Clear table

    for row in 0 .. x.Length - 1 do
        let cell = 256 * int x[row] + int y[row]
        table[cell] <- table[cell] + 1

    let mutable surplus = 0L
    let mutable seen = 0L

    // `earlier` counts the rows of the lines before this one, by their bin of y.
    for line in 0..255 do
        let all = seen
        let mutable below = 0L

        for bin in 0..255 do
            let count, level = int64 table[256 * line + bin], earlier[bin]
            surplus <- surplus + count * (below - (all - below - level))
            below <- below + level
            earlier[bin] <- level + count
            seen <- seen + count

    ArrayPool<int>.Shared.Return table
    float surplus / float (Ranking.pairsAmong x.Length)
