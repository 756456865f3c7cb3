namespace VineFunctional.Core

/// What is known of one variable, on its own scale.
[<RequireQualifiedAccess>]
type Known =
    /// It has this value.
    | Exactly of float
    /// It is above `low` and at most `high`. Either end may be infinite.
    | Within of low: float * high: float
    /// Nothing, so it is integrated out.
    | Unknown

/// A `Known` that its margin has put on the copula scale, as logits.
[<RequireQualifiedAccess>]
type internal Fact =
    /// One value: a point, or the interval of a discrete value, which conditions the other variables as a whole.
    | Value of low: float * high: float
    /// Any of the values between two bounds.
    | Range of low: float * high: float
    | Free

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Fact =
    let logit (u: float) : float = log u - Scalar.log1p -u

    let uniform (logit: float) : float = if logit < 0.0 then exp logit / (1.0 + exp logit) else 1.0 / (1.0 + exp -logit)

    /// The probability at a logit. The formulas take no infinity, so a huge number stands for one.
    let at (logit: float) : Prob = Prob.ofLogit (constant (System.Math.Clamp(logit, -1e15, 1e15)))

    let bounds (fact: Fact) : float * float =
        match fact with
        | Fact.Value(low, high)
        | Fact.Range(low, high) -> low, high
        | Fact.Free -> -infinity, infinity

    let cell (fact: Fact) : Cell =
        let low, high = bounds fact
        { Upper = at high; Lower = (if low < high then Some(at low) else None) }

    /// ln of the probability between two logits.
    let logWidth (low: float, high: float) : float =
        if low < high then
            Strip.scoped (fun () -> Strip.item 0 (Cell.logWidth (at low) (at high)))
        else
            -infinity

    /// ln of the probability of each censored value under its margin, and 0 for the other rows.
    let logWidths (column: LogitColumn) : float[] =
        Array.init column.Rows (fun row ->
            match column.Intervals with
            | Some own when own.Has row -> logWidth (own.Above[row], own.AtMost[row])
            | _ -> 0.0)

    /// What one row of some columns says. A gap says nothing.
    let ofRow (columns: LogitColumn[]) (row: int) : Fact[] =
        columns
        |> Array.map (fun column ->
            match column.Intervals with
            | Some own when own.Has row && (own.Above[row], own.AtMost[row]) <> (-infinity, infinity) ->
                Fact.Range(own.Above[row], own.AtMost[row])
            | _ when System.Double.IsNaN column.Logits[row] -> Fact.Free
            | _ -> Fact.Value((defaultArg column.Lower column.Logits)[row], column.Logits[row]))

    /// Random numbers that follow from the facts alone, so that a row's result does not depend on its place.
    let stream (facts: Fact[]) : RandomStream =
        (RandomStream.ofSeed 0L, facts)
        ||> Array.fold (fun stream fact -> {
            Key = RandomStream.bits (System.BitConverter.DoubleToInt64Bits(snd (bounds fact))) stream
        })
