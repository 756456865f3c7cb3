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

/// The recipe with those of these families that the user allows, if that leaves one that can fit.
let private recipeOf (options: SearchOptions) (margin: float option) (families: Family list) : Recipe list =
    let allowed =
        Family.all
        |> List.filter (fun family -> List.contains family families && List.contains family options.Families)

    if allowed |> List.forall _.IsIndependence || (margin.IsSome && not (Shrinkage.applies allowed)) then
        []
    else
        let hurdle = options.Families |> List.filter (fun family -> family.IsHurdle && allowed.Length > 3)

        [
            Recipe.create margin {
                FitOptions.defaults with
                    Families = allowed @ hurdle
                    Truncation = options.Truncation
            }
        ]

/// Tries t pairs, the plain fits, and then shrunk ones. `advance` adds recipes to the entries so far. Also gives the
/// options with the depth that was worth trying, and the parametric families that were.
let private run
    (execution: Execution)
    (options: SearchOptions)
    (contest: Contest)
    (advance: Execution -> Entry list -> Recipe list -> Entry list)
    : Entry list * SearchOptions * Family list =
    let most = min (contest.Data.Dimension - 1) (defaultArg options.Truncation contest.Data.Dimension)

    // Trees far beyond those that t pairs gain from are not worth the time, least of all the slower families'.
    let rec deepen (trees: int) : Entry list * int =
        let entries =
            recipeOf { options with Truncation = Some trees } (Some 0.0) [ Family.Gaussian; Family.Student ]
            |> Contest.enter (Execution.silent execution) contest []

        let wanted = entries |> List.fold (fun _ entry -> min most (max LeastTrees (2 * Contest.depth entry))) most

        if wanted > trees && not entries.IsEmpty then
            deepen (min most (2 * trees))
        else
            entries, wanted

    let elliptical, depth = deepen (min most FirstTrees)
    let limited = { options with Truncation = Some depth }
    let classic, parametric = recipeOf limited None Family.classic, recipeOf limited None Family.parametric

    let plain =
        classic @ parametric @ recipeOf limited None [ Family.Tll ]
        |> advance (Execution.part 0.05 0.55 execution) elliptical

    let entriesOf (recipes: Recipe list) : Entry list =
        plain |> List.filter (fun entry -> List.contains entry.Recipe recipes)

    // The BB and Tawn families take most of a fit's time, so a large vine keeps them only if they were clearly better.
    let families =
        match entriesOf parametric, entriesOf classic with
        | [ wide ], [ narrow ] when contest.Data.Dimension > SmallVine && not (Contest.lead contest wide narrow > 1.0) ->
            Family.classic
        | _ -> Family.parametric

    let shrunk =
        recipeOf limited (Some 4.0) families
        @ recipeOf limited (Some 1.0) families
        @ recipeOf limited (Some 0.0) (Family.Tll :: families)

    advance (Execution.part 0.55 1.0 execution) plain shrunk, limited, families

/// Entries on the first folds at least. All are simplified, so that the mixture can score any rows.
let forEnsemble (execution: Execution) (options: SearchOptions) (contest: Contest) : Entry list =
    let entries, _, _ = run execution options contest (fun share -> Contest.sample share contest)
    entries

/// Entries of which the hopeful ones ran on all folds, with a sparse and a non-simplified vine among them.
let forSearch (execution: Execution) (options: SearchOptions) (contest: Contest) : Entry list =
    let race (share: Execution) : Entry list -> Recipe list -> Entry list = Contest.race share contest 3
    let entries, limited, families = run (Execution.part 0.0 0.8 execution) options contest race
    let d = contest.Data.Dimension
    let canVary = d >= 3 && d <= SmallVine && (CopulaData.checkComplete contest.Data).IsOk

    [
        for recipe in recipeOf limited None families do
            { recipe with Options.Criterion = Criterion.Bic }

        for recipe in
            recipeOf limited (Some 1.0) (Family.Tll :: families) @ recipeOf limited None families
            |> List.truncate 1 do
            let varying = { recipe with Options.Simplified = false }

            if canVary && (FitOptions.check varying.Options).IsOk then
                varying
    ]
    |> race (Execution.part 0.8 1.0 execution) entries
