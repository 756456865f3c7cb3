namespace VineFunctional.Core

open System

/// A copula whose density is a weighted mean of the densities of vines on the same variables: each row comes from one
/// of them, chosen by weight. A vine is a mixture with one member. Two are equal when their members and weights are.
[<Sealed>]
type Mixture internal (weights: float[], vines: Vine[]) =
    /// Each vine with its weight. The weights are positive and sum to 1.
    member _.Members: (float * Vine) list = List.ofArray (Array.zip weights vines)

    /// The number of variables.
    member _.Dimension: int = vines[0].Dimension

    /// The variables' names; V1, V2 and so on when they have none.
    member _.Names: string list = vines[0].Names

    /// Whether the variables were given names. Without them, they meet data and other models by position.
    member _.HasNames: bool = vines[0].HasNames

    member internal _.Weights: float[] = weights

    /// All have the same variables in the same places.
    member internal _.Vines: Vine[] = vines

    /// The first vine, against whose variables names are matched.
    member internal _.First: Vine = vines[0]

    override _.Equals(other: objnull) : bool =
        match other with
        | :? Mixture as that -> that.Weights = weights && that.Vines = vines
        | _ -> false

    override _.GetHashCode() : int = hash (weights, vines)

    override _.ToString() : string =
        match vines with
        | [| vine |] -> vine.ToString()
        | _ ->
            let shares = Display.first "weights" (fun (weight: float) -> show (Math.Round(weight, 3))) weights

            $"mixture of {vines.Length} vines of {vines[0].Dimension} variables, with the weights "
            + String.concat ", " shares

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Mixture =
    /// The mixture whose one member is this vine.
    let ofVine (vine: Vine) : Mixture = Mixture([| 1.0 |], [| vine |])

    /// The vines with their variables in the places, and under the names, of `reference`.
    let internal alignedWith (reference: Vine) (mixture: Mixture) : Result<Mixture, VineError> =
        mixture.Vines
        |> traverse (Vine.alignedWith reference)
        |> Result.map (Array.map (fun vine -> Vine(reference.GivenNames, vine.Structure, vine.Pairs)))
        |> Result.map (fun vines -> Mixture(mixture.Weights, vines))

    /// The mixture of these vines, with their weights scaled to sum to 1. It has the first vine's variables, which the
    /// others meet by name when both have names.
    let create (members: (float * Vine) seq) : Result<Mixture, VineError> =
        let weights, vines = members |> Seq.toArray |> Array.unzip
        let total = Array.sum weights

        seq {
            if vines.Length = 0 then
                "a mixture needs at least one vine"

            for place, weight in Seq.indexed weights do
                if not (weight >= 1e-100 && weight <= 1e100) then
                    $"the weight of vine {place + 1} is {show weight}, but must be a number from 1e-100 to 1e100"
        }
        |> requireNone ErrorKind.InvalidParameter
        |> Result.bind (fun () ->
            // Weights that already sum to 1 keep their bits, so a stored mixture reads back equal.
            let shares = if abs (total - 1.0) < 1e-13 then weights else weights |> Array.map (fun w -> w / total)
            alignedWith vines[0] (Mixture(shares, vines)))

    /// The vine of a mixture with one member. `need` names what is refused for any other.
    let internal onlyVine (need: string) (mixture: Mixture) : Result<Vine, VineError> =
        match mixture.Vines with
        | [| vine |] -> Ok vine
        | vines ->
            refuse ErrorKind.Mismatch $"{need} needs a single vine, and this model is a mixture of {vines.Length} vines"

    /// The parameters of all its vines, and its free weights.
    let parameterCount (mixture: Mixture) : float =
        Array.sumBy Vine.parameterCount mixture.Vines + float (mixture.Vines.Length - 1)

    /// ln of the weighted sum of the members' densities in each row, from `logsOf member`.
    let internal logSum (weights: float[]) (logsOf: int -> float[]) : float[] =
        let add (total: float[]) (index: int) : float[] =
            let own = logsOf index

            Strip.iter 0 total.Length (fun start count ->
                logAddExp (Strip.load total start count) (Strip.load own start count + log weights[index])
                |> Strip.store total start count)

            total

        List.fold add (Array.map ((+) (log weights[0])) (logsOf 0)) [ 1 .. weights.Length - 1 ]

    /// The log density of each row. Gaps and discrete variables count as in `Evaluation.logDensities`.
    let logDensities (execution: Execution) (mixture: Mixture) (data: CopulaData) : Result<float[], VineError> =
        let count = float mixture.Vines.Length

        result {
            let! chosen = Evaluation.matched mixture.First data

            let! _ =
                traverse
                    Evaluation.checkSimplified
                    (if chosen.HasGaps || chosen.HasDiscrete then mixture.Vines else [||])

            return
                logSum mixture.Weights (fun index ->
                    let share = Execution.part (float index / count) (float (index + 1) / count) execution
                    certain (Evaluation.logDensities share mixture.Vines[index] chosen))
        }

    /// The sum of the rows' log densities, times their weights.
    let logLikelihood (execution: Execution) (mixture: Mixture) (data: CopulaData) : Result<float, VineError> =
        logDensities execution mixture data |> Result.map (Evaluation.weightedSum data)

    /// Rows drawn from the mixture. A row depends only on the mixture, the seed, the sampler and its place.
    let sample
        (execution: Execution)
        (options: SimulationOptions)
        (rows: int)
        (mixture: Mixture)
        : Result<CopulaData, VineError> =
        Simulation.check options rows
        |> Result.map (fun () ->
            let step (_: Vine) (pass: Pass) (column: int) (level: int -> Prob) : Prob =
                pass.Inverse(column, level column, Wanted.Handover)

            let columns =
                MixtureDraws.tabulate execution options rows mixture.Dimension mixture.Weights mixture.Vines step

            CopulaData(mixture.First.GivenNames, columns))
