/// Looks for the one vine that is best on held-out rows: first its pairs and depth, and then its structure. Vatter and
/// Nagler (2025) draw structures at random; this also starts from Dissmann's, and goes on from the best so far.
module internal VineFunctional.Core.VineSearch

[<Literal>]
let FoldCount = 5

/// The changed structures that are tried side by side, before the best so far is looked up again.
[<Literal>]
let private Round = 6

/// Roughly how long a candidate takes, for putting candidates in order.
let private cost (candidate: Candidate) : bool * int =
    not candidate.Options.Simplified,
    candidate.Options.Families |> List.sumBy (fun family -> if family.IsTll then 10 else 1)

/// E@ of `working` on `Effort` structures.
let private structures
    (execution: Execution)
    (options: SearchOptions)
    (validator: CrossValidator)
    (working: Candidate)
    : CandidateScores list =
    let stream = RandomStream.ofSeed options.Seed
    let weights = List.truncate options.Effort (StructureChoice.edgeWeights validator.Data.Dimension)
    let drawn = (options.Effort - weights.Length) / 3
    let rounds = List.chunkBySize Round [ weights.Length + drawn .. options.Effort - 1 ]

    let upTo (first: int) (last: int) : Execution =
        Execution.part (float first / float options.Effort) (float last / float options.Effort) execution

    let first = upTo 0 (weights.Length + drawn)

    let greedy =
        [ for weight in weights -> StructureChoice.byWeight weight working ]
        |> fun candidates ->
            List.zip candidates (CrossValidator.fitAll (Execution.part 0.0 0.1 first) validator candidates)
        |> List.map (fun (candidate, vine) -> {
            working with
                Options.Shape = Shape.Given vine.Structure
                Origin = candidate.Origin
        })

    let random =
        List.init drawn (fun index ->
            StructureChoice.random validator.Data.Dimension (RandomStream.child index stream) working)

    let improve (entries: CandidateScores list) (round: int list) : CandidateScores list =
        round
        |> List.map (fun index ->
            StructureChoice.changed (RandomStream.child index stream) (CrossValidator.best validator entries).Candidate)
        |> CrossValidator.race (upTo round.Head (List.last round + 1)) validator 2 entries

    let started =
        CrossValidator.race
            (Execution.part 0.1 1.0 first)
            validator
            (2 + (weights.Length + drawn) / 5)
            []
            (greedy @ random)

    List.fold improve started rounds

/// The winning candidate, and the number of fits that were made.
let run (execution: Execution) (options: SearchOptions) (validator: CrossValidator) : Candidate * int =
    let pairs = PairChoice.forSearch (Execution.part 0.0 0.4 execution) options validator
    let leader = CrossValidator.best validator pairs

    let settled (scores: CandidateScores) : Candidate =
        Candidate.withDepth (CrossValidator.depth scores) scores.Candidate

    if CrossValidator.depth leader = 0 || validator.Data.Dimension = 2 then
        settled leader, CrossValidator.fitsOf pairs
    else
        // Structures are compared with the quickest pairs that are within a standard error of the best.
        let working =
            pairs
            |> List.filter (fun scores ->
                CrossValidator.isComplete validator scores
                && CrossValidator.depth scores > 0
                && CrossValidator.lead validator leader scores <= 1.0)
            |> List.minBy (fun scores -> cost scores.Candidate, -CrossValidator.score scores)

        let tried = structures (Execution.part 0.4 0.95 execution) options validator (settled working)
        let found = (CrossValidator.best validator tried).Candidate
        let combined = { settled leader with Options.Shape = found.Options.Shape; Origin = found.Origin }
        let all = CrossValidator.enter (Execution.part 0.95 1.0 execution) validator (pairs @ tried) [ combined ]

        settled (CrossValidator.best validator all),
        CrossValidator.fitsOf all
        + min options.Effort (StructureChoice.edgeWeights validator.Data.Dimension).Length
