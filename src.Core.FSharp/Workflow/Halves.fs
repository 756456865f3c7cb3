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

    /// The runs of equal values of each variable by which the table may be sorted: it never falls, never rises, or has each of
    /// its values in one run.
    let private sortKeys (data: CopulaData) : int[][][] =
        data.Columns
        |> Array.choose (fun column ->
            let rows = Array.init data.Rows id |> Array.filter (fun row -> not (Double.IsNaN column[row]))
            let changes = Array.pairwise rows |> Array.filter (fun (a, b) -> column[a] <> column[b])
            let rises = changes |> Array.sumBy (fun (a, b) -> if column[b] > column[a] then 1 else 0)

            if
                changes.Length > 0
                && (rises = 0
                    || rises = changes.Length
                    || 2 * changes.Length < rows.Length
                       && changes.Length < (Array.distinct (Garch.present column)).Length)
            then
                Array.concat [ [| 0 |]; Array.map snd changes; [| data.Rows |] ]
                |> Array.pairwise
                |> Array.map (fun (first, next) -> [| first .. next - 1 |])
                |> Some
            else
                None)

    /// What sorting leaves unexplained in a column: it loses its mean in each run of a key with few values, and under any other
    /// key a line in each eighth of the table.
    let private unsorted (keys: int[][][]) (column: float[]) : float[] =
        let few, many = keys |> Array.partition (fun runs -> runs.Length < FewestBlocks)

        let cuts = [
            yield! [ 0; column.Length ]
            yield! Array.concat few |> Array.map Array.head
            for part in 1 .. (if many.Length > 0 then 7 else 0) -> column.Length * part / 8
        ]

        let left = [|
            for first, next in List.pairwise (List.sort (List.distinct cuts)) do
                let own = Garch.present column[first .. next - 1]
                let mean, middle = Array.sum own / float own.Length, 0.5 * float (own.Length - 1)
                let times = Array.init own.Length (fun place -> if many.Length > 0 then float place - middle else 0.0)

                let slope =
                    Array.sum (Array.map2 (*) times own) / max 1e-9 (Array.sumBy (fun time -> time * time) times)

                yield! Array.map2 (fun time u -> u - mean - slope * time) times own
        |]

        // A key itself leaves nothing but its steps.
        if Array.sumBy (fun own -> own * own) left > 1e-3 * float left.Length then left else [||]

    /// The variable by which the rows of a key's runs are sorted in their turn.
    let private secondKey (keys: int[][][]) (data: CopulaData) : int option =
        let isSortedWithin (column: float[]) (runs: int[][]) : bool =
            let steps = runs |> Array.collect (Array.map (Array.get column) >> Garch.present >> Array.pairwise)

            let count (holds: float -> float -> bool) : int =
                steps |> Array.sumBy (fun (a, b) -> if holds a b then 1 else 0)

            max (count (<)) (count (>)) >= 20 + 50 * min (count (<)) (count (>))

        data.Columns |> Array.tryFindIndex (fun column -> Array.exists (isSortedWithin column) keys)

    /// The largest correlation of a variable, or of its distance from the middle, with the row before, if it is beyond chance.
    let private persistence (keys: int[][][]) (data: CopulaData) : float =
        let found =
            secondKey keys data
            |> Option.fold (fun all place -> Array.removeAt place all) data.Columns
            |> Array.collect (fun column -> [| column; column |> Array.map (fun u -> abs (u - 0.5)) |])
            |> Array.map (if keys.Length > 0 then unsorted keys else id)
            |> Array.filter (fun own -> own.Length > 2)
            |> Array.map Folds.persistence
            |> Array.fold (fun most own -> if own > most then min own 0.999 else most) 0.0

        let byChance = sqrt (2.0 * log (2.0 * float data.Dimension) / float data.Rows) + 1.0 / sqrt (float data.Rows)
        if found > byChance then found else 0.0

    /// Blocks are so long that they lose a tenth of the variance of a mean, if the rows follow each other as in an AR(1)
    /// series. A table that is merely sorted has none. Where its rows are alike beyond that, a key's runs stay whole.
    let private inOrder (inTimeOrder: bool) (data: CopulaData) : Halves =
        let keys = if inTimeOrder then [||] else sortKeys data
        let alike, weights = persistence keys data, Folds.weightsOf data

        let units =
            keys
            |> Array.filter (fun runs -> alike > 0.0 && runs.Length >= 20 && 2 * runs.Length <= data.Rows)
            |> Array.sortBy Array.length
            |> Array.tryHead
            |> Option.map (Array.map (Array.filter (fun row -> weights[row] > 0.0)))
            |> Option.defaultWith (fun () -> Folds.unitsOf data)

        let count, rows = units.Length, 20.0 * alike / (1.0 - alike * alike)
        // Volatility fades too slowly for one lag to show it.
        let least = if inTimeOrder then min (sqrt (float count)) (float count / 50.0) else 1.0
        let block = int (max least (rows * float count / float data.Rows))
        { Units = units; Block = Math.Clamp(block, 1, max 1 (count / FewestBlocks)) }

    /// Whole weights count observations where no variable is measured so finely that most rows differ in it.
    let private areCounts (data: CopulaData) : bool =
        Folds.isTableOfCounts data
        || data.GivenWeights |> Option.exists (Array.forall Double.IsInteger)
           && data.Columns |> Array.forall (fun column -> 2 * (Array.distinct column).Length <= data.Rows)

    /// Subjects stay whole, and so do copies of a row. `data` is on the copula scale.
    let create (inTimeOrder: bool) (subjects: int[][] option) (data: CopulaData) : Result<Halves, VineError> =
        let halves, least, kind =
            match subjects with
            | Some units -> { Units = units; Block = 1 }, 10, "subjects"
            | None when areCounts data -> { Units = [||]; Block = 1 }, 20, "independent rows"
            | None -> inOrder inTimeOrder data, 20, "independent rows"

        let size =
            if halves.Units.Length = 0 then
                Array.sum (Folds.weightsOf data)
            else
                float halves.Units.Length

        require (size >= float least) ErrorKind.InvalidData (fun () ->
            $"resamples need at least {least} {kind}, and the data has {show size}")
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
        let rows = halves.Block * Array.sumBy Array.length halves.Units / max 1 halves.Units.Length

        match subject with
        | Some name -> $"half of the {halves.Units.Length} subjects that '{name}' names"
        | None when rows > 1 -> $"half of the rows, in blocks of about {rows}, since some may be alike"
        | None -> "half of the rows"
