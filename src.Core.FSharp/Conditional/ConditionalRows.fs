/// Conditions a mixture on each row of some columns, with its gaps and censored values. Rows with the same ones share their routes,
/// and run together on vector lanes where those leave nothing to integrate.
module internal VineFunctional.Core.ConditionalRows

open System

/// A pattern of gaps with at least this many rows gets all threads to itself.
[<Literal>]
let private ManyRows = 32

/// Calls `work execution routes rows` for the rows of each pattern. The error is that of the first row that has one.
let private byPattern
    (execution: Execution)
    (mixture: Mixture)
    (columns: LogitColumn[])
    (wanted: Fact[] -> int[])
    (rows: int[])
    (work: Execution -> Route[] -> int[] -> (int * VineError)[])
    : Result<unit, VineError> =
    let planners = mixture.Vines |> Array.map Route.planner
    let gappy = columns |> Array.filter _.HasGaps

    let patternOf (row: int) : string =
        let letterOf (fact: Fact) : char =
            if fact.IsValue then '.'
            elif fact.IsRange then '<'
            else '?'

        String(Array.map letterOf (Fact.ofRow gappy row))

    let large, small =
        if gappy.Length = 0 && rows.Length > 0 then
            [| rows |]
        else
            Array.groupBy patternOf rows |> Array.map snd
        |> Array.partition (fun pattern -> pattern.Length >= ManyRows)

    let run (part: Execution) (pattern: int[]) : (int * VineError)[] =
        let facts = Fact.ofRow columns pattern[0]
        work part (planners |> Array.map (fun plan -> plan (fun _ -> 0.0) facts (wanted facts))) pattern

    let reached = large |> Array.scan (fun share pattern -> share + float pattern.Length / float rows.Length) 0.0

    let failures =
        Array.append
            (large |> Array.mapi (fun index -> run (Execution.part reached[index] reached[index + 1] execution)))
            (Execution.map
                (Execution.part (Array.last reached) 1.0 execution)
                small.Length
                (Array.get small >> run (Execution.serial execution)))
        |> Array.concat

    match Array.sortBy fst failures |> Array.tryHead with
    | Some(row, error) -> within $"row {row + 1}" (Error error)
    | None -> Ok()

/// Calls `work facts cellOf rows` for strips of a pattern's rows.
let private inStrips
    (execution: Execution)
    (columns: LogitColumn[])
    (pattern: int[])
    (work: Fact[] -> (int -> Cell) -> int[] -> unit)
    : (int * VineError)[] =
    Strip.iterParallel execution pattern.Length (fun start count ->
        let rows = Array.sub pattern start count
        let gather (logits: float[]) : Prob = Prob.ofLogit (MixtureDraws.gather logits rows)

        let cellOf (variable: int) : Cell = {
            Upper = gather columns[variable].Logits
            Lower = Option.map gather columns[variable].Lower
        }

        work (Fact.ofRow columns rows[0]) cellOf rows)

    [||]

/// Calls `take row conditioned` for each of a pattern's rows. Rows that are the same are conditioned once.
let private oneByOne
    (precision: Precision)
    (mixture: Mixture)
    (columns: LogitColumn[])
    (isWanted: bool)
    (take: int -> Conditioned -> unit)
    (execution: Execution)
    (routes: Route[])
    (pattern: int[])
    : (int * VineError)[] =
    let alike = pattern |> Array.groupBy (Fact.ofRow columns)

    Execution.map execution alike.Length (fun place ->
        let facts, rows = alike[place]

        Conditioned.solve
            (Execution.serial execution)
            precision
            (Fact.stream facts)
            mixture.Weights
            routes
            facts
            isWanted
        |> Result.bind (if isWanted then Conditioned.possible else Ok)
        |> function
            | Ok found ->
                rows |> Array.iter (fun row -> take row found)
                None
            | Error error -> Some(rows[0], error))
    |> Array.choose id

/// Whether a pattern's rows can run together. The ends of an interval differ from row to row, as a route's facts cannot.
let private isDirect (columns: LogitColumn[]) (pattern: int[]) (routes: Route[]) : bool =
    routes |> Array.forall (fun route -> route.Groups.Length = 0)
    && not (Fact.ofRow columns pattern[0] |> Array.exists _.IsRange)

