/// Finds the rules that every row of a table keeps, and that too many rows keep for it to be chance.
module internal VineFunctional.Core.RuleSearch

open System

/// Fewer rows show no rule.
[<Literal>]
let private FewestRows = 20

/// Rules between variables are sought among at most this many.
[<Literal>]
let private Widest = 100

/// A rule between variables counts if independent columns would keep it with a chance below exp of minus this.
[<Literal>]
let private Evidence = 15.0

let private isCoded (margin: Margin) : bool = margin.IsDiscrete || margin.IsCategory

/// The rows in which all of some columns have a value.
let private shared (columns: float[] seq) : int[] =
    let all = Seq.toArray columns

    Array.init all[0].Length id
    |> Array.filter (fun row -> all |> Array.forall (fun own -> not (Double.IsNaN own[row])))

/// The largest step of which all values are multiples, if they have at most six decimals.
let private stepOf (values: float[]) : float option =
    let rec divisor (a: float) (b: float) : float = if b = 0.0 then a else divisor b (a % b)

    [ 0..6 ]
    |> List.map (fun decimals -> pown 10.0 decimals)
    |> List.tryFind (fun scale ->
        values |> Array.forall (fun x -> abs x * scale < 1e14 && round (x * scale) / scale = x))
    |> Option.map (fun scale ->
        (values |> Array.fold (fun found x -> divisor (abs (round (x * scale))) found) 0.0) / scale)
    |> Option.filter (fun step -> step > 0.0)

/// A column's steps, and the bounds of an amount, a share or a direction that its margin passes.
let private formOf (variable: int) (margin: Margin) (column: float[]) : RowRule list = [
    let present = Garch.present column
    let values = Ranking.distinct present (Ranking.create present)
    let least, most = Margin.support margin

    if not (isCoded margin) && values.Length >= 12 then
        for step in Option.toList (stepOf values) do
            match margin with
            | Margin.Rounded(_, own)
            | Margin.Inflated(_, Margin.Rounded(_, own)) when own = step -> ()
            | _ -> RowRule.Step(variable, step)

        // A bound shows in values that crowd up to it.
        let top, reach = Array.last values, Array.last values - values[values.Length - 1 - min 10 (values.Length / 4)]

        let isCrowded (bound: float) : bool =
            (present |> Array.averageBy (fun x -> if x > 0.97 * bound then 1.0 else 0.0)) >= 0.01

        match
            [ 1.0; 100.0; 360.0 ]
            |> List.tryFind (fun bound -> top <= bound && bound - top <= 0.5 * reach && isCrowded bound && most > bound)
        with
        | Some bound when values[0] >= 0.0 -> RowRule.Within(variable, 0.0, bound)
        | _ when values[0] >= 0.0 && least < 0.0 && MarginValues.levelOf margin (Math.BitDecrement 0.0) > 1e-6 ->
            RowRule.Within(variable, 0.0, infinity)
        | _ -> ()
]

/// Each column that is a sum or difference of others, to within their rounding. The larger columns are tried as totals of
/// the smaller ones that are not totals themselves.
let private totals (columns: float[][]) (numeric: int[]) : RowRule list =
    let rec enough (variables: int[]) : int[] * int[] =
        let rows = if variables.Length = 0 then [||] else shared (Array.map (Array.get columns) variables)

        if variables.Length < 3 || rows.Length >= variables.Length + FewestRows then
            variables, rows
        else
            enough (
                Array.except [ variables |> Array.minBy (fun own -> (Garch.present columns[own]).Length) ] variables
            )

    let variables, rows = enough numeric
    let few = CheckedRows.spread 2000 rows.Length |> Array.map (Array.get rows)
    let sampleOf (variable: int) : float[] = Array.map (Array.get columns[variable]) few

    let spreadOf (variable: int) : float =
        MathNet.Numerics.Statistics.ArrayStatistics.StandardDeviation(sampleOf variable)

    let standard (variable: int) : float[] =
        let own, spread = sampleOf variable, spreadOf variable
        let mean = Array.average own
        own |> Array.map (fun x -> (x - mean) / spread)

    let asTotal (parts: int[]) (total: int) : RowRule option =
        let slopes = ChainedEquations.regress (Array.create few.Length 1.0) (Array.map standard parts) (standard total)
        let signs = Array.map2 (fun part slope -> round (slope * spreadOf total / spreadOf part)) parts slopes
        let having (sign: float) : int[] = Array.zip parts signs |> Array.filter (snd >> (=) sign) |> Array.map fst
        let added, subtracted = having 1.0, having -1.0
        let used = Array.concat [ [| total |]; added; subtracted ]

        let restsIn (own: int[]) : float[] =
            own
            |> Array.map (fun row ->
                let sumOf: int[] -> float = Array.sumBy (fun own -> columns[own][row])
                columns[total][row] - sumOf added + sumOf subtracted)
            |> Array.sort

        let least = used |> Array.map spreadOf |> Array.min
        let rounding = used |> Array.sumBy (fun own -> 0.5 * defaultArg (stepOf (sampleOf own)) 0.0)
        let slack = 1e-9 * spreadOf total + (if rounding < 0.02 * least then rounding else 0.0)

        let holds (rests: float[]) : bool = used.Length >= 3 && Array.last rests - rests[0] <= 2.0 * slack

        (if holds (restsIn few) then
             Some(restsIn (shared (Array.map (Array.get columns) used)))
         else
             None)
        |> Option.filter holds
        |> Option.map (fun rests ->
            let offset = Math.Round(rests[rests.Length / 2], 6)
            RowRule.Total(total, (if abs offset <= slack then 0.0 else offset), added, subtracted))

    let next (parts: int[], found: RowRule list) (variable: int) : int[] * RowRule list =
        match (if parts.Length >= 2 then asTotal parts variable else None) with
        | Some rule -> parts, found @ [ rule ]
        | None -> Array.append parts [| variable |], found

    (if variables.Length < 3 then [||] else variables)
    |> Array.filter (fun own -> spreadOf own > 0.0)
    |> Array.sortBy (sampleOf >> Array.averageBy abs)
    |> Array.fold next ([||], [])
    |> snd

