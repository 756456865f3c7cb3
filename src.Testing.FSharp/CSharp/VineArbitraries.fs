namespace VineFunctional.Testing

open FsCheck
open FsCheck.FSharp
open VineFunctional

/// FsCheck's generators and shrinkers for the C# types.
[<AbstractClass; Sealed>]
type VineArbitraries =
    /// <summary>Pairs of every parametric family and rotation, with a tau of up to about 0.6 in size.</summary>
    /// <returns>The generator of pair copulas, with its shrinker.</returns>
    static member Pairs() : Arbitrary<PairCopula> = Arbitraries.pair |> Arb.convert PairCopula.FromCore _.ToCore()

    /// <summary>Structures, half of them truncated.</summary>
    /// <param name="low">The fewest variables, at least 1.</param>
    /// <param name="high">The most variables.</param>
    /// <returns>The generator of structures, with its shrinker.</returns>
    static member Structures(low: int, high: int) : Arbitrary<VineStructure> =
        Arbitraries.structure low high |> Arb.convert VineStructure.FromCore _.ToCore()

    /// <summary>Vines of every parametric family, half of them truncated.</summary>
    /// <param name="low">The fewest variables, at least 1.</param>
    /// <param name="high">The most variables.</param>
    /// <returns>The generator of vines, with its shrinker.</returns>
    static member Vines(low: int, high: int) : Arbitrary<Vine> =
        Arbitraries.vine low high |> Arb.convert Vine.FromCore _.ToCore()

    /// <summary>
    /// Vines whose pairs all come from this generator. Only their structure shrinks, so no other pair ever appears.
    /// </summary>
    /// <param name="pairs">Gives each edge's copula.</param>
    /// <param name="low">The fewest variables, at least 1.</param>
    /// <param name="high">The most variables.</param>
    /// <returns>The generator of vines, with its shrinker.</returns>
    static member VinesOf(pairs: Gen<PairCopula>, low: int, high: int) : Arbitrary<Vine> =
        Arbitraries.vineOf (pairs |> Gen.map _.ToCore()) low high |> Arb.convert Vine.FromCore _.ToCore()

    /// <summary>Always this model, which shrinks as any vine does.</summary>
    /// <param name="model">The vine to test.</param>
    /// <returns>A generator of that one vine, with the shrinker of vines.</returns>
    static member Only(model: Vine) : Arbitrary<Vine> =
        Arbitraries.only (model.ToCore()) |> Arb.convert Vine.FromCore _.ToCore()

    /// <summary>This many rows from a random vine, on the copula scale. They shrink to as few as one.</summary>
    /// <param name="low">The fewest variables, at least 1.</param>
    /// <param name="high">The most variables.</param>
    /// <param name="rows">The number of rows, at least 1.</param>
    /// <returns>The generator of data, with its shrinker.</returns>
    static member Data(low: int, high: int, rows: int) : Arbitrary<CopulaData> =
        Arbitraries.data low high rows |> Arb.convert CopulaData.FromCore _.ToCore()
