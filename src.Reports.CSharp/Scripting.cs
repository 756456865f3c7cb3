using Microsoft.FSharp.Core;

namespace VineFunctional.Scripting;

/// <summary>Writes reports in an F# script.</summary>
public static class Report
{
    /// <summary>Writes the page of a fit, with its plots: <c>model |> Report.save "report.html"</c>.</summary>
    public static FSharpFunc<Core.ModelFit, Unit> save(string path) =>
        FuncConvert.FromAction<Core.ModelFit>(fit => Reports.Report.ForFit(ModelFit.FromCore(fit)).Save(path));
}
