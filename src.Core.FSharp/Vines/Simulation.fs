namespace VineFunctional.Core

/// Where the uniforms of a simulation come from.
[<RequireQualifiedAccess>]
type Sampler =
    /// Independent draws.
    | PseudoRandom
    /// A scrambled Sobol sequence, which spreads more evenly. Powers of two are its best sizes.
    | Sobol

/// Start from `Simulation.defaults`.
type SimulationOptions = {
    /// Fixes the rows.
    Seed: int64
    /// Where the uniforms come from.
    Sampler: Sampler
    /// How many rows of the seed's sequence to skip, so that a long simulation can be made in pieces.
    FirstRow: int
}

[<RequireQualifiedAccess>]
module Simulation =
    /// Pseudo-random, with seed 0, from the first row.
    let defaults: SimulationOptions = { Seed = 0L; Sampler = Sampler.PseudoRandom; FirstRow = 0 }

    /// `uniforms sampler dimension stream column start count` are a column's levels for a strip of rows.
    /// The last column runs first, and gets the first coordinate.
    let internal uniforms (sampler: Sampler) (dimension: int) : RandomStream -> int -> int -> int -> Prob =
        let directions = if sampler.IsSobol then Sobol.directions dimension else [||]

        fun stream column start count ->
            let coordinate = dimension - 1 - column
            let own = RandomStream.child coordinate stream

            match sampler with
            | Sampler.Sobol -> Prob.ofUniform (Sobol.strip directions[coordinate] own start count)
            | Sampler.PseudoRandom ->
                Prob.ofUniform (Strip.init count (fun row -> RandomStream.uniform (int64 (start + row)) own))

    /// A table made strip by strip: `step pass column start` gives the values of that column's variable.
    let internal tabulate
        (execution: Execution)
        (vine: Vine)
        (rows: int)
        (step: Pass -> int -> int -> Lanes)
        : float[][] =
        let columns = Array.init vine.Dimension (fun _ -> System.GC.AllocateUninitializedArray<float> rows)

        Strip.iterParallel execution rows (fun start count ->
            let pass = Pass(vine.QuickPlan, count)

            for column in vine.Dimension - 1 .. -1 .. 0 do
                Strip.scoped (fun () ->
                    step pass column start |> Strip.store columns[vine.Structure.Order[column]] start count))

        columns

    let internal check (options: SimulationOptions) (rows: int) : Result<unit, VineError> =
        seq {
            if rows < 1 then
                $"the number of rows must be at least 1, not {rows}"

            if options.FirstRow < 0 then
                $"the first row cannot be {options.FirstRow}"

            if int64 options.FirstRow + int64 rows > int64 System.Array.MaxLength then
                $"a seed's sequence ends at row {System.Array.MaxLength}"
        }
        |> requireNone ErrorKind.InvalidOption

    /// Rows drawn from the vine. A row depends only on the vine, the seed, the sampler and its place in the sequence.
    /// The rows are on the copula scale. Fewer than one row, or a negative first row, is refused.
    let sample
        (execution: Execution)
        (options: SimulationOptions)
        (rows: int)
        (vine: Vine)
        : Result<CopulaData, VineError> =
        check options rows
        |> Result.map (fun () ->
            let levels = uniforms options.Sampler vine.Dimension (RandomStream.ofSeed options.Seed)

            let step (pass: Pass) (column: int) (start: int) : Lanes =
                (pass.Inverse(column, levels column (options.FirstRow + start) pass.Rows, Wanted.Handover)).Value

            CopulaData(vine.GivenNames, tabulate execution vine rows step))
