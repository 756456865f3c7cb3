namespace VineFunctional.Core

open MathNet.Numerics.Distributions

/// How a truncation level is chosen (Killiches 2017, section 3.6.1).
[<RequireQualifiedAccess>]
type TruncationRule =
    /// Algorithm 1: drop trees from the full vine until the distance to it is significant.
    | Global
    /// Algorithm 2: add trees until the next one makes no significant distance.
    | Sequential
    /// Add trees until Vuong's test does not prefer the next one (Brechmann, Czado and Aas 2012).
    | Vuong
    /// Vuong's test with Akaike's correction.
    | VuongAic
    /// Vuong's test with Schwarz's correction.
    | VuongBic

    member internal this.Bootstraps: bool = this.IsGlobal || this.IsSequential

/// Start from `Truncation.defaults`.
type TruncationOptions = {
    /// The rule.
    Rule: TruncationRule
    /// The test at each level. Vuong's rules take only its `Level`.
    Test: TestOptions
    /// Whether to go on past the decision, so that every level has a step. It changes no decision.
    AllLevels: bool
}

/// The comparison of the vine truncated at one level with the next level, or under the global rule with the full vine.
[<Sealed>]
type TruncationStep internal (level: int, distance: float, bound: float, pValue: float, test: TestResult option) =
    /// The number of trees of the simpler vine.
    member _.Level: int = level

    /// The distance between the two. Under Vuong's rules it is the mean log-likelihood that a row gains.
    member _.Distance: float = distance

    /// The distance above which this level is too low.
    member _.Bound: float = bound

    /// The p-value of this level.
    member _.PValue: float = pValue

    /// Whether the distance is above the bound.
    member _.Rejected: bool = distance > bound

    /// The bootstrap test; None under Vuong's rules.
    member _.Test: TestResult option = test

    override this.ToString() : string =
        let numbers = Display.named [ "distance", distance; "bound", bound; "p-value", pValue ]
        $"level {level}: {numbers}, " + (if this.Rejected then "rejected" else "not rejected")

/// A chosen truncation level.
[<Sealed>]
type TruncationResult internal (vine: Vine, steps: TruncationStep list, notes: string list) =
    /// What several levels say alike is said once.
    let ofSteps (said: TestResult -> string list) : string list =
        steps
        |> List.collect (fun step -> [ for text in List.collect said (Option.toList step.Test) -> text, step.Level ])
        |> List.groupBy fst
        |> List.map (fun (text, same) -> "level " + String.concat ", " (List.map (snd >> string) same) + $": {text}")

    /// The number of trees to keep.
    member _.Level: int = vine.Structure.TreeCount

    /// The fitted vine with those trees.
    member _.Vine: Vine = vine

    /// The levels that were tested, from the lowest.
    member _.Steps: TruncationStep list = steps

    /// Which trees were taken, if they are not Dissmann's, and the notes of the levels' tests.
    member _.Notes: string list = notes @ ofSteps _.Notes

    /// Their warnings.
    member _.Warnings: string list = ofSteps _.Warnings

    override this.ToString() : string =
        Display.lines [ $"truncated at level {this.Level}"; yield! Display.first "levels" string<TruncationStep> steps ]