/// Calls `take row conditioned` for each of these rows, from several threads. `wanted` says which variables' distributions
/// will be asked for.
let iter
    (execution: Execution)
    (precision: Precision)
    (mixture: Mixture)
    (columns: LogitColumn[])
    (wanted: Fact[] -> int[])
    (rows: int[])
    (take: int -> Conditioned -> unit)
    : Result<unit, VineError> =
    byPattern execution mixture columns wanted rows (oneByOne precision mixture columns true take)

let private ofEachRow (execution: Execution) (mixture: Mixture) (columns: LogitColumn[]) : Result<RowLogs, VineError> =
    let found = { Values = Array.zeroCreate columns[0].Rows; Errors = Array.zeroCreate columns[0].Rows }

    let hasMasses = columns |> Array.exists (fun own -> own.Lower |> Option.exists (Array.exists2 (=) own.Logits))

    // A grid's estimate of its own error can vanish by chance.
    let take (row: int) (given: Conditioned) : unit =
        found.Values[row] <- given.LogEvidence.Value
        found.Errors[row] <- max 1e-6 given.LogEvidence.Error

    byPattern execution mixture columns (fun _ -> [||]) (Array.init columns[0].Rows id) (fun part routes pattern ->
        if isDirect columns pattern routes then
            inStrips part columns pattern (fun facts cellOf rows ->
                let ofVine (index: int) : float[] =
                    let vine, route = mixture.Vines[index], routes[index]

                    // Pair by pair, the continuous values beside a point mass keep their quicker formulas.
                    if hasMasses && Array.forall (fun (fact: Fact) -> fact.IsValue) facts && vine.IsSimplified then
                        Stepwise.ofBlock vine (columns |> Array.map _.Map(fun all -> Array.map (Array.get all) rows))
                    else
                        Strip.scoped (fun () ->
                            Route.weigh route facts cellOf route.Direct rows.Length (fun _ _ -> None)
                            |> Strip.toArray)

                MixtureDraws.logSum mixture.Weights ofVine
                |> Array.iteri (fun place value -> found.Values[rows[place]] <- value))
        else
            oneByOne Precision.row mixture columns false take part routes pattern)
    |> Result.map (fun () ->
        let widths = columns |> Array.filter _.Intervals.IsSome |> Array.map Fact.logWidths
        { found with Values = Array.fold (Array.map2 (-)) found.Values widths })

/// The log density of what each row has, with its gaps integrated out. A censored value counts as a discrete one does,
/// by its probability given the others over that under its margin.
let logDensities (execution: Execution) (mixture: Mixture) (columns: LogitColumn[]) : Result<RowLogs, VineError> =
    if columns |> Array.exists (fun own -> own.Lower.IsNone || own.HasGaps) then
        ofEachRow execution mixture columns
    else
        // Rows of discrete values repeat.
        let isSame (a: int) (b: int) : bool =
            columns
            |> Array.forall (fun own -> own.Logits[a] = own.Logits[b] && own.Lower.Value[a] = own.Lower.Value[b])

        let hashOf (row: int) : int = columns |> Array.fold (fun sum own -> HashCode.Combine(sum, own.Logits[row])) 0

        let known, firsts =
            Collections.Generic.Dictionary<int, int>(HashIdentity.FromFunctions hashOf isSame), ResizeArray<int>()

        let places =
            Array.init columns[0].Rows (fun row ->
                if known.TryAdd(row, firsts.Count) then
                    firsts.Add row
                    firsts.Count - 1
                else
                    known[row])

        let pick (rows: int[]) (all: float[]) : float[] = rows |> Array.map (fun row -> all[row])

        ofEachRow execution mixture (columns |> Array.map _.Map(pick (firsts.ToArray())))
        |> Result.map (fun found -> { Values = pick places found.Values; Errors = pick places found.Errors })

/// What of the routes bears on a response. Only a mixture needs the evidence, to weigh its vines.
let private toward (response: int) (routes: Route[]) : Route[] =
    if routes.Length = 1 then Array.map (Route.toward [| response |]) routes else routes

