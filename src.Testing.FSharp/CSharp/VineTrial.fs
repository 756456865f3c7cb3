namespace VineFunctional.Testing

open System
open FsCheck
open FsCheck.FSharp
open VineFunctional

type private CorePair = VineFunctional.Core.PairCopula
type private CoreVine = VineFunctional.Core.Vine
type private CoreData = VineFunctional.Core.CopulaData

/// Checks invariants from C#. Each function is this library's own until you set it to yours.
[<Sealed>]
type VineTrial() =
    let library = Implementation.library

    let ofPair (formula: CorePair -> float -> float -> float) : Func<PairCopula, float, float, float> =
        Func<PairCopula, float, float, float>(fun pair first second -> formula (pair.ToCore()) first second)

    let ofTransform (transform: CoreVine -> CoreData -> CoreData) : Func<Vine, CopulaData, CopulaData> =
        Func<Vine, CopulaData, CopulaData>(fun vine data ->
            CopulaData.FromCore(transform (vine.ToCore()) (data.ToCore())))

    /// The vines, with their shrinker. The default has 2 to 6 variables; `VineArbitraries.Only` gives your own model.
    member val Vines: Arbitrary<Vine> = Trial.defaults.Vines |> Arb.convert Vine.FromCore _.ToCore() with get, set

    /// The number of cases, at least 1. The default is 100.
    member val Cases: int = Trial.defaults.Cases with get, set

    /// The seed of the first case; the others count on from it. Without one, each run takes a fresh seed.
    member val Seed: Nullable<int64> = Nullable() with get, set

    /// The factor on every tolerance: above 1 for approximate code, and 0 for equality.
    member val Slack: float = Trial.defaults.Slack with get, set

    /// C(u1, u2).
    member val Cdf: Func<PairCopula, float, float, float> = ofPair library.Cdf with get, set

    /// ln c(u1, u2).
    member val LogDensity: Func<PairCopula, float, float, float> = ofPair library.LogDensity with get, set

    /// P(U2 <= u2 | U1 = u1), from u1 and u2.
    member val H1: Func<PairCopula, float, float, float> = ofPair library.H1 with get, set

    /// P(U1 <= u1 | U2 = u2), from u1 and u2.
    member val H2: Func<PairCopula, float, float, float> = ofPair library.H2 with get, set

    /// The u2 at which H1 has a level, from u1 and the level.
    member val InverseH1: Func<PairCopula, float, float, float> = ofPair library.InverseH1 with get, set

    /// The u1 at which H2 has a level, from the level and u2.
    member val InverseH2: Func<PairCopula, float, float, float> = ofPair library.InverseH2 with get, set

    /// A vine's log density in each row.
    member val LogDensities: Func<Vine, CopulaData, float[]> =
        Func<Vine, CopulaData, float[]>(fun vine data -> library.LogDensities (vine.ToCore()) (data.ToCore())) with get, set

    /// The Rosenblatt transform.
    member val Rosenblatt: Func<Vine, CopulaData, CopulaData> = ofTransform library.Rosenblatt with get, set

    /// The inverse of the Rosenblatt transform.
    member val InverseRosenblatt: Func<Vine, CopulaData, CopulaData> =
        ofTransform library.InverseRosenblatt with get, set

    /// Draws, from the number of rows and a seed.
    member val Simulate: Func<Vine, int, int64, CopulaData> =
        Func<Vine, int, int64, CopulaData>(fun vine rows seed ->
            CopulaData.FromCore(library.Simulate (vine.ToCore()) rows seed)) with get, set

    /// Writes a vine to a file's text, and reads it again.
    member val WriteAndRead: Func<Vine, Vine> =
        Func<Vine, Vine>(fun vine -> Vine.FromCore(library.WriteAndRead(vine.ToCore()))) with get, set

    member private this.ToCore() : Trial =
        let onPair (formula: Func<PairCopula, float, float, float>) (pair: CorePair) (a: float) (b: float) : float =
            formula.Invoke(PairCopula.FromCore pair, a, b)

        let onData (work: Func<Vine, CopulaData, 'T>) (vine: CoreVine) (data: CoreData) : 'T =
            work.Invoke(Vine.FromCore vine, CopulaData.FromCore data)

        {
            Code = {
                Cdf = onPair this.Cdf
                LogDensity = onPair this.LogDensity
                H1 = onPair this.H1
                H2 = onPair this.H2
                InverseH1 = onPair this.InverseH1
                InverseH2 = onPair this.InverseH2
                LogDensities = onData this.LogDensities
                Rosenblatt = fun vine data -> (onData this.Rosenblatt vine data).ToCore()
                InverseRosenblatt = fun vine data -> (onData this.InverseRosenblatt vine data).ToCore()
                Simulate = fun vine rows seed -> this.Simulate.Invoke(Vine.FromCore vine, rows, seed).ToCore()
                WriteAndRead = fun vine -> this.WriteAndRead.Invoke(Vine.FromCore vine).ToCore()
            }
            Vines = this.Vines |> Arb.convert (fun (vine: Vine) -> vine.ToCore()) Vine.FromCore
            Cases = this.Cases
            Seed = Option.ofNullable this.Seed
            Slack = this.Slack
        }

    /// <summary>
    /// Checks an invariant, and throws an <c>InvariantException</c> with a shrunk vine and its seed if it fails.
    /// </summary>
    /// <param name="invariant">One of <c>Invariants</c>, or your own.</param>
    /// <exception cref="T:VineFunctional.Testing.InvariantException">A case breaks the invariant.</exception>
    /// <exception cref="T:System.ArgumentException">There is no case, or the slack is negative.</exception>
    member this.Run(invariant: Invariant) : unit = Trial.run (this.ToCore()) invariant

    /// <summary>
    /// The invariant as an FsCheck property. FsCheck's runner then sets the seed and the number of cases.
    /// </summary>
    /// <param name="invariant">One of <c>Invariants</c>, or your own.</param>
    /// <returns>A property that checks the invariant on <c>Vines</c>.</returns>
    member this.ToProperty(invariant: Invariant) : Property = Trial.toProperty (this.ToCore()) invariant
