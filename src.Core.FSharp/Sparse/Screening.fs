namespace VineFunctional.Core

/// The graphical lasso's components at every penalty, without solving it: two variables are connected exactly when a
/// chain of |covariances| above the penalty joins them (Mazumder and Hastie 2012). That is single linkage, which
/// Sibson's SLINK finds from one row at a time in linear memory.
[<Sealed>]
type internal Linkage(dimension: int) =
    // Below the penalty heights[i], variable i is connected to the later variable next[i].
    let next = Array.init dimension id
    let heights = Array.create dimension -1.0

    /// Takes the variables in order, each with its covariances with those before it, which it overwrites.
    member _.Add(variable: int, row: float[]) : unit =
        for other in 0 .. variable - 1 do
            row[other] <- abs row[other]

        for other in 0 .. variable - 1 do
            let onward, height, offered = next[other], heights[other], row[other]
            let passed = if height <= offered then height else offered

            if passed > row[onward] then
                row[onward] <- passed

            if height <= offered then
                heights[other] <- offered
                next[other] <- variable

        for other in 0 .. variable - 1 do
            if heights[other] <= heights[next[other]] then
                next[other] <- variable

    /// The weights of the heaviest spanning tree.
    member _.Heights: float[] = Array.take (dimension - 1) heights

    /// Each variable's component, named by its last variable.
    member _.Labels(penalty: float) : int[] =
        let labels = Array.init dimension id

        for variable in dimension - 1 .. -1 .. 0 do
            if heights[variable] > penalty then
                labels[variable] <- labels[next[variable]]

        labels

/// Variables that are connected at a penalty, in rising order.
type internal Cluster = { Variables: int[]; Penalty: float }

[<RequireQualifiedAccess>]
module internal Screening =
    [<Literal>]
    let PathLength = 30

    let ofMatrix (covariance: float[][]) : Linkage =
        let linkage = Linkage covariance.Length
        covariance |> Array.iteri (fun variable row -> linkage.Add(variable, Array.copy row))
        linkage

    let ofScores (execution: Execution) (scores: float[][]) : Linkage =
        let linkage = Linkage scores.Length

        for batch in [| 0 .. scores.Length - 1 |] |> Array.chunkBySize Scores.Block |> Array.chunkBySize 16 do
            let rows =
                Execution.map (Execution.silent execution) batch.Length (fun block ->
                    Scores.correlations
                        (Array.map (Array.get scores) batch[block])
                        scores
                        (Array.last batch[block] + 1))

            let variables = Array.concat batch
            Array.iter2 (fun variable row -> linkage.Add(variable, row)) variables (Array.concat rows)
            execution.Progress(pown (float (Array.last variables + 1) / float scores.Length) 2)

        linkage

    /// Equidistant in the logarithm, from the largest |correlation| down to a tenth of it.
    let penalties (linkage: Linkage) : float[] =
        let largest = Array.fold max 0.0 linkage.Heights
        Array.init PathLength (fun step -> largest * 0.1 ** (float step / float (PathLength - 1)))

    let private divide (labels: int[]) (penalty: float) (variables: int[]) : Cluster[] =
        variables
        |> Array.groupBy (Array.get labels)
        |> Array.map (fun (_, members) -> { Variables = members; Penalty = penalty })

    let clusters (linkage: Linkage) (penalty: float) : Cluster[] =
        let labels = linkage.Labels penalty
        divide labels penalty [| 0 .. labels.Length - 1 |]

    /// Each penalty of the path, with the number of its components and the size of the largest.
    let sizes (linkage: Linkage) : struct (float * int * int)[] =
        penalties linkage
        |> Array.map (fun penalty ->
            let found = clusters linkage penalty |> Array.map _.Variables.Length
            struct (penalty, found.Length, Array.max found))

    /// The last step of the path whose components have at most `limit` variables (Mueller and Czado 2017, 4.3).
    let lastWithin (limit: int) (linkage: Linkage) : int =
        sizes linkage |> Array.findIndexBack (fun (struct (_, _, largest)) -> largest <= limit)

    /// The step whose components keep the most dependence for their size, in the manner of modularity: the share of
    /// the spanning tree's squared correlations inside them, less the share of all pairs inside them. Only what
    /// exceeds the largest squared correlation of pure noise, about 4 ln d / n, counts. A tie goes to the later step.
    let mostModular (rows: int) (linkage: Linkage) : int =
        let heights, path = linkage.Heights, penalties linkage
        let d = float (heights.Length + 1)

        let signalAbove (penalty: float) : float =
            heights
            |> Array.sumBy (fun r -> if r > penalty then max 0.0 (r * r - 4.0 * log d / float rows) else 0.0)

        let total = max 1e-300 (signalAbove 0.0)

        let modularity (step: int) : float =
            signalAbove path[step] / total
            - (clusters linkage path[step]
               |> Array.sumBy (fun cluster -> pown (float cluster.Variables.Length / d) 2))

        List.maxBy modularity [ PathLength - 1 .. -1 .. 0 ]

    /// The components at a step. One with more than `limit` variables goes back along the path alone, until it splits.
    let splitAbove (limit: int) (step: int) (linkage: Linkage) : Cluster[] =
        let path = penalties linkage
        let labels = Array.map linkage.Labels path

        let rec at (step: int) (variables: int[]) : Cluster[] =
            divide labels[step] path[step] variables
            |> Array.collect (fun cluster ->
                if cluster.Variables.Length <= limit then
                    [| cluster |]
                else
                    at (step - 1) cluster.Variables)

        at step [| 0 .. labels[0].Length - 1 |]
