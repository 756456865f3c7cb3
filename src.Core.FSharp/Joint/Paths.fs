/// Simulates the sum of a model's variables over several periods.
module internal VineFunctional.Core.Paths

/// Rows on the copula scale, given the variables whose positions are not NaN, and how many independent draws they are
/// worth.
let private stressed
    (execution: Execution)
    (seed: int64)
    (rows: int)
    (model: JointModel)
    (held: float[])
    : float[][] * float =
    let columns, worth = held |> Array.map (Array.create rows), ref infinity

    if Array.exists System.Double.IsNaN held then
        Completion.iter
            execution
            seed
            (max 512 (2 * rows))
            model.Law
            (Array.map Array.singleton held)
            [| 0 |]
            (fun _ found ->
                Array.iter2 (Array.set columns) found.Missing (found.Draws rows)
                worth.Value <- found.EffectiveSize)

    columns, worth.Value

/// For each wanted variable, its sum over the periods in each row. `given` holds some variables in the first period, as
/// their values and positions. With filters each period's variance follows the path; otherwise periods are independent.
/// Also gives what the first period's rows are worth.
let sums
    (execution: Execution)
    (options: SimulationOptions)
    (rows: int)
    (periods: int)
    (given: Map<int, float * float>)
    (wanted: int[])
    (model: JointModel)
    : float[][] * float =
    let seedOf (period: int) : int64 =
        int64 (RandomStream.bits options.FirstRow (RandomStream.ofSeed options.Seed |> RandomStream.child period))

    let drawn (own: SimulationOptions) : float[][] = (certain (Mixture.sample execution own rows model.Law)).Columns

    let first, worth =
        if given.IsEmpty then
            drawn options, infinity
        else
            Array.init model.Copula.Dimension (fun variable -> given.TryFind variable |> Option.fold (fun _ -> snd) nan)
            |> stressed execution (seedOf 0) rows model

    // Sobol sequences with other scramblings would not be independent of the first period's.
    let levels = [|
        first
        for period in 1 .. periods - 1 do
            drawn { Simulation.defaults with Seed = seedOf period }
    |]

    let sumOf (variable: int) : float[] =
        let margin, own = model.Margins[variable], levels |> Array.map (fun period -> period[variable])

        let start =
            given.TryFind variable
            |> Option.fold (fun _ (x, _) -> Array.create rows x) (MarginValues.quantiles margin own[0])

        match margin with
        | Margin.ArmaGarch filter when periods > 1 -> Garch.sums filter start own[1..]
        | _ ->
            own[1..]
            |> Array.fold (fun total period -> Array.map2 (+) total (MarginValues.quantiles margin period)) start

    Array.map sumOf wanted, worth
