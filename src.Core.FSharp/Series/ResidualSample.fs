/// The residuals' own distribution, for a series that no t distribution describes (filtered historical simulation).
module internal VineFunctional.Core.ResidualSample

/// From this share of returns that are exactly 0, prices count as stale or bound to a coarse tick.
[<Literal>]
let StaleShare = 0.1

let zeroShare (returns: float[]) : float = returns |> Array.averageBy (fun move -> if move = 0.0 then 1.0 else 0.0)

/// The sorted residuals, with their outermost on each side replaced by points of a Pareto tail.
let knots (residuals: float[]) : Knots =
    let sample = Array.sort residuals |> Array.map (fun z -> z, 1.0)
    let body = Empirical.continuous sample
    let share = min 0.1 (8.0 / float sample.Length)

    /// The share that the tail takes, and its points from the inside out, with the probability beyond each.
    let tailOn (side: float) : float * (float * float) list =
        match Pareto.fit true share side (side * infinity) sample with
        | Some tail ->
            let chances = [ for step in 1..60 -> tail.Share * 0.7 ** float step ]
            tail.Share, chances |> List.map (fun chance -> tail.Threshold + side * Pareto.excessAt tail chance, chance)
        | None -> 0.0, []

    let (lowShare, low), (highShare, high) = tailOn -1.0, tailOn 1.0

    let values, probabilities =
        Array.unzip [|
            yield! List.rev low
            yield!
                Array.zip body.Values body.Probabilities
                |> Array.filter (fun (_, u) -> u > lowShare && u < 1.0 - highShare)
            for z, chance in high do
                z, 1.0 - chance
        |]

    { Values = values; Probabilities = probabilities }
