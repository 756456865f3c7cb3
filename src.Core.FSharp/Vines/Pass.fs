namespace VineFunctional.Core

/// What a column computes.
[<System.Flags>]
type internal Wanted =
    | Nothing = 0
    /// The h-functions that the columns to its left take as arguments.
    | Handover = 1
    /// Its log density, added to the pass's sum.
    | Density = 2
    /// Its Rosenblatt transform.
    | Level = 4

/// One run of a plan over a strip of rows, in the scope that creates it. Run its columns from the last to the first.
/// With `keepsConstants`, a value that is the same in every row is computed once, as is any function of such values.
[<Sealed>]
type internal Pass(plan: Plan, rows: int, keepsConstants: bool) =
    let stride = Loop.bytes rows
    let memory = Scratch.Take(stride * nativeint plan.SlotCount)
    let scales = Array.zeroCreate<Scale> plan.SlotCount
    let complemented = Array.zeroCreate<bool> plan.SlotCount
    let counts = Array.create plan.SlotCount rows
    let logDensity = Strip.variable rows (constant 0.0)

    let lanesOf (slot: int) : Lanes = Lanes(memory + stride * nativeint slot, counts[slot])
    let read (slot: int) : Prob = Prob(scales[slot], lanesOf slot) |> Prob.complementIf complemented[slot]

    let write (slot: int) (u: Prob) : unit =
        counts[slot] <- if keepsConstants then u.Source.Count else rows
        Strip.assign (lanesOf slot) u.Source
        scales[slot] <- u.Scale
        complemented[slot] <- u.IsComplement

    let oriented (step: Step) : Oriented =
        step.Pair.Given(fun variable ->
            Strip.toArray (Strip.variable rows (read (snd (Array.find (fst >> (=) variable) step.Conditions))).Value))

    let finish (wanted: Wanted) (step: Step) (pair: Oriented) (own: Prob) (partner: Prob) : unit =
        let handsOn = wanted.HasFlag Wanted.Handover && step.PartnerAfter >= 0

        if handsOn || wanted.HasFlag Wanted.Density then
            let formulas = pair.Straight()

            if handsOn then
                write step.PartnerAfter (formulas.H own partner)

            if wanted.HasFlag Wanted.Density then
                Strip.assign logDensity (logDensity + formulas.LogDensity own partner)

    new(plan: Plan, rows: int) = Pass(plan, rows, false)

    member _.Rows: int = rows

    /// The sum over the columns that were asked for their density.
    member _.LogDensity: Lanes = logDensity

    member private _.Read(slot: int) : Prob = read slot
    member private _.Write(slot: int, u: Prob) : unit = write slot u

    /// From a column's variable to its Rosenblatt transform, which is valid only if wanted, and until the next column.
    member _.Forward(column: int, u: Prob, wanted: Wanted) : Prob =
        let steps = plan.Columns[column]
        write steps.Input u

        for step in steps.Steps do
            Strip.scoped (fun () ->
                let pair, own, partner = oriented step, read step.Own, read step.Partner
                finish wanted step pair own partner

                if step.OwnAfterIsRead || wanted.HasFlag Wanted.Level then
                    write step.OwnAfter (pair.Swapped().H partner own))

        read steps.Output

    /// From a column's Rosenblatt transform to its variable, which is valid until the next column.
    member _.Inverse(column: int, level: Prob, wanted: Wanted) : Prob =
        let steps = plan.Columns[column]
        write steps.Output level

        for index in steps.Steps.Length - 1 .. -1 .. 0 do
            Strip.scoped (fun () ->
                let step = steps.Steps[index]
                let pair, partner = oriented step, read step.Partner
                let own = pair.Swapped().InverseH partner (read step.OwnAfter)
                write step.Own own
                finish wanted step pair own partner)

        read steps.Input

    /// A pass that is ready for this column, with each row's conditioning values repeated `times` times in a row.
    member this.Repeated(column: int, times: int) : Pass =
        let wide = Pass(plan, rows * times)

        for slot in Array.collect Plan.reads plan.Columns[column].Steps do
            Strip.scoped (fun () -> wide.Write(slot, Prob.moved (Strip.repeatEach times) (this.Read slot)))

        wide
