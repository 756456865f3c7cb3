namespace VineFunctional.Core

open System
open System.Runtime.CompilerServices
open MathNet.Numerics.Distributions

/// A place between two knots: the lower knot, and the distances to it and to the next.
[<Struct>]
type internal Place = { Knot: int; Past: float; Short: float }

/// The knots of a square grid: 0, 1, and between them equal steps of the normal score. They are vinecopulib's.
[<Sealed>]
type internal GridKnots(size: int) =
    static let reach = 3.25
    let step = 2.0 * reach / float (size - 1)
    let scores = Array.init size (fun knot -> step * float knot - reach)

    let values =
        Array.init size (fun knot ->
            if knot = 0 then 0.0
            elif knot = size - 1 then 1.0
            else Normal.CDF(0.0, 1.0, scores[knot]))

    let widths = Array.init (size - 1) (fun knot -> values[knot + 1] - values[knot])

    /// A number's exponent and first seven bits, counted from those of the first inner knot.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let classOf (u: float) : int =
        int (BitConverter.DoubleToInt64Bits u >>> 45)
        - int (BitConverter.DoubleToInt64Bits values[1] >>> 45)

    /// For each class up to that of 1/2, the last knot that lies below all of it.
    let knotBelow =
        Array.init (classOf 0.5 + 1) (fun own ->
            let mutable knot = 0

            while knot + 1 < size / 2 && classOf values[knot + 1] < own do
                knot <- knot + 1

            knot)

    static member val Usual: GridKnots = GridKnots 30

    static member OfSize(size: int) : GridKnots =
        if size = GridKnots.Usual.Size then GridKnots.Usual else GridKnots size

    member _.Size: int = size
    member _.Scores: float[] = scores
    member _.Values: float[] = values
    member _.Widths: float[] = widths

    /// The weights of the trapezoid rule.
    member val Weights: float[] =
        Array.init size (fun knot -> 0.5 * (values[min (size - 1) (knot + 1)] - values[max 0 (knot - 1)]))

    /// The knots are symmetric, so a place in the upper half is found from the complement, with all its digits.
    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    member _.Locate(u: float, complement: float) : Place =
        let near = Double.MinNative(u, complement)
        let mutable knot = knotBelow[Math.Clamp(classOf near, 0, knotBelow.Length - 1)]

        while knot + 1 < size / 2 && values[knot + 1] <= near do
            knot <- knot + 1

        // Without a branch, which would be mispredicted in every other row.
        let inner, outer = near - values[knot], Double.MaxNative(0.0, values[knot + 1] - near)
        let isUpper = int (uint64 (BitConverter.DoubleToInt64Bits(complement - u)) >>> 63)
        let upper, lower = float isUpper, float (1 - isUpper)

        {
            Knot = knot + isUpper * (size - 2 - 2 * knot)
            Past = lower * inner + upper * outer
            Short = lower * outer + upper * inner
        }

/// A density that is bilinear between the knots, and its integrals along v. In `given`, u runs fastest.
[<Sealed>]
type internal DensityGrid(knots: GridKnots, given: float[]) =
    let size, widths = knots.Size, knots.Widths

    /// The mass of each line along v, from its start up to each knot.
    let massesOf (density: float[]) : float[] =
        let masses = Array.zeroCreate density.Length

        for j in 1 .. size - 1 do
            for at in size * j .. size * j + size - 1 do
                masses[at] <- masses[at - size] + 0.5 * widths[j - 1] * (density[at - size] + density[at])

        masses

    /// The floor keeps the logarithm finite and h invertible.
    let lines = given |> Array.map (fun density -> if density < 1e-20 then 1e-20 else density)

    /// A fit tries many grids for their density alone, so the rest is worked out when it is first needed.
    let integrals =
        lazy
            (let mirrored = Array.zeroCreate lines.Length

             for j in 0 .. size - 1 do
                 Array.blit lines (size * j) mirrored (size * (size - 1 - j)) size

             struct (massesOf lines, mirrored, massesOf mirrored))

    [<MethodImpl(MethodImplOptions.AggressiveInlining)>]
    let across (table: float[]) (u: Place) (j: int) : float =
        (u.Short * table[u.Knot + size * j] + u.Past * table[u.Knot + 1 + size * j]) / (u.Short + u.Past)

    /// The mean of a linear piece from its start up to a place.
    let meanUpTo (start: float) (finish: float) (past: float) (short: float) : float =
        (start * (short + 0.5 * past) + finish * 0.5 * past) / (past + short)

    /// The mean density from one end of v up to a place, which is finite at that end too.
    let meanFromEnd (density: float[]) (mass: float[]) (u: Place) (v: Place) : float =
        let last = meanUpTo (across density u v.Knot) (across density u (v.Knot + 1)) v.Past v.Short

        if v.Knot = 0 then
            last
        else
            (across mass u v.Knot + last * v.Past) / (knots.Values[v.Knot] + v.Past)

    /// The odds of v over the odds of the level, where a share `level` of the line's mass lies between an end and v.
    let oddsFromEnd (density: float[]) (mass: float[]) (u: Place) (level: float) : float =
        let total = across mass u (size - 1)
        let mutable knot = 0
        let mutable count = size - 1

        while count > 1 do
            let half = count / 2
            knot <- if across mass u (knot + half) < level * total then knot + half else knot
            count <- count - half

        let rest, start = level * total - across mass u knot, across density u knot
        let slope = (across density u (knot + 1) - start) / widths[knot]
        let mean = 0.5 * (start + sqrt (max 0.0 (start * start + 2.0 * slope * rest)))
        let v = knots.Values[knot] + min widths[knot] (rest / mean)
        (if knot = 0 then total / mean else v / level) * (1.0 - level) / (1.0 - v)

    member _.Density(u: Place, v: Place) : float =
        let at = u.Knot + size * v.Knot
        let below = u.Short * lines[at] + u.Past * lines[at + 1]
        let above = u.Short * lines[at + size] + u.Past * lines[at + size + 1]
        (v.Short * below + v.Past * above) / ((u.Short + u.Past) * (v.Short + v.Past))

    /// The odds of P(V <= v | U = u) over the odds of v.
    member _.OddsOfH(u: Place, v: Place) : float =
        let struct (below, mirroredLines, mirroredBelow) = integrals.Value
        let mirrored = { Knot = size - 2 - v.Knot; Past = v.Short; Short = v.Past }
        meanFromEnd lines below u v / meanFromEnd mirroredLines mirroredBelow u mirrored

    /// The odds of the conditional quantile over the odds of its level.
    member _.OddsOfQuantile(u: Place, level: float, complement: float) : float =
        let struct (below, mirroredLines, mirroredBelow) = integrals.Value

        if level <= complement then
            oddsFromEnd lines below u level
        else
            1.0 / oddsFromEnd mirroredLines mirroredBelow u complement

    member _.Cdf(u: Place, v: Place) : float =
        let struct (below, _, _) = integrals.Value

        let share (i: int) : float =
            let at = i + size * v.Knot

            (below[at] + v.Past * meanUpTo lines[at] lines[at + size] v.Past v.Short)
            / below[i + size * (size - 1)]

        let mutable total = 0.0
        let mutable last = share 0

        for i in 1 .. u.Knot do
            let next = share i
            total <- total + 0.5 * widths[i - 1] * (last + next)
            last <- next

        total + u.Past * meanUpTo last (share (u.Knot + 1)) u.Past u.Short
