/// Looks for the trees on which a simplified vine fits best. Dissmann's take the strongest pairs first, and a vine that is
/// simplified or truncated on its own trees is seldom so on those.
///
/// The edges under any edge of a vine are themselves a vine: the margin of that edge's variables. So the true vine is
/// made of vines that are the best for their own variables, and a beam search can grow them one variable at a time.
module internal VineFunctional.Core.TreeSearch

open System
open System.Collections.Concurrent
open System.Collections.Generic

[<Literal>]
let MostVariables = 20

/// The search reads this many evenly spaced rows. Its finalists are then fitted to all.
[<Literal>]
let private MostRows = 2000

[<Literal>]
let private Finalists = 8

/// A vine whose criterion is this far behind another's on the same variables is dropped.
[<Literal>]
let private Hopeless = 20.0

/// A vine on some of the variables. Its top pair joins two vines that each lack one of that pair's variables.
[<ReferenceEquality>]
type private Part = {
    Variables: Set<int>
    /// Each variable of the top pair, with the vine that has it and lacks the other. A lone variable has none.
    Sides: (int * Part) list
    /// The vine that the sides share.
    Middle: Part option
    /// The criterion, summed over all its pairs.
    Cost: float
    /// Each variable of the top pair, given the others.
    Conditionals: Map<int, Lazy<LogitColumn>>
}

let private join
    (select: int -> LogitColumn -> LogitColumn -> PairCopula * float)
    (middle: Part option)
    (first: int, left: Part)
    (second: int, right: Part)
    : Part =
    let a, b = left.Conditionals[first].Value, right.Conditionals[second].Value
    let pair, cost = select (left.Variables.Count - 1) a b

    let conditioned (formulas: unit -> Formulas) (given: LogitColumn) (free: LogitColumn) : Lazy<LogitColumn> =
        lazy
            (if pair.IsIndependent then
                 free
             else
                 LogitColumn.conditioned (fun _ _ -> formulas ()) given free)

    {
        Variables = left.Variables.Add second
        Sides = [ first, left; second, right ]
        Middle = middle
        Cost = cost + left.Cost + right.Cost - (middle |> Option.fold (fun _ own -> own.Cost) 0.0)
        Conditionals = Map [ first, conditioned pair.SwappedFormulas b a; second, conditioned pair.Formulas a b ]
    }

/// Of vines on the same variables, those that are not hopeless, the best first.
let private leaders (parts: Part list) : Part list =
    let sorted = List.distinct parts |> List.sortBy _.Cost
    sorted |> List.filter (fun part -> not (part.Cost > sorted.Head.Cost + Hopeless))

let private edgesOf (whole: Part) : Edge list =
    let seen = HashSet<Part>()

    let rec under (part: Part) : Edge list =
        match part.Sides with
        | [ first, left; second, right ] when seen.Add part ->
            let given = List.ofSeq (left.Variables.Remove first)

            { Tree = given.Length + 1; First = first; Second = second; Given = given } :: under left
            @ under right
        | _ -> []

    under whole

