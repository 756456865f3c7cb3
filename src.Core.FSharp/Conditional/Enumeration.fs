/// Integrates over a group in which all variables but one have few values, as a sum over those values.
module internal VineFunctional.Core.Enumeration

open System

/// With more combinations, sampling costs less.
[<Literal>]
let private MostTerms = 24

/// The values that a variable may have, if it has no others.
let private valuesOf (integrand: Integrand) (variable: int) : Fact[] option =
    let low, high = Fact.bounds integrand.Facts[variable]

    Route.atomsOf integrand.Route variable
    |> Option.filter (fun atoms ->
        atoms.Lows.Length <= MostTerms
        && Array.append atoms.Lows [| 1.0 |] = Array.append [| 0.0 |] atoms.Highs)
    |> Option.map (fun atoms -> [|
        for bottom, top in Array.zip atoms.Lows atoms.Highs do
            if Fact.logit (0.5 * (bottom + top)) > low && Fact.logit (0.5 * (bottom + top)) < high then
                Fact.Value(Fact.logit bottom, Fact.logit top)
    |])

let private middleOf (fact: Fact) : float =
    let low, high = Fact.bounds fact
    Fact.logit (0.5 * (Fact.uniform low + Fact.uniform high))

/// Each term has the values of the summed members, and the integral over the member at the place `last`.
let rec private sumOf (members: int[]) (last: int) (terms: (Fact[] * float * Integral)[]) : Integral =
    let logs = terms |> Array.map (fun (_, logWidth, own) -> logWidth + own.LogValue)
    let logValue = Posterior.logSum logs
    let chances = logs |> Array.map (fun own -> if own = -infinity then 0.0 else exp (own - logValue))
    let errors = Array.map2 (fun chance (_, _, own: Integral) -> chance * own.Error) chances terms
    let likely = Array.zip chances terms |> Array.filter (fun (chance, _) -> chance > 0.0)

    let marginal (place: int) : Marginal =
        if place = last then
            likely
            |> Array.filter (fun (chance, _) -> chance > 1e-12)
            |> Array.map (fun (chance, (_, _, own)) -> chance, own.Marginal 0)
            |> Marginal.mix
        else
            let values =
                likely
                |> Array.groupBy (fun (_, (facts, _, _)) -> Fact.bounds facts[members[place]])
                |> Array.sortBy fst

            let sums = values |> Array.scan (fun total (_, own) -> total + Array.sumBy fst own) 0.0

            {
                Logits = values |> Array.collect (fun ((low, high), _) -> [| max low -750.0; min high 750.0 |])
                Levels = Array.init (2 * values.Length) (fun edge -> sums[(edge + 1) / 2])
            }

    // What is left of a uniform within its term's share draws the last member.
    let draw (_: RandomStream) (uniforms: float[]) : Draws =
        let before = likely |> Array.scan (fun total (chance, _) -> total + chance) 0.0

        let ofUniform (u: float) : float[] =
            let term = min (likely.Length - 1) (Array.findIndexBack (fun start -> start <= u) before)
            let chance, (facts, _, own) = likely[term]
            let level = Math.Clamp((u - before[term]) / chance, 1e-15, 1.0 - 1e-15)

            members
            |> Array.mapi (fun place variable ->
                if place = last then
                    Marginal.quantile (own.Marginal 0) level
                else
                    middleOf facts[variable])

        { Logits = Array.transpose (Array.map ofUniform uniforms); Effective = None }

    let worst = Array.init terms.Length id |> Array.maxBy (Array.get errors)
    let facts, logWidth, roughest = terms[worst]

    {
        LogValue = logValue
        Error = Array.sum errors
        Effective = infinity
        Points = terms |> Array.sumBy (fun (_, _, own) -> own.Points)
        Marginal = marginal
        Draw = draw
        Refine =
            roughest.Refine
            |> Option.map (fun refine execution ->
                sumOf members last (Array.updateAt worst (facts, logWidth, refine execution) terms))
    }

/// The integral, unless the group has two continuous members or too many values.
let integrate (isWanted: bool) (integrand: Integrand) : Integral option =
    let members = integrand.Group.Members
    let values = Array.map (valuesOf integrand) members
    let sizes = values |> Array.map (Option.fold (fun _ own -> float own.Length) infinity)
    let last = Array.LastIndexOf(sizes, Array.max sizes)
    let count = Array.removeAt last sizes |> Array.fold (*) 1.0

    if count >= 1.0 && count <= float MostTerms then
        let summed = Array.removeAt last members

        let group = {
            integrand.Group with
                Members = [| members[last] |]
                Factors = Array.append integrand.Group.Factors summed
        }

        let withEach (all: Fact[][]) (variable: int, own: Fact[] option) : Fact[][] =
            Array.allPairs all own.Value
            |> Array.map (fun (facts, value) -> Array.updateAt variable value facts)

        Array.zip summed (Array.removeAt last values)
        |> Array.fold withEach [| integrand.Facts |]
        |> Array.map (fun facts ->
            facts,
            summed |> Array.sumBy (Array.get facts >> Fact.bounds >> Fact.logWidth),
            Midpoints.integrate isWanted { integrand with Facts = facts; Group = group })
        |> sumOf members last
        |> Some
    else
        None
