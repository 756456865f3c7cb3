/// Generators with their shrinkers. `low` and `high` bound the number of variables, and shrinking respects `low`.
[<RequireQualifiedAccess>]
module VineFunctional.Testing.Arbitraries

open FsCheck
open FsCheck.FSharp
open VineFunctional.Core

/// Pairs of every parametric family and rotation.
let pair: Arbitrary<PairCopula> = Arb.fromGenShrink (Generators.anyPair, Shrinkers.pair)

/// Structures, half of them truncated.
let structure (low: int) (high: int) : Arbitrary<Structure> =
    let shrink = Shrinkers.structure >> Seq.filter (fun smaller -> smaller.Dimension >= low)
    Arb.fromGenShrink (Generators.structure low high, shrink)

/// Vines of every parametric family, half of them truncated.
let vine (low: int) (high: int) : Arbitrary<Vine> =
    let shrink = Shrinkers.vine >> Seq.filter (fun smaller -> smaller.Dimension >= low)
    Arb.fromGenShrink (Generators.vine low high, shrink)

/// Vines whose pairs all come from this generator. Only their structure shrinks, so no other pair ever appears.
let vineOf (pairs: Gen<PairCopula>) (low: int) (high: int) : Arbitrary<Vine> =
    let shrink (model: Vine) : Vine seq =
        let pairsIn (vine: Vine) : PairCopula list = Vine.edges vine |> List.map snd
        let own = pairsIn model

        Shrinkers.vine model
        |> Seq.filter (fun smaller -> smaller.Dimension >= low && List.isEmpty (List.except own (pairsIn smaller)))
        |> Seq.filter (fun smaller -> smaller.Structure <> model.Structure)

    Arb.fromGenShrink (Generators.structure low high |> Gen.bind (Generators.vineOn pairs), shrink)

/// Always this model, which shrinks as any vine does.
let only (model: Vine) : Arbitrary<Vine> = Arb.fromGenShrink (Gen.constant model, Shrinkers.vine)

/// This many rows from a random vine, on the copula scale. They shrink to as few as one.
let data (low: int) (high: int) (rows: int) : Arbitrary<CopulaData> =
    let shrink = Shrinkers.data >> Seq.filter (fun smaller -> smaller.Dimension >= low)
    Arb.fromGenShrink (Generators.vineWithData low high rows |> Gen.map snd, shrink)
