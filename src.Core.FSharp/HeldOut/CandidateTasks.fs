/// The fits of a search or an ensemble as tasks.
module internal VineFunctional.Core.RecipeTasks

let private recipe: Codec<Recipe> =
    Wire.both FitWire.options (Wire.option Wire.float)
    |> Wire.convert (fun (recipe: Recipe) -> recipe.Options, recipe.Margin) (fun (options, margin) ->
        Wire.expect
            (margin.IsNone || Shrinkage.applies options.Families)
            "these families have no pair to shrink towards"

        Recipe.create margin options)

let private data: Codec<CopulaData> =
    VineWire.anyData
    |> Wire.where (fun data ->
        result {
            do! Tasks.checkSize data.Rows data.Dimension
            do! Fit.checkWidth data
            return! Fit.checkUsable data
        })

let private division: Codec<CopulaData * Folds> =
    Wire.both (Wire.both data Wire.int) (Wire.both Wire.bool Wire.int64)
    |> Wire.convert
        (fun (data, folds: Folds) -> (data, folds.Count), (folds.Consecutive, int64 folds.Stream.Key))
        (fun ((data, count), (consecutive, key)) ->
            Wire.expect (count >= 2 && float count <= Folds.size data) "the data cannot have that many folds"
            data, { Count = count; Consecutive = consecutive; Stream = { Key = uint64 key } })

/// What a recipe and the data must agree on, which neither one's bytes can show alone.
let private expectFor (data: CopulaData) (recipe: Recipe) : unit =
    Wire.expect ((Recipe.diagonal recipe data.Dimension).Length = data.Dimension) "a structure does not fit the data"
    Wire.expect (recipe.Options.Simplified || (CopulaData.checkComplete data).IsOk) "a varying pair needs plain rows"

/// A recipe on one fold.
let trials: TaskKind<CopulaData * Folds, Recipe * int, Trial> = {
    Name = "trial"
    Shared = division
    Input = Wire.both recipe Wire.int
    Output =
        Wire.both Wire.floats Wire.floats
        |> Wire.convert (fun (trial: Trial) -> trial.ByDepth, trial.Rows) (fun (sums, rows) -> {
            ByDepth = sums
            Rows = rows
        })
    Run =
        fun execution (data, folds) (recipe, fold) ->
            expectFor data recipe
            Wire.expect (fold >= 0 && fold < folds.Count) $"there is no fold {fold}"
            let untied = Folds.untied folds data
            Recipe.trial execution recipe (Folds.takeFrom folds fold data (untied, untied))
}

/// A recipe on all rows.
let fits: TaskKind<CopulaData, Recipe, Vine> = {
    Name = "fit"
    Shared = data
    Input = recipe
    Output = VineWire.vine
    Run =
        fun execution data recipe ->
            expectFor data recipe
            Recipe.fit execution recipe data
}
