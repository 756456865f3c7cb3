/// The grid distances aKL, dKL and sdKL (Killiches 2017). Let f and g share their diagonal, and let KL_j(u) be the
/// one-dimensional KL between their densities of the jth diagonal variable, given that the later ones are u. Then
///
///     KL(f, g) = sum over j of E_f[KL_j(U)]                                     (equation 3.5)
///              ~ sum over j < d of (1 / |U_j|) * sum over u in U_j of KL_j(u)   (equation 3.9)
///
/// Each set U_j is a grid in the unit cube, mapped by f's inverse Rosenblatt transform. The grid sets the measure:
///
///     aKL    all n^(d - j) points                                (definition 3.5)
///     dKL    n points on each of the 2^(d - j - 1) diagonals     (definition 3.10)
///     sdKL   n points on the diagonal of the greatest weight     (definition 3.16)
///
/// `Grids` gives the points, and the weights that replace 1 / |U_j| where points are drawn towards the tails.
module internal VineFunctional.Core.GridDistance

[<Literal>]
let Nodes = 40

let private rule: Lazy<Rule> = lazy (Quadrature.hermite Nodes)

/// The weighted sum over some grid points of the one-dimensional distance, by Gauss-Hermite quadrature through the
/// reference's conditional quantile function.
let private sumOver (f: Vine) (g: Vine) (column: int) (grid: Grid) (start: int) (count: int) : float =
    let reference, other = Pass(f.Plan, count), Pass(g.Plan, count)

    for later in f.Dimension - 1 .. -1 .. column + 1 do
        Strip.scoped (fun () ->
            let u = reference.Inverse(later, Grids.levels grid column later start count, Wanted.Handover)
            other.Forward(later, u, Wanted.Handover) |> ignore)

    let rows = count * Nodes
    let wideReference, wideOther = reference.Repeated(column, Nodes), other.Repeated(column, Nodes)
    let levels = Prob.ofNormal (Strip.init rows (fun row -> rule.Value.Nodes[row % Nodes]))

    wideOther.Forward(column, wideReference.Inverse(column, levels, Wanted.Density), Wanted.Density)
    |> ignore

    let weights = Strip.init rows (fun row -> rule.Value.Weights[row % Nodes] * grid.Weight(start + row / Nodes))
    Strip.sum rows (weights * (wideReference.LogDensity - wideOther.LogDensity))

/// The columns in which either vine has any dependence.
let activeColumns (f: Vine) (g: Vine) : int[] =
    [| 0 .. f.Dimension - 2 |]
    |> Array.filter (fun column -> f.Plan.Columns[column].Steps.Length + g.Plan.Columns[column].Steps.Length > 0)

/// What each variable's column adds to the distance. `grids` has one for each active column.
let byVariable (execution: Execution) (f: Vine) (g: Vine) (grids: (int * Grid)[]) : float[] =
    let pointsAtOnce = 16
    let pointsInTask = 16 * pointsAtOnce

    let tasks = [|
        for column, grid in grids do
            for start in 0..pointsInTask .. grid.Size - 1 -> column, grid, start
    |]

    let parts = Array.zeroCreate<float> f.Dimension

    Execution.map execution tasks.Length (fun task ->
        let column, grid, first = tasks[task]

        seq { first..pointsAtOnce .. min grid.Size (first + pointsInTask) - 1 }
        |> Seq.sumBy (fun start ->
            execution.Cancellation.ThrowIfCancellationRequested()
            Strip.scoped (fun () -> sumOver f g column grid start (min pointsAtOnce (grid.Size - start)))))
    |> Array.iter2
        (fun (column, _, _) sum -> parts[f.Structure.Order[column]] <- parts[f.Structure.Order[column]] + sum)
        tasks

    // Each term is at least 0, but between equal vines their rounding need not be.
    Array.map (max 0.0) parts
