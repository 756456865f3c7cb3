namespace VineFunctional.Core

open System

/// Values for the gaps of some rows.
[<NoEquality; NoComparison>]
type internal Fillings = {
    /// By row and copy, the whole row with its gaps filled.
    Copies: float[][][]
    /// By row, the least effective sample size behind its values.
    Sizes: float[]
    /// By row, whether no filling that was tried keeps the model's rules.
    Breaks: bool[]
}

/// The table has the model's variables, in their order and their own units, and each of its rows has a gap.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Fillings =
    /// The draws from which a median is taken where groups or rules leave no closed form.
    [<Literal>]
    let DrawsForMedian = 128

    let private gapsIn (facts: Fact[]) : int[] =
        Array.init facts.Length id |> Array.filter (fun variable -> not facts[variable].IsValue)

    /// `count` fillings of each row. Filling k is from the part that has the level `levelOf row k` among the row's chances.
    /// `choose row count conditioned` gives a variable's logits, and may ask for the distributions of the `wanted` ones.
    let private candidates
        (execution: Execution)
        (model: JointModel)
        (table: CopulaData)
        (count: int, levelOf: int -> int -> float)
        (wanted: Fact[] -> int[])
        (choose: int -> int -> Conditioned -> int -> float[])
        : Result<float[][][] * float[], VineError> =
        let copies = Array.transpose table.Columns |> Array.map (fun row -> Array.init count (fun _ -> Array.copy row))

        let sizes, totals, before =
            Array.create table.Rows infinity, Array.zeroCreate<float> table.Rows, Array.zeroCreate<float> table.Rows

        let precision = { Precision.row with Aim = Precision.row.Tolerable; Effective = 1000.0 }

        let fill (index: int, own: PartRows) : Result<unit, VineError> =
            let slots =
                (own.Places, own.Chances)
                ||> Array.map2 (fun row chance ->
                    let low, high = before[row], before[row] + chance
                    before[row] <- high

                    Array.init count id
                    |> Array.filter (fun k -> let u = levelOf row k * totals[row] in low <= u && u < high))

            let take (place: int) (given: Conditioned) : unit =
                let row = own.Places[place]
                let logitsOf = choose (row + index * table.Rows) slots[place].Length given
                sizes[row] <- min sizes[row] (defaultArg (Conditioned.effectiveSize given) infinity)

                for variable in gapsIn given.Facts do
                    let margin = own.Part.Margins[variable]

                    match table.Intervals[variable], given.Facts[variable] with
                    | Some ends, Fact.Range(low, high) ->
                        MarginQuestions.valuesWithin
                            margin
                            (ends.Above[row], ends.AtMost[row])
                            (low, high)
                            (logitsOf variable)
                    | _ -> MarginLogits.toValues margin (logitsOf variable)
                    |> Array.iter2 (fun k x -> copies[row].[k].[variable] <- x) slots[place]

            let places = Array.init slots.Length id |> Array.filter (fun place -> slots[place].Length > 0)

            ConditionalRows.iter
                (if model.Parts.Length > 1 then Execution.silent execution else execution)
                precision
                own.Part.Law
                own.Levels
                wanted
                places
                take

        GroupRows.parts execution model table
        |> Result.bind (fun parts ->
            for own in parts do
                Array.iter2 (fun row chance -> totals[row] <- totals[row] + chance) own.Places own.Chances

            traverse fill (Array.indexed parts))
        |> Result.map (fun _ -> copies, sizes)

    /// Gives `keeps row filling`, which mends the filling and says whether it keeps the model's rules.
    let private keeperFor (model: JointModel) (table: CopulaData) : int -> float[] -> bool =
        let keeps = RowRule.keeper model.History.Rules model.Margins

        let admits (row: int) (variable: int) (x: float) : bool =
            table.Intervals[variable]
            |> Option.forall (fun own -> not (x <= own.Above[row] || x > own.AtMost[row]))

        fun row -> keeps (fun variable -> Double.IsNaN table.Columns[variable].[row]) (admits row)

    /// The fillings that keep the rules, once mended, and whether there is none, in which case it gives them as they were.
    let private goodOnes (keeps: float[] -> bool) (fillings: float[][]) : float[][] * bool =
        match fillings |> Array.map Array.copy |> Array.filter keeps with
        | [||] -> fillings, true
        | good -> good, false

    let private drawsOf
        (execution: Execution)
        (sampler: Sampler)
        (stream: RandomStream)
        (row: int)
        (count: int)
        (given: Conditioned)
        : int -> float[] =
        let options = {
            Simulation.defaults with
                Seed = int64 (RandomStream.bits row stream)
                Sampler = sampler
        }

        Array.get (ConditionalDraws.sample (Execution.serial execution) options count given).Logits

    /// How many draws give this many that keep the rules, as a rule.
    let drawsFor (model: JointModel) (count: int) : int =
        if Array.exists RowRule.joins model.History.Rules then 2 * count + 30
        elif model.History.Rules.Length > 0 then count + count / 8 + 4
        else count

    let draws
        (execution: Execution)
        (stream: RandomStream)
        (count: int)
        (model: JointModel)
        (table: CopulaData)
        : Result<Fillings, VineError> =
        let levelOf (row: int) (k: int) : float = RandomStream.uniform k (RandomStream.child row stream)
        let keeps = keeperFor model table

        candidates
            execution
            model
            table
            (drawsFor model count, levelOf)
            (fun _ -> [||])
            (drawsOf execution Sampler.PseudoRandom stream)
        |> Result.map (fun (copies, sizes) ->
            let good, breaks = copies |> Array.mapi (keeps >> goodOnes) |> Array.unzip

            {
                Copies = good |> Array.map (fun own -> Array.init count (fun k -> own[k % own.Length]))
                Sizes = sizes
                Breaks = breaks
            })

    /// A variable's median, or a category's likeliest level.
    let private middleOf (model: JointModel) (_: int) (_: int) (given: Conditioned) (variable: int) : float[] =
        match Array.tryItem variable model.Law.First.Atoms with
        | Some(Some atoms) when model.Margins[variable].IsCategory ->
            let levelAt = Fact.logit >> Marginal.level (Conditioned.marginal given variable)

            let low, high =
                Array.zip atoms.Lows atoms.Highs |> Array.maxBy (fun (low, high) -> levelAt high - levelAt low)

            [| Fact.logit (0.5 * (low + high)) |]
        | _ -> Conditioned.quantiles given variable [| 0.5 |]

    let medians (execution: Execution) (model: JointModel) (table: CopulaData) : Result<Fillings, VineError> =
        let keeps = keeperFor model table

        let middle (margin: Margin) (values: float[]) : float =
            match Garch.present values with
            | present when 2 * present.Length < values.Length -> nan
            | present when margin.IsCategory -> Array.countBy id present |> Array.maxBy snd |> fst
            | present -> (Array.sort present)[present.Length / 2]

        // Medians that break a rule together give way to a draw that keeps it.
        let ofRow (row: int) (fillings: float[][]) : float[][] * bool =
            let good, breaks = goodOnes (keeps row) fillings
            let found = Array.map2 middle model.Margins (Array.transpose good)
            (if breaks then [| found |] else (fst (goodOnes (keeps row) [| found; good[0] |]))[..0]), breaks

        (if model.Parts.Length > 1 || Array.exists RowRule.joins model.History.Rules then
             let levelOf (_: int) (k: int) : float = (float k + 0.5) / float DrawsForMedian

             let choose (_: int) (count: int) (given: Conditioned) : int -> float[] =
                 drawsOf execution Sampler.Sobol (Fact.stream given.Facts) 0 count given

             candidates execution model table (DrawsForMedian, levelOf) (fun _ -> [||]) choose
         else
             candidates execution model table (1, fun _ _ -> 0.5) gapsIn (middleOf model))
        |> Result.map (fun (copies, sizes) ->
            let found, breaks = Array.mapi ofRow copies |> Array.unzip
            { Copies = found; Sizes = sizes; Breaks = breaks })
