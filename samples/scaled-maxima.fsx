// Where the scaled maxima of example 4.11 of the thesis go as the block grows. The extremal coefficient of k maxima is
// -log2 of their copula at the medians: k if they are independent, and 1 if they are equal.
// dotnet fsi samples/scaled-maxima.fsx
#load "load.fsx"

open MathNet.Numerics.Distributions
open VineFunctional.Core
open Load

let lambdas = { LambdaSquared12 = 1.05; LambdaSquared13 = 0.21; LambdaSquared23 = 0.84 }

let coefficient (size: int) (extremes: Result<BlockExtremes, VineError>) : float =
    -System.Math.Log2 (ExtremeValues.cdf run (ok extremes) (Array.create size 0.5) |> ok).Value

printfn
    "| Block | τ of 1,2 | Clayton, all three | Clayton, 1 and 2 | Gaussian, all three | Gaussian, 1 and 2 | Gumbel, all three |"

printfn "|---|---|---|---|---|---|---|"

for block in [ 10.0; 50.0; 1e3; 1e6; 1e12; 1e50; 1e100 ] do
    let vine (family: Family) : Vine = HuslerReiss.scaledVine (family, family, family) block lambdas |> ok

    let first (family: Family) : PairCopula =
        Vine.edges (vine family) |> List.find (fun (edge, _) -> edge.First + edge.Second = 1) |> snd

    let ofAll (family: Family) : float = coefficient 3 (BlockExtremes.ofVine Extreme.Maxima block (vine family))
    let ofTwo (family: Family) : float = coefficient 2 (BlockExtremes.ofPair Extreme.Maxima block (first family))
    printf "| %g | %.2f | %.5f | %.5f " block (first Family.Clayton).Tau (ofAll Family.Clayton) (ofTwo Family.Clayton)
    printfn "| %.3f | %.3f | %.3f |" (ofAll Family.Gaussian) (ofTwo Family.Gaussian) (ofAll Family.Gumbel)

printfn "Hüsler and Reiss's limit for 1 and 2 is %.3f." (2.0 * Normal.CDF(0.0, 1.0, sqrt lambdas.LambdaSquared12))
