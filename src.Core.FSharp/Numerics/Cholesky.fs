/// Cholesky's method for the many small matrices of a likelihood, where Math.NET's set-up would cost more than the sums.
module internal VineFunctional.Core.Cholesky

/// The lower triangle L, by rows, with L L' = the matrix. None when that is not positive definite.
let factor (size: int) (entry: int -> int -> float) : float[][] option =
    let lower = Array.init size (fun row -> Array.zeroCreate<float>(row + 1))

    for i in 0 .. size - 1 do
        let row = lower[i]

        for j in 0..i do
            let other = lower[j]
            let mutable rest = entry i j

            for k in 0 .. j - 1 do
                rest <- rest - row[k] * other[k]

            row[j] <- if i = j then sqrt rest else rest / other[j]

    if lower |> Array.forall (fun row -> Array.last row > 0.0 && Array.last row < infinity) then
        Some lower
    else
        None

/// ln of a lower triangle's determinant.
let logDeterminant (lower: float[][]) : float = lower |> Array.sumBy (Array.last >> log)

/// The inverse of L L', in full.
let inverse (lower: float[][]) : float[][] =
    let size = lower.Length
    let total = Array.init size (fun _ -> Array.zeroCreate<float> size)
    let inverted = Array.init size (fun row -> Array.zeroCreate<float>(row + 1))

    for i in 0 .. size - 1 do
        let row = inverted[i]

        for j in 0..i do
            let mutable rest = if i = j then 1.0 else 0.0

            for k in j .. i - 1 do
                rest <- rest - lower[i][k] * inverted[k][j]

            row[j] <- rest / lower[i][i]

        for a in 0..i do
            let target, weight = total[a], row[a]

            for b in 0..i do
                target[b] <- target[b] + weight * row[b]

    total
