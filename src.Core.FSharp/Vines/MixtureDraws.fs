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

/// ln of the weighted sum of the members' densities in each row, from `logsOf member`.
let logSum (weights: float[]) (logsOf: int -> float[]) : float[] =
    let add (total: float[]) (index: int) : float[] =
        let own = logsOf index

        Strip.iter 0 total.Length (fun start count ->
            logAddExp (Strip.load total start count) (Strip.load own start count + log weights[index])
            |> Strip.store total start count)

        total

    if weights.Length = 1 then
        logsOf 0
    else
        List.fold add (Array.map ((+) (log weights[0])) (logsOf 0)) [ 1 .. weights.Length - 1 ]

let gather (values: float[]) (rows: int[]) : Lanes = Strip.init rows.Length (fun index -> values[rows[index]])

/// One array for each variable. `step vine pass column rows` gives that column's values in some rows of one member.
let byMember (vines: Vine[]) (picks: int[]) (step: Vine -> Pass -> int -> int[] -> Lanes) : float[][] =
    let columns = Array.init vines[0].Dimension (fun _ -> Array.zeroCreate<float> picks.Length)

    for index, own in Array.init picks.Length id |> Array.groupBy (Array.get picks) do
        let vine = vines[index]

        for rows in Array.chunkBySize Strip.Rows own do
            Strip.scoped (fun () ->
                let pass = Pass(vine.QuickPlan, rows.Length)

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
