/// The distribution function that exact and censored values have without any model (Turnbull 1976). With values that are
/// only censored from the right, it is Kaplan and Meier's.
module internal VineFunctional.Core.Turnbull

/// At the tops of so many equal bins of the copula scale. Each row is an interval, which has no width if it is exact. Where
/// the rows do not tell bins apart, those keep equal shares.
let onBins (bins: int) (rows: (float * float)[]) : float[] =
    let placeOf (u: float) : int = System.Math.Clamp(int (u * float bins), 0, bins - 1)
    let spans = rows |> Array.countBy (fun (low, high) -> placeOf low, placeOf high)

    let improved (shares: float[]) (_: int) : float[] =
        let next = Array.zeroCreate bins

        for (first, last), count in spans do
            let total = Array.sum shares[first..last]

            for bin in first..last do
                next[bin] <- next[bin] + float count / float rows.Length * shares[bin] / total

        next

    List.fold improved (Array.create bins (1.0 / float bins)) [ 1..200 ]
    |> Array.scan (+) 0.0
    |> Array.tail
