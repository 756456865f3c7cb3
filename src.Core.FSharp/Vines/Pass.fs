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

/// A buffer for each slot of a plan, in the scope that creates it.
[<Sealed>]
type internal Slots(count: int, rows: int, keepsConstants: bool) =
    let stride = Loop.bytes rows
    let memory = Scratch.Take(stride * nativeint count)
    let scales = Array.zeroCreate<Scale> count
    let complemented = Array.zeroCreate<bool> count
    let counts = Array.create count rows

    let lanesOf (slot: int) : Lanes = Lanes(memory + stride * nativeint slot, counts[slot])

    member _.Read(slot: int) : Prob = Prob(scales[slot], lanesOf slot) |> Prob.complementIf complemented[slot]

    member _.Write(slot: int, u: Prob) : unit =
        counts[slot] <- if keepsConstants then u.Source.Count else rows
        Strip.assign (lanesOf slot) u.Source
        scales[slot] <- u.Scale
        complemented[slot] <- u.IsComplement

/// The state of a factor model's filter in each row of a strip.
[<Sealed>]
type internal FactorPass(plan: FactorPlan, rows: int, keepsConstants: bool) =
    let state, squares = Slots(plan.StateCount, rows, keepsConstants), plan.FactorCount
    let get (slot: int) : Lanes = (state.Read slot).Source
    let set (slot: int) (value: Lanes) : unit = state.Write(slot, Prob.ofNormal value)

    do Strip.scoped (fun () -> Seq.iter (fun slot -> set slot (constant 0.0)) (seq { 0..squares }))

    member _.Takes(column: int) : bool = column < plan.ByColumn.Length

    /// A column's distribution given the columns that were handed on, and the way to hand on its own value.
    member _.Next(column: int) : Formulas * (Prob -> unit) =
        let step = plan.ByColumn[column]
        let plus (total: Lanes) (slot: int, weight: float) : Lanes = fma (constant weight) (get slot) total
        let common = Array.fold plus (constant 0.0) (Array.indexed step.Direction)
        let mean, deviation = Array.fold plus (common * step.Own) step.Earlier, step.Own * step.Deviation

        let handOn (u: Prob) : unit =
            let struct (x, _) = FactorPlan.quantile plan.Margin u
            let error = (x - mean) / deviation
            set squares (fma error error (get squares))
            step.Gain |> Array.iteri (fun slot gain -> set slot (fma (constant gain) error (get slot)))

            if step.Slot >= 0 then
                set step.Slot (fma (constant step.Deviation) error common)

        FactorPlan.conditional plan.Margin step.Given mean (sqrt (get squares + 1.0) * deviation), handOn

