/// The valid values that are one step simpler than a given one, boldest step first.
[<RequireQualifiedAccess>]
module VineFunctional.Testing.Shrinkers

open System
open VineFunctional.Core

/// Rounds to no, one and two decimals, for as long as that changes something.
let private rounded (values: float[]) : float[] seq =
    seq { for digits in 0..2 -> values |> Array.map (fun value -> Math.Round(value, digits)) }
    |> Seq.takeWhile ((<>) values)

/// Independence, the pair without its rotation, and the pair with rounder parameters.
let pair (copula: PairCopula) : PairCopula seq =
    seq {
        if not copula.Family.IsIndependence then
            Ok PairCopula.independence

        if copula.Rotation <> Rotation.None then
            PairCopula.create copula.Family Rotation.None copula.Parameters

        for parameters in rounded copula.Parameters do
            PairCopula.create copula.Family copula.Rotation parameters
    }
    |> Seq.choose Result.toOption

/// A diagonal for each variable that can be dropped, with that variable first.
let private droppable (shape: Structure) : int list seq =
    seq {
        if shape.Dimension > 1 then
            for first in Diagonals.starts shape -> Diagonals.nearest (List.distinct (first :: shape.Diagonal)) shape
    }

/// The structure with one variable fewer, or with fewer trees.
let structure (shape: Structure) : Structure seq =
    seq {
        for diagonal in droppable shape -> Structure.withDiagonal diagonal shape |> Result.bind (Structure.trim 1)
        for trees in 0 .. shape.TreeCount - 1 -> Structure.truncate trees shape
    }
    |> Seq.map orThrow

/// Two or three variables joined by one of the vine's pairs; then the vine with one variable fewer, with fewer trees,
/// or with one simpler pair. All of them are simplified vines.
let vine (model: Vine) : Vine seq =
    seq {
        let simplified = Vine.mapPairs id model
        let edges = Vine.edges simplified

        // Dropping variables alone would never bring a pair of a high tree down to a small vine.
        for dimension in 2 .. min 3 (model.Dimension - 1) do
            for copula in List.distinct (List.map snd edges) do
                filledWith dimension copula
                filledWith dimension (PairCopula.swap copula)

        for diagonal in droppable model.Structure do
            Vine.withDiagonal diagonal simplified |> Result.bind (Vine.trim 1) |> orThrow

        for trees in 0 .. model.Structure.TreeCount - 1 do
            Vine.truncate trees simplified |> orThrow

        for edge, copula in edges do
            for simpler in pair copula do
                let pairs = Map edges |> Map.add edge simpler
                Vine.create model.Structure (fun place -> pairs[place])
    }

/// The values of half of the rows, or with one variable or one row fewer. Names and weights are not kept.
let data (sample: CopulaData) : CopulaData seq =
    seq {
        let columns, half = columnsIn sample, sample.Rows / 2

        if half > 0 then
            Array.map (Array.take half) columns
            Array.map (Array.skip half) columns

        if sample.Dimension > 1 then
            for variable in 0 .. sample.Dimension - 1 do
                Array.removeAt variable columns

        if sample.Rows > 2 then
            for row in 0 .. sample.Rows - 1 do
                Array.map (Array.removeAt row) columns
    }
    |> Seq.choose (CopulaData.ofUniform [] >> Result.toOption)
