/// A factor vine is the C-vine that it stands for, and its fit finds a known truth.
module VineFunctional.Core.Tests.FactorTests

open System.IO
open Expecto
open MathNet.Numerics.LinearAlgebra
open VineFunctional.Core

let private star roots d pairOf = Vine.create (Structure.OfRoots([| 0 .. d - 1 |], roots)) pairOf

let private truth nu d : Factors = {
    Degrees = nu
    Loadings = Array.init d (fun j -> [| 0.55 + 0.1 * sin (float j); 0.45 * cos (2.0 * float j) |])
    Groups = [|
        {
            Members = [| 4; 0; 2 |]
            Correlations = [| [| 1.0; 0.6; 0.3 |]; [| 0.6; 1.0; 0.5 |]; [| 0.3; 0.5; 1.0 |] |]
        }
    |]
}

let private vineOf (factors: Factors) =
    star 0 factors.Loadings.Length (fun _ -> PairCopula.independence) |> Vine.withFactors factors

/// B B' + D R D, by dense matrices.
let private correlationOf (factors: Factors) =
    let b, d = Matrix<float>.Build.DenseOfRowArrays factors.Loadings, factors.Loadings.Length
    let common, residual = b.TransposeAndMultiply b, Matrix<float>.Build.DenseIdentity d

    for group in factors.Groups do
        for (i, first), (j, second) in Array.allPairs (Array.indexed group.Members) (Array.indexed group.Members) do
            residual[first, second] <- group.Correlations[i][j]

    let deviations = Matrix<float>.Build.DenseDiagonal(d, d, fun j -> sqrt (1.0 - common[j, j]))
    common + deviations * residual * deviations

let private stored () = File.ReadAllText(Files.reference "models/version-3-factors.json")

let private fitted method (data: CopulaData) =
    CopulaFit.run allCores { ModelFit.defaults with Method = method } data |> ok

let private meanLog (vine: Vine) data = Array.average (logDensities vine data)

/// One hidden variable with a Clayton link to each of the others.
let private crashing seed rows d =
    let whole = star 1 (d + 1) (fun _ -> pair Family.Clayton [ 2.0 ]) |> simulate seed rows
    unnamed (Array.take d (columnsOf whole))

