namespace VineFunctional.Core

/// The rows of a fit, as the bootstrap tests and a truncation take them.
[<RequireQualifiedAccess>]
module TestData =
    /// Ordering levels by chance gives a chi-squared statistic of about 1 for each. A real order must give this much.
    [<Literal>]
    let private LeastEvidence = 10.0

    /// The ranks of the fit's values or residuals, with their gaps, weights, discrete values and point masses. A fit
    /// orders a category's levels by the other variables, and a test would take that for dependence. So a category is
    /// refused unless the rows settle its order.
    let ofFit (fit: ModelFit) : Result<CopulaData, VineError> =
        let ranks = Ranks.ofLevels fit.Data
        let columns = LogitColumn.ofTable ranks

        let evidence (own: LogitColumn) (other: LogitColumn) : float =
            let a, b = LogitColumn.shared own other

            if a.Rows < PairSelection.FewestRows then
                0.0
            else
                a.Size * pown (Concordance.rhoOfColumns a b) 2

        requireNone ErrorKind.InvalidData [
            for name, margin in Seq.zip fit.Model.Copula.Names fit.Model.Margins do
                match margin with
                | Margin.Category(knots, _) when knots.Values.Length > 2 ->
                    let place, levels = List.findIndex ((=) name) ranks.Names, knots.Values.Length

                    let isSettledBy (other: LogitColumn) : bool =
                        evidence columns[place] other >= LeastEvidence * float (levels - 1)

                    if not (Array.removeAt place columns |> Array.exists isSettledBy) then
                        $"the rows do not settle an order for the {levels} levels of '{name}', and a test would take a chance order for dependence; leave it out (--exclude), or merge levels"
                | _ -> ()
        ]
        |> Result.map (fun () -> ranks)
