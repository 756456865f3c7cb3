namespace VineFunctional.Core

open System.Runtime
open System.Runtime.CompilerServices
open System.Runtime.Intrinsics

[<RequireQualifiedAccess>]
module internal Roots =
    /// Where a rising function reaches `target`, at or above `lower`, to the last digits (the Illinois method).
    /// None when the target is below the function's start by more than rounding, or beyond its reach.
    let rising (f: float -> float) (target: float) (lower: float) : float option =
        let rec narrow (a: float) (atA: float) (b: float) (atB: float) (stepsLeft: int) : float =
            let x = b - atB * (b - a) / (atB - atA)
            let atX = f x - target

            if atX = 0.0 || abs (x - b) <= 1e-15 * abs x || stepsLeft = 0 then x
            elif (atX > 0.0) = (atB > 0.0) then narrow a (0.5 * atA) x atX (stepsLeft - 1)
            else narrow b atB x atX (stepsLeft - 1)

        let rec widen (a: float) (atA: float) (width: float) : float option =
            let b = lower + width
            let atB = f b - target

            if atB >= 0.0 then Some(narrow a atA b atB 100)
            elif width > 1e17 then None
            else widen b atB (3.0 * width)

        let atLower = f lower - target

        if atLower >= 0.0 && atLower <= 1e-14 then Some lower
        elif atLower < 0.0 then widen lower atLower 1.0
        else None

    /// The state of one search a row. `LastMove` is 0 in the rows that have ended.
    type private Bracket = { Point: Lanes; Lower: Lanes; Upper: Lanes; LastMove: Lanes }

    /// Moves every open row by Newton's step where that stays in its bracket and is shrinking, else by bisection.
    [<MethodImpl(Loop.Hot); BypassReadyToRun>]
    let private advance (search: Bracket) (miss: Lanes) (slope: Lanes) : unit =
        for pack in 0 .. (search.Point.Count - 1) / 8 do
            let at = nativeint pack * 64n
            let x = Loop.load (search.Point.Address + at)
            let lastMove = Loop.load (search.LastMove.Address + at)
            let f = Loop.load (miss.Address + at)
            let lower = Pack.ifLess f Pack.Zero x (Loop.load (search.Lower.Address + at))
            let upper = Pack.ifLess f Pack.Zero (Loop.load (search.Upper.Address + at)) x
            let newton = x - f / Loop.load (slope.Address + at)
            let reach = Pack.fma (Vector512.Abs x) (Pack.splat 2.0) (Pack.splat 4.0)
            let halved = (lower + upper) * Pack.splat 0.5 |> Pack.atLeast (x - reach) |> Pack.atMost (x + reach)
            let inside = Vector512.LessThan(lower, newton) &&& Vector512.LessThan(newton, upper)
            let shrinking = Vector512.LessThan(Vector512.Abs(newton - x), Pack.atMost reach (lastMove * Pack.splat 0.9))
            // The last step is not checked, so it must be short: from a plateau a long one can land beyond a cliff.
            let short = Vector512.LessThan(Vector512.Abs(newton - x), Pack.splat 1e-7)
            let close = Vector512.LessThan(Vector512.Abs f, Pack.splat 2e-8) &&& short
            let collapsed = Vector512.LessThan(upper - lower, reach * Pack.splat 2e-16)
            let ended = Vector512.Equals(lastMove, Pack.Zero) ||| Vector512.LessThan(Vector512.Abs f, Pack.splat 1e-14)
            let fallback = Vector512.ConditionalSelect(close, x, halved)

            let next =
                Vector512.ConditionalSelect(
                    ended,
                    x,
                    Vector512.ConditionalSelect(inside &&& shrinking, newton, fallback)
                )

            Loop.store (search.Point.Address + at) next
            Loop.store (search.Lower.Address + at) lower
            Loop.store (search.Upper.Address + at) upper
            Loop.store (search.LastMove.Address + at) (Vector512.AndNot(Vector512.Abs(next - x), close ||| collapsed))

    let private bracketFrom (start: Lanes) : Bracket =
        let filled (value: float) : Lanes = Strip.variable start.Count (constant value)

        {
            Point = Strip.variable start.Count start
            Lower = filled -infinity
            Upper = filled infinity
            LastMove = filled infinity
        }

    let private advanceWhile (goesOn: unit -> bool) (missAndSlope: Lanes -> Lanes * Lanes) (search: Bracket) : unit =
        // Enough to bisect the whole range of doubles.
        let mutable stepsLeft = 3000

        while goesOn () do
            if stepsLeft = 0 then
                invalidOp "Internal error: an inverse h-function did not converge."

            Strip.scoped (fun () -> missAndSlope search.Point ||> advance search)
            stepsLeft <- stepsLeft - 1

    /// The zero of a rising function in every row. `missAndSlope` gives its value and derivative. A row stops moving
    /// when it ends, so its result does not depend on the other rows.
    let risingOnLanes (missAndSlope: Lanes -> Lanes * Lanes) (start: Lanes) : Lanes =
        let search = bracketFrom start
        advanceWhile (fun () -> Strip.largest search.LastMove > 0.0) missAndSlope search
        search.Point

    /// The same for a costly function, which `inRows` gives for any of the rows: the slow rows go on without the others.
    /// It moves these rows of `points` from their starts to their zeros.
    let risingInRows (inRows: int[] -> Lanes -> Lanes * Lanes) (points: float[]) (rows: int[]) : unit =
        let rec from (rows: int[]) (search: Bracket) : unit =
            let openCount () : float =
                Strip.sum rows.Length (ifAbove search.LastMove 0.0 (constant 1.0) (constant 0.0))

            let fewer = if rows.Length > 8 then 0.6 * float rows.Length else 0.0
            advanceWhile (fun () -> openCount () > fewer) (inRows rows) search
            let left = ResizeArray<int>()

            for place in 0 .. rows.Length - 1 do
                points[rows[place]] <- Strip.get search.Point place

                if Strip.get search.LastMove place > 0.0 then
                    left.Add place

            if left.Count > 0 then
                let narrowed = Strip.pick (left.ToArray())

                from (Array.init left.Count (fun place -> rows[left[place]])) {
                    Point = narrowed search.Point
                    Lower = narrowed search.Lower
                    Upper = narrowed search.Upper
                    LastMove = narrowed search.LastMove
                }

        if rows.Length > 0 then
            Strip.scoped (fun () -> from rows (bracketFrom (Strip.init rows.Length (fun place -> points[rows[place]]))))
