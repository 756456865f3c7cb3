/// The default fit: a choice among a few cheap kinds of copula on held-out rows. docs/reference/fitting.md states the rules.
module internal VineFunctional.Core.AutoFit

/// From this many variables on, no vine is fitted with all its trees unless each of them pays, and factors are tried.
[<Literal>]
let Wide = 40

/// Beyond this many, cluster selection takes the place of Dissmann's trees, which weigh every pair.
[<Literal>]
let private WidestTrees = 150

/// Beyond these many, cluster selection, and the trees that stand in where it cannot serve, yield to factors.
[<Literal>]
let private WidestSparse = 5000

[<Literal>]
let private WidestSlowTrees = 500

[<Literal>]
let private FewestRows = 12.0

[<NoEquality; NoComparison>]
type Choice = { Fit: VineFit; Name: string; Clusters: ClusterFit option }

/// A kind of copula, and its fit to all rows at one of its sizes.
[<NoEquality; NoComparison>]
type private Kind = { Race: SizeRace.Kind; AtSize: Execution -> int -> Result<Choice, VineError> }

/// The data, the same with its gaps drawn from regressions, and the folds of that.
[<NoEquality; NoComparison>]
type private Table = { Observed: CopulaData; Complete: CopulaData; FoldCount: int; Folds: Lazy<Fold>[] }

let private untied (data: CopulaData) : CopulaData = TiedValues.broken (RandomStream.ofSeed 0L) data

let private tableOf (execution: Execution) (data: CopulaData) : Table =
    let complete, observed =
        if data.HasGaps then
            let completion = StochasticEm.start execution StochasticEm.Effort.Single (StochasticEm.rankedIn data) data
            (StochasticEm.forFit completion).WithSeen [||], completion.Data
        else
            data, data

    let count = if data.Dimension < Wide then 3 else 5
    let dealt = lazy (let folds, rows = Folds.dealt count complete in folds, rows, untied rows)

    let foldAt (fold: int) : Lazy<Fold> =
        lazy (let folds, rows, values = dealt.Value in Folds.takeFrom folds fold rows (values, values))

    {
        Observed = observed
        Complete = complete
        FoldCount = count
        Folds = Array.init count foldAt
    }

let private named (name: string) (fit: VineFit) : Choice = { Fit = fit; Name = name; Clusters = None }

/// The summary of a vine that was fitted to other values of these rows.
let private summary (execution: Execution) (prior: float) (data: CopulaData) (vine: Vine) : VineFit =
    VineFit(vine, data.Rows, nan, prior, Fit.warningsAbout data (Dissmann.variables execution data))
    |> Fit.scoredOn execution data

let private heldOut (execution: Execution) (fold: Fold) (vine: Vine) : float[] =
    certain (Evaluation.pairwise execution (Mixture.ofVine vine) fold.HeldOut)

let private withDepth (name: string) (depth: int) : string =
    match depth with
    | 0 -> "independence"
    | 1 -> $"{name}, in 1 tree"
    | _ -> $"{name}, in {depth} trees"

[<Literal>]
let private Plain = "Dissmann's vine"

/// Dissmann's vine with all the trees that the options allow, and at the best depth. They share their fits.
let private plain (quiet: Execution) (options: FitOptions) (data: CopulaData) (table: Table) : Kind * Kind =
    let depths =
        table.Folds
        |> Array.map (fun fold ->
            Seq.cache (Seq.delay (fun () -> Candidate.byDepth quiet (Candidate.create None options) fold.Value)))

    {
        Race = { Sizes = (fun _ fold -> [ Seq.last depths[fold] ]); Patience = 1 }
        AtSize = fun execution _ -> Fit.vine execution options data |> Result.map (named Plain)
    },
    {
        Race = { Sizes = (fun _ fold -> depths[fold]); Patience = 3 }
        AtSize =
            fun execution depth ->
                Fit.vine execution { options with Truncation = Some depth } data
                |> Result.map (named (withDepth Plain depth))
    }

let private ofCandidate
    (quiet: Execution)
    (data: CopulaData)
    (table: Table)
    (name: string)
    (candidate: Candidate)
    : Kind =
    let atSize (execution: Execution) (depth: int) : Result<Choice, VineError> =
        let own = Candidate.withDepth depth candidate

        data
        |> Fit.observing
            execution
            StochasticEm.Effort.Single
            (Fit.guide own.Options)
            (fun share rows -> Ok(Candidate.fit share own (untied (rows.WithSeen [||])), rows))
            (fun observed (vine, _) -> vine, observed)
        |> Result.map (fun (vine, rows) ->
            named (withDepth name depth) (summary quiet own.Options.DependencePrior rows vine))

    {
        Race = {
            Sizes = (fun _ fold -> Candidate.byDepth quiet candidate table.Folds[fold].Value)
            Patience = 5
        }
        AtSize = atSize
    }

