/// Simulates the sum of a model's variables over several periods.
module internal VineFunctional.Core.Paths

/// For each wanted variable, its sum over the periods in each row, from its values in the `first` period. With filters
/// each period's variance follows the path; otherwise periods are independent.
let sums
    (execution: Execution)
    (options: SimulationOptions)
    (rows: int)
    (periods: int)
    (wanted: int[])
    (first: float[][])
    (model: JointModel)
    : float[][] =
    // Sobol sequences with other scramblings would not be independent of the first period's.
    let later = [|
        for period in 1 .. periods - 1 do
            let seed =
                RandomStream.bits options.FirstRow (RandomStream.ofSeed options.Seed |> RandomStream.child period)

            (certain (Mixture.sample execution { Simulation.defaults with Seed = int64 seed } rows model.Law)).Columns
    |]

    let sumOf (variable: int) (start: float[]) : float[] =
        let levels = later |> Array.map (fun period -> period[variable])

        match model.Margins[variable] with
        | Margin.ArmaGarch filter when periods > 1 -> Garch.sums filter start levels
        | margin ->
            levels
            |> Array.fold (fun total period -> Array.map2 (+) total (MarginValues.quantiles margin period)) start

    Array.map2 sumOf wanted first
