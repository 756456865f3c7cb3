/// Random pairs, structures and vines.
module VineFunctional.Core.Tests.Generators

open FsCheck.FSharp
open VineFunctional.Core

let between low high =
    Gen.choose (1, 999_999) |> Gen.map (fun k -> low + (high - low) * float k / 1e6)

let seed = Gen.choose (0, 1_000_000) |> Gen.map int64

let permutation d = Gen.shuffle [ 0 .. d - 1 ]

/// Parameter ranges with a tau of up to about 0.6.
let private moderateRanges family =
    match family with
    | Family.Independence
    | Family.Tll -> []
    | Family.Gaussian -> [ -0.8, 0.8 ]
    | Family.Student -> [ -0.8, 0.8; 2.5, 20.0 ]
    | Family.Clayton -> [ 0.1, 3.0 ]
    | Family.Gumbel -> [ 1.05, 2.5 ]
    | Family.Frank -> [ -8.0, 8.0 ]
    | Family.Joe -> [ 1.05, 3.5 ]
    | Family.BB1 -> [ 0.1, 1.2; 1.05, 1.6 ]
    | Family.BB6 -> [ 1.05, 1.8; 1.05, 1.7 ]
    | Family.BB7 -> [ 1.05, 2.2; 0.1, 2.0 ]
    | Family.BB8 -> [ 1.2, 4.5; 0.3, 1.0 ]
    | Family.Tawn -> [ 0.2, 1.0; 0.2, 1.0; 1.1, 3.0 ]

let pairOf family degrees =
    moderateRanges family
    |> List.map (fun (low, high) -> between low high)
    |> Gen.sequenceToList
    |> Gen.map (rotated family degrees)

let anyPair =
    gen {
        let! family = Gen.elements Family.parametric
        let! degrees = Gen.elements (rotationsOf family)
        return! pairOf family degrees
    }

/// Parameters on and near the edges of a family's domain, with an ordinary value among them.
let edgeParameters family =
    let rho = [ -0.999999999; -0.3; 0.0; 0.9; 0.999999999 ]
    let fromZero = [ 0.0; 5e-324; 7e-13; 1.5; 1e6 ]
    let fromOne = [ 1.0; 1.0 + 1e-12; 2.0; 30.0; 1e6 ]
    let share = [ 5e-324; 1e-9; 0.6; 1.0 - 1e-12; 1.0 ]

    match family with
    | Family.Independence
    | Family.Tll -> []
    | Family.Gaussian -> [ rho ]
    | Family.Student -> [ rho; [ 0.05; 1.0; 4.0; 300.0; 1e9 ] ]
    | Family.Clayton -> [ fromZero ]
    | Family.Gumbel
    | Family.Joe -> [ fromOne ]
    | Family.Frank -> [ [ -1e6; -1000.0; -1e-12; 0.0; 5e-324; 4.0; 1000.0; 1e6 ] ]
    | Family.BB1 -> [ fromZero; fromOne ]
    | Family.BB6 -> [ fromOne; fromOne ]
    | Family.BB7 -> [ fromOne; fromZero ]
    | Family.BB8 -> [ fromOne; share ]
    | Family.Tawn -> [ 0.0 :: share; [ 0.0; 0.3; 1.0 ]; fromOne ]
    |> combinations

let fullStructureOf d = seed |> Gen.map (StructureSpace.random d >> ok)

let fullStructure low high = Gen.choose (low, high) |> Gen.bind fullStructureOf

/// Half of them are truncated, at any level from 0.
let structure low high =
    gen {
        let! full = fullStructure low high
        let! trees = Gen.choose (0, 2 * full.TreeCount)
        return Structure.truncate trees full |> ok
    }

let vineOn pairs shape =
    gen {
        let edges = Structure.edges shape
        let! drawn = Gen.listOfLength edges.Length pairs
        let byEdge = Map(List.zip edges drawn)
        return Vine.create shape (fun edge -> byEdge[edge])
    }

let vine low high = structure low high |> Gen.bind (vineOn anyPair)

/// A vine and some rows drawn from it.
let vineWithData low high rows =
    Gen.map2 (fun model start -> model, simulate start rows model) (vine low high) seed

/// Any diagonal that a structure can be written with.
let diagonalOf (shape: Structure) =
    permutation shape.Dimension
    |> Gen.map (fun preferred -> (Peeling.ofStructure shape |> Peeling.toStructure preferred |> ok |> fst).Diagonal)
