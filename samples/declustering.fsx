// The error of a joint flood's return period with and without declustering, on series whose answer is known.
// dotnet fsi samples/declustering.fsx [series]
#load "series.fsx"

open VineFunctional.Core
open Load

let truth = BlockExtremes.ofVine Extreme.Maxima 365.0 Series.runoff |> ok

/// For both gauges at their own level of this many years: the true return period, and a model's. A model that cannot
/// tell, because its tail ends before that level, has an infinite one.
let periods (years: float) (model: JointModel) : float * float =
    let level, own = 1.0 - 1.0 / years, ModelExtremes.ofModel Extreme.Maxima 365.0 [] model |> ok

    (ExtremeValues.exceedance run truth [| level; level |] |> ok).ReturnPeriodOfAll,
    ModelExtremes.levelsOf own (List.replicate 2 (Series.runoffAt (level ** (1.0 / 365.0))))
    |> Result.bind (ExtremeValues.exceedance run own)
    |> Result.map _.ReturnPeriodOfAll
    |> Result.defaultValue infinity

printfn "| Rows | Each gauge's level | True period | Estimate over truth: quartiles |"

for name, decluster in [ "Days", None; "Events", Some Declustering.defaults ] do
    let options = {
        ModelFit.defaults with
            Method = FitMethod.Dissmann
            MarginKind = MarginKind.Pareto
            Decluster = decluster
    }

    // Block extremes refuse days that follow each other, so these are scattered. The fit does not see their order.
    let rowsOf (series: float[]) : float[] =
        if decluster.IsSome then
            series
        else
            series |> Array.permute (fun day -> day * 7919 % series.Length)

    let models = [|
        for seed in 1 .. countArgument 40 do
            (RawTable.ofColumns Series.runoff.Names (Series.flows seed (50 * 365) |> Seq.map rowsOf)
             |> ok
             |> ModelFit.ofTable run options
             |> ok)
                .Model
    |]

    for years in [ 2.0; 10.0; 100.0 ] do
        let found = Array.map (periods years) models
        let ratios = found |> Array.map (fun (expected, own) -> own / expected) |> Array.sort
        let quartiles = [ for share in 1..3 -> $"%.2f{ratios[share * ratios.Length / 4]}" ] |> String.concat ", "
        printfn $"| %s{name} | %g{years} years | %.1f{fst found[0]} | %s{quartiles} |"