[<Tests>]
let tests =
    testList "factor vines" [
        test "the density is that of the t copula with the whole correlation matrix, with gaps too" {
            for nu in [ 3.0; 12.0; Factors.Gaussian ] do
                let factors = truth nu 9
                let vine, matrix, degrees = vineOf factors, correlationOf factors, (if nu > 1e9 then infinity else nu)
                let data = simulate 1L 50 vine
                let dense matrix = EllipticalFit.logDensities { Correlation = matrix; Degrees = degrees }
                allClose 1e-9 "density" (dense matrix data) (logDensities vine data)
                let gappy = unnamed (columnsOf data |> Array.updateAt 2 (Array.create 50 nan))
                let rest = unnamed (Array.removeAt 2 (columnsOf data))
                allClose 1e-9 "with a gap" (dense (matrix.RemoveRow(2).RemoveColumn 2) rest) (logDensities vine gappy)
        }

        test "it scores, transforms and draws as its pairs do, far into the tails" {
            let rooted = readVine (stored ()) |> ok

            for vine in
                [
                    vineOf (truth 4.0 7)
                    rooted
                    Vine.matchedGaussian rooted
                    Vine.relabel [ 2; 0; 3; 1 ] rooted |> ok
                ] do
                let byPairs, data = Vine.mapPairs id vine, simulate 2L 600 vine
                let far = unnamed (columnsOf data |> Array.mapi (fun j -> Array.map (fun u -> pown u (1 + 3 * j))))
                equal (0, vine.Dimension - 1) (byPairs.FactorCount, byPairs.Structure.TreeCount)
                allClose 1e-8 "draws" (cellsOf (simulate 2L 600 byPairs)) (cellsOf data)
                allClose 1e-7 "density" (logDensities byPairs far) (logDensities vine far)
                let levels own = cellsOf (Evaluation.rosenblatt allCores own data |> ok)
                allClose 1e-8 "transform" (levels byPairs) (levels vine)
                equal (Vine.truncate 2 byPairs) (Vine.truncate 2 vine)

                for columns in 1..2 do
                    let drawn own = cellsOf (simulate 3L 20 (Vine.trim columns own |> ok))
                    allClose 1e-8 "trimmed" (drawn byPairs) (drawn vine)
        }

        test "its file reads back, and a wrong one is refused by its place" {
            let text = stored ()
            let vine = readVine text |> ok
            equal (2, text.ReplaceLineEndings "\n") (vine.FactorCount, ModelFile.write (JointModel.ofVine vine))
            let mixed = Mixture.create [ 0.5, vine; 0.5, Vine.matchedGaussian vine ] |> ok
            equal mixed (ModelFile.read (ModelFile.write (JointModel.ofMixture mixed)) |> ok).Copula

            for right, wrong, cause in
                [
                    "\"nu\": 5", "\"nu\": 1", "factors.nu must be at least 3"
                    "[0.6, 0.2]", "[0.9, 0.5]", "factors.loadings[0] must have squares"
                    "[0.7, 0.1]", "[0.7]", "factors.loadings[3] must have one loading"
                    "[0, 0]", "[0.1, 0]", "is a root"
                    "[\"d\", \"a\"]", "[\"d\", \"b\"]", "is a root"
                    "[[0.4]]", "[[1]]", "positive definite"
                ] do
                readVine (text.Replace(right, wrong)) |> refused ErrorKind.InvalidFormat [ cause ]
        }

        test "a wide table gets its factors, its nu and its group by default, on any number of threads" {
            let vine = vineOf (truth 6.0 45)
            let data, unseen = simulate 3L 600 vine, simulate 4L 2000 vine
            let found = (fitted ModelFit.defaults.Method data).Copula.First
            let factors = found.Form.Value.Factors
            equal 2 found.FactorCount
            closeInRatio 0.25 "nu" 6.0 factors.Degrees
            Expect.exists factors.Groups (fun own -> Set.isSubset (set [ 0; 2; 4 ]) (set own.Members)) "the group"
            Expect.isLessThan (meanLog vine unseen - meanLog found unseen) 0.15 "KL"
            let alone = CopulaFit.run { allCores with Threads = 1 } ModelFit.defaults data |> ok
            equal found alone.Copula.First
        }

        test "roots carry a factor's asymmetry" {
            let data = crashing 5L 800 12
            let found = (fitted (FitMethod.Factors(Some 1)) data).Copula.First

            let together isFar (rows: CopulaData) =
                rowsOf rows
                |> Array.averageBy (fun row ->
                    let count = float (Array.filter isFar row).Length
                    count * (count - 1.0) / (12.0 * 11.0 * 0.05))

            let drawn, real = simulate 6L 20_000 found, crashing 7L 20_000 12
            close 0.08 "joint lows" (together (fun u -> u < 0.05) real) (together (fun u -> u < 0.05) drawn)
            close 0.08 "joint highs" (together (fun u -> u > 0.95) real) (together (fun u -> u > 0.95) drawn)
        }

        test "a binary variable becomes a root, and gaps and weights are taken" {
            let vine = vineOf (truth 8.0 8)
            let columns = columnsOf (simulate 8L 900 vine)

            let table =
                columns
                |> Array.updateAt 1 (columns[1] |> Array.map round)
                |> Array.updateAt 3 (columns[3] |> Array.mapi (fun row u -> if row % 7 = 0 then nan else u))
                |> Array.append [| Array.init 900 (fun row -> float (1 + row % 2)) |]
                |> RawTable.ofColumns [ "w"; "a"; "b"; "c"; "d"; "e"; "f"; "g"; "h" ]
                |> ok

            let options = { ModelFit.defaults with Method = FitMethod.Factors(Some 2); WeightColumn = Some "w" }
            let model = (ModelFit.ofTable allCores options table |> ok).Model
            equal (1, 2) (Array.last model.Vine.Structure.Order, model.Law.First.FactorCount)
            let drawn = JointModel.sample allCores Simulation.defaults 20_000 model |> ok
            let tau (own: float[][]) i j = Concordance.kendallTau own[i] own[j] |> ok

            let real =
                columnsOf (simulate 9L 20_000 vine)
                |> Array.mapi (fun j own -> if j = 1 then Array.map round own else own)

            for i, j in [ 0, 1; 0, 3; 0, 4; 5, 6 ] do
                close 0.06 $"tau of {i} and {j}" (tau real i j) (tau drawn i j)
        }

        test "options that a factor vine cannot follow are refused" {
            let options count = { ModelFit.defaults with Method = FitMethod.Factors(Some count) }
            ModelOptions.check (options 0) |> refused ErrorKind.InvalidOption [ "at least 1 factor" ]

            ModelOptions.check { options 1 with VineOptions.Truncation = Some 2 }
            |> refused ErrorKind.InvalidOption [ "only the families" ]

            ModelOptions.check { options 1 with VineOptions.Families = [ Family.Frank ] }
            |> refused ErrorKind.InvalidOption [ "gaussian or student" ]

            CopulaFit.run allCores (options 4) (uniforms 1L 50 4)
            |> refused ErrorKind.InvalidData [ "at most 3 factors" ]
        }
    ]
