namespace VineFunctional.Core

open System.Collections

/// A copula taken one variable at a time, each given those before it, over a strip of rows. It lives in the scope that
/// creates it. A result is valid until the next call.
type internal Walk =
    /// The sum over the observations that count. Each adds its conditional density or probability over its marginal one.
    abstract LogDensity: Lanes

    abstract Observe: variable: int * cell: Cell * counts: bool -> unit

    /// Passes over a variable on which nothing that is asked for depends.
    abstract Skip: variable: int -> unit

    /// The variable's conditional probability of being at most a bound.
    abstract Level: variable: int * bound: Prob -> Prob

    /// Its conditional quantile, on which later variables are conditioned if it `handsOn`.
    abstract Quantile: variable: int * level: Prob * handsOn: bool -> Prob

/// A copula as a product of conditional distributions.
[<NoEquality; NoComparison>]
type internal Factorisation = {
    /// Every variable, in the order of a walk.
    Order: int[]
    /// By variable, the earlier ones that its distribution depends on. A walk may pass over any others.
    Parents: int[][]
    /// Starts a walk over this many rows.
    Start: int -> Walk
    /// The cost of one row, in pairs.
    Cost: float
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Factorisation =
    let private parentsIn (vine: Vine) : int[][] =
        let d = vine.Dimension
        let sources, parents = Array.zeroCreate<BitArray> vine.Plan.SlotCount, Array.create d [||]

        for column in d - 1 .. -1 .. 0 do
            let plan, variable = vine.Plan.Columns[column], vine.Structure.Order[column]
            sources[plan.Input] <- BitArray d
            sources[plan.Input][variable] <- true

            for step in plan.Steps do
                let joined = BitArray sources[step.Own]

                for slot in Plan.reads step do
                    joined.Or sources[slot] |> ignore

                sources[step.OwnAfter] <- joined

                if step.PartnerAfter >= 0 then
                    sources[step.PartnerAfter] <- joined

            let all = sources[plan.Output]
            parents[variable] <- vine.Structure.Order[column + 1 ..] |> Array.filter all.Get

        parents

    /// A variable depends on all before it. The roots and the one just before stand for those, which depend on the rest.
    let private parentsAmongFactors (roots: int) (vine: Vine) : int[][] =
        let order = Array.rev vine.Structure.Order

        Columns.inverse order
        |> Array.map (fun place ->
            if place <= roots then
                order[.. place - 1]
            else
                Array.append order[.. roots - 1] [| order[place - 1] |])

    /// Along the vine's diagonal, from its end.
    let ofVine (vine: Vine) : Factorisation =
        let columnOf = Columns.inverse vine.Structure.Order

        let start (rows: int) : Walk =
            let pass = Pass(vine.QuickPlan, rows, true)

            {
                new Walk with
                    member _.LogDensity = pass.LogDensity

                    member _.Observe(variable, cell, counts) =
                        pass.Observe(
                            columnOf[variable],
                            cell,
                            Wanted.Handover ||| if counts then Wanted.Density else Wanted.Nothing
                        )

                    // Later columns read its slots, though only for results that are not used.
                    member _.Skip(variable) =
                        pass.Observe(columnOf[variable], { Upper = Fact.at 0.0; Lower = None }, Wanted.Handover)

                    member _.Level(variable, bound) = pass.Forward(columnOf[variable], bound, Wanted.Level)

                    member _.Quantile(variable, level, handsOn) =
                        pass.Inverse(columnOf[variable], level, (if handsOn then Wanted.Handover else Wanted.Nothing))
            }

        {
            Order = Array.rev vine.Structure.Order
            Parents =
                match vine.Form with
                | Some form -> parentsAmongFactors form.RootPairs.Length vine
                | None -> parentsIn vine
            Start = start
            Cost = float (vine.QuickPlan.StepCount + vine.Dimension)
        }

    /// The normal scores are `lower` times independent shocks. The shock of a variable that was passed over adds to the
    /// variance of the later ones.
    let private gaussianWalk (placeOf: int[]) (lower: float[][]) (rows: int) : Walk =
        let shocks, isSet = Slots(lower.Length, rows, true), Array.zeroCreate<bool> lower.Length
        let logDensity = Strip.variable rows (constant 0.0)

        let moments (variable: int) : Lanes * float =
            let mutable mean = constant 0.0
            let mutable variance = 0.0

            for place, loading in Array.indexed lower[placeOf[variable]] do
                if isSet[place] then
                    mean <- fma (constant loading) (shocks.Read place).Source mean
                else
                    variance <- variance + loading * loading

            mean, sqrt variance

        let set (variable: int) (shock: Lanes) : unit =
            shocks.Write(placeOf[variable], Prob.ofNormal shock)
            isSet[placeOf[variable]] <- true

        {
            new Walk with
                member _.LogDensity = logDensity

                member _.Observe(variable, cell, counts) =
                    let (mean, deviation), z = moments variable, cell.Upper.Normal
                    let shock = (z - mean) / deviation
                    set variable shock

                    if counts then
                        Strip.assign logDensity (logDensity + 0.5 * (z * z - shock * shock) - log deviation)

                member _.Skip(_) = ()

                member _.Level(variable, bound) =
                    let mean, deviation = moments variable
                    Prob.ofNormal ((bound.Normal - mean) / deviation)

                member _.Quantile(variable, level, handsOn) =
                    let mean, deviation = moments variable

                    if handsOn then
                        set variable level.Normal

                    Prob.ofNormal (mean + deviation * level.Normal)
        }

    /// A Gaussian copula of continuous variables, which can be taken in any order: here the `known` variables first.
    /// None when the matrix is so near to singular that its factor would lose its digits.
    let ofCorrelation (correlation: float[][]) (known: int[]) (others: int[]) : Factorisation option =
        let order = Array.append known others
        let placeOf = Columns.inverse order

        Cholesky.factor order.Length (fun i j -> correlation[order[i]][order[j]])
        |> Option.filter (Array.forall (fun row -> Array.last row > 1e-4))
        |> Option.map (fun lower -> {
            Order = order
            Parents = placeOf |> Array.map (fun place -> Array.truncate place known)
            Start = gaussianWalk placeOf lower
            Cost = float known.Length * (1.0 + float known.Length / 100.0)
        })
