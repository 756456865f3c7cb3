namespace VineFunctional.Core

open System

/// A smooth function on [0, infinity), to double precision on lanes. Each piece is three times as far out as the one
/// before it, and is interpolated at Chebyshev nodes when a row first falls into it.
/// `sample` gives the function's values at rising arguments.
[<Sealed>]
type internal PiecewisePolynomial(firstEdge: float, sample: float[] -> float[]) =
    static let size = 32
    static let angle (node: int) : float = Math.PI * (float (size - node) - 0.5) / float size
    static let nodes: float[] = Array.init size (angle >> cos)

    /// Row k holds the kth Chebyshev polynomial at the nodes. Its angle is reduced exactly, in whole numbers.
    static let basis: float[][] =
        Array.init size (fun degree ->
            Array.init size (fun node ->
                Double.CosPi(float (degree * (2 * (size - node) - 1) % (4 * size)) / float (2 * size))))

    /// Row k holds the kth Chebyshev polynomial's coefficients.
    static let powers: float[][] =
        let rows = Array.init size (fun _ -> Array.zeroCreate<float> size)
        rows[0][0] <- 1.0
        rows[1][1] <- 1.0

        for degree in 2 .. size - 1 do
            for power in 0..degree do
                let raised = if power = 0 then 0.0 else 2.0 * rows[degree - 1][power - 1]
                rows[degree][power] <- raised - rows[degree - 2][power]

        rows

    static let interpolate (values: float[]) : float[] =
        let middle = values[size / 2]
        let series = Array.zeroCreate<float> size

        for degree in 0 .. size - 1 do
            let row = basis[degree]
            let mutable total = 0.0

            for node in 0 .. size - 1 do
                total <- total + (values[node] - middle) * row[node]

            series[degree] <- if degree = 0 then middle + total / float size else 2.0 * total / float size

        let last = series |> Array.findIndexBack (fun term -> not (abs term < 1e-15 * abs middle))
        let coefficients = Array.zeroCreate<float>((last ||| 1) + 1)

        for degree in coefficients.Length - 1 .. -1 .. 0 do
            for power in 0..degree do
                coefficients[power] <- coefficients[power] + series[degree] * powers[degree][power]

        coefficients

    /// The pieces are kept by their lower bound. A race can only build the same piece twice.
    let mutable pieces: (float * float[]) list = []

    let rec coefficientsOf (lower: float) (upper: float) (known: (float * float[]) list) : float[] =
        match known with
        | (edge, coefficients) :: _ when edge = lower -> coefficients
        | _ :: others -> coefficientsOf lower upper others
        | [] ->
            let built = nodes |> Array.map (fun t -> lower + (t + 1.0) * 0.5 * (upper - lower)) |> sample |> interpolate
            pieces <- (lower, built) :: pieces
            built

    /// Evaluates the piece that holds `top`, then those of the rows below it.
    let rec fromPiece (x: Lanes) (top: float) : Lanes =
        let mutable lower = 0.0
        let mutable upper = firstEdge

        while top >= upper && upper < 1e300 do
            lower <- upper
            upper <- 3.0 * upper

        let width = upper - lower

        let value = polynomialOfLine (coefficientsOf lower upper pieces) (2.0 / width) (-(lower + upper) / width) x

        let next = if lower = 0.0 then -1.0 else Strip.largest (ifBelow x lower x (constant -1.0))
        if next < 0.0 then value else ifBelow x lower (fromPiece x next) value

    member _.At(x: Lanes) : Lanes = fromPiece x (Strip.largest x)
