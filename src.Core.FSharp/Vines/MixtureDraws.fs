/// Runs rows that each belong to one of several vines on the same variables.
module internal VineFunctional.Core.MixtureDraws

/// Rows in a block: enough for each member to get a fair strip of them.
[<Literal>]
let BlockRows = 2048

/// The member that each uniform falls to, when the members lie side by side with their weights as widths.
let pick (weights: float[]) (uniforms: float[]) : int[] =
    let bounds = (Array.scan (+) 0.0 weights)[1 .. weights.Length - 1]

    uniforms
    |> Array.map (fun u ->
        let found = System.Array.BinarySearch(bounds, u)
        if found < 0 then ~~~found else found + 1)

let gather (values: float[]) (rows: int[]) : Lanes = Strip.init rows.Length (fun index -> values[rows[index]])

/// One array for each variable. `step vine pass column rows` gives that column's values in some rows of one member.
let byMember (vines: Vine[]) (picks: int[]) (step: Vine -> Pass -> int -> int[] -> Lanes) : float[][] =
    let columns = Array.init vines[0].Dimension (fun _ -> Array.zeroCreate<float> picks.Length)

    for index, own in Array.init picks.Length id |> Array.groupBy (Array.get picks) do
        let vine = vines[index]

        for rows in Array.chunkBySize Strip.Rows own do
            Strip.scoped (fun () ->
                let pass = Pass(vine.Plan, rows.Length)

                for column in vine.Dimension - 1 .. -1 .. 0 do
                    Strip.scoped (fun () ->
                        let values, target = step vine pass column rows, columns[vine.Structure.Order[column]]
                        rows |> Array.iteri (fun place row -> target[row] <- Strip.item place values)))

    columns

/// A table made of the blocks `blockAt start count`, each with one array for each variable.
let inBlocks (execution: Execution) (dimension: int) (rows: int) (blockAt: int -> int -> float[][]) : float[][] =
    let columns = Array.init dimension (fun _ -> System.GC.AllocateUninitializedArray<float> rows)

    Execution.iter execution ((rows - 1) / BlockRows + 1) (fun block ->
        let start = block * BlockRows

        blockAt start (min BlockRows (rows - start))
        |> Array.iteri (fun variable values -> values.CopyTo(columns[variable], start)))

    columns

/// Simulated rows, of which the first `drawn` columns of a vine take a uniform. `step vine pass column level` gives a
/// column's variable, where `level column` is that uniform. One more uniform chooses among several vines.
let tabulate
    (execution: Execution)
    (options: SimulationOptions)
    (rows: int)
    (drawn: int)
    (weights: float[])
    (vines: Vine[])
    (step: Vine -> Pass -> int -> (int -> Prob) -> Prob)
    : float[][] =
    let stream = RandomStream.ofSeed options.Seed

    match vines with
    | [| vine |] ->
        let levels = Simulation.uniforms options.Sampler drawn stream

        Evaluation.tabulate execution vine rows (fun pass column start ->
            step vine pass column (fun own -> levels own (options.FirstRow + start) pass.Rows))
    | _ ->
        let levels = Simulation.uniforms options.Sampler (drawn + 1) stream

        inBlocks execution vines[0].Dimension rows (fun start count ->
            let uniforms =
                Array.init (drawn + 1) (fun column ->
                    Strip.scoped (fun () -> Strip.toArray (levels column (options.FirstRow + start) count).Value))

            byMember vines (pick weights uniforms[drawn]) (fun vine pass column own ->
                (step vine pass column (fun place -> Prob.ofUniform (gather uniforms[place] own))).Value))
