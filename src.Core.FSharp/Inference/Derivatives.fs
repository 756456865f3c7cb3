namespace VineFunctional.Core

/// Derivatives of a simplified vine's log-likelihood on complete rows of continuous variables. The parameters are those
/// of each pair, in the order of `Vine.edges`; a tll pair has none. Each pair is differenced alone, to second order, and
/// the chain rule joins them from the last tree back, so all the first derivatives cost about ten likelihoods.
[<RequireQualifiedAccess>]
module Derivatives =
    /// A parameter's two nearest values, as pairs with their distances from it.
    [<NoEquality; NoComparison>]
    type private Stencil = { Near: PairCopula; NearBy: float; Far: PairCopula; FarBy: float }

    [<NoEquality; NoComparison>]
    type private Edge = { Pair: PairCopula; Stencils: Stencil[] }

    /// One value on each side, or both on the inner side at the edge of the domain. `size` is the distance on the scale
    /// on which a fit searches.
    let private stencilOf (size: float) (pair: PairCopula) (index: int) : Stencil =
        let definition, value = Family.definition pair.Family, pair.Parameters[index]
        let axis, allows = (definition.Searches infinity 0.0).Head.Axes[index], definition.Parameters[index].Allows
        let scaled = abs (axis.OfCoordinate(axis.ToCoordinate value - size) - value)
        // A logarithmic scale would shrink the step near 0 until rounding took over, and that of nu would stretch it.
        let step = if abs value < 0.1 then max scaled (0.1 * size) else min scaled (100.0 * size * abs value)

        let near, far =
            if not (allows (value - step)) then value + step, value + 2.0 * step
            elif not (allows (value + step)) then value - step, value - 2.0 * step
            else value + step, value - step

        let at (own: float) : PairCopula =
            PairCopula(pair.Family, Array.updateAt index own pair.Parameters, pair.Rotation)

        { Near = at near; NearBy = near - value; Far = at far; FarBy = far - value }

    /// The weights of the rises at the near and the far value in the slope of the parabola through all three.
    let private weightsOf (stencil: Stencil) : float * float =
        let a, b = stencil.NearBy, stencil.FarBy
        b / (a * (b - a)), -a / (b * (b - a))

    let private edgeOf (size: float) (pair: PairCopula) : Edge = {
        Pair = pair
        Stencils = Array.init (if pair.Family.IsTll then 0 else pair.Parameters.Length) (stencilOf size pair)
    }

    [<Literal>]
    let private Step = 1e-5

    /// For a strip of rows, each parameter's derivatives. `logits` is by the structure's column.
    let private ofStrip (structure: Structure) (edges: Edge[][]) (logits: float[][]) : float[][] =
        let rows = logits[0].Length
        let toRows (lanes: Lanes) : float[] = Strip.toArray (Strip.variable rows lanes)
        let probOf (values: float[]) : Prob = Prob.ofLogit (Strip.ofArray values)

        // A tree hands on two values for each column: of the column's own variable at 2 c, and of its partner after it.
        let partnerOf (tree: int) (column: int) : int =
            let source = structure.Sources[tree][column]
            2 * source + (if structure.Order[source] = structure.Partners[tree][column] then 0 else 1)

        let forward (inputs: float[][]) (tree: int) : float[][] =
            Array.indexed edges[tree]
            |> Array.collect (fun (column, edge) ->
                Strip.scoped (fun () ->
                    let u, v = probOf inputs[2 * column], probOf inputs[partnerOf tree column]
                    [| toRows (edge.Pair.SwappedFormulas().H v u).Logit; toRows (edge.Pair.Formulas().H u v).Logit |]))

        let inputs = Array.scan forward (Array.collect (Array.create 2) logits) [| 0 .. edges.Length - 2 |]

        // `later` has the derivatives of the later trees in what this one hands on, if they read it.
        let backward (tree: int) (later: float[] option[]) : float[][] * float[] option[] =
            let earlier = Array.create inputs[tree].Length None

            let ofEdge (column: int, edge: Edge) : float[][] =
                let total (pair: PairCopula) (u: Prob) (v: Prob) : Lanes =
                    let through (place: int) (h: unit -> Prob) (sum: Lanes) : Lanes =
                        later[place] |> Option.fold (fun _ slope -> fma (Strip.ofArray slope) (h ()).Logit sum) sum

                    pair.Formulas().LogDensity u v
                    |> through (2 * column) (fun () -> pair.SwappedFormulas().H v u)
                    |> through (2 * column + 1) (fun () -> pair.Formulas().H u v)

                let add (place: int) (at: float -> Lanes) : unit =
                    let slope = (at Step - at -Step) * (0.5 / Step)

                    earlier[place] <-
                        Some(toRows (earlier[place] |> Option.fold (fun _ sum -> slope + Strip.ofArray sum) slope))

                Strip.scoped (fun () ->
                    let u, v = probOf (inputs[tree][2 * column]), probOf (inputs[tree][partnerOf tree column])

                    if tree > 0 then
                        add (2 * column) (fun by -> total edge.Pair (Prob.ofLogit (u.Logit + by)) v)
                        add (partnerOf tree column) (fun by -> total edge.Pair u (Prob.ofLogit (v.Logit + by)))

                    let here = total edge.Pair u v

                    edge.Stencils
                    |> Array.map (fun stencil ->
                        let near, far = weightsOf stencil
                        toRows (near * (total stencil.Near u v - here) + far * (total stencil.Far u v - here))))

            Array.collect ofEdge (Array.indexed edges[tree]), earlier

        Array.mapFoldBack backward [| 0 .. edges.Length - 1 |] (Array.create (2 * logits.Length) None)
        |> fst
        |> Array.concat

    /// `reduce start derivatives` for each strip of the data, whose columns are in the order of the vine's variables.
    let private byStrip
        (execution: Execution)
        (vine: Vine)
        (edges: Edge[][])
        (data: CopulaData)
        (reduce: int -> float[][] -> 'T)
        : 'T[] =
        Strip.map execution data.Rows (fun start count ->
            vine.Structure.Order
            |> Array.map (fun variable ->
                Strip.toArray (Prob.ofUniform (Strip.load data.Columns[variable] start count)).Logit)
            |> ofStrip vine.Structure edges
            |> reduce start)

    let private gradientOf (execution: Execution) (vine: Vine) (edges: Edge[][]) (data: CopulaData) : float[] =
        byStrip execution vine edges data (fun start ->
            Array.map (fun rows ->
                data.GivenWeights
                |> Option.fold (fun _ weights -> Array.mapi (fun row x -> weights[start + row] * x) rows) rows
                |> Array.sum))
        |> Array.reduce (Array.map2 (+))

    let private prepared (vine: Vine) (data: CopulaData) : Result<Edge[][] * CopulaData, VineError> =
        let hasNone (isOdd: PairCopula -> bool) : bool = not (Array.exists (Array.exists isOdd) vine.Pairs)

        result {
            do!
                require
                    (hasNone (fun pair -> pair.Variation.IsSome || pair.Family.IsHurdle))
                    ErrorKind.Mismatch
                    (fun () -> "derivatives need a simplified vine without hurdle pairs")

            let! chosen = Evaluation.columnsFor vine data
            return Array.map (Array.map (edgeOf Step)) vine.Pairs, chosen
        }

    /// For each parameter, the derivative of each row's log density.
    let scores (execution: Execution) (vine: Vine) (data: CopulaData) : Result<float[][], VineError> =
        prepared vine data
        |> Result.map (fun (edges, chosen) ->
            byStrip execution vine edges chosen (fun _ rows -> rows)
            |> Array.transpose
            |> Array.map Array.concat)

    /// The derivative of the log-likelihood in each parameter: the sum of the rows' scores, times their weights.
    let gradient (execution: Execution) (vine: Vine) (data: CopulaData) : Result<float[], VineError> =
        prepared vine data |> Result.map (fun (edges, chosen) -> gradientOf execution vine edges chosen)

    /// The second derivatives of the log-likelihood, from differences of the gradient.
    let hessian (execution: Execution) (vine: Vine) (data: CopulaData) : Result<float[][], VineError> =
        prepared vine data
        |> Result.map (fun (edges, chosen) ->
            let here = gradientOf (Execution.silent execution) vine edges chosen

            let wide = [|
                for tree, pairs in Array.indexed vine.Pairs do
                    for column, pair in Array.indexed pairs do
                        for stencil in (edgeOf (30.0 * Step) pair).Stencils -> tree, column, stencil
            |]

            let lines =
                Execution.map execution wide.Length (fun index ->
                    let tree, column, stencil = wide[index]
                    let near, far = weightsOf stencil

                    let at (pair: PairCopula) : float[] =
                        let moved = Array.updateAt tree (Array.updateAt column (edgeOf Step pair) edges[tree]) edges
                        gradientOf (Execution.serial execution) vine moved chosen

                    Array.map3
                        (fun a b own -> near * (a - own) + far * (b - own))
                        (at stencil.Near)
                        (at stencil.Far)
                        here)

            lines |> Array.mapi (fun a -> Array.mapi (fun b entry -> 0.5 * (entry + lines[b][a]))))
