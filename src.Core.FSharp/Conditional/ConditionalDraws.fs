/// Draws whole rows from a conditioned mixture: the groups of a route from their integrals, and then the variables that
/// follow them from their own conditional distributions.
module internal VineFunctional.Core.ConditionalDraws

open System

/// `levels` has a column for each variable that is not observed, in the order of the walk, on the scale that `read` takes.
let private ofVine
    (conditioned: Conditioned)
    (index: int)
    (stream: RandomStream)
    (count: int)
    (read: Lanes -> Prob, levels: float[][])
    : Draws =
    let route, facts = conditioned.Routes[index], conditioned.Facts
    let unobserved = route.Factorisation.Order |> Array.filter (fun variable -> not facts[variable].IsValue)
    let levelsOf = Array.zip unobserved levels |> readOnlyDict
    let logits = facts |> Array.map (fun fact -> Array.create count (snd (Fact.bounds fact)))
    let isDrawn = Array.zeroCreate facts.Length

    let sizes =
        route.Groups
        |> Array.mapi (fun place group ->
            let found =
                (conditioned.Integrals[index][place]).Draw
                    (RandomStream.child place stream)
                    (Strip.convert (read >> _.Value) levelsOf[group.Members[0]]
                     |> Array.map (fun u -> Math.Clamp(u, Double.Epsilon, Math.BitDecrement 1.0)))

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
                    let share = read (Strip.load levelsOf[variable] start rows)
                    let level, _ = Route.within walk variable facts[variable] share
                    Strip.store logits[variable] start rows (walk.Quantile(variable, level, true)).Logit))

    { Logits = logits; Effective = sizes |> Array.choose id |> Array.sort |> Array.tryHead }

let private total (parts: (int * Draws)[]) : float option =
    if parts |> Array.exists (fun (_, part) -> part.Effective.IsSome) then
        Some(parts |> Array.sumBy (fun (count, part) -> defaultArg part.Effective (float count)))
    else
        None

/// The independent levels that a row takes: one that chooses among several vines, and one for each variable to draw.
let coordinates (conditioned: Conditioned) : int =
    (conditioned.Facts |> Array.sumBy (fun fact -> if fact.IsValue then 0 else 1))
    + min 1 (conditioned.Routes.Length - 1)

/// Writes the logits of `count` rows from `start` on, given those levels on the scale that `read` takes.
let fill
    (conditioned: Conditioned)
    (stream: RandomStream)
    (read: Lanes -> Prob, levels: float[][])
    (logits: float[][], start: int, count: int)
    : (int * Draws)[] =
    let picks, drawn =
        if conditioned.Routes.Length > 1 then
            MixtureDraws.pick conditioned.Chances (Strip.convert (read >> _.Value) levels[0]), levels[1..]
        else
            Array.zeroCreate count, levels

    let rowsOf (vine: int) : int[] = Array.init count id |> Array.filter (fun row -> picks[row] = vine)

    Array.distinct picks
    |> Array.map (fun vine ->
        let places = rowsOf vine
        let own = drawn |> Array.map (fun column -> places |> Array.map (fun row -> column[row]))
        let found = ofVine conditioned vine (RandomStream.child vine stream) places.Length (read, own)

        for target, values in Array.zip logits found.Logits do
            places |> Array.iteri (fun place row -> target[start + row] <- values[place])

        places.Length, { found with Logits = [||] })

/// Rows as logits. Unless a group has several members, a row depends only on the options and its place.
let sample (execution: Execution) (options: SimulationOptions) (rows: int) (conditioned: Conditioned) : Draws =
    let size, stream = coordinates conditioned, RandomStream.ofSeed options.Seed
    let levels = Simulation.uniforms options.Sampler (max 1 size) stream
    let logits = conditioned.Facts |> Array.map (fun _ -> GC.AllocateUninitializedArray<float> rows)

    let block (index: int) : (int * Draws)[] =
        let start = index * MixtureDraws.BlockRows
        let count, first = min MixtureDraws.BlockRows (rows - start), options.FirstRow + start

        let uniforms =
            Array.init size (fun place ->
                Strip.scoped (fun () -> Strip.toArray (levels (size - 1 - place) first count).Value))

        fill conditioned (RandomStream.child (-1 - first) stream) (Prob.ofUniform, uniforms) (logits, start, count)

    let parts = Execution.map execution ((rows - 1) / MixtureDraws.BlockRows + 1) block
    { Logits = logits; Effective = total (Array.concat parts) }
