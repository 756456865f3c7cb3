/// The invariants of a vine. A tolerance is absolute up to 1, and relative above it.
[<RequireQualifiedAccess>]
module VineFunctional.Testing.Invariants

open FsCheck.FSharp
open VineFunctional.Core

/// NaN is close to nothing.
let private near (case: Case) (tolerance: float) (what: string) (expected: float) (actual: float) : string list = [
    if not (abs (actual - expected) <= case.Slack * tolerance * max 1.0 (abs expected)) then
        $"{what} is {actual}, but should be {expected}"
]

let private allNear (case: Case) (tolerance: float) (what: string) (expected: float[]) (actual: float[]) : string seq =
    if expected.Length = actual.Length then
        Seq.map2 (near case tolerance what) expected actual |> Seq.concat
    else
        [ $"{what} has {actual.Length} values, but should have {expected.Length}" ]

/// The seed of what must not depend on the vine or its rows, which come from the seed of the case.
let private otherSeed (case: Case) : int64 = ~~~case.Seed

/// Checks each pair of the vine at three points of (0.05, 0.95)².
let private ofPairs (name: string) (check: Case -> PairCopula -> float -> float -> string list) : Invariant =
    let violations (case: Case) : string seq =
        seq {
            let points = Generators.between 0.05 0.95 |> Gen.two |> Gen.listOfLength 3 |> valueAt (otherSeed case)

            for _, pair in Vine.edges (Vine.mapPairs id case.Vine) do
                for u, v in points do
                    for violation in check case pair u v -> $"{pair} at ({u}, {v}): {violation}"
        }

    Invariant(name, violations)

let private slope (f: float -> float) (x: float) : float = (f (x + 1e-5) - f (x - 1e-5)) / 2e-5

let private cells (data: CopulaData) : float[] = Array.concat (columnsIn data)

/// C(u, 1) = u, C(1, v) = v, and C is 0 where an argument is, within 1e-9.
[<CompiledName "CdfHasUniformMargins">]
let cdfHasUniformMargins: Invariant =
    ofPairs "C has uniform margins" (fun case pair u v ->
        [ u, 1.0; 1.0, v; u, 0.0; 0.0, v ]
        |> List.collect (fun (a, b) -> near case 1e-9 $"C({a}, {b})" (a * b) (case.Code.Cdf pair a b)))

/// h1 = ∂C/∂u1 and h2 = ∂C/∂u2, within 1e-6 of a central difference.
[<CompiledName "HIsDerivativeOfCdf">]
let hIsDerivativeOfCdf: Invariant =
    ofPairs "h is the derivative of C" (fun case pair u v ->
        near case 1e-6 "h1" (slope (fun x -> case.Code.Cdf pair x v) u) (case.Code.H1 pair u v)
        @ near case 1e-6 "h2" (slope (case.Code.Cdf pair u) v) (case.Code.H2 pair u v))

/// c = ∂h1/∂u2, within 1e-6 of a central difference.
[<CompiledName "DensityIsDerivativeOfH">]
let densityIsDerivativeOfH: Invariant =
    ofPairs "the density is the derivative of h" (fun case pair u v ->
        near case 1e-6 "the density" (slope (case.Code.H1 pair u) v) (exp (case.Code.LogDensity pair u v)))

/// Each h, at its inverse of a level, gives that level within 1e-9.
[<CompiledName "InverseHInvertsH">]
let inverseHInvertsH: Invariant =
    ofPairs "inverse h inverts h" (fun case pair u v ->
        near case 1e-9 "h1 of its inverse" v (case.Code.H1 pair u (case.Code.InverseH1 pair u v))
        @ near case 1e-9 "h2 of its inverse" u (case.Code.H2 pair (case.Code.InverseH2 pair u v) v))

/// The log density is the sum of the pairs' at their conditional distributions, within 1e-8.
[<CompiledName "DensityFollowsRecursion">]
let densityFollowsRecursion: Invariant =
    let violations (case: Case) : string seq =
        let vine = Vine.mapPairs id case.Vine
        let data = drawRows vine 3 case.Seed
        let textbook = Textbook.logDensity case.Code (fun _ -> true) vine
        let expected = Array.transpose (columnsIn data) |> Array.map textbook
        allNear case 1e-8 "the log density" expected (case.Code.LogDensities vine data)

    Invariant("the density equals the textbook recursion", violations)

/// The Rosenblatt transform is the chain of h-functions down each column of the matrix, within 1e-9.
[<CompiledName "RosenblattFollowsRecursion">]
let rosenblattFollowsRecursion: Invariant =
    let violations (case: Case) : string seq =
        let vine = Vine.mapPairs id case.Vine
        let data = drawRows vine 3 case.Seed
        let expected = Array.transpose (columnsIn data) |> Array.map (Textbook.rosenblatt case.Code vine)
        allNear case 1e-9 "a level" (Array.concat (Array.transpose expected)) (cells (case.Code.Rosenblatt vine data))

    Invariant("the Rosenblatt transform equals the textbook recursion", violations)

