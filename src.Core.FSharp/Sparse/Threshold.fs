namespace VineFunctional.Core

/// A rule that picks the components from the lasso's path. It applies to any rows, so that folds can judge it.
[<RequireQualifiedAccess>]
type internal Threshold =
    /// The most modular graph.
    | Modular
    /// The densest graph with no component above this size.
    | Within of int
    /// The denser of those two, with its components above this size split.
    | SplitAbove of int

/// A table's variables, with their standardised normal scores and the components along the lasso's path.
[<NoEquality; NoComparison>]
type internal Screened = { Variables: Dissmann.Group; Scores: float[][]; Linkage: Linkage }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Threshold =
    /// A component's cost grows with the square of its size.
    [<Literal>]
    let private DefaultLimit = 100

    /// What held-out rows choose among, with the favourite first.
    let candidates: Threshold list = Threshold.Modular :: List.map Threshold.SplitAbove [ DefaultLimit; 25; 5 ]

    /// The most variables that a component may have.
    let limit (threshold: Threshold) : int =
        match threshold with
        | Threshold.Modular -> DefaultLimit
        | Threshold.Within size
        | Threshold.SplitAbove size -> size

    let screen (execution: Execution) (data: CopulaData) : Screened =
        let variables = Dissmann.variables execution data
        let scores = variables |> Array.map (_.Conditional >> Scores.standardised)
        { Variables = variables; Scores = scores; Linkage = Screening.ofScores execution scores }

    let private step (table: Screened) (threshold: Threshold) : int =
        let modular () : int = Screening.mostModular table.Variables[0].Conditional.Rows table.Linkage

        match threshold with
        | Threshold.Modular -> modular ()
        | Threshold.Within size -> Screening.lastWithin size table.Linkage
        | Threshold.SplitAbove size -> max (modular ()) (Screening.lastWithin size table.Linkage)

    let clusters (table: Screened) (threshold: Threshold) : Cluster[] =
        Screening.splitAbove (limit threshold) (step table threshold) table.Linkage

    let solve (execution: Execution) (table: Screened) (threshold: Threshold) : Result<LassoBlock[], VineError> =
        Lasso.solve execution (GraphicalLasso.sampleOf table.Scores) [||] (clusters table threshold)

    /// A sentence for each component that was too large, and so has no single penalty with the rest.
    let splitWarnings (table: Screened) (threshold: Threshold) : string list = [
        let penalty = (Screening.penalties table.Linkage)[step table threshold]
        let parts = clusters table threshold

        for whole in Screening.clusters table.Linkage penalty do
            if whole.Variables.Length > limit threshold then
                let members = set whole.Variables
                let own = parts |> Array.filter (fun part -> members.Contains part.Variables[0])
                let strongest = own |> Array.map _.Penalty |> Array.max

                $"at the lasso penalty %.4g{penalty} a component has {whole.Variables.Length} variables, more than {limit threshold}, so it was split into {own.Length} by stronger penalties, up to %.4g{strongest}"
    ]