/// One run of a plan over a strip of rows, in the scope that creates it. Run its columns from the last to the first.
/// With `keepsConstants`, a value that is the same in every row is computed once, as is any function of such values.
/// A variable with atoms is handed on as the interval of its value, as in the likelihood of a fit (see `Cell`).
[<Sealed>]
type internal Pass(plan: Plan, rows: int, keepsConstants: bool) =
    let values = Slots(plan.SlotCount, rows, keepsConstants)
    let limits = Slots((if plan.Atoms.Length > 0 || keepsConstants then plan.SlotCount else 0), rows, keepsConstants)
    let hasLimit = Array.zeroCreate<bool> plan.SlotCount
    let logDensity = Strip.variable rows (constant 0.0)

    let hidden = plan.Hidden |> Option.map (fun own -> FactorPass(own, rows, keepsConstants))

    let point (u: Prob) : Cell = { Upper = u; Lower = None }

    let read (slot: int) : Cell = {
        Upper = values.Read slot
        Lower = if hasLimit[slot] then Some(limits.Read slot) else None
    }

    let write (slot: int) (cell: Cell) : unit =
        values.Write(slot, cell.Upper)
        hasLimit[slot] <- cell.Lower.IsSome

        if hasLimit[slot] then
            limits.Write(slot, cell.Lower.Value)

    let atomsOf (column: int) : Atoms option = if plan.Atoms.Length = 0 then None else plan.Atoms[column]

    let orientedIn (step: Step) (pick: Lanes -> Lanes) : Oriented =
        step.Pair.Given(fun variable ->
            let slot = snd (Array.find (fst >> (=) variable) step.Conditions)
            Strip.toArray (pick (Strip.variable rows (values.Read slot).Value)))

    let oriented (step: Step) : Oriented = orientedIn step id

    let finish (wanted: Wanted) (step: Step) (pair: Oriented) (own: Cell) (partner: Cell) : unit =
        let handsOn = wanted.HasFlag Wanted.Handover && step.PartnerAfter >= 0

        if handsOn || wanted.HasFlag Wanted.Density then
            let formulas = pair.Straight()

            if handsOn then
                write step.PartnerAfter (Cell.conditioned formulas own partner)

            if wanted.HasFlag Wanted.Density then
                Strip.assign logDensity (logDensity + Cell.logDensity formulas (lazy (pair.Swapped())) own partner)

    /// Takes a column's output through the factors, to which an interval is handed on as its middle.
    let throughFactors (column: int) (wanted: Wanted) : unit =
        if hidden.IsSome && hidden.Value.Takes column then
            Strip.scoped (fun () ->
                let (formulas, handOn), cell = hidden.Value.Next column, read plan.Columns[column].Output
                let ignored = point cell.Upper

                if wanted.HasFlag Wanted.Density then
                    Strip.assign logDensity (logDensity + Cell.logDensity formulas (lazy formulas) ignored cell)

                let level = if wanted.HasFlag Wanted.Level then Some(Cell.conditioned formulas ignored cell) else None

                if wanted.HasFlag Wanted.Handover then
                    handOn (Cell.inside (constant 0.5) cell)

                Option.iter (write plan.Columns[column].Output) level)

    let forward (column: int) (cell: Cell) (wanted: Wanted) : unit =
        write plan.Columns[column].Input cell

        for step in plan.Columns[column].Steps do
            Strip.scoped (fun () ->
                let pair, own, partner = oriented step, read step.Own, read step.Partner
                let isRead = step.OwnAfterIsRead || wanted.HasFlag Wanted.Level || hidden.IsSome

                if own.Lower.IsNone && partner.Lower.IsNone then
                    finish wanted step pair own partner

                    if isRead then
                        write step.OwnAfter (Cell.conditioned (pair.Swapped()) partner own)
                else
                    let partnerAfter, ownAfter, density =
                        Cell.step (lazy (pair.Straight())) (lazy (pair.Swapped())) own partner

                    if wanted.HasFlag Wanted.Density then
                        Strip.assign logDensity (logDensity + density.Value)

                    // A slot that is written may be one that was read.
                    let last = if isRead then Some ownAfter.Value else None

                    if wanted.HasFlag Wanted.Handover && step.PartnerAfter >= 0 then
                        write step.PartnerAfter partnerAfter.Value

                    Option.iter (write step.OwnAfter) last)

        throughFactors column wanted

    new(plan: Plan, rows: int) = Pass(plan, rows, false)

    member _.Rows: int = rows

    /// The sum over the columns that were asked for their density.
    member _.LogDensity: Lanes = logDensity

    member private _.Values: Slots = values

    /// From a column's variable to its Rosenblatt transform, which is valid only if wanted, and until the next column.
    /// When only that is wanted, u is a bound and no observation, so it does not stand for an atom.
    member _.Forward(column: int, u: Prob, wanted: Wanted) : Prob =
        match atomsOf column with
        | Some atoms when wanted <> Wanted.Level -> forward column (Atoms.cells atoms u) wanted
        | _ -> forward column (point u) wanted

        values.Read plan.Columns[column].Output

    /// Takes a column's variable as a point or an interval, whatever its atoms. The pass must keep constants.
    member _.Observe(column: int, cell: Cell, wanted: Wanted) : unit = forward column cell wanted

    /// The Rosenblatt transform of the column that was last observed, if it was wanted.
    member _.Level(column: int) : Cell = read plan.Columns[column].Output

    /// From a column's Rosenblatt transform to its variable, which is valid until the next column.
    member _.Inverse(column: int, level: Prob, wanted: Wanted) : Prob =
        let steps, atoms = plan.Columns[column], atomsOf column
        write steps.Output (point level)

        if hidden.IsSome && hidden.Value.Takes column then
            Strip.scoped (fun () -> write steps.Output (point ((fst (hidden.Value.Next column)).InverseH level level)))

            if atoms.IsNone then
                throughFactors column (wanted &&& ~~~Wanted.Level)

        for index in steps.Steps.Length - 1 .. -1 .. 0 do
            Strip.scoped (fun () ->
                let step = steps.Steps[index]
                let pair, partner, after = oriented step, read step.Partner, values.Read step.OwnAfter

                let own =
                    match partner.Lower with
                    | None -> pair.Swapped().InverseH partner.Upper after
                    | Some _ ->
                        Cell.inverse (orientedIn step >> fun own -> own.Swapped(), own.Straight()) partner after rows

                write step.Own (point own)

                if atoms.IsNone then
                    finish wanted step pair (point own) partner)

        match atoms with
        | Some own when wanted <> Wanted.Nothing ->
            let u = values.Read steps.Input |> Prob.moved (Strip.variable rows)
            forward column (Atoms.cells own u) wanted
            u
        | _ -> values.Read steps.Input

    /// A pass that is ready for this column, with each row's conditioning values repeated `times` times in a row.
    /// It is for continuous variables.
    member _.Repeated(column: int, times: int) : Pass =
        let wide = Pass(plan, rows * times)

        for slot in Array.collect Plan.reads plan.Columns[column].Steps do
            Strip.scoped (fun () -> wide.Values.Write(slot, Prob.moved (Strip.repeatEach times) (values.Read slot)))

        wide
