/// FsCheck generators of pairs, structures, vines and data. `low` and `high` bound the number of variables.
[<RequireQualifiedAccess>]
module VineFunctional.Testing.Generators

open FsCheck
open FsCheck.FSharp
open VineFunctional.Core

/// A number strictly between the bounds.
let internal between (low: float) (high: float) : Gen<float> =
    Gen.choose (1, 999_999) |> Gen.map (fun k -> low + (high - low) * float k / 1e6)

/// A seed for a simulation.
let internal seed: Gen<int64> = Gen.choose (0, 1_000_000) |> Gen.map int64

/// The numbers from 0 to dimension - 1, in any order.
let internal permutation (dimension: int) : Gen<int[]> = Gen.shuffle [ 0 .. dimension - 1 ]

let internal combinations (choices: float list list) : float list list =
    List.foldBack (fun first rest -> List.allPairs first rest |> List.map List.Cons) choices [ [] ]

/// Round parameters that a family accepts, with a tau of up to 0.6. They serve a family that is not listed below.
let internal roundParameters (family: Family) : float list list =
    Family.parameterNames family
    |> List.map (fun _ -> [ -2.0; -0.7; -0.3; 0.3; 0.7; 1.2; 2.0; 5.0 ])
    |> combinations
    |> List.filter (PairCopula.create family Rotation.None >> Result.exists (fun pair -> abs pair.Tau <= 0.6))

/// Parameter ranges with a tau of up to about 0.6.
let private moderateRanges (family: Family) : (float * float) list =
    match family with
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
    | _ -> []

/// A pair of a parametric family, with a tau of up to about 0.6 in size.
let pairOf (family: Family) (rotation: Rotation) : Gen<PairCopula> =
    match moderateRanges family with
    | [] when not (family.IsIndependence || family.IsTll) -> Gen.elements (roundParameters family)
    | ranges -> ranges |> List.map (fun (low, high) -> between low high) |> Gen.sequenceToList
    |> Gen.map (PairCopula.create family rotation >> orThrow)

let private rotationOf (family: Family) : Gen<Rotation> =
    Gen.elements (if Family.rotates family then [ 0; 90; 180; 270 ] else [ 0 ])
    |> Gen.map enum<Rotation>

/// A pair of any parametric family and rotation, with a tau of up to about 0.6 in size.
let anyPair: Gen<PairCopula> =
    gen {
        let! family = Gen.elements Family.parametric
        let! rotation = rotationOf family
        return! pairOf family rotation
    }

/// A structure with every tree, uniform among those of this dimension.
let internal fullStructureOf (dimension: int) : Gen<Structure> =
    seed |> Gen.map (StructureSpace.random dimension >> orThrow)

/// A structure with every tree.
let internal fullStructure (low: int) (high: int) : Gen<Structure> = Gen.choose (low, high) |> Gen.bind fullStructureOf

/// A structure. Half of them are truncated, at any level from 0.
let structure (low: int) (high: int) : Gen<Structure> =
    gen {
        let! full = fullStructure low high
        let! trees = Gen.choose (0, 2 * full.TreeCount)
        return Structure.truncate trees full |> orThrow
    }

/// A vine on this structure, with one of these pairs on each edge.
let internal vineOn (pairs: Gen<PairCopula>) (shape: Structure) : Gen<Vine> =
    gen {
        let edges = Structure.edges shape
        let! drawn = Gen.listOfLength edges.Length pairs
        let byEdge = Map(List.zip edges drawn)
        return Vine.create shape (fun edge -> byEdge[edge])
    }

/// A vine of `structure` and `anyPair`.
let vine (low: int) (high: int) : Gen<Vine> = structure low high |> Gen.bind (vineOn anyPair)

/// A vine and some rows drawn from it.
let internal vineWithData (low: int) (high: int) (rows: int) : Gen<Vine * CopulaData> =
    Gen.map2 (fun model start -> model, drawRows model rows start) (vine low high) seed

/// Any diagonal that a structure can be written with.
let internal diagonalOf (shape: Structure) : Gen<int list> =
    permutation shape.Dimension
    |> Gen.map (fun preferred -> Diagonals.nearest (List.ofArray preferred) shape)
