/// The moments of binned rows under a Gaussian kernel around each knot of a square grid. The kernel is a product along
/// x and t, so the sums along x are taken first, once for each knot of x.
module internal VineFunctional.Core.KernelSums

open System.Numerics

/// Bins further than this many widths from a knot have a weight below 1e-14.
[<Literal>]
let private Reach = 8.0

/// For each bin of t, the sums of 1, dx and dx^2 at every knot of x, in three runs of `stride` numbers.
let private alongX (scores: float[]) (stride: int) (width: float) (bins: ScoreBins) : float[][] =
    let kernels =
        bins.Xs
        |> Array.map (fun centre ->
            lazy
                (let terms = Array.zeroCreate<float>(3 * stride)

                 for knot in 0 .. scores.Length - 1 do
                     let offset = (centre - scores[knot]) / width
                     let weight = exp (-0.5 * offset * offset)
                     terms[knot] <- weight
                     terms[stride + knot] <- weight * offset
                     terms[2 * stride + knot] <- weight * offset * offset

                 terms))

    bins.Masses
    |> Array.map (fun line ->
        let sums = Array.zeroCreate<float>(3 * stride)

        for bin in 0 .. line.Length - 1 do
            if line[bin] > 0.0 then
                let mass, terms = Vector line[bin], kernels[bin].Value
                let mutable at = 0

                while at < sums.Length do
                    (Vector(sums, at) + mass * Vector(terms, at)).CopyTo(sums, at)
                    at <- at + Vector<float>.Count

        sums)

/// The sums of 1, dx, dx^2, dt, dx dt and dt^2, in kernel widths, each at every knot with x running fastest.
let around (scores: float[]) (width: float) (bins: ScoreBins) : float[][] =
    let m, spread = scores.Length, sqrt (1.0 - bins.Rho * bins.Rho)
    let stride = (m + 7) &&& ~~~7
    let lines = alongX scores stride width bins
    let found = Array.init 6 (fun _ -> Array.zeroCreate<float>(m * m))
    let ts = bins.Ts |> Array.map (fun t -> t / width)

    for j in 0 .. m - 1 do
        let places = Array.init stride (fun i -> (scores[j] - bins.Rho * scores[min i (m - 1)]) / (spread * width))

        for start in 0..8 .. m - 1 do
            let own = Pack.load places start
            let low, high = min own[0] own[7] - Reach, max own[0] own[7] + Reach
            let mutable plain = Pack.Zero
            let mutable first = Pack.Zero
            let mutable second = Pack.Zero
            let mutable sloped = Pack.Zero
            let mutable mixed = Pack.Zero
            let mutable curved = Pack.Zero

            for bin in 0 .. ts.Length - 1 do
                if ts[bin] > low && ts[bin] < high then
                    let line, dt = lines[bin], Pack.splat ts[bin] - own
                    let near = Pack.exp (Pack.splat -0.5 * dt * dt)
                    let mass, moment = near * Pack.load line start, near * Pack.load line (stride + start)
                    plain <- plain + mass
                    first <- first + moment
                    second <- Pack.fma near (Pack.load line (2 * stride + start)) second
                    sloped <- Pack.fma mass dt sloped
                    mixed <- Pack.fma moment dt mixed
                    curved <- Pack.fma (mass * dt) dt curved

            for lane in 0 .. min 7 (m - 1 - start) do
                let at = start + lane + m * j
                found[0][at] <- plain[lane]
                found[1][at] <- first[lane]
                found[2][at] <- second[lane]
                found[3][at] <- sloped[lane]
                found[4][at] <- mixed[lane]
                found[5][at] <- curved[lane]

    found