/// The inverse undoes the Rosenblatt transform within 1e-8, and the transform undoes the inverse within 1e-7.
[<CompiledName "RosenblattRoundTrips">]
let rosenblattRoundTrips: Invariant =
    let violations (case: Case) : string seq =
        let forward, back = case.Code.Rosenblatt case.Vine, case.Code.InverseRosenblatt case.Vine
        let data = drawRows case.Vine 20 case.Seed
        let levels = drawRows (Vine.matchedIndependence case.Vine) 20 (otherSeed case)

        Seq.append
            (allNear case 1e-8 "a value" (cells data) (cells (back (forward data))))
            (allNear case 1e-7 "a level" (cells levels) (cells (forward (back levels))))

    Invariant("Rosenblatt round-trips both ways", violations)

/// Relabelling the variables and moving the data's columns with them keeps the log density, within 1e-9.
[<CompiledName "RelabellingKeepsDensity">]
let relabellingKeepsDensity: Invariant =
    let violations (case: Case) : string seq =
        let data = drawRows case.Vine 3 case.Seed
        let expected, dimension = case.Code.LogDensities case.Vine data, case.Vine.Dimension
        let random = Generators.permutation dimension |> valueAt (otherSeed case)

        // A cycle moves every variable, which a random permutation of a shrunk vine often does not.
        let cycle = Array.init dimension (fun variable -> (variable + 1) % dimension)

        [ random; cycle ]
        |> Seq.collect (fun labels ->
            let moved = columnsIn data |> Array.permute (Array.get labels) |> dataOf
            let actual = case.Code.LogDensities (Vine.relabel labels case.Vine |> orThrow) moved
            allNear case 1e-9 "the log density" expected actual)

    Invariant("relabelling keeps the density", violations)

/// The same vine written with another diagonal, or built from its edges in reverse, has its log density within 1e-9.
[<CompiledName "DiagonalKeepsDensity">]
let diagonalKeepsDensity: Invariant =
    let violations (case: Case) : string seq =
        let vine = case.Vine
        let data = drawRows vine 3 case.Seed
        let diagonal = Generators.diagonalOf vine.Structure |> valueAt (otherSeed case)
        let expected = case.Code.LogDensities vine data

        [ Vine.withDiagonal diagonal vine; Vine.ofEdges vine.Dimension (List.rev (Vine.edges vine)) ]
        |> Seq.collect (fun same ->
            allNear case 1e-9 "the log density" expected (case.Code.LogDensities (orThrow same) data))

    Invariant("another diagonal or an edge list keeps the density", violations)

/// A vine that is written and read again is equal, and its parameters have the same bits.
[<CompiledName "FileReadsBackEqual">]
let fileReadsBackEqual: Invariant =
    let bits (vine: Vine) : int64 list = [
        for _, pair in Vine.edges vine do
            for parameter in pair.Parameters -> System.BitConverter.DoubleToInt64Bits parameter
    ]

    let violations (case: Case) : string seq =
        let back = case.Code.WriteAndRead case.Vine

        if back = case.Vine && bits back = bits case.Vine then
            []
        else
            [ $"it reads back as\n{back}" ]

    Invariant("a file reads back equal", violations)

/// In 10,000 draws, each variable's Kolmogorov-Smirnov distance from the uniform is at most 0.035.
/// Chance alone exceeds that less than once in 1e10.
[<CompiledName "DrawsAreUniform">]
let drawsAreUniform: Invariant =
    let distance (values: float[]) : float =
        Array.sort values
        |> Array.mapi (fun i u -> abs (u - (float i + 0.5) / float values.Length))
        |> Array.max

    let violations (case: Case) : string seq =
        columnsIn (case.Code.Simulate case.Vine 10_000 case.Seed)
        |> Array.map distance
        |> allNear case 0.035 "a margin's distance from the uniform" (Array.zeroCreate case.Vine.Dimension)

    Invariant("draws have uniform margins", violations)

/// In 10,000 draws, each pair of the first tree has its Kendall's tau within 0.05.
[<CompiledName "DrawsMatchTau">]
let drawsMatchTau: Invariant =
    let violations (case: Case) : string seq =
        seq {
            let data = case.Code.Simulate case.Vine 10_000 case.Seed

            for edge, pair in Vine.edges case.Vine do
                if edge.Tree = 1 then
                    let sampled = Concordance.kendallTau (data.Column edge.First) (data.Column edge.Second) |> orThrow
                    yield! near case 0.05 $"the sample's tau for {pair}" pair.Tau sampled
        }

    Invariant("draws have the taus of the first tree", violations)

/// Every invariant.
[<CompiledName "All">]
let all: System.Collections.Generic.IReadOnlyList<Invariant> =
    System.Array.AsReadOnly [|
        cdfHasUniformMargins
        hIsDerivativeOfCdf
        densityIsDerivativeOfH
        inverseHInvertsH
        densityFollowsRecursion
        rosenblattFollowsRecursion
        rosenblattRoundTrips
        relabellingKeepsDensity
        diagonalKeepsDensity
        fileReadsBackEqual
        drawsAreUniform
        drawsMatchTau
    |]
