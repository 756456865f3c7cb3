/// Draws whole rows from a conditioned mixture: the groups of a route from their integrals, and then the variables that
/// follow them from their own conditional distributions.
module internal VineFunctional.Core.ConditionalDraws

open System

/// `uniforms` has a column for each variable that is not observed, in the order of the walk.
let private ofVine
    (conditioned: Conditioned)
    (index: int)
    (stream: RandomStream)
    (count: int)
    (uniforms: float[][])
    : Draws =
    let route, facts = conditioned.Routes[index], conditioned.Facts
    let unobserved = route.Factorisation.Order |> Array.filter (fun variable -> not facts[variable].IsValue)
    let uniformsOf = Array.zip unobserved uniforms |> readOnlyDict
    let logits = facts |> Array.map (fun fact -> Array.create count (snd (Fact.bounds fact)))
    let isDrawn = Array.zeroCreate facts.Length

    let sizes =
        route.Groups
        |> Array.mapi (fun place group ->
            let found =
                (conditioned.Integrals[index][place]).Draw
                    (RandomStream.child place stream)
                    uniformsOf[group.Members[0]]

            for variable, values in Array.zip group.Members found.Logits do
                logits[variable] <- values
                isDrawn[variable] <- true

            found.Effective)

    Strip.iter 0 count (fun start rows ->
        let walk = route.Factorisation.Start rows

        for variable in route.Factorisation.Order do
            Strip.scoped (fun () ->
                if facts[variable].IsValue then
                    walk.Observe(variable, Fact.cell facts[variable], false)
                elif isDrawn[variable] then
                    let u = Prob.ofLogit (Strip.load logits[variable] start rows)
                    walk.Observe(variable, Route.cellAt route variable u, false)
                else
                    let share = Prob.ofUniform (Strip.load uniformsOf[variable] start rows)
                    let level, _ = Route.within walk variable facts[variable] share
                    Strip.store logits[variable] start rows (walk.Quantile(variable, level, true)).Logit))

    { Logits = logits; Effective = sizes |> Array.choose id |> Array.sort |> Array.tryHead }

let private total (parts: (int * Draws)[]) : float option =
    if parts |> Array.exists (fun (_, part) -> part.Effective.IsSome) then
        Some(parts |> Array.sumBy (fun (count, part) -> defaultArg part.Effective (float count)))
    else
        None

/// Rows as logits. Unless a group has several members, a row depends only on the options and its place.
let sample (execution: Execution) (options: SimulationOptions) (rows: int) (conditioned: Conditioned) : Draws =
    let facts, stream = conditioned.Facts, RandomStream.ofSeed options.Seed
    let drawn = facts |> Array.sumBy (fun fact -> if fact.IsValue then 0 else 1)
    // One more uniform chooses among several vines.
    let coordinates = if conditioned.Routes.Length > 1 then drawn + 1 else drawn
    let levels = Simulation.uniforms options.Sampler (max 1 coordinates) stream
    let logits = facts |> Array.map (fun _ -> GC.AllocateUninitializedArray<float> rows)

    let block (index: int) : (int * Draws)[] =
        let start = index * MixtureDraws.BlockRows
        let count, first = min MixtureDraws.BlockRows (rows - start), options.FirstRow + start

        let uniforms =
            Array.init coordinates (fun column ->
                Strip.scoped (fun () -> Strip.toArray (levels column first count).Value))

        let picks =
            if coordinates > drawn then
                MixtureDraws.pick conditioned.Chances uniforms[drawn]
            else
                Array.zeroCreate count

        Array.init count id
        |> Array.groupBy (Array.get picks)
        |> Array.map (fun (vine, places) ->
            let found =
                Array.init drawn (fun step -> Array.map (Array.get uniforms[drawn - 1 - step]) places)
                |> ofVine
                    conditioned
                    vine
                    (stream |> RandomStream.child (-1 - first) |> RandomStream.child vine)
                    places.Length

            for target, values in Array.zip logits found.Logits do
                places |> Array.iteri (fun place row -> target[start + row] <- values[place])

            places.Length, { found with Logits = [||] })

    let parts = Execution.map execution ((rows - 1) / MixtureDraws.BlockRows + 1) block
    { Logits = logits; Effective = total (Array.concat parts) }
