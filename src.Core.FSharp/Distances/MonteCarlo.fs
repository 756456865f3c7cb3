/// The Monte Carlo KL (Killiches 2017, equation 3.10). With N independent draws u_i from f:
///
///     MCKL(f, g) = (1 / N) * sum over i of ln (f(u_i) / g(u_i))
module internal VineFunctional.Core.MonteCarlo

/// ln (f / g) for a strip of draws from f. The draws never become plain doubles, so no tail is cut off.
/// `level column` gives f's uniforms; the vines' variables must be aligned, but their structures may differ.
let logRatios (f: Vine) (g: Vine) (rows: int) (level: int -> Prob) : Lanes =
    let wanted = Wanted.Handover ||| Wanted.Density
    let reference, other = Pass(f.Plan, rows), Pass(g.Plan, rows)
    let draws = Array.zeroCreate<Prob> f.Dimension

    for column in f.Dimension - 1 .. -1 .. 0 do
        draws[f.Structure.Order[column]] <-
            reference.Inverse(column, level column, wanted) |> Prob.moved (Strip.variable rows)

    for column in g.Dimension - 1 .. -1 .. 0 do
        other.Forward(column, draws[g.Structure.Order[column]], wanted) |> ignore

    reference.LogDensity - other.LogDensity

/// The mean over independent draws, and its standard error.
let estimate (execution: Execution) (draws: int) (stream: RandomStream) (f: Vine) (g: Vine) : float * float =
    let levels = Simulation.uniforms Sampler.PseudoRandom f.Dimension stream

    let strips =
        Strip.map execution draws (fun start count ->
            let ratios = logRatios f g count (fun column -> levels column start count)
            let mean = Strip.sum count ratios / float count
            let centred = ratios - mean
            struct (float count, mean, Strip.sum count (centred * centred)))

    let n = float draws
    let mean = (strips |> Array.sumBy (fun struct (count, mean, _) -> count * mean)) / n
    let squares = strips |> Array.sumBy (fun struct (count, own, within) -> within + count * pown (own - mean) 2)
    mean, sqrt (squares / (n - 1.0) / n)