[<RequireQualifiedAccess>]
module Truncation =
    /// The sequential rule with the default test, stopping at its decision.
    let defaults: TruncationOptions = { Rule = TruncationRule.Sequential; Test = ModelTest.defaults; AllLevels = false }

    let private vuong
        (execution: Execution)
        (options: TruncationOptions)
        (data: CopulaData)
        (simple: Vine, rich: Vine)
        : TruncationStep =
        let kind =
            match options.Rule with
            | TruncationRule.VuongAic -> Correction.Aic
            | TruncationRule.VuongBic -> Correction.Bic
            | _ -> Correction.None

        let gains = certain (LikelihoodRatio.ofVines (Execution.silent execution) kind rich simple data)
        let { Value = gain; Error = error }, correction = Folds.mean gains.Counts gains.Values, gains.Charge
        let bound = correction + error * Normal.InvCDF(0.0, 1.0, 1.0 - 0.5 * options.Test.Level)
        let pValue = if gain > correction then 2.0 * Normal.CDF(0.0, 1.0, (correction - gain) / error) else 1.0
        TruncationStep(simple.Structure.TreeCount, gain, bound, pValue, None)

    let private stepAt
        (execution: Execution)
        (options: TruncationOptions)
        (fit: FitOptions, onTrees: FitOptions)
        (data: CopulaData)
        (level: int)
        (growth: Growth)
        : Result<TruncationStep, VineError> =
        let rich = Growth.toVine onTrees growth
        let fits = certain (Vine.truncate level rich), rich

        if options.Rule.Bootstraps then
            let comparison = Comparison.FurtherTrees(fit, growth.Trees.Length)

            // A search, or gaps drawn from the full vine, would favour its further trees more than a replicate can.
            (if data.HasGaps || onTrees <> fit then
                 Replicate.furtherTrees (Execution.silent execution) (fit, growth.Trees.Length) (fst fits) data
             else
                 Ok fits)
            |> Result.bind (Bootstrap.test execution options.Test level comparison data)
            |> Result.map (fun test -> TruncationStep(level, test.Distance, test.CriticalValue, test.PValue, Some test))
            |> within $"at level {level}"
        else
            Ok(vuong execution options data fits)

    /// Every level's step in the rule's order, with the replicates of all levels under way at once.
    let private allAtOnce
        (execution: Execution)
        (options: TruncationOptions)
        (fit: FitOptions, onTrees: FitOptions)
        (data: CopulaData)
        (start: Growth)
        : Result<Growth * TruncationStep list, VineError> =
        let top, isGlobal = Growth.limit fit data.Dimension, options.Rule.IsGlobal
        let full = Growth.upTo (Execution.part 0.0 0.02 execution) onTrees top start

        Tasks.sideBySide (Execution.part 0.02 1.0 execution) top (fun own taken ->
            if isGlobal then
                stepAt own options (fit, onTrees) data (top - 1 - taken) full
            else
                stepAt own options (fit, onTrees) data taken { full with Trees = Array.take (taken + 1) full.Trees })
        |> traverse id
        |> Result.map (fun steps -> full, List.ofArray steps)

    let private rule: Codec<TruncationRule> =
        Wire.choice [
            TruncationRule.Global
            TruncationRule.Sequential
            TruncationRule.Vuong
            TruncationRule.VuongAic
            TruncationRule.VuongBic
        ]

    /// The rule's steps, and the vine that it keeps. `onTrees` are the options of the fit, perhaps with given trees.
    let private byRule
        (execution: Execution)
        (options: TruncationOptions)
        (fit: FitOptions, onTrees: FitOptions)
        (data: CopulaData)
        (start: Growth)
        : Result<Vine * TruncationStep list, VineError> =
        let top, isGlobal = Growth.limit fit data.Dimension, options.Rule.IsGlobal
        let ends (step: TruncationStep) : bool = step.Rejected = isGlobal

        let rec walk (growth: Growth) (steps: TruncationStep list) : Result<Growth * TruncationStep list, VineError> =
            let taken = steps.Length

            if taken = top || (not options.AllLevels && List.exists ends steps) then
                Ok(growth, List.rev steps)
            else
                let level = if isGlobal then top - 1 - taken else taken
                let share = Execution.nth taken top execution

                let grown =
                    Growth.upTo (Execution.part 0.0 0.1 share) onTrees (if isGlobal then top else level + 1) growth

                match stepAt (Execution.part 0.1 1.0 share) options (fit, onTrees) data level grown with
                | Ok step -> walk grown (step :: steps)
                | Error error -> Error error

        if options.AllLevels && options.Rule.Bootstraps && Tasks.isWide execution then
            allAtOnce execution options (fit, onTrees) data start
        else
            walk start []
        |> Result.map (fun (growth, steps) ->
            let level =
                match List.tryFind ends steps with
                | Some step -> if isGlobal then step.Level + 1 else step.Level
                | None -> if isGlobal then 0 else top

            Growth.toVine onTrees { growth with Trees = Array.truncate level growth.Trees }, List.sortBy _.Level steps)

    /// Among more variables, a search for the trees would take far longer than Vuong's rules.
    [<Literal>]
    let private MostSearched = 8

    /// A structure whose first `level` trees have a clearly lower BIC than Dissmann's. Independence is among the
    /// families, so that of two ways to write one distribution the search prefers the one with fewer pairs.
    let private betterTrees
        (execution: Execution)
        (fit: FitOptions)
        (level: int)
        (data: CopulaData)
        : Result<Structure option, VineError> =
        let sparse = {
            fit with
                Families = List.distinct (Family.Independence :: fit.Families)
                Criterion = Criterion.Bic
                Truncation = Some level
        }

        let completed (own: VineFit) : Structure =
            Growth.ofVine execution own.Vine data
            |> Growth.upTo execution fit (Growth.limit fit data.Dimension)
            |> Growth.toVine fit
            |> _.Structure

        TreeSearch.run execution sparse (Criterion.Bic, 10.0) data
        |> Result.map (snd >> Option.map completed)

    /// Fits a vine and chooses how many of its trees to keep. The trees are Dissmann's, unless a search among up to 8
    /// variables finds others that fit clearly better, and of which no more are needed. Data with a censored value, a
    /// constant column, or a 0 or 1 is refused.
    let choose
        (execution: Execution)
        (options: TruncationOptions)
        (fit: FitOptions)
        (table: CopulaData)
        : Result<TruncationResult, VineError> =
        let searches = TreeSearch.applies fit && table.Dimension <= MostSearched
        let split = if searches then 0.7 else 1.0

        result {
            do! Bootstrap.check options.Test
            do! FitOptions.check fit
            let! data = Resampling.prepared table
            // A fit of no trees checks that the structure matches the data.
            let! _ = Fit.vine (Execution.silent execution) { fit with Truncation = Some 0 } data

            // Vuong's rules score the rows themselves, so they take the ranks that allow for the gaps.
            let! start, observed =
                Fit.observing
                    (Execution.silent execution)
                    StochasticEm.Effort.Single
                    (Fit.guide fit)
                    (fun share rows -> Ok(Growth.start share rows, data))
                    (fun adjusted (growth, _) -> growth, (if options.Rule.Bootstraps then data else adjusted))
                    data

            Bootstrap.start execution "truncation" options.Test data (fun out ->
                rule.Write out options.Rule
                out.Write options.AllLevels
                FitWire.options.Write out fit)

            let! usual, steps = byRule (Execution.part 0.0 split execution) options (fit, fit) observed start
            let level = usual.Structure.TreeCount

            let! trees =
                if searches && level >= 2 then
                    betterTrees (Execution.silent execution) fit level start.Data
                else
                    Ok None

            let! others =
                Option.toList trees
                |> traverse (fun own ->
                    let onTrees = { fit with Shape = Shape.Given own }
                    byRule (Execution.part split 1.0 execution) options (fit, onTrees) observed start)

            execution.Progress 1.0

            return
                match others with
                | [| vine, own |] when vine.Structure.TreeCount <= level ->
                    TruncationResult(vine, own, [ TreeSearch.note vine ])
                | _ -> TruncationResult(usual, steps, [])
        }
