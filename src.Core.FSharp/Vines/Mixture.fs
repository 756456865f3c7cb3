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

    member internal _.Map(change: Vine -> Vine) : Mixture = Mixture(weights, Array.map change vines)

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
