/// The first step of a search or an ensemble: which pairs suit the data, and how many trees. Every fold chooses its own
/// structure here, because trees that were chosen on all rows make noise in the late ones look real.
module internal VineFunctional.Core.PairChoice

/// The most variables for which every kind of pair is tried. A varying pair has a curve for each conditioning
/// variable, which is slow and noisy in a larger vine.
[<Literal>]
let private SmallVine = 12

/// The trees that are tried, however few the t pairs need.
[<Literal>]
let private LeastTrees = 11

/// The trees that t pairs start with. They are doubled while the later half of them still gains.
[<Literal>]
let private FirstTrees = 32

/// The candidate with those of these families that the user allows, if that leaves one that can fit.
let private candidateOf (options: SearchOptions) (threshold: float option) (families: Family list) : Candidate list =
    let allowed =
        Family.all
        |> List.filter (fun family -> List.contains family families && List.contains family options.Families)

    if allowed |> List.forall _.IsIndependence || (threshold.IsSome && not (Shrinkage.applies allowed)) then
        []
    else
        let hurdle = options.Families |> List.filter (fun family -> family.IsHurdle && allowed.Length > 3)

        [
            Candidate.create threshold {
                FitOptions.defaults with
                    Families = allowed @ hurdle
                    Truncation = options.Truncation
            }
        ]

/// Tries t pairs, the plain fits, and then shrunk ones. `advance` adds candidates to the candidates so far. Also gives the
/// options with the depth that was worth trying, and the parametric families that were.
let private run
    (execution: Execution)
    (options: SearchOptions)
    (validator: CrossValidator)
    (advance: Execution -> CandidateScores list -> Candidate list -> CandidateScores list)
    : CandidateScores list * SearchOptions * Family list =
    let most = min (validator.Data.Dimension - 1) (defaultArg options.Truncation validator.Data.Dimension)

    // Trees far beyond those that t pairs gain from are not worth the time, least of all the slower families'.
    let rec deepen (trees: int) : CandidateScores list * int =
        let entries =
            candidateOf { options with Truncation = Some trees } (Some 0.0) [ Family.Gaussian; Family.Student ]
            |> CrossValidator.enter (Execution.silent execution) validator []

        let wanted =
            entries
            |> List.fold (fun _ scores -> min most (max LeastTrees (2 * CrossValidator.depth scores))) most

        if wanted > trees && not entries.IsEmpty then
            deepen (min most (2 * trees))
        else
            entries, wanted

    let elliptical, depth = deepen (min most FirstTrees)
    let limited = { options with Truncation = Some depth }
    let classic, parametric = candidateOf limited None Family.classic, candidateOf limited None Family.parametric

    let plain =
        classic @ parametric @ candidateOf limited None [ Family.Tll ]
        |> advance (Execution.part 0.05 0.55 execution) elliptical

    let entriesOf (candidates: Candidate list) : CandidateScores list =
        plain |> List.filter (fun scores -> List.contains scores.Candidate candidates)

    // The BB and Tawn families take most of a fit's time, so a large vine keeps them only if they were clearly better.
    let families =
        match entriesOf parametric, entriesOf classic with
        | [ wide ], [ narrow ] when
            validator.Data.Dimension > SmallVine && not (CrossValidator.lead validator wide narrow > 1.0)
            ->
            Family.classic
        | _ -> Family.parametric

    let shrunk =
        candidateOf limited (Some 4.0) families
        @ candidateOf limited (Some 1.0) families
        @ candidateOf limited (Some 0.0) (Family.Tll :: families)

    advance (Execution.part 0.55 1.0 execution) plain shrunk, limited, families

/// E@ on the first folds at least. All are simplified, so that the mixture can score any rows.
let forEnsemble (execution: Execution) (options: SearchOptions) (validator: CrossValidator) : CandidateScores list =
    let entries, _, _ = run execution options validator (fun share -> CrossValidator.sample share validator)
    entries

/// E@ of which the hopeful ones ran on all folds, with a sparse and a non-simplified vine among them.
let forSearch (execution: Execution) (options: SearchOptions) (validator: CrossValidator) : CandidateScores list =
    let race (share: Execution) : CandidateScores list -> Candidate list -> CandidateScores list =
        CrossValidator.race share validator 3

    let entries, limited, families = run (Execution.part 0.0 0.8 execution) options validator race
    let d = validator.Data.Dimension
    let canVary = d >= 3 && d <= SmallVine && (CopulaData.checkComplete validator.Data).IsOk

    [
        for candidate in candidateOf limited None families do
            { candidate with Options.Criterion = Criterion.Bic }

        for candidate in
            candidateOf limited (Some 1.0) (Family.Tll :: families) @ candidateOf limited None families
            |> List.truncate 1 do
            let varying = { candidate with Options.Simplified = false }

            if canVary && (FitOptions.check varying.Options).IsOk then
                varying
    ]
    |> race (Execution.part 0.8 1.0 execution) entries
