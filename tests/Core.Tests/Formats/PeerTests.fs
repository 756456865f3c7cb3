/// The peers' files, both ways, and their figures.
module VineFunctional.Core.Tests.PeerTests

open System.IO
open Expecto
open VineFunctional.Core
open VineFunctional.Testing

let private text format vine = (Export.joint format (JointModel.ofVine vine) |> ok).Text
let private there format vine = readVine (text format vine) |> ok
let private tll () = Files.model (Files.shared "reference/models/uranium-vinecopulib-tll.json")

/// VineCopula has only Tawn pairs with a psi of 1.
let private ofTwoParameters (copula: PairCopula) =
    match copula.Family, copula.Parameters with
    | Family.Tawn, p ->
        rotated Family.Tawn (int copula.Rotation) (List.updateAt (if p[0] < p[1] then 1 else 0) 1.0 (List.ofArray p))
    | _ -> copula

[<Tests>]
let tests =
    testList "peers" [
        test "every reference model loads" {
            let files = Directory.GetFiles(nonNull (Path.GetDirectoryName(Files.shared "reference/models/joe5.json")))
            Expect.isGreaterThanOrEqual files.Length 17 "files"

            for vine in Array.map Files.model files do
                Expect.all (logDensities vine (uniforms 1L 20 vine.Dimension)) System.Double.IsFinite "finite"
        }

        test "vinecopulib's tll vine has its log-likelihood on uranium, and goes back unchanged" {
            let data = Files.shared "data/uranium.csv" |> Files.columns |> Ranks.ofValues [] |> ok
            close 1e-9 "log-likelihood" 1111.4839097633653 (Array.sum (logDensities (tll ()) data))
            equal (tll ()) (there ModelFormat.Vinecopulib (tll ()))

            Export.joint ModelFormat.VineCopula (JointModel.ofVine (tll ()))
            |> refused ErrorKind.Mismatch [ "tll"; "nonparametric" ]
        }

        test "vinecopulib's local linear fit to 30 rows opens, although its outer lines are thin" {
            let data = Files.reference "cases/tll-30-rows.csv" |> Files.columns |> CopulaData.ofUniform [] |> ok

            close
                1e-9
                "log-likelihood"
                32.32932223613876
                (Array.sum (logDensities (Files.referenceModel "tll-30-rows") data))
        }

        test "a fit with a discrete loss agrees with vinecopulib's" {
            let columns = Files.shared "data/loss-alae.csv" |> Files.columns
            let data = Ranks.ofValuesWith { Ranks.defaults with Discrete = [ 0 ] } [] columns[..1] |> ok
            let fitted = fit { FitOptions.defaults with Families = Family.classic } data
            let copula = snd (Vine.edges fitted.Vine).Head
            equal (Family.Gumbel, Rotation.None) (copula.Family, copula.Rotation)
            close 1e-5 "theta" 1.43942538 copula.Parameters[0]
            close 1e-8 "log-likelihood" 205.92872894 fitted.LogLikelihood
        }

        property "a vine comes back from vinecopulib's format" 100 (Generators.vine 2 7) (fun vine ->
            equal vine (there ModelFormat.Vinecopulib vine))

        property "a vine comes back from VineCopula's format, with every tree" 100 (Generators.vine 2 7) (fun drawn ->
            let vine = Vine.mapPairs ofTwoParameters drawn
            let back, data = there ModelFormat.VineCopula vine, uniforms 1L 5 vine.Dimension
            equal (vine.Dimension - 1) back.Structure.TreeCount
            allClose 1e-12 "density" (logDensities vine data) (logDensities back data))

        test "discrete variables pass through our format and back to vinecopulib's, and VineCopula refuses them" {
            let original =
                (VinecopulibFormat.write (Files.referenceModel "eurostoxx4") [| false; true; false; false |] |> ok).Text

            Expect.stringContains original "\"var_types\": [\"c\", \"d\", \"c\", \"c\"]" "types"
            let joint file = ModelFile.read file |> ok
            let ours = (Export.joint ModelFormat.Native (joint original) |> ok).Text
            equal original (Export.joint ModelFormat.Vinecopulib (joint ours) |> ok).Text

            Export.joint ModelFormat.VineCopula (joint ours)
            |> refused ErrorKind.Mismatch [ "discrete variable" ]

            readVine (original.Replace("\"d\", \"c\", \"c\"]", "\"x\", \"c\", \"c\"]"))
            |> refused ErrorKind.InvalidFormat [ "var_types[1]" ]
        }

        test "a pair that a peer cannot hold is refused by name" {
            let export format copula = Export.joint format (JointModel.ofVine (vineOfPair copula))

            export ModelFormat.Vinecopulib (pair Family.Student [ 0.5; 80.0 ])
            |> refused ErrorKind.Mismatch [ "nu"; "2 to 50" ]

            export ModelFormat.VineCopula (pair Family.Gumbel [ 20.0 ])
            |> refused ErrorKind.Mismatch [ "gumbel(20)"; "1 to 17" ]

            export ModelFormat.VineCopula (pair Family.Tawn [ 0.3; 0.6; 2.0 ])
            |> refused ErrorKind.Mismatch [ "three parameters" ]

            let varying = {
                Shape = pair Family.Frank [ 1.0 ]
                NegativeRotation = Rotation.By90
                Variables = [ 1 ]
                Tau = fun u -> 0.5 * u[0]
            }

            let vine =
                Vine.create (dVine 3) (fun _ -> PairCopula.independence)
                |> NonSimplified.withPair (0, 2) 1e-4 varying
                |> ok

            for format in [ ModelFormat.Vinecopulib; ModelFormat.VineCopula ] do
                Export.joint format (JointModel.ofVine vine) |> refused ErrorKind.Mismatch [ "non-simplified" ]
        }

        test "a pair on the edge of its family goes as the simpler one that it equals" {
            for format in [ ModelFormat.Vinecopulib; ModelFormat.VineCopula ] do
                equal
                    (vineOfPair (rotated Family.Joe 90 [ 2.0 ]))
                    (there format (vineOfPair (rotated Family.BB7 90 [ 2.0; 0.0 ])))

                equal
                    (vineOfPair PairCopula.independence)
                    (there format (vineOfPair (rotated Family.Clayton 180 [ 0.0 ])))
        }
    ]
