/// Short ways to build models and to apply them.
[<AutoOpen>]
module VineFunctional.Core.Tests.Models

open VineFunctional.Core

let rotated family (degrees: int) (parameters: float list) = PairCopula.create family (enum degrees) parameters |> ok

let pair family parameters = rotated family 0 parameters

let rotationsOf family = if Family.rotates family then [ 0; 90; 180; 270 ] else [ 0 ]

/// Every parametric family with each of its rotations.
let everyKind = [
    for family in Family.parametric do
        for degrees in rotationsOf family -> family, degrees
]

/// A function of `PairValues` at one point.
let at formula (copula: PairCopula) (u: float) (v: float) : float = formula copula [| u |] [| v |] |> ok |> Array.head

let dVine d = Structure.dVine [ 0 .. d - 1 ] |> ok

let vineOfPair copula = Vine.create (dVine 2) (fun _ -> copula)

let unnamed (columns: float[] seq) = CopulaData.ofUniform [] columns |> ok

let columnsOf (data: CopulaData) = Array.init data.Dimension data.Column

let cellsOf data = Array.concat (columnsOf data)

let rowsOf data = Array.transpose (columnsOf data)

let simulate seed rows vine =
    Simulation.sample allCores { Simulation.defaults with Seed = seed } rows vine |> ok

let uniforms seed rows d =
    Vine.create (Structure.truncatedDVine 0 [ 0 .. d - 1 ] |> ok) (fun _ -> PairCopula.independence)
    |> simulate seed rows

let logDensities vine data = Evaluation.logDensities allCores vine data |> ok

let sampleTau (data: CopulaData) i j = Concordance.kendallTau (data.Column i) (data.Column j) |> ok

let fit options data = Fit.vine allCores options data |> ok

/// Every list that takes one item from each of these.
let rec combinations choices =
    match choices with
    | [] -> [ [] ]
    | first :: rest -> List.allPairs first (combinations rest) |> List.map List.Cons

/// The Kolmogorov-Smirnov statistic against the uniform distribution, times sqrt n. It exceeds 2.3 once in 20,000.
let unevenness (values: float[]) =
    let n = float values.Length
    sqrt n * (Array.sort values |> Array.mapi (fun i u -> abs (u - (float i + 0.5) / n)) |> Array.max)

/// Parameters on and near the edges of a parametric family's domain, with an ordinary value among them.
let edgeParameters (family: Family) : float list list =
    let rho = [ -0.999999999; -0.3; 0.0; 0.9; 0.999999999 ]
    let fromZero = [ 0.0; 5e-324; 7e-13; 1.5; 1e6 ]
    let fromOne = [ 1.0; 1.0 + 1e-12; 2.0; 30.0; 1e6 ]
    let share = [ 5e-324; 1e-9; 0.6; 1.0 - 1e-12; 1.0 ]

    match family with
    | Family.Tll -> []
    | Family.Gaussian -> [ rho ]
    | Family.Student -> [ rho; [ 0.05; 1.0; 4.0; 300.0; 1e9 ] ]
    | Family.Clayton -> [ fromZero ]
    | Family.Gumbel
    | Family.Joe -> [ fromOne ]
    | Family.Frank -> [ [ -1e6; -1000.0; -1e-12; 0.0; 5e-324; 4.0; 1000.0; 1e6 ] ]
    | Family.BB1 -> [ fromZero; fromOne ]
    | Family.BB6 -> [ fromOne; fromOne ]
    | Family.BB7 -> [ fromOne; fromZero ]
    | Family.BB8 -> [ fromOne; share ]
    | Family.Tawn -> [ 0.0 :: share; [ 0.0; 0.3; 1.0 ]; fromOne ]
    | _ -> VineFunctional.Testing.Generators.roundParameters family |> List.transpose |> List.map List.distinct
    |> VineFunctional.Testing.Generators.combinations
