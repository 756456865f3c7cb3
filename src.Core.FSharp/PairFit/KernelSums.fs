/// The moments of binned rows under a Gaussian kernel around each knot of a square grid. The kernel is a product along
/// x and t, so the sums along x are taken first, once for each knot of x.
module internal VineFunctional.Core.KernelSums

open System
open System.Numerics
open System.Runtime
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open System.Runtime.Intrinsics

/// Bins further than this many widths from a knot have a weight below 1e-14.
[<Literal>]
let private Reach = 8.0

/// Adds `factor` times the numbers of `terms` from `start` to all of `sums`.
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let addScaled (factor: float) (terms: float[]) (start: int) (sums: float[]) : unit =
    let source = MemoryMarshal.Cast<float, Vector<float>>(ReadOnlySpan(terms, start, sums.Length))
    let target = MemoryMarshal.Cast<float, Vector<float>>(Span sums)
    let scale = Vector factor

    for at in 0 .. target.Length - 1 do
        target[at] <- target[at] + scale * source[at]

    for at in target.Length * Vector<float>.Count .. sums.Length - 1 do
        sums[at] <- sums[at] + factor * terms[start + at]

/// For each bin of t, the sums of 1, dx and dx^2 at every knot of x, in three runs of `stride` numbers.
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let private alongX (scores: float[]) (stride: int) (width: float) (bins: ScoreBins) : float[][] =
    let kernels = GC.AllocateUninitializedArray<float>(3 * stride * bins.Xs.Length)
    let places = Array.init stride (fun knot -> scores[min knot (scores.Length - 1)])

    for bin in 0 .. bins.Xs.Length - 1 do
        for start in 0..8 .. stride - 1 do
            let offset = (Pack.splat bins.Xs[bin] - Pack.load places start) * Pack.splat (1.0 / width)
            let weight = Pack.exp (Pack.splat -0.5 * offset * offset)
            let at = 3 * stride * bin + start
            weight.CopyTo(kernels, at)
            (weight * offset).CopyTo(kernels, at + stride)
            (weight * offset * offset).CopyTo(kernels, at + 2 * stride)

    bins.Masses
    |> Array.map (fun line ->
        let sums = Array.zeroCreate<float>(3 * stride)

        for bin in 0 .. line.Length - 1 do
            if line[bin] > 0.0 then
                addScaled line[bin] kernels (3 * stride * bin) sums

        sums)

/// The kernel's weight at each bin of t from `first` to `last`, for eight places. From one bin to the next it changes
/// by a factor that changes by a constant one, so few bins need an exponential.
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let private weigh (ts: float[]) (step: float) (first: int) (last: int) (own: Pack) (weights: Pack[]) : unit =
    let decay = Pack.splat (exp (-step * step))
    let mutable bin = first

    while bin <= last do
        let dt = Pack.splat ts[bin] - own
        let mutable weight = Pack.exp (Pack.splat -0.5 * dt * dt)

        let mutable factor =
            Pack.exp (Pack.splat -step * (dt + Pack.splat (0.5 * step)) |> Pack.atMost (Pack.splat 300.0))
        // Within `Reach` widths, a weight that has underflowed stays negligible.
        let stop = ts[bin] + Reach
        let mutable isNext = true

        while isNext do
            weights[bin] <- weight
            weight <- weight * factor
            factor <- factor * decay
            bin <- bin + 1
            isNext <- bin <= last && ts[bin] < stop && ts[bin] - ts[bin - 1] < 1.5 * step

/// The sums of 1, dx, dx^2, dt, dx dt and dt^2, in kernel widths, each at every knot with x running fastest, and
/// then eight numbers of no meaning.
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let around (scores: float[]) (width: float) (bins: ScoreBins) : float[][] =
    let m, spread = scores.Length, sqrt (1.0 - bins.Rho * bins.Rho)
    let stride = (m + 7) &&& ~~~7
    let lines = alongX scores stride width bins
    let found = Array.init 6 (fun _ -> GC.AllocateUninitializedArray<float>(m * m + 8))
    let ts = bins.Ts |> Array.map (fun t -> t / width)
    let weights = Array.zeroCreate<Pack> ts.Length

    for j in 0 .. m - 1 do
        let places = Array.init stride (fun i -> (scores[j] - bins.Rho * scores[min i (m - 1)]) / (spread * width))

        for start in 0..8 .. m - 1 do
            let own = Pack.load places start
            let low, high = min own[0] own[7] - Reach, max own[0] own[7] + Reach
            let from = ts |> Array.tryFindIndex (fun t -> t > low) |> Option.defaultValue ts.Length
            let upTo = ts |> Array.tryFindIndexBack (fun t -> t < high) |> Option.defaultValue -1
            weigh ts (ScoreBins.BinWidth / width) from upTo own weights
            let mutable plain = Pack.Zero
            let mutable first = Pack.Zero
            let mutable second = Pack.Zero
            let mutable sloped = Pack.Zero
            let mutable mixed = Pack.Zero
            let mutable curved = Pack.Zero

            for bin in from..upTo do
                let line, dt, near = lines[bin], Pack.splat ts[bin] - own, weights[bin]
                let mass, moment = near * Pack.load line start, near * Pack.load line (stride + start)
                plain <- plain + mass
                first <- first + moment
                second <- Pack.fma near (Pack.load line (2 * stride + start)) second
                sloped <- Pack.fma mass dt sloped
                mixed <- Pack.fma moment dt mixed
                curved <- Pack.fma (mass * dt) dt curved

            // The last pack runs into the next line, which is written after it.
            let at = start + m * j
            plain.CopyTo(found[0], at)
            first.CopyTo(found[1], at)
            second.CopyTo(found[2], at)
            sloped.CopyTo(found[3], at)
            mixed.CopyTo(found[4], at)
            curved.CopyTo(found[5], at)

    found