/// The most promising structures of the options' shape. `width` vines of each size go on.
let private candidates
    (execution: Execution)
    (options: FitOptions)
    (criterion: Criterion)
    (width: int)
    (data: CopulaData)
    : Structure list =
    let d, trees, serial = data.Dimension, Growth.limit options data.Dimension, Execution.serial execution

    let select (tree: int) (a: LogitColumn) (b: LogitColumn) : PairCopula * float =
        let fit =
            if tree < trees then
                PairSelection.select serial options tree a b
            else
                PairSelection.independent

        fit.Pair, PairSelection.score { options with Criterion = criterion } tree a.Size fit

    let lone =
        LogitColumn.ofTable data
        |> Array.mapi (fun variable column -> {
            Variables = Set.singleton variable
            Sides = []
            Middle = None
            Cost = 0.0
            Conditionals = Map [ variable, lazy column ]
        })

    let joins, extensions =
        ConcurrentDictionary<(int * Part) list, Lazy<Part>>(HashIdentity.Structural),
        ConcurrentDictionary<int * Part, Lazy<Part list>>(HashIdentity.Structural)

    let joined (middle: Part option) (sides: (int * Part) list) : Part =
        joins.GetOrAdd(List.sortBy fst sides, fun (own: _ list) -> lazy (join select middle own[0] own[1])).Value

    // In a C-vine the two sides of every edge grow from one middle, and in a D-vine they never do.
    let isAllowed (left: Part) (right: Part) : bool =
        options.Shape.IsRVine || left.Middle.IsNone || (left.Middle = right.Middle) = options.Shape.IsCVine

    // The vines that have `part` as one side, and the variable on the other. A C- or a D-vine has at most two.
    let rec extended (variable: int) (part: Part) : Part list =
        let make (_: int * Part) : Lazy<Part list> =
            lazy
                [
                    if part.Sides.IsEmpty then
                        joined None [ variable, lone[variable]; part.Variables.MinimumElement, part ]
                    for (lost, _), (_, middle) in List.zip part.Sides (List.rev part.Sides) do
                        let others = extended variable middle

                        for other in (if options.Shape.IsRVine then List.truncate 2 (leaders others) else others) do
                            if isAllowed other part then
                                joined (Some middle) [ variable, other; lost, part ]
                ]

        extensions.GetOrAdd((variable, part), make).Value

    // The best vine of every set of variables goes before the second best of any.
    let grow (beam: Part list) (step: int) : Part list =
        let tasks = [|
            for part in beam do
                for variable in set [ 0 .. d - 1 ] - part.Variables -> variable, part
        |]

        Execution.map (Execution.nth step (d - 1) execution) tasks.Length (fun task -> tasks[task] ||> extended)
        |> List.concat
        |> List.groupBy _.Variables
        |> List.collect (snd >> leaders >> List.indexed)
        |> List.sortBy (fun (place, part) -> place, part.Cost)
        |> List.truncate (if step = d - 2 then Finalists else width)
        |> List.map snd

    List.fold grow (List.ofArray lone) [ 0 .. d - 2 ]
    |> List.map (edgesOf >> List.filter (fun edge -> edge.Tree <= trees) >> Structure.ofEdges d >> certain)

/// Whether the options leave any trees to search among.
let applies (options: FitOptions) : bool = options.Shape.IsRVine || options.Shape.IsCVine || options.Shape.IsDVine

/// The simplified fit on Dissmann's trees, and one on other trees if its criterion is lower by more than `lead`.
/// The rows have no gaps.
let run
    (execution: Execution)
    (fit: FitOptions)
    (criterion: Criterion, lead: float)
    (data: CopulaData)
    : Result<VineFit * VineFit option, VineError> =
    let options, quiet = { fit with Simplified = true }, Execution.silent execution
    let cost (own: VineFit) : float = if criterion.IsBic then own.Bic else own.Aic
    let count, width = min data.Rows MostRows, Math.Clamp(12_000 / pown data.Dimension 3, 2, 40)

    result {
        let! usual = Fit.byTrees quiet options data
        let rows = Array.init count (fun step -> int (int64 step * int64 data.Rows / int64 count))

        let! others =
            candidates execution options criterion width (data.InRows(rows, data.GivenWeights))
            |> List.distinct
            |> traverse (fun structure -> Fit.byTrees quiet { options with Shape = Shape.Given structure } data)

        return usual, Some(Array.minBy cost others) |> Option.filter (fun best -> cost best < cost usual - lead)
    }

/// Tells the user which trees were taken.
let note (vine: Vine) : string =
    let pairs = [
        for edge in Structure.edges vine.Structure do
            if edge.Tree = 1 then
                $"{vine.Names[edge.First]} with {vine.Names[edge.Second]}"
    ]

    $"""other trees than Dissmann's fit better, and were taken; the first joins {String.concat ", " pairs}"""