/// Factor vines with these numbers of factors, with only the coarse variables as roots, and with roots for asymmetry.
let private factorKinds (quiet: Execution) (options: FitOptions) (counts: int list) (table: Table) : Kind list =
    let withRoots (roots: int[]) : Kind =
        let sizes (_: float) (place: int) : float[] seq =
            let fold = table.Folds[place].Value
            FactorFit.bySize quiet options.Families roots counts fold.Training |> Seq.map (heldOut quiet fold)

        let atSize (_: Execution) (size: int) : Result<Choice, VineError> =
            let vine = FactorFit.fit quiet options.Families roots counts[size] (untied table.Complete)
            let name = "a factor vine: " + Factors.describe vine.Form.Value
            Ok(named name (summary quiet options.DependencePrior table.Observed vine))

        { Race = { Sizes = sizes; Patience = 2 }; AtSize = atSize }

    let coarse = FactorFit.coarse table.Complete

    [
        withRoots coarse
        if options.Families |> List.exists Family.rotates then
            for roots in Option.toList (FactorFit.skewRoots quiet table.Complete) do
                if List.max counts + roots.Length + coarse.Length < table.Complete.Dimension then
                    withRoots (Array.append coarse roots)
    ]

/// Cluster selection has folds of its own, and is slow. So a rough fit with Gaussian pairs must first come near the best.
let private sparse (quiet: Execution) (options: FitOptions) (table: Table) : Kind =
    let sizes (toBeat: float) (place: int) : float[] seq =
        let fold = table.Folds[place].Value

        let scored (cluster: ClusterSelectOptions) (own: FitOptions) : float[] list =
            ClusterSelect.fit quiet cluster own (FactorFit.middles fold.Training)
            |> Result.toList
            |> List.map (_.Fit.Vine >> heldOut quiet fold)

        let rough = { ClusterSelect.defaults with MaxCluster = Some 25; Split = true }

        if
            toBeat > 0.0
            && scored rough (ClusterChoice.gaussian options)
               |> List.forall (fun rows -> Array.average rows < 0.9 * toBeat)
        then
            []
        else
            scored ClusterSelect.defaults options

    let atSize (execution: Execution) (_: int) : Result<Choice, VineError> =
        ClusterSelect.fit execution ClusterSelect.defaults options (FactorFit.middles table.Complete)
        |> Result.map (fun found ->
            let fit = summary quiet options.DependencePrior table.Observed found.Fit.Vine

            {
                Fit = fit
                Name = withDepth "a sparse vine" found.Depth
                Clusters = Some(found.With fit)
            })

    { Race = { Sizes = sizes; Patience = 1 }; AtSize = atSize }

/// Races the kinds, and fits the winner. Where no rows can be held out, the first kind is fitted at `fallback`.
let private choose
    (execution: Execution)
    (table: Table)
    (hasFavourite: bool, fallback: int)
    (kinds: Kind list)
    : Result<Choice * int, VineError> =
    let weightsOf (fold: int) : float[] = Folds.weightsOf table.Folds[fold].Value.HeldOut

    let outcome =
        if Folds.size table.Complete < FewestRows then
            None
        else
            Array.ofList (List.map _.Race kinds)
            |> SizeRace.run (Execution.part 0.0 0.7 execution) table.Complete (table.FoldCount, weightsOf) hasFavourite
        |> Option.defaultValue { Winner = 0; Size = fallback; Fits = 0 }

    kinds[outcome.Winner].AtSize (Execution.part 0.7 0.99 execution) outcome.Size
    |> Result.map (fun choice ->
        execution.Progress 1.0
        choice, outcome.Fits + 1)

let private check (options: FitOptions) (data: CopulaData) : Result<unit, VineError> =
    FitOptions.check options
    |> Result.bind (fun () -> Fit.checkWidth data)
    |> Result.bind (fun () -> Fit.checkUsable data)

