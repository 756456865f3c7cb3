/// A mixture is one distribution: its density, draws, probabilities, predictions and distances agree.
module VineFunctional.Core.Tests.MixtureTests

open System.IO
open Expecto
open FsCheck.FSharp
open MathNet.Numerics.Distributions
open VineFunctional.Core
open VineFunctional.Testing

let private mixtures d =
    gen {
        let! count = Gen.choose (2, 4)
        let! vines = Gen.listOfLength count (Generators.vine d d)
        let! weights = Gen.listOfLength count (Gen.choose (1, 9))
        return Mixture.create (List.zip (List.map float weights) vines) |> ok
    }

let private draw options rows mixture = Mixture.sample allCores options rows mixture |> ok
let private densities mixture data = Mixture.logDensities allCores mixture data |> ok
let private share holds (rows: 'T[]) = float (Array.filter holds rows).Length / float rows.Length

/// Gaussian copulas in which variable 0 goes with the sum of the others, or against it.
let private correlations = [ 0.7, [ 0.6; 0.5; 0.7 ]; 0.3, [ -0.4; -0.3; -0.5 ] ]

let private gaussian (rhos: float list) order =
    let matrix = [ [ 1.0; rhos[0]; rhos[1] ]; [ rhos[0]; 1.0; rhos[2] ]; [ rhos[1]; rhos[2]; 1.0 ] ]
    ClassicCopulas.gaussian matrix (Structure.dVine order |> ok) |> ok

/// With t pairs of a huge nu in place of Gaussian ones, it cannot be rewritten on another structure.
let private twoGaussians isRigid =
    let rigid (copula: PairCopula) = if isRigid then pair Family.Student [ copula.Parameters[0]; 1e9 ] else copula

    List.zip correlations [ [ 0; 1; 2 ]; [ 1; 0; 2 ] ]
    |> List.map (fun ((weight, rhos), order) -> weight, gaussian rhos order |> Vine.mapPairs rigid)
    |> Mixture.create
    |> ok

/// P(U0 <= u | U1 = b, U2 = c) under `twoGaussians`, in closed form.
let private conditionalCdf b c u =
    let score p = Normal.InvCDF(0.0, 1.0, p)
    let y, z = score b, score c

    let parts = [
        for weight, rhos in correlations do
            let r01, r02, r12 = rhos[0], rhos[1], rhos[2]
            let rest = 1.0 - r12 * r12
            let slopeY, slopeZ = (r01 - r02 * r12) / rest, (r02 - r01 * r12) / rest
            let spread = sqrt (1.0 - slopeY * r01 - slopeZ * r02)
            weight * Normal.PDF(r12 * y, sqrt rest, z), Normal.CDF(slopeY * y + slopeZ * z, spread, score u)
    ]

    List.sumBy (fun (weight, cdf) -> weight * cdf) parts / List.sumBy fst parts

[<Tests>]
let tests =
    testList "mixtures" [
        property "the density is the weighted sum of the members'" 20 (mixtures 4) (fun mixture ->
            let data = draw Simulation.defaults 50 mixture

            let parts = [
                for weight, vine in mixture.Members -> logDensities vine data |> Array.map (fun x -> weight * exp x)
            ]

            allClose 1e-12 "log density" (List.reduce (Array.map2 (+)) parts |> Array.map log) (densities mixture data))

        property "draws fall in a box as often as its probability says" 6 (mixtures 3) (fun mixture ->
            let lower, upper = [ 0.0; 0.3; 0.0 ], [ 0.4; 1.0; 0.7 ]
            let exact = boxChance lower upper (JointModel.ofMixture mixture) |> ok

            for sampler in [ Sampler.PseudoRandom; Sampler.Sobol ] do
                let rows = draw { Simulation.defaults with Sampler = sampler } 40_000 mixture |> rowsOf

                close
                    0.009
                    "share"
                    exact.Value
                    (rows |> share (fun row -> row[0] <= 0.4 && row[1] > 0.3 && row[2] <= 0.7)))

        property "a row depends only on its place" 5 (mixtures 3) (fun mixture ->
            let whole = draw Simulation.defaults 5000 mixture

            let piece =
                Mixture.sample { allCores with Threads = 1 } { Simulation.defaults with FirstRow = 4321 } 9 mixture
                |> ok

            sameBits (Array.sub (rowsOf whole) 4321 9 |> Array.concat) (Array.concat (rowsOf piece)))

        property "a mixture of one vine draws that vine's rows" 5 (Generators.vine 4 4) (fun vine ->
            sameBits (cellsOf (simulate 0L 30 vine)) (cellsOf (draw Simulation.defaults 30 (Mixture.ofVine vine))))

        for isRigid in [ false; true ] do
            test $"draws given values meet the closed form, on a grid: {isRigid}" {
                let model = JointModel.ofMixture (twoGaussians isRigid)

                let { ConditionalSample.Columns = columns; EffectiveSize = effective } =
                    drawsGiven Simulation.defaults 20_000 [ 1, 0.85; 2, 0.3 ] model |> ok

                equal None effective

                for u in [ 0.2; 0.5; 0.8 ] do
                    close
                        0.012
                        "conditional probability"
                        (conditionalCdf 0.85 0.3 u)
                        (columns[0] |> share (fun x -> x <= u))
            }

        test "predicted quantiles meet the closed form" {
            let levels, model = [ 0.05; 0.5; 0.99 ], JointModel.ofMixture (twoGaussians false)
            let found = predicted 0 levels model [] [ [| 0.85; 0.1 |]; [| 0.3; 0.05 |] ] |> ok

            for level, quantiles in Seq.zip levels found do
                close 1e-4 "first row" level (conditionalCdf 0.85 0.3 quantiles[0])
                close 1e-4 "second row" level (conditionalCdf 0.1 0.05 quantiles[1])
        }

        property "KL is the mean log ratio of plain draws" 4 (Gen.two (mixtures 3)) (fun (f, g) ->
            let data = draw Simulation.defaults 40_000 f
            let ratios = Array.map2 (-) (densities f data) (densities g data)
            let plain = Folds.mean (Array.create data.Rows 1.0) ratios
            let found = MixtureDistance.between allCores { Distance.defaults with Draws = 100_000 } f g |> ok
            Expect.isLessThan (abs (found.Value - plain.Value)) (5.0 * plain.Error) "the gap"

            equal
                0.0
                (ModelComparison.distance allCores Distance.defaults (JointModel.ofMixture f) (JointModel.ofMixture f)
                 |> ok)
                    .Value)

        property "a file reads back equal" 20 (mixtures 4) (fun mixture ->
            equal mixture (JointModel.ofMixture mixture |> ModelFile.write |> ModelFile.read |> ok).Copula)

        test "a file of version 2 is read whole" {
            let text = File.ReadAllText(Files.reference "models/version-2-mixture.json")
            let joint = ModelFile.read text |> ok
            let mixture = joint.Copula
            equal [ 0.75, 1; 0.25, 0 ] [ for weight, vine in mixture.Members -> weight, vine.Structure.TreeCount ]
            equal text (ModelFile.write joint)

            ModelFile.read (text.Replace("0.25", "0.5")) |> refused ErrorKind.InvalidFormat [ "sum to 1.25" ]

            ModelFile.read (text.Replace("n\": 2", "n\": 1")) |> refused ErrorKind.InvalidFormat [ "'members'" ]
        }

        test "members meet by name" {
            let vine = gaussian [ 0.6; 0.1; -0.3 ] [ 0; 1; 2 ] |> Vine.withNames [ "a"; "b"; "c" ] |> ok
            let mixture = Mixture.create [ 1.0, vine; 3.0, Vine.relabel [ 2; 0; 1 ] vine |> ok ] |> ok
            let data = simulate 1L 20 vine
            allClose 1e-12 "log density" (logDensities vine data) (densities mixture data)
        }

        test "what a mixture cannot be or do is refused by name" {
            let mixture = twoGaussians false
            let vine = snd mixture.Members.Head
            Mixture.create [] |> refused ErrorKind.InvalidParameter [ "at least one vine" ]
            Mixture.create [ 1.0, vine; nan, vine ] |> refused ErrorKind.InvalidParameter [ "vine 2"; "NaN" ]

            Mixture.create [ 1.0, vine; 1.0, Vine.trim 1 vine |> ok ]
            |> refused ErrorKind.Mismatch [ "3 and 2" ]

            MixtureDistance.between allCores { Distance.defaults with Measure = Measure.Diagonal } mixture mixture
            |> refused ErrorKind.Mismatch [ "dkl"; "mixture" ]

            Export.joint ModelFormat.Vinecopulib (JointModel.ofMixture mixture)
            |> refused ErrorKind.Mismatch [ "vinecopulib"; "mixture" ]

            Expect.throwsT<System.InvalidOperationException>
                (fun () -> ignore (JointModel.ofMixture mixture).Vine)
                "Vine"
        }
    ]
