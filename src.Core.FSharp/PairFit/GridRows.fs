/// Replaces the many rows of a continuous pair by the few weighted knots of a grid. A log density is smooth, so in a row
/// it is close to a polynomial through the knots around it, and that is a weighted sum of its values there. The rows'
/// weights add up to one weight for each knot, whatever the family and its parameters are.
module internal VineFunctional.Core.GridRows

open System
open System.Runtime
open System.Runtime.CompilerServices
open System.Runtime.InteropServices

/// With fewer rows, a grid saves too little.
[<Literal>]
let private Fewest = 800

/// Lagrange's polynomials for the knots -3 to 4, one to a lane.
let private lagrange: nativeint =
    let times (knot: int) (terms: float[]) (other: int) : float[] =
        Array.init 8 (fun power ->
            ((if power = 0 then 0.0 else terms[power - 1]) - float other * terms[power]) / float (knot - other))

    let ofKnot (knot: int) : float[] =
        Array.fold
            (times knot)
            (Array.init 8 (fun power -> if power = 0 then 1.0 else 0.0))
            (Array.removeAt (knot + 3) [| -3 .. 4 |])

    let all = Array.map ofKnot [| -3 .. 4 |]
    Strip.lasting (MemoryMarshal.AsBytes(ReadOnlySpan(Array.init 64 (fun at -> all[at % 8][at / 8]))))

let inline private lagrangeAt (terms: nativeint) (place: float) : Pack =
    let x = Pack.splat place
    let inline line (at: nativeint) : Pack = Pack.fma (Loop.load (terms + at + 64n)) x (Loop.load (terms + at))
    let square = x * x
    Pack.fma (Pack.fma (line 384n) square (line 256n)) (square * square) (Pack.fma (line 128n) square (line 0n))

/// Adds rows at (x, t), in steps from the grid's corner, to `sums`, which has a pack along x for each cell of x and each
/// knot of t. The rows outside the grid are listed.
[<MethodImpl(Loop.Hot); BypassReadyToRun>]
let private spread
    (terms: nativeint)
    (cells: int)
    (sums: nativeint)
    (x: Lanes)
    (t: Lanes)
    (counts: Lanes)
    (outside: ResizeArray<int>)
    (start: int)
    : unit =
    let shares, limit = Loop.reserve 8, float cells

    for row in 0 .. x.Count - 1 do
        let along, up = Strip.get x row, Strip.get t row

        if along >= 0.0 && along < limit && up >= 0.0 && up < limit then
            let i, j = Double.ConvertToIntegerNative<int> along, Double.ConvertToIntegerNative<int> up
            let ofX = lagrangeAt terms (along - float i) * Pack.splat (Strip.item row counts)
            Loop.store shares.Address (lagrangeAt terms (up - float j))
            let first = sums + 64n * nativeint (i * (cells + 7) + j)

            for knot in 0..7 do
                let at = first + 64n * nativeint knot
                Loop.store at (Pack.fma ofX (Pack.splat (Strip.get shares knot)) (Loop.load at))
        else
            outside.Add(start + row)

/// The grid lies along the normal score x and t = (y - rho x) / sqrt (1 - rho^2), and gets finer as the rows get more.
/// Rows in the tails, where a density bends most, stay as they are. Some of the weights are negative.
let ofPair (first: LogitColumn) (second: LogitColumn) (tau: float) : (LogitColumn * LogitColumn) option =
    if first.Rows < Fewest || first.Lower.IsSome || second.Lower.IsSome || abs tau > 0.95 then
        None
    else
        let rho, size = sin (0.5 * Math.PI * tau), float first.Rows / 1000.0
        let width, step = sqrt (1.0 - rho * rho), 0.5 * size ** -0.2
        let cells = int (ceil (2.0 * (2.2 + 0.15 * log size) / step))
        let knots, middle, outside = cells + 7, 0.5 * float cells, ResizeArray<int>()
        let masses = Array.zeroCreate<float>(knots * knots)

        Strip.scoped (fun () ->
            let sums = Strip.variable (8 * cells * knots) (constant 0.0)

            Strip.iter 0 first.Rows (fun start count ->
                let x, y = first.Strip(start, count).Normal, second.Strip(start, count).Normal
                let t = Loop.affine (1.0 / (width * step)) middle (fma (constant -rho) x y)

                let counts =
                    match first.Weights with
                    | Some all -> Strip.load all start count
                    | None -> constant 1.0

                spread lagrange cells sums.Address (Loop.affine (1.0 / step) middle x) t counts outside start)

            for cell in 0 .. cells - 1 do
                for knot in 0 .. knots - 1 do
                    for lane in 0..7 do
                        let at = (cell + lane) * knots + knot
                        masses[at] <- masses[at] + Strip.get sums (8 * (cell * knots + knot) + lane))

        let used, kept = Array.init masses.Length id |> Array.filter (fun at -> masses[at] <> 0.0), outside.ToArray()
        let place (knot: int) : float = step * (float (knot - 3) - middle)

        let weights =
            Array.append
                (Array.map (fun at -> masses[at]) used)
                (kept
                 |> Array.map (fun row ->
                     match first.Weights with
                     | Some all -> all[row]
                     | None -> 1.0))

        let column (own: LogitColumn) (scores: float[]) : LogitColumn =
            let logits = Strip.convert (fun z -> (Prob.ofNormal z).Logit) scores
            LogitColumn(Array.append logits (Array.map (fun row -> own.Logits[row]) kept), None, Some weights)

        Some(
            column first (used |> Array.map (fun at -> place (at / knots))),
            column second (used |> Array.map (fun at -> rho * place (at / knots) + width * place (at % knots)))
        )