/// The choice, and how many models were fitted for it. `flexible` lets tll pairs join the parametric families.
let run (outer: Execution) (flexible: bool) (options: FitOptions) (data: CopulaData) : Result<Choice * int, VineError> =
    let execution, d, usual = { outer with Runner = None }, data.Dimension, FitOptions.defaults
    let quiet, families = Execution.silent execution, options.Families

    // Shrunk pairs follow no rule that was set for choosing a pair, and factors none for choosing a tree.
    let hasPairRules =
        {
            options with
                Families = usual.Families
                Shape = usual.Shape
                EdgeWeight = usual.EdgeWeight
                Truncation = None
        }
        <> usual

    let choosesTrees = options.Shape.IsRVine && options.EdgeWeight = usual.EdgeWeight

    let ofTable (table: Table) : Result<Choice * int, VineError> =
        let whole, cut = plain quiet options data table
        let coarse = lazy (FactorFit.coarse table.Complete).Length

        let ofPairs (name: string) (threshold: float option) (own: FitOptions) : Kind =
            ofCandidate quiet data table name (Candidate.create threshold own)

        let among (wanted: Family list) : Family list = families |> List.filter (fun own -> List.contains own wanted)
        let elliptical = among [ Family.Gaussian; Family.Student ]

        // Kendall's tau misses much of what only tll pairs can follow, and Chatterjee's xi does not.
        let nonparametric = {
            options with
                Families = Family.Tll :: among [ Family.Independence; Family.Gaussian; Family.Hurdle ]
                EdgeWeight = if choosesTrees then EdgeWeight.Chatterjee else options.EdgeWeight
        }

        let trees = [
            if d > 2 then
                cut
            if d > 2 && not hasPairRules && Shrinkage.applies families then
                ofPairs "shrunk elliptical pairs" (Some 0.0) { options with Families = elliptical }

                if d < Wide && (among Family.classic).Length > elliptical.Length + 1 then
                    ofPairs "shrunk pairs" (Some 2.0) {
                        options with
                            Families = among (Family.Hurdle :: Family.classic)
                    }
            if flexible && not hasPairRules && List.except [ Family.Hurdle ] families = Family.parametric then
                ofPairs "nonparametric pairs" None nonparametric
        ]

        let factors =
            if
                d >= Wide
                && choosesTrees
                && not hasPairRules
                && options.Truncation.IsNone
                && FactorFit.applies families
                && coarse.Value <= FactorFit.MostCoarse
            then
                factorKinds quiet options (FactorFit.counts table.Complete) table
            else
                []

        let takesSparse = d > WidestTrees && choosesTrees && data.GivenWeights.IsNone && coarse.Value = 0

        if d < Wide && trees.IsEmpty then
            whole.AtSize execution 0 |> Result.map (fun choice -> choice, 1)
        elif d < Wide then
            choose execution table (true, 0) (whole :: trees)
        elif d > (if takesSparse then WidestSparse else WidestSlowTrees) && not factors.IsEmpty then
            choose execution table (false, 0) factors
        elif takesSparse then
            choose execution table (false, 0) (factors @ [ sparse quiet options table ])
        else
            Fit.checkTrees { options with Truncation = Some 1 } d
            |> Result.bind (fun () ->
                choose
                    execution
                    table
                    (false, (if factors.IsEmpty then min 1 (defaultArg options.Truncation 1) else 0))
                    (factors @ trees))

    check options data
    |> Result.bind (fun () -> Fit.checkShape options data)
    |> Result.bind (fun () -> ofTable (tableOf quiet data))

/// A factor vine with this many factors, or with as many as held-out rows choose.
let factors
    (outer: Execution)
    (count: int option)
    (options: FitOptions)
    (data: CopulaData)
    : Result<Choice * int, VineError> =
    let execution = { outer with Runner = None }
    let quiet = Execution.silent execution

    result {
        do! check options data
        let table = tableOf quiet data
        let coarse = FactorFit.coarse table.Complete
        let most = List.min [ 100; data.Dimension - coarse.Length - 1; table.Complete.Rows / 2 ]

        do!
            requireNone ErrorKind.InvalidData [
                if coarse.Length > FactorFit.MostCoarse then
                    $"a factor vine takes up to {FactorFit.MostCoarse} variables with few values, such as '{data.Names[coarse[0]]}', and the data has {coarse.Length}"
                if defaultArg count 1 > most then
                    $"{data.Rows} rows of {data.Dimension - coarse.Length} continuous variables carry at most {max 0 most} factors"
            ]

        let counts = count |> Option.map List.singleton |> Option.defaultValue (FactorFit.counts table.Complete)

        match factorKinds quiet options (List.filter (fun own -> own <= most) counts) table with
        | [ only ] when counts.Length = 1 -> return! only.AtSize execution 0 |> Result.map (fun choice -> choice, 1)
        | kinds -> return! choose execution table (false, 0) kinds
    }
