/// Draws the maxima of a block of any size at a cost that does not grow with it. Only a row that beats a record
/// matters, so the rows between are skipped: a candidate comes with the sum of the records' tail probabilities, is
/// drawn above one of them, and counts if that is the first record that it beats.
module internal VineFunctional.Core.MaximaSampler

/// Records start at a tail probability of this over n. A block stays under that with probability 4e-18.
[<Literal>]
let private HeadStart = 40.0

/// Rows drawn given the tail probability of the vine's last variable, as tail probabilities by variable.
let private drawGiven (vine: Vine) (tails: float[]) (uniform: int -> int -> float) : float[][] =
    Strip.scoped (fun () ->
        let pass = Pass(vine.Plan, tails.Length)
        let drawn = Array.zeroCreate<float[]> vine.Dimension

        for column in vine.Dimension - 1 .. -1 .. 0 do
            let level =
                if column = vine.Dimension - 1 then
                    (Prob.ofUniform (Strip.ofArray tails)).Complement
                else
                    Prob.ofUniform (Strip.init tails.Length (uniform column))

            drawn[vine.Structure.Order[column]] <-
                Strip.toArray (pass.Inverse(column, level, Wanted.Handover).Complement.Value)

        drawn)

/// For each of `count` blocks, the tail probability of each variable's maximum. `endings[m][j]` is vine m of the mixture
/// with variable j last. Every vine has uniform margins, so one variable's value says nothing of which a row is from.
let private records
    (weights: float[])
    (endings: Vine[][])
    (n: float)
    (streamOf: int -> RandomStream)
    (count: int)
    : float[][] =
    let d, width = endings[0].Length, endings |> Array.map (fun own -> own[0].Dimension) |> Array.max
    let best = Array.init count (fun _ -> Array.create d (min 1.0 (HeadStart / n)))
    // A fraction of a row is the chance of one more.
    let left =
        Array.init count (fun block ->
            if RandomStream.uniform -1L (streamOf block) < n - floor n then ceil n else floor n)

    let mutable round = 0
    let mutable running = Array.init count id

    while running.Length > 0 do
        let first = int64 round * int64 (width + 3)
        let uniform (block: int) (slot: int) : float = RandomStream.uniform (first + int64 slot) (streamOf block)

        // The variable that the next candidate is drawn above the record of, or -1 for a plain row.
        let choose (block: int) : (int * int) option =
            let total = Array.sum best[block]
            let skipped = if total >= 1.0 then 0.0 else floor (log (uniform block width) / Scalar.log1p -total)
            left[block] <- left[block] - skipped - 1.0
            let mutable rest = uniform block (width + 1) * total - best[block][0]
            let mutable variable = 0

            while rest > 0.0 && variable < d - 1 do
                variable <- variable + 1
                rest <- rest - best[block][variable]

            if left[block] < 0.0 then None else Some(block, (if total >= 1.0 then -1 else variable))

        let candidates = Array.choose choose running

        let picks =
            candidates
            |> Array.map (fun (block, _) -> RandomStream.uniform (-2L - int64 round) (streamOf block))
            |> MixtureDraws.pick weights

        for (vine, variable), group in Array.zip picks candidates |> Array.groupBy (fun (pick, (_, own)) -> pick, own) do
            let blocks = Array.map (snd >> fst) group

            let tails =
                blocks
                |> Array.map (fun block ->
                    uniform block (width + 2) * (if variable < 0 then 1.0 else best[block][variable]))

            let drawn = drawGiven (endings[vine][max 0 variable]) tails (fun column row -> uniform blocks[row] column)

            for row in 0 .. blocks.Length - 1 do
                let record = best[blocks[row]]

                if Seq.forall (fun earlier -> drawn[earlier][row] >= record[earlier]) (seq { 0 .. variable - 1 }) then
                    for j in 0 .. d - 1 do
                        record[j] <- min record[j] (drawn[j][row])

        running <- Array.map fst candidates
        round <- round + 1

    best

/// Columns of ln u for the maxima of `blocks` blocks, where u is uniform. They are of the vines' first d variables.
let logUniforms
    (execution: Execution)
    (stream: RandomStream)
    (n: float)
    (blocks: int)
    (d: int)
    (members: (float * Vine)[])
    : float[][] =
    let weights, vines = Array.unzip members
    let endings = vines |> Array.map (fun vine -> Array.init d (fun variable -> Vine.endingWith [ variable ] vine))
    let columns = Array.init d (fun _ -> Array.zeroCreate<float> blocks)
    let together = 512

    Execution.iter execution ((blocks - 1) / together + 1) (fun task ->
        let start = task * together

        records
            weights
            endings
            n
            (fun block -> RandomStream.child (start + block) stream)
            (min together (blocks - start))
        |> Array.iteri (fun block ->
            Array.iteri (fun variable tail ->
                columns[variable][start + block] <-
                    floor n * Scalar.log1p -tail + Scalar.log1p (-(n - floor n) * tail))))

    columns
