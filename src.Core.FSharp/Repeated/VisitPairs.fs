/// Chooses the pairs of the visits' D-vine tree by tree, each from the subjects who have the visits that it needs
/// (Killiches 2017, section 5.4.2).
module internal VineFunctional.Core.VisitPairs

open System

/// By tree and first visit, how many of these subjects each pair has.
let rows (study: Study) (subjects: int[]) (vine: Vine) : int[][] =
    Array.init vine.Dimension (fun visit ->
        subjects |> Array.map (fun subject -> Panel.isObserved (study.Panel[subject][visit])))
    |> Stepwise.pairRows vine

/// One pair's arguments in one group of subjects, with the values of the visits between.
[<NoEquality; NoComparison>]
type private Arguments = { Left: LogitColumn; Right: LogitColumn; Between: AdditiveModel.Covariate list }

/// The subjects who have all of a pair's arguments, and those arguments in them alone.
let private complete (own: Arguments) : int[] * Arguments =
    let columns =
        own.Left.Logits
        :: own.Right.Logits
        :: List.map (fun (given: AdditiveModel.Covariate) -> given.Values) own.Between

    let kept =
        Array.init own.Left.Rows id
        |> Array.filter (fun row -> columns |> List.forall (fun column -> not (Double.IsNaN column[row])))

    let pick (values: float[]) : float[] = Array.map (Array.get values) kept

    kept,
    {
        Left = own.Left.Map pick
        Right = own.Right.Map pick
        Between = own.Between |> List.map (fun given -> { given with Values = pick given.Values })
    }

/// The left argument given the right as well, and the right given the left.
let private conditioned (pair: PairCopula) (whole: Arguments) : LogitColumn * LogitColumn =
    if pair.IsIndependent then
        whole.Left, whole.Right
    else
        let kept, own = complete (if pair.Variation.IsSome then whole else { whole with Between = [] })

        let orient (start: int) (count: int) : Oriented =
            pair.Given(fun visit ->
                Array.sub (own.Between |> List.find (fun given -> given.Variable = visit)).Values start count)

        let spread (column: LogitColumn) : LogitColumn =
            column.Map(fun values ->
                let all = Array.create whole.Left.Rows nan
                kept |> Array.iteri (fun index row -> all[row] <- values[index])
                all)

        spread (LogitColumn.conditioned (fun start count -> (orient start count).Swapped()) own.Right own.Left),
        spread (LogitColumn.conditioned (fun start count -> (orient start count).Straight()) own.Left own.Right)

let private chooseOne (execution: Execution) (options: FitOptions) (tree: int) (whole: Arguments) : PairCopula =
    let _, own = complete whole

    // A curve in each conditioning visit needs many more subjects than a constant.
    if options.Simplified || own.Left.Rows < 5 * PairSelection.FewestRows then
        (PairSelection.select execution options tree whole.Left whole.Right).Pair
    else
        (VaryingSelection.select execution options tree own.Between own.Left own.Right).Pair

/// One family and rotation for all groups, with parameters for each, by the sum of the groups' criteria.
let private chooseShared (execution: Execution) (options: FitOptions) (tree: int) (groups: Arguments[]) : PairCopula[] =
    let samples = groups |> Array.map (complete >> snd)
    let pooled (pick: Arguments -> LogitColumn) : LogitColumn = LogitColumn(samples |> Array.collect (pick >> _.Logits))
    let left, right = pooled _.Left, pooled _.Right

    let refit (pair: PairCopula) (own: Arguments) : PairFit =
        Strip.scoped (fun () ->
            let sample = PairSample(execution, own.Left, own.Right)
            let search = { Axes = ParameterSearch.axesOf sample.DistinctSize pair; Start = pair.Parameters }

            let parameters, value =
                ParameterSearch.run (fun p -> sample.LogLikelihood(pair.Family, pair.Rotation, p)) search

            { Pair = PairCopula(pair.Family, parameters, pair.Rotation); LogLikelihood = value })

    if samples |> Array.exists (fun own -> own.Left.Rows < PairSelection.FewestRows) then
        Array.create groups.Length (PairSelection.select execution options tree left right).Pair
    else
        FitOptions.candidates options
        |> List.map (fun family ->
            (PairSelection.select execution { options with Families = [ family ] } tree left right).Pair)
        |> List.distinct
        |> List.map (fun pair -> Array.map (refit pair) samples)
        |> List.minBy (
            Array.map2 (fun (own: Arguments) -> PairSelection.score options tree own.Left.Size) samples
            >> Array.sum
        )
        |> Array.map _.Pair

/// A vine for each group's columns, one a visit. Several groups share their families. With `borrows`, a pair
/// with too few subjects repeats the one before it in its tree; those are listed.
let fit
    (execution: Execution)
    (options: FitOptions)
    (borrows: bool)
    (groups: LogitColumn[][])
    : Vine[] * (int * int) list =
    let visits = groups |> Array.map Array.length |> Array.max
    let trees = min (visits - 1) (defaultArg options.Truncation visits)
    let values = groups |> Array.map (Array.map (_.Logits >> Array.map Fact.uniform))

    // By group and visit: the left argument of the pair that starts there, and the right one of the pair that ends there.
    let lefts, rights = Array.map Array.copy groups, Array.map Array.copy groups
    let borrowed = ResizeArray<int * int>()

    let fitTree (tree: int) : PairCopula[][] =
        let share = Execution.nth tree trees execution

        let members (start: int) : int[] =
            [| 0 .. groups.Length - 1 |] |> Array.filter (fun group -> start + tree + 1 < groups[group].Length)

        let argumentsOf (start: int) (group: int) : Arguments = {
            Left = lefts[group][start]
            Right = rights[group][start + tree + 1]
            Between = [
                if not options.Simplified then
                    for visit in start + 1 .. start + tree -> { Variable = visit; Values = values[group][visit] }
            ]
        }

        let arguments = Array.init (visits - 1 - tree) (fun start -> Array.map (argumentsOf start) (members start))

        let chosen =
            Execution.map share arguments.Length (fun start ->
                match arguments[start] with
                | [| one |] -> [| chooseOne execution options tree one |]
                | several -> chooseShared execution options tree several)

        for start in 1 .. (if borrows then chosen.Length - 1 else 0) do
            if
                (fst (LogitColumn.shared arguments[start].[0].Left arguments[start].[0].Right)).Rows <
                    PairSelection.FewestRows
            then
                chosen[start] <- chosen[start - 1] |> Array.map _.WithVariation(None)
                borrowed.Add((tree, start))

        Execution.iter (Execution.silent execution) (if tree + 1 < trees then chosen.Length else 0) (fun start ->
            for index, group in Array.indexed (members start) do
                let left, right = conditioned (chosen[start][index]) (arguments[start][index])
                lefts[group][start] <- left
                rights[group][start + tree + 1] <- right)

        groups
        |> Array.mapi (fun group own ->
            Array.init (max 0 (own.Length - 1 - tree)) (fun start ->
                chosen[start][Array.IndexOf(members start, group)]))

    let pairs = Array.init trees fitTree

    let vineOf (group: int) (own: LogitColumn[]) : Vine =
        pairs |> Array.map (Array.item group) |> Array.truncate (own.Length - 1) |> Lattice.vine own.Length

    Array.mapi vineOf groups, List.ofSeq borrowed
