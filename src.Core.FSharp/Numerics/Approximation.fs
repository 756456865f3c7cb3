namespace VineFunctional.Core

/// A computed number.
type Approximation = {
    /// The number.
    Value: float
    /// An estimate of its absolute error: a standard error where it was sampled, and 0 for a closed form.
    Error: float
    /// The 95% interval that allows for the limited data behind it. A model's answer has one if the model has resamples.
    Interval: (float * float) option
} with

    static member internal Of(value: float, error: float) : Approximation = {
        Value = value
        Error = error
        Interval = None
    }

    /// A mean over rows, whose standard error is that of the data.
    static member internal OfMean(value: float, error: float) : Approximation = {
        Value = value
        Error = error
        Interval = Some(value - 1.96 * error, value + 1.96 * error)
    }

    override this.ToString() : string = Display.estimate this.Value this.Error this.Interval

/// The best value, and cruder or independent ones whose spread about it measures its error.
[<NoEquality; NoComparison>]
type internal Checked<'T> = { Best: 'T; Checks: 'T[] }

[<RequireQualifiedAccess>]
module internal Checked =
    let exact (value: 'T) : Checked<'T> = { Best = value; Checks = [||] }

    let map (f: 'T -> 'U) (value: Checked<'T>) : Checked<'U> = {
        Best = f value.Best
        Checks = Array.map f value.Checks
    }

    /// The standard error of a mean of replicates, or the gap to a single check.
    let error (value: Checked<float>) : float =
        let count = value.Checks.Length
        let squares = value.Checks |> Array.sumBy (fun check -> (check - value.Best) * (check - value.Best))
        sqrt (squares / float (max 1 (count * (count - 1))))

    /// The mean of independent replicates, with its standard error.
    let meanOf (replicates: float[]) : Approximation =
        let mean = Array.average replicates
        Approximation.Of(mean, error { Best = mean; Checks = replicates })
