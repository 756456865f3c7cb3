/// A component's own vine as a task. Joining the components then needs no fit inside any of them.
module internal VineFunctional.Core.ComponentTasks

open VineFunctional.Core.ClusterTrees

/// A component, with its variables counted from 0.
[<NoEquality; NoComparison>]
type Component = { Data: CopulaData; Edges: (int * int)[] }

let private check (part: Component) : Result<unit, VineError> =
    let isEdge (a: int, b: int) : bool = 0 <= a && a < b && b < part.Data.Dimension

    result {
        do! require (Array.forall isEdge part.Edges) ErrorKind.InvalidData (fun () -> "an edge leaves its component")
        do! Tasks.checkSize part.Data.Rows part.Data.Dimension
        return! Fit.checkData part.Data
    }

/// Each edge's tree and pair of variables, with its fit.
let private fit (execution: Execution) (options: FitOptions) (part: Component) : ((int * (int * int)) * PairFit)[] =
    let settings = {
        Inside = options
        Between = options
        Fill = 0
        Components = [| Array.init part.Data.Dimension id |]
        Edges = part.Edges
        Known = None
    }

    [|
        for tree, fitted in Array.indexed (grow execution settings (Dissmann.variables execution part.Data)) do
            for link, fit in Array.zip fitted.Links fitted.Fits -> (tree, (link.First, link.Second)), fit
    |]

let kind: TaskKind<FitOptions, Component, ((int * (int * int)) * PairFit)[]> =
    let couple = Wire.both Wire.int Wire.int

    {
        Name = "component"
        Shared = FitWire.options
        Input =
            Wire.both VineWire.data (Wire.array couple)
            |> Wire.convert (fun (part: Component) -> part.Data, part.Edges) (fun (data, edges) -> {
                Data = data
                Edges = edges
            })
            |> Wire.where check
        Output = Wire.array (Wire.both (Wire.both Wire.int couple) FitWire.pairFit)
        Run = fit
    }

/// The settings, with every component's edges known.
let solve (execution: Execution) (data: CopulaData) (settings: Settings) : Settings =
    let components = settings.Components |> Array.filter (fun variables -> variables.Length > 1)
    let owner, place = Array.zeroCreate<int> data.Dimension, Array.zeroCreate<int> data.Dimension

    for index, variables in Array.indexed components do
        for own, variable in Array.indexed variables do
            owner[variable] <- index
            place[variable] <- own

    let edges = settings.Edges |> Array.groupBy (fst >> Array.get owner) |> Map.ofArray

    let part (index: int) (variables: int[]) : Component = {
        Data = CopulaData(None, Array.map (Array.get data.Columns) variables)
        Edges = edges.TryFind index |> Option.defaultValue [||] |> Array.map (fun (a, b) -> place[a], place[b])
    }

    let known =
        seq {
            for variables, fits in
                Array.zip components (Tasks.run execution kind settings.Inside (Array.mapi part components)) do
                for (tree, (a, b)), fit in fits do
                    let varying = fit.Pair.Variation |> Option.map (Variation.relabel (Array.get variables))
                    struct (tree, variables[a], variables[b]), { fit with Pair = fit.Pair.WithVariation varying }
        }

    { settings with Known = Some(readOnlyDict known) }
