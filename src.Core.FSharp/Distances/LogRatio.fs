namespace VineFunctional.Core

/// Weighted sums of ln (f / g) over points from f.
[<NoEquality; NoComparison>]
type internal RatioSums = {
    Weight: float
    Total: float
    Squares: float
    /// What the pairs of each tree add to `Total`.
    ByTree: float[]
    /// What the pairs of each variable's column add to it.
    ByVariable: float[]
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal RatioSums =
    /// The sums of these log ratios, without parts.
    let ofRatios (rows: int) (weights: Lanes) (ratios: Lanes) : RatioSums = {
        Weight = Strip.sum rows weights
        Total = Strip.sum rows (weights * ratios)
        Squares = Strip.sum rows (weights * ratios * ratios)
        ByTree = [||]
        ByVariable = [||]
    }

    let add (a: RatioSums) (b: RatioSums) : RatioSums = {
        Weight = a.Weight + b.Weight
        Total = a.Total + b.Total
        Squares = a.Squares + b.Squares
        ByTree = Array.map2 (+) a.ByTree b.ByTree
        ByVariable = Array.map2 (+) a.ByVariable b.ByVariable
    }

    /// For each of several sets of points, the sums over those from `first` on. `strip set start count` gives a strip's.
    let over
        (execution: Execution)
        (sets: int)
        (first: int)
        (points: int)
        (strip: int -> int -> int -> RatioSums)
        : RatioSums[] =
        // A bounded number of tasks bounds the memory that their results take.
        let stripsInTask = (Strip.count points + 63) / 64
        let tasks = (Strip.count points + stripsInTask - 1) / stripsInTask

        Execution.map execution (sets * tasks) (fun task ->
            let from = task % tasks * stripsInTask * Strip.Rows

            seq { from .. Strip.Rows .. min points (from + stripsInTask * Strip.Rows) - 1 }
            |> Seq.map (fun start ->
                execution.Cancellation.ThrowIfCancellationRequested()
                Strip.scoped (fun () -> strip (task / tasks) (first + start) (min Strip.Rows (points - start))))
            |> Seq.reduce add)
        |> Array.chunkBySize tasks
        |> Array.map (Array.reduce add)

/// The log density ratio of two vines on aligned variables, pair by pair. Their structures may differ.
[<Sealed>]
type internal LogRatio(f: Vine, g: Vine) =
    let d = f.Dimension
    let trees = max f.Structure.TreeCount g.Structure.TreeCount

    /// The plan with each pair as a column of its own, and for each true column the places of its pieces.
    let stepwise (vine: Vine) : Plan * int[][] =
        let split (column: ColumnPlan) : ColumnPlan[] =
            if Array.isEmpty column.Steps then
                [| column |]
            else
                column.Steps
                |> Array.map (fun step -> { Input = step.Own; Output = step.OwnAfter; Steps = [| step |] })

        let pieces = Array.map split vine.Plan.Columns

        let places, _ =
            (0, pieces) ||> Array.mapFold (fun next own -> Array.init own.Length ((+) next), next + own.Length)

        { vine.Plan with Columns = Array.concat pieces }, places

    let (referencePlan, referencePlaces), (otherPlan, otherPlaces) = stepwise f, stepwise g

    member _.Dimension: int = d

    /// The sums over a strip of points, given by the normal scores of f's Rosenblatt transform in each column.
    member _.Over(rows: int, scores: Lanes[], weights: Lanes) : RatioSums =
        let wanted = Wanted.Handover ||| Wanted.Density
        let reference, other = Pass(referencePlan, rows), Pass(otherPlan, rows)
        let draws = Array.zeroCreate<Prob> d
        let byTree, byVariable = Array.zeroCreate<float> trees, Array.zeroCreate<float> d

        let booking (pass: Pass) (plan: Plan) (sign: float) : int -> int -> unit =
            let booked = ref 0.0

            fun variable place ->
                for step in plan.Columns[place].Steps do
                    let total = Strip.scoped (fun () -> Strip.sum rows (weights * pass.LogDensity))
                    byTree[step.Tree] <- byTree[step.Tree] + sign * (total - booked.Value)
                    byVariable[variable] <- byVariable[variable] + sign * (total - booked.Value)
                    booked.Value <- total

        let bookReference, bookOther = booking reference referencePlan 1.0, booking other otherPlan -1.0

        for column in d - 1 .. -1 .. 0 do
            let variable = f.Structure.Order[column]
            let mutable u = Prob.ofNormal scores[column]

            for place in Array.rev referencePlaces[column] do
                u <- reference.Inverse(place, u, wanted)
                bookReference variable place

            draws[variable] <- Prob.moved (Strip.variable rows) u

        for column in d - 1 .. -1 .. 0 do
            let variable = g.Structure.Order[column]
            let mutable u = draws[variable]

            for place in otherPlaces[column] do
                u <- other.Forward(place, u, wanted)
                bookOther variable place

        {
            RatioSums.ofRatios rows weights (reference.LogDensity - other.LogDensity) with
                ByTree = byTree
                ByVariable = byVariable
        }
