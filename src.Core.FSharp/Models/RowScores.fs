namespace VineFunctional.Core

/// The log density of a table's rows under a model, and how strange each row is.
[<Sealed>]
type RowScores
    internal
    (
        model: JointModel,
        rows: ModelRows,
        totals: float[],
        shares: Lazy<float[][]>,
        anomalies: Lazy<float[]>,
        warnings: string list
    ) =
    /// The model's variables.
    member _.Names: string list = model.Copula.Names

    /// A copy of each row's log density. A discrete value or a point mass counts with its probability, and a gap is
    /// integrated out. It is minus infinity for a row that the model cannot give.
    member _.LogDensities: float[] = Array.copy totals

    /// A copy of each row's anomaly score: by how many standard deviations it is less likely than the model's own rows with
    /// the same gaps. It does not depend on the columns' units. It is infinite for a row that the model cannot give.
    member _.Anomalies: float[] = Array.copy anomalies.Value

    /// The sum of the log densities, times the rows' weights.
    member _.LogLikelihood: float = rows.Total totals

    /// A copy of one variable's share in each row: its margin's log density, and half of that of each of its pairs.
    member _.Share(variable: int) : float[] = Array.copy shares.Value[variable]

    /// How the table was read, in plain words.
    member _.Notes: string list = rows.Notes

    /// What puts a score in doubt, in plain words.
    member _.Warnings: string list = warnings

    override _.ToString() : string =
        Display.lines [
            $"{totals.Length} rows with a mean log density of {Display.number (Array.average totals)}, and {Display.number (Array.min totals)} at least"
            yield! Display.warnings warnings
        ]

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module RowScores =
    /// Scores each row by itself, so a row has the same score in any table. `withMargins` gives the density in the
    /// data's own units, which needs margins that have one; otherwise it is the copula's. Prices are scored as their
    /// log returns, oldest first. A model with filters scores each day given those before it, and with margins only the days
    /// after its last.
    let ofTable
        (execution: Execution)
        (options: RowOptions)
        (withMargins: bool)
        (model: JointModel)
        (table: RawTable)
        : Result<RowScores, VineError> =
        result {
            let! rows = ModelRows.ofTable (Execution.part 0.0 0.1 execution) options withMargins model table
            let variables = if withMargins then model.Copula.Dimension else 0
            let! margins = traverse id (Execution.map (Execution.part 0.1 0.2 execution) variables rows.MarginLogs)
            let! copula = GroupRows.copulaLogs (Execution.part 0.2 1.0 execution) model rows.Source rows.Columns

            let shares =
                lazy
                    (let parts =
                        DensityShares.ofMixture
                            { Execution.defaults with Threads = execution.Threads }
                            model.Copula
                            rows.Columns
                            copula.Values

                     if withMargins then Array.map2 (Array.map2 (+)) margins parts else parts)

            let warnings = [
                yield! rows.Warnings
                for name, logs in Seq.zip model.Copula.Names margins do
                    match Array.tryFindIndex ((=) -infinity) logs with
                    | Some row ->
                        let count = logs |> Array.sumBy (fun x -> if x = -infinity then 1 else 0)
                        $"the margin of '{name}' cannot give its value in {count} of the rows, first in row {row + 1}, so their log density is minus infinity"
                    | None -> ()
                match copula.Errors |> Array.filter (fun error -> error > 2.0 * Precision.row.Tolerable) with
                | [||] -> ()
                | rough ->
                    $"the gaps of {rough.Length} rows are hard to integrate out, so their scores are uncertain by up to {Display.number (Array.max rough)}"
            ]

            let totals = Array.fold (Array.map2 (+)) copula.Values margins

            let anomalies =
                lazy
                    (let own = if rows.Source.IsSome then model else JointModel.ofMixture model.Copula

                     Anomaly.scores
                         { Execution.defaults with Threads = execution.Threads }
                         own
                         rows.Columns
                         copula.Values
                     |> Array.map2 (fun total score -> if total = -infinity then infinity else score) totals)

            return RowScores(model, rows, totals, shares, anomalies, warnings)
        }
