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

/// For each eight knots of x and then each bin of t, three packs: the sums of 1, dx and dx^2 along x.
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let private alongX (places: Lanes) (width: float) (bins: ScoreBins) : nativeint =
    let blocks, lines = (places.Count + 7) / 8, bins.Ts.Length
    let sums, kernels = Scratch.Take(192n * nativeint (blocks * lines)), Scratch.Take(192n * nativeint bins.Xs.Length)

    for block in 0 .. blocks - 1 do
        for bin in 0 .. bins.Xs.Length - 1 do
            let offset =
                (Pack.splat bins.Xs[bin] - Loop.load (places.Address + 64n * nativeint block))
                * Pack.splat (1.0 / width)

            let weight, at = Pack.exp (Pack.splat -0.5 * offset * offset), kernels + 192n * nativeint bin
            Loop.store at weight
            Loop.store (at + 64n) (weight * offset)
            Loop.store (at + 128n) (weight * offset * offset)

        for line in 0 .. lines - 1 do
            let masses, filled = bins.Masses[line], bins.Filled[line]
            let mutable plain = Pack.Zero
            let mutable first = Pack.Zero
            let mutable second = Pack.Zero

            for bin in filled do
                let mass, at = Pack.splat masses[bin], kernels + 192n * nativeint bin
                plain <- Pack.fma mass (Loop.load at) plain
                first <- Pack.fma mass (Loop.load (at + 64n)) first
                second <- Pack.fma mass (Loop.load (at + 128n)) second

            let at = sums + 192n * nativeint (block * lines + line)
            Loop.store at plain
            Loop.store (at + 64n) first
            Loop.store (at + 128n) second

    sums

/// The kernel's weight at each bin of t from `first` to `last`, for eight places. From one bin to the next it changes
/// by a factor that changes by a constant one, so few bins need an exponential.
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let private weigh (ts: float[]) (step: float) (first: int) (last: int) (own: Pack) (weights: nativeint) : unit =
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
            Loop.store (weights + 64n * nativeint bin) weight
            weight <- weight * factor
            factor <- factor * decay
            bin <- bin + 1
            isNext <- bin <= last && ts[bin] < stop && ts[bin] - ts[bin - 1] < 1.5 * step

/// The sums of 1, dx, dx^2, dt, dx dt and dt^2, in kernel widths, each at every knot with x running fastest.
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let around (scores: float[]) (width: float) (bins: ScoreBins) : Lanes[] =
    let m, spread = scores.Length, sqrt (1.0 - bins.Rho * bins.Rho)
    let places, ts = Strip.ofArray scores, bins.Ts |> Array.map (fun t -> t / width)
    let lines, weights = alongX places width bins, Scratch.Take(64n * nativeint ts.Length)
    let size = Loop.bytes (m * m + 8)
    let found = Scratch.Take(6n * size)

    for j in 0 .. m - 1 do
        for block in 0 .. (m - 1) / 8 do
            let own =
                (Pack.splat scores[j] - Pack.splat bins.Rho * Loop.load (places.Address + 64n * nativeint block))
                / Pack.splat (spread * width)

            let low, high = min own[0] own[7] - Reach, max own[0] own[7] + Reach
            let mutable from = 0
            let mutable upTo = ts.Length - 1

            while from <= upTo && ts[from] <= low do
                from <- from + 1

            while from <= upTo && ts[upTo] >= high do
                upTo <- upTo - 1

            weigh ts (ScoreBins.BinWidth / width) from upTo own weights
            let mutable plain = Pack.Zero
            let mutable first = Pack.Zero
            let mutable second = Pack.Zero
            let mutable sloped = Pack.Zero
            let mutable mixed = Pack.Zero
            let mutable curved = Pack.Zero

            for bin in from..upTo do
                let line = lines + 192n * nativeint (block * ts.Length + bin)
                let dt, near = Pack.splat ts[bin] - own, Loop.load (weights + 64n * nativeint bin)
                let mass, moment = near * Loop.load line, near * Loop.load (line + 64n)
                plain <- plain + mass
                first <- first + moment
                second <- Pack.fma near (Loop.load (line + 128n)) second
                sloped <- Pack.fma mass dt sloped
                mixed <- Pack.fma moment dt mixed
                curved <- Pack.fma (mass * dt) dt curved

            // The last pack runs into the next line, which is written after it.
            let at = found + 8n * nativeint (8 * block + m * j)
            Loop.store at plain
            Loop.store (at + size) first
            Loop.store (at + 2n * size) second
            Loop.store (at + 3n * size) sloped
            Loop.store (at + 4n * size) mixed
            Loop.store (at + 5n * size) curved

    Array.init 6 (fun sum -> Strip.pad (Lanes(found + nativeint sum * size, m * m)))
