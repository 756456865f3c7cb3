/// Looks for the one vine that is best on held-out rows: first its pairs and depth, and then its structure. Vatter and
/// Nagler (2025) draw structures at random; this also starts from Dissmann's, and goes on from the best so far.
module internal VineFunctional.Core.VineSearch

[<Literal>]
let FoldCount = 5

/// The changed structures that are tried side by side, before the best so far is looked up again.
[<Literal>]
let private Round = 6

/// Roughly how long a recipe takes, for putting recipes in order.
let private cost (recipe: Recipe) : bool * int =
    not recipe.Options.Simplified, recipe.Options.Families |> List.sumBy (fun family -> if family.IsTll then 10 else 1)

/// Entries of `working` on `Effort` structures.
let private structures
    (execution: Execution)
    (options: SearchOptions)
    (contest: Contest)
    (working: Recipe)
    : Entry list =
    let stream = RandomStream.ofSeed options.Seed
    let weights = List.truncate options.Effort (StructureChoice.edgeWeights contest.Data.Dimension)
    let drawn = (options.Effort - weights.Length) / 3
    let rounds = List.chunkBySize Round [ weights.Length + drawn .. options.Effort - 1 ]

    let upTo (first: int) (last: int) : Execution =
        Execution.part (float first / float options.Effort) (float last / float options.Effort) execution

    let first = upTo 0 (weights.Length + drawn)

    let greedy =
        [ for weight in weights -> StructureChoice.byWeight weight working ]
        |> fun recipes -> List.zip recipes (Contest.fitAll (Execution.part 0.0 0.1 first) contest recipes)
        |> List.map (fun (recipe, vine) -> {
            working with
                Options.Shape = Shape.Given vine.Structure
                Origin = recipe.Origin
        })

    let random =
        List.init drawn (fun index ->
            StructureChoice.random contest.Data.Dimension (RandomStream.child index stream) working)

    let improve (entries: Entry list) (round: int list) : Entry list =
        round
        |> List.map (fun index ->
            StructureChoice.changed (RandomStream.child index stream) (Contest.best contest entries).Recipe)
        |> Contest.race (upTo round.Head (List.last round + 1)) contest 2 entries

    let started =
        Contest.race (Execution.part 0.1 1.0 first) contest (2 + (weights.Length + drawn) / 5) [] (greedy @ random)

    List.fold improve started rounds

/// The winning recipe, and the number of fits that were made.
let run (execution: Execution) (options: SearchOptions) (contest: Contest) : Recipe * int =
    let pairs = PairChoice.forSearch (Execution.part 0.0 0.4 execution) options contest
    let leader = Contest.best contest pairs
    let settled (entry: Entry) : Recipe = Recipe.withDepth (Contest.depth entry) entry.Recipe

    if Contest.depth leader = 0 || contest.Data.Dimension = 2 then
        settled leader, Contest.fitsOf pairs
    else
        // Structures are compared with the quickest pairs that are within a standard error of the best.
        let working =
            pairs
            |> List.filter (fun entry ->
                Contest.isComplete contest entry
                && Contest.depth entry > 0
                && Contest.lead contest leader entry <= 1.0)
            |> List.minBy (fun entry -> cost entry.Recipe, -Contest.score entry)

        let tried = structures (Execution.part 0.4 0.95 execution) options contest (settled working)
        let found = (Contest.best contest tried).Recipe
        let combined = { settled leader with Options.Shape = found.Options.Shape; Origin = found.Origin }
        let all = Contest.enter (Execution.part 0.95 1.0 execution) contest (pairs @ tried) [ combined ]

        settled (Contest.best contest all),
        Contest.fitsOf all + min options.Effort (StructureChoice.edgeWeights contest.Data.Dimension).Length
