/// Rows in the data's units from several groups, and rows that keep a model's rules.
module internal VineFunctional.Core.ModelDraws

let private childSeed (index: int) (options: SimulationOptions) : int64 =
    int64 (RandomStream.bits index (RandomStream.ofSeed options.Seed |> RandomStream.child -7))

/// Columns in which the rows that each part has are those that `draw part rows` gives for them.
let joined (picks: int[]) (draw: int -> int[] -> float[][]) : float[][] =
    let parts =
        Array.init picks.Length id
        |> Array.groupBy (Array.get picks)
        |> Array.map (fun (part, rows) -> rows, draw part rows)

    Array.init (snd parts[0]).Length (fun place ->
        let column = Array.zeroCreate picks.Length

        for rows, own in parts do
            rows |> Array.iteri (fun index row -> column[row] <- own[place][index])

        column)

/// Each row comes from one part, chosen by these chances. `draw part options rows` draws from a part.
let mixed
    (options: SimulationOptions)
    (rows: int)
    (chances: float[])
    (draw: int -> SimulationOptions -> int -> float[][])
    : float[][] =
    if chances.Length = 1 then
        draw 0 options rows
    else
        let stream = RandomStream.ofSeed (childSeed -1 options)

        let picks =
            MixtureDraws.pick
                chances
                (Array.init rows (fun row -> RandomStream.uniform (int64 (options.FirstRow + row)) stream))

        joined picks (fun part own -> draw part { options with Seed = childSeed part options } own.Length)

/// Rows that `keeps` accepts, after it has mended them. The kth row that it rejects is replaced by the kth that it accepts
/// from a second sequence. It gives None if fewer than about one draw in a thousand is accepted.
let kept
    (options: SimulationOptions)
    (rows: int)
    (keeps: float[] -> bool)
    (draw: SimulationOptions -> int -> float[][])
    : float[][] option =
    let columns, spare = draw options rows, { options with Seed = childSeed (-2 - options.FirstRow) options }
    let rowOf (table: float[][]) (row: int) : float[] = table |> Array.map (fun column -> column[row])
    let put (row: int) (values: float[]) : unit = values |> Array.iteri (fun place x -> columns[place][row] <- x)

    let broken = [|
        for row in 0 .. rows - 1 do
            let values = rowOf columns row

            if keeps values then put row values else row
    |]

    let rec replace (first: int) (found: int) : bool =
        if found = broken.Length || first > 16_000 + 1000 * found then
            found = broken.Length
        else
            let count = min 8192 (max 256 first)
            let more = draw { spare with FirstRow = first } count

            let good =
                Seq.init count (rowOf more)
                |> Seq.filter keeps
                |> Seq.truncate (broken.Length - found)
                |> Seq.toArray

            good |> Array.iteri (fun index -> put broken[found + index])
            replace (first + count) (found + good.Length)

    if replace 0 0 then Some columns else None