let private order (columns: float[][]) (lesser: int, greater: int) : RowRule option =
    let low, high = columns[lesser], columns[greater]

    if Array.exists2 (>) low high then
        None
    else
        let rows = shared [ low; high ]
        let sorted = Array.map (Array.get high) rows |> Array.sort
        let expected = rows |> Array.sumBy (fun row -> float (Empirical.countBelow sorted low[row]) / float rows.Length)

        // Two orders would hold in hardly any draw, so a copy of a column is the total of that one.
        (if Array.exists2 (<) low high then
             Some(RowRule.Order(lesser, greater, not (Array.exists2 (=) low high)))
         elif lesser < greater then
             Some(RowRule.Total(greater, 0.0, [| lesser |], [||]))
         else
             None)
        |> Option.filter (fun _ -> expected >= Evidence)

/// Whether the first variable's value fixes the second's, or two variables of two values each never take one combination.
let private pairs (classes: float option[] option[]) (columns: float[][]) (first: int, second: int) : RowRule option =
    let rows = shared [ columns[first]; columns[second] ]
    let cells = rows |> Array.countBy (fun row -> classes[first].Value[row], classes[second].Value[row])

    let counted (side: float option * float option -> float option) : Map<float option, float> =
        Map [ for value, own in Array.groupBy (fst >> side) cells -> value, float (Array.sumBy snd own) ]

    let firsts, seconds, size = counted fst, counted snd, float rows.Length

    let evidence =
        if firsts.Count = 2 && seconds.Count = 2 && first > second then
            0.0
        elif cells.Length = firsts.Count then
            // The first row of each value could not have broken the rule.
            cells |> Array.sumBy (fun ((_, other), count) -> float (count - 1) * log (size / seconds[other]))
        elif firsts.Count = 2 && seconds.Count = 2 && cells.Length = 3 then
            size - (cells |> Array.sumBy (fun ((own, other), _) -> firsts[own] * seconds[other] / size))
        else
            0.0

    Some(RowRule.Pairs(first, second, Array.map fst cells |> Array.sort))
    |> Option.filter (fun _ -> evidence >= Evidence)

/// The category that best accounts for a variable's gaps, if in some of its levels the variable never has a value.
let private inapplicable (columns: float[][]) (categories: int[]) (variable: int) : RowRule option =
    let column = columns[variable]
    let missing = 1.0 - float (Garch.present column).Length / float column.Length

    let levelsOf (category: int) : float * RowRule =
        let blank =
            Array.groupBy (Array.get columns[category]) (shared [ columns[category] ])
            |> Array.filter (fun (_, rows) ->
                rows.Length >= 10 && rows |> Array.forall (Array.get column >> Double.IsNaN))

        -(log missing) * float (Array.sumBy (snd >> Array.length) blank),
        RowRule.Inapplicable(variable, category, Array.sort (Array.map fst blank))

    (if missing > 0.0 then Array.except [ variable ] categories else [||])
    |> Array.map levelsOf
    |> Array.filter (fst >> (<=) Evidence)
    |> Array.sortByDescending fst
    |> Array.tryHead
    |> Option.map snd

/// The rules of a table with these margins. A censored variable has none.
let run (execution: Execution) (margins: Margin[]) (table: CopulaData) : RowRule[] =
    let columns = table.Columns

    let exact =
        Array.init table.Dimension id
        |> Array.filter (fun own -> table.Intervals[own].IsNone && table.Rows >= FewestRows)

    let joined = if exact.Length <= Widest then exact else [||]
    let numeric = joined |> Array.filter (fun own -> not margins[own].IsCategory)

    let classesOf (margin: Margin) (column: float[]) : float option[] option =
        match margin with
        | Margin.Inflated(masses, _) ->
            Some(
                column
                |> Array.map (fun x -> Some x |> Option.filter (fun _ -> masses |> Array.exists (fst >> (=) x)))
            )
        | _ -> if isCoded margin && joined.Length > 0 then Some(Array.map Some column) else None

    let classes, sums = Array.map2 classesOf margins columns, totals columns numeric

    // Variables of one total are not tied again, since what follows from it would only repeat it.
    let among (variables: int[]) (find: int * int -> RowRule option) : RowRule[] =
        let isNew (a: int, b: int) : bool =
            a <> b
            && not (
                sums
                |> List.exists (fun rule ->
                    Array.contains a (RowRule.variables rule) && Array.contains b (RowRule.variables rule))
            )

        let all = Array.allPairs variables variables |> Array.filter isNew
        Execution.map (Execution.silent execution) all.Length (Array.get all >> find) |> Array.choose id

    [|
        yield! sums
        yield!
            among
                (numeric
                 |> Array.filter (fun own -> (Seq.tryItem 2 (Seq.distinct (Garch.present columns[own]))).IsSome))
                (order columns)
        yield! among (joined |> Array.filter (fun own -> classes[own].IsSome)) (pairs classes columns)
        yield!
            joined
            |> Array.choose (inapplicable columns (joined |> Array.filter (Array.get margins >> isCoded)))
        for rules in
            Execution.map (Execution.silent execution) exact.Length (fun place ->
                formOf exact[place] margins[exact[place]] columns[exact[place]]) do
            yield! rules
    |]
