/// Simulated subjects, with a numeric and a categorical covariate.
module VineFunctional.Core.Tests.Cohorts

open MathNet.Numerics.Distributions
open VineFunctional.Core

type Row = { Subject: int; Visit: int; Response: float }

let dose subject visit = sin (float (3 * subject + 7 * visit))
let arm subject = [| "control"; "low"; "high" |].[subject % 3]
let mean subject visit = 2.0 + 0.5 * dose subject visit + 0.3 * float (subject % 3)

/// Every visit of every subject, with `ofUniform subject visit` as the margins' quantile function.
let rowsWith ofUniform seed subjects (vine: Vine) = [|
    let data = simulate seed subjects vine

    for subject in 0 .. subjects - 1 do
        for visit in 0 .. vine.Dimension - 1 do
            {
                Subject = subject
                Visit = visit
                Response = ofUniform subject visit data[subject, visit]
            }
|]

let rows seed subjects vine =
    rowsWith (fun subject visit u -> Normal.InvCDF(mean subject visit, 0.7, u)) seed subjects vine

let withDropout visits = Array.filter (fun row -> row.Visit <= 1 + row.Subject / 3 % (visits - 1))

let toData (rows: Row[]) =
    let column pick = Array.map pick rows

    RepeatedData.ofLong (column (_.Subject >> string)) (Array.map (_.Visit >> float) rows) (Array.map _.Response rows) [
        Covariate.Numeric("dose", rows |> Array.map (fun row -> dose row.Subject row.Visit))
        Covariate.Categorical("arm", column (_.Subject >> arm))
    ]
    |> ok

let options = {
    RepeatedOptions.defaults with
        Margins = ResponseMargins.Normal
        Pairs = { RepeatedOptions.defaults.Pairs with Families = Family.classic }
}

let fitVine chosen rows = RepeatedFit.dVine allCores chosen (toData rows) |> ok

let gaussian d rho =
    let entry i j = if i = j then 1.0 else 0.3 + 0.7 * pown rho (abs (i - j))
    ClassicCopulas.gaussian (Array.init d (fun i -> Array.init d (entry i))) (dVine d) |> ok
