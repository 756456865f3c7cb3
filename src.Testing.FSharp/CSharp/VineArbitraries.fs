namespace VineFunctional.Testing

open FsCheck
open FsCheck.FSharp
open VineFunctional

/// FsCheck's generators and shrinkers for the C# types. `low` and `high` bound the number of variables.
[<AbstractClass; Sealed>]
type VineArbitraries =
    /// Pairs of every parametric family and rotation, with a tau of up to about 0.6 in size.
    static member Pairs() : Arbitrary<PairCopula> = Arbitraries.pair |> Arb.convert PairCopula.FromCore _.ToCore()

    /// Structures, half of them truncated.
    static member Structures(low: int, high: int) : Arbitrary<VineStructure> =
        Arbitraries.structure low high |> Arb.convert VineStructure.FromCore _.ToCore()

    /// Vines of every parametric family, half of them truncated.
    static member Vines(low: int, high: int) : Arbitrary<Vine> =
        Arbitraries.vine low high |> Arb.convert Vine.FromCore _.ToCore()

    /// Vines whose pairs all come from this generator. Only their structure shrinks, so no other pair ever appears.
    static member VinesOf(pairs: Gen<PairCopula>, low: int, high: int) : Arbitrary<Vine> =
        Arbitraries.vineOf (pairs |> Gen.map _.ToCore()) low high |> Arb.convert Vine.FromCore _.ToCore()

    /// Always this model, which shrinks as any vine does.
    static member Only(model: Vine) : Arbitrary<Vine> =
        Arbitraries.only (model.ToCore()) |> Arb.convert Vine.FromCore _.ToCore()

    /// This many rows from a random vine, on the copula scale. They shrink to as few as one.
    static member Data(low: int, high: int, rows: int) : Arbitrary<CopulaData> =
        Arbitraries.data low high rows |> Arb.convert CopulaData.FromCore _.ToCore()
