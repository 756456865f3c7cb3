/// Fits factor vines. A t copula treats falls and rises alike and takes no coarse variable, so the variables that carry
/// either become roots: their trees have any pairs, and the factors join the others given them.
module internal VineFunctional.Core.FactorFit

open System

/// How many variables become roots for the sake of asymmetry, and the most that may for being coarse.
[<Literal>]
let private SkewRoots = 3

[<Literal>]
let MostCoarse = 8

/// In a wider table, the search for groups, whose cost grows with the square of the width, is made only once.
[<Literal>]
let private WidestRepeated = 3000

/// Whether these families have the pairs of a factor model.
let applies (families: Family list) : bool = Shrinkage.applies families

/// The numbers of factors that are tried.
let counts (data: CopulaData) : int list =
    [ 1; 2; 3; 4; 6; 8; 11; 15; 20; 26; 34 ]
    |> List.filter (fun count -> count = 1 || (3 * count <= data.Dimension && 6 * count <= data.Rows))

/// The variables whose intervals are too wide for their middles to stand for them.
let coarse (data: CopulaData) : int[] =
    Array.init data.Dimension id
    |> Array.filter (fun own -> Completion.atomsOf data own |> Option.exists (fun atoms -> Atoms.hidden atoms > 0.04))

/// The data as continuous, with each interval at its middle.
let middles (data: CopulaData) : CopulaData =
    let columns =
        (data.Columns, data.GivenLimits)
        ||> Array.map2 (Option.fold (Array.map2 (fun high low -> 0.5 * (high + low))))

    CopulaData(data.GivenNames, columns, Array.create data.Dimension None, data.GivenWeights)

/// The variables that follow the strongest factor most closely, if that factor is skewed by three standard errors.
let skewRoots (execution: Execution) (data: CopulaData) : int[] option =
    let fine = Array.init data.Dimension id |> Array.except (coarse data)
    let rows, weights = (middles data).Only(fine, None), Folds.weightsOf data
    let factors = FactorAnalysis.start execution 1 Factors.Gaussian rows
    let _, means, _ = FactorAnalysis.posterior execution factors (FactorAnalysis.quantiles Factors.Gaussian rows)
    let scores = Array.take data.Rows means[0]
    let centred = Array.map ((+) -(Folds.mean weights scores).Value) scores
    let deviation = sqrt (Folds.mean weights (Array.map2 (*) centred centred)).Value

    let skew =
        centred
        |> Array.map (fun f -> pown (f / deviation) 3 - 3.0 * f / deviation)
        |> Folds.heldOutMean data weights

    if abs skew.Value > 3.0 * skew.Error && fine.Length >= SkewRoots + 2 then
        Array.zip fine factors.Loadings
        |> Array.sortBy (fun (variable, own) -> -abs own[0], variable)
        |> Array.take SkewRoots
        |> Array.map fst
        |> Some
    else
        None

/// The other variables given the roots, and the way from their factor model to the whole vine.
let private givenRoots
    (execution: Execution)
    (families: Family list)
    (roots: int[])
    (data: CopulaData)
    : CopulaData * (Factors -> Vine) =
    let d, others = data.Dimension, Array.init data.Dimension id |> Array.except roots
    let order = Array.append others (Array.rev roots)

    let options = {
        FitOptions.defaults with
            Families = List.except [ Family.BB6; Family.BB7; Family.BB8; Family.Tawn; Family.Tll ] families
            Shape = Shape.Given(Structure.OfRoots(order, roots.Length))
    }

    let head = Candidate.fit execution (Candidate.create (Some 1.0) options) data
    let levels = Stepwise.levels head (LogitColumn.ofTable data)

    let middle (column: LogitColumn) : float[] =
        (column.Logits, defaultArg column.Lower column.Logits)
        ||> Array.map2 (fun high low -> Math.Clamp(0.5 * (Fact.uniform high + Fact.uniform low), 1e-12, 1.0 - 1e-12))

    // The first trees then join the variables that the factors explain best.
    let toVine (factors: Factors) : Vine =
        let whole = Factors.relabel d others factors
        let sorted = others |> Array.sortBy (fun own -> -(Factors.uniqueness whole.Loadings[own]), own)
        Vine.withFactors whole head |> Vine.endingWith (List.ofArray sorted)

    CopulaData(None, Array.map (Array.get levels >> middle) others, Array.create others.Length None, data.GivenWeights),
    toVine

let private started (execution: Execution) (families: Family list) (count: int) (rows: CopulaData) : Factors =
    if List.contains Family.Student families then
        let first = FactorAnalysis.start execution count 16.0 rows

        {
            first with
                Degrees =
                    (FactorAnalysis.withDegrees execution rows (FactorAnalysis.truncate (min 6 count) first)).Degrees
        }
    else
        FactorAnalysis.start execution count Factors.Gaussian rows

/// A vine for each number of factors, each fitted when it is asked for.
let bySize
    (execution: Execution)
    (families: Family list)
    (roots: int[])
    (sizes: int list)
    (data: CopulaData)
    : Vine seq =
    seq {
        let rows, toVine = givenRoots execution families roots data
        let first = started execution families (List.max sizes) rows
        let columns, isNarrow = FactorAnalysis.quantiles first.Degrees rows, data.Dimension <= WidestRepeated

        for count in sizes do
            FactorAnalysis.truncate count first
            |> FactorAnalysis.refine execution ((if isNarrow then 2 else 1), isNarrow) (rows, columns)
            |> toVine
    }

/// The vine with this many factors.
let fit (execution: Execution) (families: Family list) (roots: int[]) (count: int) (data: CopulaData) : Vine =
    let rows, toVine = givenRoots execution families roots data

    let refine (rounds: int, findsGroups: bool) (factors: Factors) : Factors =
        FactorAnalysis.refine
            execution
            (rounds, findsGroups)
            (rows, FactorAnalysis.quantiles factors.Degrees rows)
            factors

    let isNarrow = data.Dimension <= WidestRepeated
    let rough = started execution families (count + 2) rows |> FactorAnalysis.truncate count |> refine (1, isNarrow)

    (if rough.Degrees < Factors.Gaussian then
         FactorAnalysis.withDegrees execution rows rough
     else
         rough)
    |> refine ((if isNarrow then 3 else 1), true)
    |> toVine
