/// Normal scores and their correlations, in blocks, so that no d x d matrix is held.
module internal VineFunctional.Core.Scores

open System
open System.Runtime
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open System.Runtime.Intrinsics

/// Rows of the correlation matrix that one task makes.
[<Literal>]
let Block = 16

let ofColumn (logits: LogitColumn) : float[] = Strip.convert (fun logit -> (Prob.ofLogit logit).Normal) logits.Logits

/// The scores with mean 0 and length 1, padded with zeros to whole packs. A product of two is their correlation.
let standardised (logits: LogitColumn) : float[] =
    let scores = ofColumn logits
    let mean = Array.average scores
    let length = sqrt (scores |> Array.sumBy (fun z -> (z - mean) * (z - mean)))

    Array.init ((scores.Length + 7) &&& ~~~7) (fun row ->
        if row < scores.Length && length > 0.0 then (scores[row] - mean) / length else 0.0)

let inline private packs (values: float[]) : Span<Pack> = MemoryMarshal.Cast<float, Pack>(Span values)

/// The products of x with the four columns from `first` on, as far as `target` reaches.
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let private fourProducts (x: float[]) (columns: float[][]) (first: int) (target: float[]) : unit =
    let last = target.Length - 1
    let own = packs x
    let a = packs columns[first]
    let b = packs columns[min last (first + 1)]
    let c = packs columns[min last (first + 2)]
    let d = packs columns[min last (first + 3)]
    let mutable withA = Pack.Zero
    let mutable withB = Pack.Zero
    let mutable withC = Pack.Zero
    let mutable withD = Pack.Zero

    for pack in 0 .. own.Length - 1 do
        let value = own[pack]
        withA <- Pack.fma value a[pack] withA
        withB <- Pack.fma value b[pack] withB
        withC <- Pack.fma value c[pack] withC
        withD <- Pack.fma value d[pack] withD

    target[first] <- Vector512.Sum withA
    target[min last (first + 1)] <- Vector512.Sum withB
    target[min last (first + 2)] <- Vector512.Sum withC
    target[min last (first + 3)] <- Vector512.Sum withD

/// The correlations of a few standardised columns with the first `width` of many.
let correlations (few: float[][]) (many: float[][]) (width: int) : float[][] =
    let rows = few |> Array.map (fun _ -> Array.zeroCreate<float> width)

    for quad in 0 .. (width + 3) / 4 - 1 do
        for row in 0 .. few.Length - 1 do
            fourProducts few[row] many (4 * quad) rows[row]

    rows

let matrix (columns: float[][]) : float[][] =
    columns
    |> Array.chunkBySize Block
    |> Array.collect (fun few -> correlations few columns columns.Length)
