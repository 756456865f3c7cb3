namespace VineFunctional.Cli;

/// <summary>A cross-validation, as JSON or as text.</summary>
internal static class ValidationOutput
{
    public static Fields ToFields(Validation validation) =>
        new()
        {
            ["folds"] = validation.Folds,
            ["logLikelihood"] = validation.LogLikelihood.Value,
            ["standardError"] = validation.LogLikelihood.Error,
            ["gaussian"] = ToFields(validation.Gaussian),
            ["student"] = ToFields(validation.Student),
            ["finding"] = validation.Finding,
        };

    public static void WriteValidation(this TextWriter text, Validation validation)
    {
        static string Show(Approximation value) => $"{Fixed(value.Value, 3)} +/- {Fixed(value.Error, 3)}";
        static string[] Row(string name, Baseline? baseline) =>
            baseline is null
                ? [name, "its correlations are not determined", ""]
                : [name, Show(baseline.LogLikelihood), Show(baseline.Lead)];

        text.WriteLine();
        text.WriteTable(
            "<>>",
            [
                [$"held out in {validation.Folds} folds", "log-likelihood a row", "the model's lead"],
                ["this model", Show(validation.LogLikelihood), ""],
                Row("Gaussian copula", validation.Gaussian),
                Row("t copula", validation.Student),
            ]
        );
        text.WriteLine(validation.Finding);
    }

    private static Fields? ToFields(Baseline? baseline) =>
        baseline is null
            ? null
            : new()
            {
                ["logLikelihood"] = baseline.LogLikelihood.Value,
                ["standardError"] = baseline.LogLikelihood.Error,
                ["lead"] = baseline.Lead.Value,
                ["leadError"] = baseline.Lead.Error,
            };
}
