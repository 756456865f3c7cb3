namespace VineFunctional.Core

open System

/// How far an integral is refined. Errors are relative, and work is counted in evaluations of a pair.
type internal Precision = {
    /// The error at which it stops.
    Aim: float
    /// After this much work it stops at `Tolerable`.
    Effort: float
    Tolerable: float
    /// After this much it stops in any case, and an error above `Refused` is refused.
    MostEffort: float
    Refused: float
    /// The effective sample size that the distributions of the wanted variables need.
    Effective: float
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Precision =
    /// For a single question, such as a probability.
    let question: Precision = {
        Aim = 1e-4
        Effort = 2e7
        Tolerable = 0.01
        MostEffort = 6e8
        Refused = 0.05
        Effective = 0.0
    }

    /// For the same question to each of a model's resamples, with an effort from 0.
    let resample (effort: int) : Precision = {
        Aim = 0.05 / pown 3.0 effort
        Effort = 1e5 * pown 4.0 effort
        Tolerable = 0.1
        MostEffort = 2e6 * pown 4.0 effort
        Refused = 1.0
        Effective = 0.0
    }

    /// For each row of a table.
    let row: Precision = {
        Aim = 0.002
        Effort = 1e5
        Tolerable = 0.02
        MostEffort = 2e7
        Refused = 0.25
        Effective = 0.0
    }

    /// The same, with about 200 draws beyond the outermost of some levels.
    let forLevels (levels: float[]) (precision: Precision) : Precision = {
        precision with
            Effective = min 262144.0 (200.0 / (levels |> Array.map (fun level -> min level (1.0 - level)) |> Array.min))
    }

/// A mixture of vines given some facts.
[<NoEquality; NoComparison>]
type internal Conditioned = {
    Facts: Fact[]
    /// By vine.
    Routes: Route[]
    /// By vine and group.
    Integrals: Integral[][]
    /// Each vine's probability given the facts.
    Chances: float[]
    /// ln of the probability of the ranges and the density of the values, the latter over its value under independence.
    LogEvidence: Approximation
}

/// A log density for each row of a table, with its numerical error.
[<NoEquality; NoComparison>]
type internal RowLogs = { Values: float[]; Errors: float[] }

/// The one way in which a copula is conditioned. Each vine's `Route` leaves groups of variables to integrate out: a
/// single one by `Midpoints`, and several by `Enumeration` or `Particles`.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Conditioned =
    let private ofIntegrals
        (facts: Fact[])
        (routes: Route[])
        (direct: float[])
        (integrals: Integral[][])
        : Conditioned =
        let logs = Array.map2 (fun start groups -> start + Array.sumBy _.LogValue groups) direct integrals
        let total = Posterior.logSum logs
        let chances = logs |> Array.map (fun value -> if total = -infinity then 0.0 else exp (value - total))

        let variance =
            (chances, integrals)
            ||> Array.map2 (fun chance -> Array.sumBy (fun integral -> pown (chance * integral.Error) 2))

        {
            Facts = facts
            Routes = routes
            Integrals = integrals
            Chances = chances
            LogEvidence = Approximation.Of(total, sqrt (Array.sum variance))
        }

    /// Refines the integral that adds most to the error, until the precision is reached or the work is spent.
    let solve
        (execution: Execution)
        (precision: Precision)
        (stream: RandomStream)
        (weights: float[])
        (routes: Route[])
        (facts: Fact[])
        (isWanted: bool)
        : Result<Conditioned, VineError> =
        let integrate (index: int) (place: int) (group: Group) : Integral =
            let integrand = { Route = routes[index]; Facts = facts; Group = group }

            if group.Members.Length = 1 then
                Midpoints.integrate isWanted integrand
            else
                Enumeration.integrate isWanted integrand
                |> Option.defaultWith (fun () ->
                    Particles.integrate
                        execution
                        (stream |> RandomStream.child index |> RandomStream.child place)
                        integrand)

        let logDirect (weight: float) (route: Route) : float =
            Strip.scoped (fun () ->
                log weight
                + Strip.item
                    0
                    (Route.weigh route facts (Array.get facts >> Fact.cell) route.Direct 1 (fun _ _ -> None)))

        let direct = Array.map2 logDirect weights routes

        let rec refine (integrals: Integral[][]) : Conditioned =
            let current = ofIntegrals facts routes direct integrals

            let work =
                (routes, integrals)
                ||> Array.map2 (fun route groups -> route.Factorisation.Cost * float (Array.sumBy _.Points groups))
                |> Array.sum

            // A pair with a discrete variable costs many times a continuous one.
            let slowness = if routes[0].Atoms |> Array.exists Option.isSome then 10.0 else 1.0
            let aim = if slowness * work < precision.Effort then precision.Aim else precision.Tolerable

            let shortfall (index: int, place: int) : float =
                let chance, integral = current.Chances[index], integrals[index][place]
                let fewness = sqrt (chance * precision.Effective / integral.Effective)

                max
                    (if fewness > 1.0 then fewness else 0.0)
                    (if current.LogEvidence.Error > aim then chance * integral.Error / aim else 0.0)

            let candidates = [
                for index, groups in Array.indexed integrals do
                    for place, integral in Array.indexed groups do
                        if integral.Refine.IsSome && shortfall (index, place) > 0.02 then
                            index, place
            ]

            execution.Cancellation.ThrowIfCancellationRequested()

            if candidates.IsEmpty || work >= precision.MostEffort then
                current
            else
                let index, place = List.maxBy shortfall candidates
                let finer = (integrals[index][place]).Refine.Value execution
                refine (Array.updateAt index (Array.updateAt place finer integrals[index]) integrals)

        let found = refine (routes |> Array.mapi (fun index route -> Array.mapi (integrate index) route.Groups))

        if Double.IsNaN found.LogEvidence.Value || found.LogEvidence.Value = infinity then
            refuse ErrorKind.TooLarge "what is given lies too far in the tails for the model's pairs to be computed"
        elif found.LogEvidence.Error > precision.Refused then
            let widest = routes |> Seq.collect _.Groups |> Seq.map _.Members.Length |> Seq.max
            let points = found.Integrals |> Array.sumBy (Array.sumBy _.Points)

            refuse
                ErrorKind.TooLarge
                $"{widest} variables have to be integrated out together, and after {points} draws the result is still uncertain by {round (100.0 * found.LogEvidence.Error)}%%; the model makes what is given too unlikely, or has too many variables between its parts"
        else
            Ok found

    /// One question to a mixture. The facts that are furthest in the tails lead, since they then add no variance.
    let create
        (execution: Execution)
        (precision: Precision)
        (seed: int64)
        (mixture: Mixture)
        (facts: Fact[])
        (wanted: int[] option)
        : Result<Conditioned, VineError> =
        let rarity =
            facts
            |> Array.map (fun fact ->
                match fact with
                | Fact.Value(low, high) when low = high -> abs high
                | _ -> -(Fact.logWidth (Fact.bounds fact)))

        let routes =
            mixture.Vines
            |> Array.map (fun vine -> Route.planner vine (Array.get rarity) facts (defaultArg wanted [||]))

        solve execution precision (RandomStream.ofSeed seed) mixture.Weights routes facts wanted.IsSome
        |> Result.map (fun found ->
            execution.Progress 1.0
            found)

    [<Literal>]
    let Impossible = "what is given has no probability under the model"

    /// Refuses facts that cannot happen together, about which there is nothing more to ask.
    let possible (conditioned: Conditioned) : Result<Conditioned, VineError> =
        if conditioned.LogEvidence.Value > -infinity then
            Ok conditioned
        else
            refuse ErrorKind.InvalidData Impossible

    /// The logits of a wanted variable that is in no group, at each of some strips of levels.
    let directQuantiles
        (route: Route)
        (facts: Fact[])
        (cellOf: int -> Cell)
        (rows: int)
        (wanted: int)
        (levels: Prob[])
        : float[][] =
        let found = levels |> Array.map (fun _ -> Array.zeroCreate rows)

        Route.weigh route facts cellOf { route.Direct with Factors = [||] } rows (fun walk variable ->
            if variable = wanted then
                for level, target in Array.zip levels found do
                    Strip.scoped (fun () -> Strip.store target 0 rows (walk.Quantile(variable, level, false)).Logit)

            None)
        |> ignore

        found

    /// A wanted variable's distribution.
    let marginal (conditioned: Conditioned) (wanted: int) : Marginal =
        let ofVine (route: Route) (integrals: Integral[]) : Marginal =
            match route.Groups |> Array.tryFindIndex (fun group -> Array.contains wanted group.Members) with
            | Some place -> integrals[place].Marginal(Array.IndexOf(route.Groups[place].Members, wanted))
            | None ->
                Strip.scoped (fun () ->
                    let levels = Prob.ofNormal (Strip.init 1025 (fun row -> float (row - 512) / 64.0))

                    let logits =
                        directQuantiles route conditioned.Facts (Array.get conditioned.Facts >> Fact.cell) 1025 wanted [|
                            levels
                        |]

                    { Logits = logits[0]; Levels = Strip.toArray levels.Value })

        Marginal.mix [|
            for index, chance in Array.indexed conditioned.Chances do
                if chance > 0.0 then
                    chance, ofVine conditioned.Routes[index] conditioned.Integrals[index]
        |]

    /// The logits of a wanted variable's quantiles.
    let quantiles (conditioned: Conditioned) (wanted: int) (levels: float[]) : float[] =
        match conditioned.Routes with
        | [| route |] when
            Array.contains wanted route.Direct.Path
            && route.Groups |> Array.forall (fun group -> not (Array.contains wanted group.Members))
            ->
            Strip.scoped (fun () ->
                levels
                |> Array.map (constant >> Prob.ofUniform)
                |> directQuantiles route conditioned.Facts (Array.get conditioned.Facts >> Fact.cell) 1 wanted
                |> Array.map Array.head)
        | _ -> Array.map (Marginal.quantile (marginal conditioned wanted)) levels

    /// The least effective sample size behind its distributions, or None if nothing was sampled.
    let effectiveSize (conditioned: Conditioned) : float option =
        (conditioned.Chances, conditioned.Integrals)
        ||> Array.map2 (fun chance groups ->
            chance * chance
            / (groups |> Array.fold (fun least integral -> min least integral.Effective) infinity))
        |> Array.filter (Double.IsNaN >> not)
        |> fun variances -> Some(1.0 / Array.sum variances) |> Option.filter Double.IsFinite
