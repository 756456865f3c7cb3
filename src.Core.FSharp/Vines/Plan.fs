namespace VineFunctional.Core

open System.Collections.Generic

/// One pair that is not independent. A slot is a buffer for one h-function's values. The slots hold the column's own
/// variable and its partner, given the edge's other variables, and then each given the other as well.
[<NoEquality; NoComparison>]
type internal Step = {
    Pair: PairCopula
    Tree: int
    Own: int
    Partner: int
    OwnAfter: int
    /// -1 when no later pair reads it.
    PartnerAfter: int
    /// Whether a later pair reads `OwnAfter`.
    OwnAfterIsRead: bool
    /// Each variable that the pair's tau depends on, with the slot of its value.
    Conditions: (int * int)[]
}

/// A column's variable goes into slot `Input`; its steps turn it into its Rosenblatt transform in slot `Output`.
[<NoEquality; NoComparison>]
type internal ColumnPlan = { Input: int; Output: int; Steps: Step[] }

/// What a vine has to compute, worked out once. Columns run from the last to the first, and reuse each other's slots.
[<NoEquality; NoComparison>]
type internal Plan = {
    Columns: ColumnPlan[]
    SlotCount: int
    StepCount: int
    /// By column, for the variables that are not continuous. It is empty when all are.
    Atoms: Atoms option[]
    /// A factor model that joins the columns' outputs, in place of further trees.
    Hidden: FactorPlan option
}

[<RequireQualifiedAccess>]
module internal Plan =
    /// Lists the steps with one number for each h-function, before buffers are reused.
    /// An independent pair passes its two values on unchanged.
    let private trace (structure: Structure) (pairs: PairCopula[][]) : ColumnPlan[] * int =
        let d = structure.Dimension
        let values = ref d
        let columnOf = Columns.inverse structure.Order
        let ownAfter = Columns.table d structure.TreeCount (fun _ _ -> 0)
        let partnerAfter = Columns.table d structure.TreeCount (fun _ _ -> 0)

        let traceColumn (column: int) : ColumnPlan =
            let steps = ResizeArray<Step>()
            let mutable own = column

            for tree in 0 .. min structure.TreeCount (d - 1 - column) - 1 do
                let source = structure.Sources[tree][column]

                let mutable partner =
                    if tree = 0 then
                        source
                    elif structure.Order[source] = structure.Partners[tree][column] then
                        ownAfter[tree - 1][source]
                    else
                        partnerAfter[tree - 1][source]

                if not (pairs[tree][column]).IsIndependent then
                    steps.Add {
                        Pair = pairs[tree][column]
                        Tree = tree
                        Own = own
                        Partner = partner
                        OwnAfter = values.Value
                        PartnerAfter = values.Value + 1
                        OwnAfterIsRead = true
                        Conditions = [|
                            for varying in Option.toArray (pairs[tree][column]).Variation do
                                for variable in Variation.variables varying -> variable, columnOf[variable]
                        |]
                    }

                    own <- values.Value
                    partner <- values.Value + 1
                    values.Value <- values.Value + 2

                ownAfter[tree][column] <- own
                partnerAfter[tree][column] <- partner

            { Input = column; Output = own; Steps = steps.ToArray() }

        let columns = [| d - 1 .. -1 .. 0 |] |> Array.map traceColumn |> Array.rev
        columns, values.Value

    /// The values that a step takes from the columns to its right.
    let reads (step: Step) : int[] = Array.append [| step.Partner |] (Array.map snd step.Conditions)

    /// `atoms` are by variable, or empty.
    let create (structure: Structure) (pairs: PairCopula[][]) (atoms: Atoms option[]) : Plan =
        let traced, valueCount = trace structure pairs
        let lastReader = Array.create valueCount -1

        for column in traced.Length - 1 .. -1 .. 0 do
            for value in Array.collect reads traced[column].Steps do
                lastReader[value] <- column

        let slotOf = Array.create valueCount -1
        let free = Stack<int>()
        let slotCount = ref 0

        let place (value: int) : unit =
            if free.Count = 0 then
                free.Push slotCount.Value
                slotCount.Value <- slotCount.Value + 1

            slotOf[value] <- free.Pop()

        let assignSlots (column: int) : ColumnPlan =
            let plan = traced[column]
            let own = Array.append [| plan.Input |] (Array.map _.OwnAfter plan.Steps)
            let handedOn = plan.Steps |> Array.map _.PartnerAfter |> Array.filter (fun value -> lastReader[value] >= 0)
            Array.iter place (Array.append own handedOn)

            let steps =
                plan.Steps
                |> Array.map (fun step -> {
                    step with
                        Own = slotOf[step.Own]
                        Partner = slotOf[step.Partner]
                        Conditions = step.Conditions |> Array.map (fun (variable, value) -> variable, slotOf[value])
                        OwnAfter = slotOf[step.OwnAfter]
                        PartnerAfter = slotOf[step.PartnerAfter]
                        OwnAfterIsRead = step.OwnAfter <> plan.Output || lastReader[step.OwnAfter] >= 0
                })

            let unread = own |> Array.filter (fun value -> lastReader[value] < 0)

            let readLast =
                plan.Steps
                |> Array.collect reads
                |> Array.distinct
                |> Array.filter (fun value -> lastReader[value] = column)

            for value in Array.append unread readLast do
                free.Push slotOf[value]

            { Input = slotOf[plan.Input]; Output = slotOf[plan.Output]; Steps = steps }

        let columns = [| traced.Length - 1 .. -1 .. 0 |] |> Array.map assignSlots |> Array.rev

        {
            Columns = columns
            SlotCount = slotCount.Value
            StepCount = columns |> Array.sumBy _.Steps.Length
            Atoms = if atoms.Length = 0 then atoms else Array.map (Array.get atoms) structure.Order
            Hidden = None
        }
