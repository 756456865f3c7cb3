namespace VineFunctional.Core

/// A fit that can go on: its trees so far, and the conditioned data for the next.
[<NoEquality; NoComparison>]
type internal Growth = { Data: CopulaData; Trees: Dissmann.FittedTree[]; Groups: Dissmann.Group[] }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Growth =
    /// The most trees that the options allow.
    let limit (options: FitOptions) (dimension: int) : int =
        match options.Shape with
        | Shape.Given structure -> structure.TreeCount
        | _ -> dimension - 1
        |> min (defaultArg options.Truncation dimension)

    let start (execution: Execution) (data: CopulaData) : Growth = {
        Data = data
        Trees = [||]
        Groups = [| Dissmann.variables execution data |]
    }

    let private withTree (growth: Growth) (tree: Dissmann.FittedTree, groups: Dissmann.Group[]) : Growth = {
        growth with
            Trees = Array.append growth.Trees [| tree |]
            Groups = groups
    }

    /// Takes over a vine's trees and pairs, without fitting.
    let ofVine (execution: Execution) (vine: Vine) (data: CopulaData) : Growth =
        let adopt (growth: Growth) (links: Link[]) (pairs: PairCopula[]) : Growth =
            let byVariable = Seq.zip (Seq.map _.First links) pairs |> readOnlyDict

            Dissmann.givenEdges links growth.Groups
            |> Dissmann.fitEdges execution (fun a _ -> { Pair = byVariable[a.Variable]; LogLikelihood = nan }) false
            |> withTree growth

        Array.fold2 adopt (start execution data) (Link.ofStructure vine.Structure) vine.Pairs

    /// Fits further trees until there are this many.
    let upTo (execution: Execution) (options: FitOptions) (trees: int) (growth: Growth) : Growth =
        let first = growth.Trees.Length

        let given =
            match options.Shape with
            | Shape.Given structure -> Some(Link.ofStructure structure)
            | _ -> None

        let grow (grown: Growth) (tree: int) : Growth =
            let share (index: int) : float = float (index - first) / float (trees - first)

            let select (a: Dissmann.Member) (b: Dissmann.Member) : PairFit =
                VaryingSelection.select execution options tree a.Given a.Conditional b.Conditional

            match given with
            | Some links -> Dissmann.givenEdges links[tree] grown.Groups
            | None -> Dissmann.chooseEdges (Execution.silent execution) options tree grown.Groups
            |> Dissmann.fitEdges (Execution.part (share tree) (share (tree + 1)) execution) select false
            |> withTree grown

        List.fold grow growth [ first .. trees - 1 ]

    let toVine (options: FitOptions) (growth: Growth) : Vine =
        Dissmann.assemble
            growth.Data.GivenNames
            (Dissmann.preferredOrder options.Shape growth.Data.Dimension)
            growth.Trees
