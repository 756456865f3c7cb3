namespace VineFunctional.Core

open System

/// How a table's rows are resampled. A fit to a random half of them varies about the fit to all as that varies about the
/// truth (Shao and Wu 1989). Unlike the bootstrap it repeats no row, which margins would take for a point mass and
/// held-out rows for a success.
[<NoEquality; NoComparison>]
type internal Halves = {
    /// The rows that go together, in their order. A table of counts has none, since its observations are divided.
    Units: int[][]
    /// How many units in a row make a block.
    Block: int
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Halves =
    /// Fewer independent parts say too little about their own spread.
    [<Literal>]
    let private FewestBlocks = 16

    /// Whether some variable never falls or never rises, or has each of its few values in one run.
    let private isSorted (data: CopulaData) : bool =
        data.Columns
        |> Array.exists (fun column ->
            let values = Garch.present column
            let changes = Array.pairwise values |> Array.filter (fun (a, b) -> a <> b)
            let rises = changes |> Array.sumBy (fun (a, b) -> if b > a then 1 else 0)

            changes.Length > 0
            && (rises = 0
                || rises = changes.Length
                || changes.Length < FewestBlocks && changes.Length < (Array.distinct values).Length))

    /// Blocks are so long that they lose a tenth of the variance of a mean, if the rows follow each other as in an AR(1)
    /// series. A table that is merely sorted has none.
    let private blockLength (inTimeOrder: bool) (count: int) (data: CopulaData) : int =
        let persistence =
            data.Columns
            |> Array.collect (fun column -> [| column; column |> Array.map (fun u -> abs (u - 0.5)) |])
            |> Array.map Folds.persistence
            |> Array.fold (fun most own -> if own > most then min own 0.999 else most) 0.0

        let byChance = sqrt (2.0 * log (2.0 * float data.Dimension) / float data.Rows) + 1.0 / sqrt (float data.Rows)

        let rows =
            if persistence > byChance then
                20.0 * persistence / (1.0 - persistence * persistence)
            else
                1.0
        // Volatility fades too slowly for one lag to show it.
        let least = if inTimeOrder then min (sqrt (float count)) (float count / 50.0) else 1.0

        if not inTimeOrder && isSorted data then
            1
        else
            Math.Clamp(int (max least (rows * float count / float data.Rows)), 1, max 1 (count / FewestBlocks))

    /// Subjects stay whole, and so do copies of a row. `data` is on the copula scale.
    let create (inTimeOrder: bool) (subjects: int[][] option) (data: CopulaData) : Result<Halves, VineError> =
        let halves =
            match subjects with
            | Some units -> { Units = units; Block = 1 }
            | None when Folds.isTableOfCounts data -> { Units = [||]; Block = 1 }
            | None ->
                let units = Folds.unitsOf data
                { Units = units; Block = blockLength inTimeOrder units.Length data }

        let size = if halves.Units.Length = 0 then Folds.size data else float halves.Units.Length

        require (size >= 20.0) ErrorKind.InvalidData (fun () ->
            $"resamples need at least 20 independent rows, and the data has {show size}")
        |> Result.map (fun () -> halves)

    /// Each row's weight in one half.
    let draw (stream: RandomStream) (weights: float[]) (halves: Halves) : float[] =
        if halves.Units.Length = 0 then
            weights |> Array.mapi (fun row -> Folds.binomial (RandomStream.child row stream) 0.5)
        else
            let count, kept = halves.Units.Length, Array.zeroCreate weights.Length
            let start = int (RandomStream.uniform -1L stream * float count)

            let blocks =
                Array.init count (fun place -> (start + place) % count) |> Array.splitInto (count / halves.Block)

            let half = (blocks.Length + (if RandomStream.uniform -2L stream < 0.5 then 1 else 0)) / 2

            for block in Array.take half (RandomStream.permutation blocks.Length stream) do
                for row in Array.collect (Array.get halves.Units) blocks[block] do
                    kept[row] <- weights[row]

            kept

    let describe (subject: string option) (halves: Halves) : string =
        match subject with
        | Some name -> $"half of the {halves.Units.Length} subjects that '{name}' names"
        | None when halves.Block > 1 -> $"half of the rows, in blocks of {halves.Block}, since neighbours may be alike"
        | None -> "half of the rows"
