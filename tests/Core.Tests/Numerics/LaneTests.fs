module VineFunctional.Core.Tests.LaneTests

open Expecto
open FsCheck.FSharp
open MathNet.Numerics
open VineFunctional.Core
open VineFunctional.Testing

let private onLanes (formula: Lanes -> Lanes) (values: float[]) =
    Strip.map allCores 1 (fun _ _ -> Strip.toArray (formula (Strip.ofArray values))) |> Array.head

/// Strips of every length around a pack, so that the remainder is covered.
let private strips number = Gen.choose (1, 40) |> Gen.bind (fun count -> Gen.arrayOfLength count number)

let private magnitude low high = Generators.between low high |> Gen.map (fun power -> 10.0 ** power)

let private signed number = Gen.map2 (*) (Gen.elements [ -1.0; 1.0 ]) number

let private agrees name tolerance number formula (scalar: float -> float) =
    property $"{name} agrees with the scalar function" 200 (strips number) (fun values ->
        for x, actual in Array.zip values (onLanes formula values) do
            close tolerance $"{name} at {x}" 1.0 (actual / scalar x))

let private normalCdf z = 0.5 * SpecialFunctions.Erfc(-z / sqrt 2.0)

let private studentQuantile nu (u: Lanes) =
    let struct (size, sine) = Student.quantile (StudentScale nu) (Prob.ofUniform u)
    sqrt nu * sine * exp (0.5 * size)

[<Tests>]
let tests =
    testList "lanes" [
        agrees "exp" 1e-15 (signed (magnitude -20.0 2.84)) exp exp
        agrees "log" 1e-15 (magnitude -320.0 308.0) log log
        agrees "log near 1" 1e-15 (Generators.between 0.5 2.0) log log
        agrees "expm1" 1e-15 (signed (magnitude -20.0 2.84)) expm1 Scalar.expm1
        agrees "log1p" 1e-15 (signed (magnitude -20.0 -0.001)) log1p Scalar.log1p
        agrees "softplus" 1e-15 (signed (magnitude -3.0 2.8)) softplus (exp >> Scalar.log1p)
        agrees
            "the normal distribution"
            1e-9
            (Generators.between -37.0 8.0)
            (fun z -> (Prob.ofNormal z).Value)
            normalCdf

        agrees "the Cauchy quantile" 1e-12 (magnitude -200.0 -0.4) (studentQuantile 1.0) (fun u ->
            -1.0 / tan (System.Math.PI * u))

        agrees "the t quantile at 2 degrees" 1e-12 (magnitude -300.0 -0.001) (studentQuantile 2.0) (fun u ->
            (2.0 * u - 1.0) / sqrt (2.0 * u * (1.0 - u)))

        test "exp and log keep their special values" {
            equal [| 0.0; 5e-324; 1.0; infinity; infinity |] (onLanes exp [| -infinity; -744.6; 0.0; 710.0; infinity |])
            equal [| -infinity; 0.0; infinity |] (onLanes log [| 0.0; 1.0; infinity |])

            for formula in [ exp; log; expm1; log1p ] do
                Expect.isTrue (System.Double.IsNaN((onLanes formula [| nan; 1.0 |])[0])) "NaN stays"
        }

        property
            "a row's bits do not change beside one that is out of range"
            100
            (strips (signed (Gen.oneof [ magnitude -20.0 2.84; magnitude -323.0 -300.0 ])))
        <| fun values ->
            for formula in [ exp; expm1; abs >> log; abs >> log1p; softplus; abs >> (~-) >> log1mexp ] do
                for odd in [ -720.0; 0.0; infinity; nan ] do
                    sameBits (onLanes formula values) (Array.tail (onLanes formula (Array.append [| odd |] values)))

        property
            "a search that leaves its finished rows behind finds every cube root"
            100
            (strips (signed (magnitude -1.0 9.0)))
        <| fun cubes ->
            let points = Array.create cubes.Length 1.0

            let inRows (rows: int[]) =
                let target = Strip.pick rows (Strip.ofArray cubes)
                fun (x: Lanes) -> (x * x * x - target) / abs target, 3.0 * x * x / abs target

            Roots.risingInRows inRows points (Array.init cubes.Length id)
            allClose 1e-12 "roots" (Array.map System.Math.Cbrt cubes) points

        property "scales convert to each other far beyond a double's tails" 200 (strips (signed (magnitude -1.0 8.0)))
        <| fun logits ->
            let through convert = onLanes (fun x -> (convert (Prob.ofLogit x): Prob).Logit) logits
            allClose 1e-13 "normal" logits (through (fun u -> Prob.ofNormal u.Normal))
            allClose 1e-13 "depth" logits (through (fun u -> Prob.ofSignedDepth u.SignedDepth))
            allClose 1e-13 "log log" logits (through (fun u -> Prob.ofLogLog u.LogLog))
            allClose 1e-13 "complement" logits (through (fun u -> (Prob.ofLogLog u.Complement.LogLog).Complement))
    ]
