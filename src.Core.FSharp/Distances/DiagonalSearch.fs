/// Finds the diagonal along which a vine's density is greatest (Killiches 2017, definition 3.15 and appendix A.3).
/// The weight of a diagonal that the curve gamma traces is the line integral of the density c (equation 3.14):
///
///     lambda = integral over t in [0, 1] of c(gamma(t)) |gamma'(t)| dt
///
/// A diagonal is given by which of the columns after `column` fall along it.
module internal VineFunctional.Core.DiagonalSearch

/// Points along a diagonal at which its weight is taken.
[<Literal>]
let Points = 10

/// Procedure 1: follow the signs of the first tree's taus. A column's partner there lies to its right.
let firstGuess (vine: Vine) : bool[] =
    let falls = Array.create vine.Dimension false

    if vine.Structure.TreeCount > 0 then
        for column in vine.Dimension - 2 .. -1 .. 0 do
            falls[column] <- falls[vine.Structure.Sources[0][column]] <> ((vine.Pairs[0][column]).Tau < 0.0)

    falls

/// ln of the line integral of the density along each diagonal's image under the inverse Rosenblatt transform, by
/// the trapezoid rule.
let private logWeights (execution: Execution) (vine: Vine) (column: int) (candidates: bool[][]) : float[] =
    let grid =
        Grids.alongDiagonals (Grids.plainLine 0.95 Points) candidates.Length (fun index axis -> candidates[index][axis])

    let logDensity = Array.zeroCreate<float> grid.Size
    let squaredChord = Array.zeroCreate<float> grid.Size
    let wholeDiagonals = Strip.Rows / Points * Points

    for start in 0..wholeDiagonals .. grid.Size - 1 do
        execution.Cancellation.ThrowIfCancellationRequested()

        Strip.scoped (fun () ->
            let count = min wholeDiagonals (grid.Size - start)
            let pass = Pass(vine.Plan, count)

            for later in vine.Dimension - 1 .. -1 .. column + 1 do
                Strip.scoped (fun () ->
                    let level = Grids.levels grid column later start count
                    let u = Strip.toArray (pass.Inverse(later, level, Wanted.Handover ||| Wanted.Density).Value)

                    for row in 1 .. count - 1 do
                        squaredChord[start + row] <-
                            squaredChord[start + row] + (u[row] - u[row - 1]) * (u[row] - u[row - 1]))

            Strip.store logDensity start count pass.LogDensity)

    Array.init candidates.Length (fun index ->
        let first = index * Points
        let peak = Array.max logDensity[first .. first + Points - 1]
        let height (point: int) : float = exp (logDensity[point] - peak)
        let piece (point: int) : float = 0.5 * (height (point - 1) + height point) * sqrt squaredChord[point]
        peak + log (Seq.sumBy piece (seq { first + 1 .. first + Points - 1 })))

/// Procedure 2: reverse one axis at a time while the weight rises. A gain within rounding is a tie, and keeps the old.
let heaviest (execution: Execution) (vine: Vine) (guess: bool[]) (column: int) : bool[] =
    let rec climb (current: bool[]) : bool[] =
        let neighbours = Array.init current.Length (fun axis -> Array.updateAt axis (not current[axis]) current)
        let weights = logWeights execution vine column (Array.append [| current |] neighbours)
        let best = Array.max weights

        match weights |> Array.tryFindIndex (fun weight -> weight >= best - 1e-9) with
        | Some index when index > 0 -> climb neighbours[index - 1]
        | _ -> current

    climb guess[column + 1 ..]