/// For each level, the logit of the response's quantile in each row. Its own column is all gaps. The levels are those of a
/// grid, and then the `judged` ones, which set the precision. A `shortcut` has fewer levels, and a way from their logits to the
/// grid's, which marks the rows that it does not suit.
let quantiles
    (execution: Execution)
    (mixture: Mixture)
    (columns: LogitColumn[])
    (response: int)
    (grid: float[], judged: float[])
    (shortcut: (float[] * (float[][] -> float[][] * bool[])) option)
    : Result<float[][], VineError> =
    let levels = Array.append grid judged
    let found = levels |> Array.map (fun _ -> Array.zeroCreate columns[0].Rows)
    let precision = Precision.forLevels (Array.append [| 0.1 |] judged) Precision.row

    byPattern
        execution
        mixture
        columns
        (fun _ -> [| response |])
        (Array.init columns[0].Rows id)
        (fun part routes pattern ->
            let needed = toward response routes

            if needed.Length = 1 && isDirect columns pattern needed then
                let isLeft = Array.create columns[0].Rows true

                let fill
                    (share: Execution)
                    (chosen: int[])
                    (work: int[] -> (float[] -> float[][]) -> float[][])
                    : (int * VineError)[] =
                    inStrips share columns chosen (fun facts cellOf rows ->
                        work
                            rows
                            (Array.map (constant >> Prob.ofUniform)
                             >> Conditioned.directQuantiles needed[0] facts cellOf rows.Length response)
                        |> Array.iteri (fun level ->
                            Array.iteri (fun place logit -> found[level][rows[place]] <- logit)))

                for few, refined in Option.toList shortcut do
                    fill part pattern (fun rows at ->
                        let known = at (Array.append few judged)
                        let smooth, isRough = refined known[.. few.Length - 1]
                        Array.iter2 (Array.set isLeft) rows isRough
                        Array.append smooth known[few.Length ..])
                    |> ignore

                fill
                    (if shortcut.IsSome then Execution.silent part else part)
                    (Array.filter (Array.get isLeft) pattern)
                    (fun _ at -> at levels)
            else
                let take (row: int) (given: Conditioned) : unit =
                    Conditioned.quantiles given response levels
                    |> Array.iteri (fun level logit -> found[level][row] <- logit)

                oneByOne precision mixture columns true take part needed pattern)
    |> Result.map (fun () -> found)

/// For each value of a discrete response, its probability in each row. The response's own column is all gaps.
let chances
    (execution: Execution)
    (mixture: Mixture)
    (columns: LogitColumn[])
    (response: int)
    (atoms: Atoms)
    : Result<float[][], VineError> =
    let count, all = atoms.Highs.Length, Array.init columns[0].Rows id
    let bounds = Array.append [| -infinity |] (Array.map Fact.logit atoms.Highs)
    let found = Array.init count (fun _ -> Array.zeroCreate all.Length)

    let store (row: int) (logs: float[]) : unit =
        Posterior.ofLogLikelihoods (Array.map2 (-) atoms.Highs atoms.Lows) logs
        |> Array.iteri (fun value chance -> found[value][row] <- chance)

    let planners = mixture.Vines |> Array.map Route.planner

    byPattern execution mixture columns (fun _ -> [| response |]) all (fun part routes pattern ->
        let withValue (value: int) : Fact = Fact.Value(bounds[value], bounds[value + 1])
        let facts = Fact.ofRow columns pattern[0] |> Array.updateAt response (withValue 0)
        let whole = planners |> Array.map (fun plan -> plan (fun _ -> 0.0) facts [||])

        // Where a value of the response leaves nothing to integrate, the rows run together for each value.
        if pattern.Length > count && isDirect columns pattern whole then
            inStrips part columns pattern (fun _ cellOf rows ->
                let ofValue (value: int) (route: Route) : float[] =
                    Strip.scoped (fun () ->
                        let cells (variable: int) : Cell =
                            if variable = response then Fact.cell (withValue value) else cellOf variable

                        Strip.toArray (Route.weigh route facts cells route.Direct rows.Length (fun _ _ -> None)))

                Array.init count (fun value -> MixtureDraws.logSum mixture.Weights (Array.get whole >> ofValue value))
                |> Array.transpose
                |> Array.iter2 store rows)
        else
            let take (row: int) (given: Conditioned) : unit =
                let marginal = Conditioned.marginal given response
                let levels = [| 0.0; yield! Array.map (Marginal.level marginal) bounds[1 .. count - 1]; 1.0 |]

                for value in 0 .. count - 1 do
                    found[value][row] <- max 0.0 (levels[value + 1] - levels[value])

            let needed = toward response routes
            oneByOne (Precision.forLevels [| 0.1 |] Precision.row) mixture columns true take part needed pattern)
    |> Result.map (fun () -> found)
