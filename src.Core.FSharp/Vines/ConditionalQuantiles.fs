namespace VineFunctional.Core

/// Quantiles of one variable given all the others, on the copula scale.
[<RequireQualifiedAccess>]
module ConditionalQuantiles =
    /// Runs the columns from the right down to `stop`, on the values `valueOf variable`.
    let private passOver (vine: Vine) (valueOf: int -> Prob) (rows: int) (wanted: Wanted) (stop: int) : Pass =
        let pass = Pass(vine.Plan, rows, true)

        for column in vine.Dimension - 1 .. -1 .. stop do
            Strip.scoped (fun () -> pass.Forward(column, valueOf vine.Structure.Order[column], wanted) |> ignore)

        pass

    [<Literal>]
    let private Points = 768

    /// The vine's log density in a row, at these normal scores of the response.
    let private along (vine: Vine) (response: int) (row: int -> float) (scores: float[]) : float[] =
        Strip.scoped (fun () ->
            let z = Strip.ofArray scores

            let valueOf (variable: int) : Prob =
                if variable = response then Prob.ofNormal z else Prob.ofUniform (constant (row variable))

            Strip.toArray (passOver vine valueOf scores.Length (Wanted.Handover ||| Wanted.Density) 0).LogDensity)

    let private uniformsAt (scores: float[]) : float[] =
        Strip.scoped (fun () -> Strip.toArray (Prob.ofNormal (Strip.ofArray scores)).Value)

    /// The same for a row with discrete covariates, by the likelihood of the fit.
    let private alongMixed
        (execution: Execution)
        (mixture: Mixture)
        (response: int)
        (others: CopulaData)
        (row: int)
        (scores: float[])
        : float[] =
        let repeated (column: float[]) : float[] = Array.create Points column[row]
        let columns = Array.map repeated others.Columns |> Array.insertAt response (uniformsAt scores)
        let limits = Array.map (Option.map repeated) others.GivenLimits |> Array.insertAt response None

        CopulaData(None, columns, limits, None)
        |> Mixture.logDensities (Execution.serial execution) mixture
        |> certain

    /// Quantiles from the density along the response's normal score, on a grid that closes in on its mass from ±reach.
    let private byIntegration (levels: float[]) (reach: float) (logDensities: float[] -> float[]) : float[] =
        let rec within (low: float) (high: float) (roundsLeft: int) : float[] =
            let step = (high - low) / float (Points - 1)
            let scores = Array.init Points (fun index -> low + step * float index)
            let logs = Array.map2 (fun z x -> x - 0.5 * z * z) scores (logDensities scores)
            let peak = Array.max logs
            let first = max 0 (Array.findIndex (fun x -> x > peak - 24.0) logs - 1)
            let last = min (Points - 1) (Array.findIndexBack (fun x -> x > peak - 24.0) logs + 1)

            if 2 * (last - first) < Points && roundsLeft > 0 then
                within (low + step * float first) (low + step * float last) (roundsLeft - 1)
            else
                let heights = logs |> Array.map (fun x -> exp (x - peak))
                let sums = Array.pairwise heights |> Array.scan (fun total (a, b) -> total + 0.5 * (a + b)) 0.0

                levels
                |> Array.map (fun level ->
                    let target = level * Array.last sums
                    let cell = Array.findIndex (fun total -> total >= target) sums - 1
                    // The density is a straight line within a cell.
                    let rest, a, b = target - sums[cell], heights[cell], heights[cell + 1]
                    low + step * (float cell + 2.0 * rest / (a + sqrt (max 0.0 (a * a + 2.0 * (b - a) * rest)))))

        uniformsAt (within -reach reach 8)

    /// Quantiles of a response with atoms. The scale is cut at their ends, and by a grid elsewhere; each piece has the
    /// density at its middle, which for an atom is exact.
    let private byPieces (levels: float[]) (atoms: Atoms) (logDensities: float[] -> float[]) : float[] =
        let cuts =
            uniformsAt (Array.init Points (fun index -> 14.0 * (float index / float (Points - 1) - 0.5)))
            |> Array.collect (fun u -> let low, high = Atoms.around atoms u in [| low; high |])
            |> Array.append [| 0.0; 1.0 |]
            |> Array.distinct
            |> Array.sort

        let widths = Array.pairwise cuts |> Array.map (fun (low, high) -> high - low)

        let middles =
            Strip.scoped (fun () ->
                Strip.toArray
                    (Prob.ofUniform (Strip.init widths.Length (fun piece -> cuts[piece] + 0.5 * widths[piece]))).Normal)

        let chances = Posterior.ofLogLikelihoods widths (logDensities middles)
        let before = Array.scan (+) 0.0 chances

        (levels, MixtureDraws.pick chances levels)
        ||> Array.map2 (fun level piece ->
            cuts[piece]
            + widths[piece] * System.Math.Clamp((level - before[piece]) / chances[piece], 1e-3, 0.999))

    /// `others` has the values of every variable but the response. The result has one array for each level.
    let internal ofColumns
        (execution: Execution)
        (response: int)
        (levels: float[])
        (mixture: Mixture)
        (rows: int)
        (others: CopulaData)
        : float[][] =
        let columns (variable: int) : float[] = others.Columns[if variable < response then variable else variable - 1]
        let vine = mixture.First
        let turned = Vine.endingWith (List.except [ response ] [ 0 .. vine.Dimension - 1 ]) vine

        if others.HasDiscrete then
            // The mixed likelihood takes plain uniforms, which hold normal scores up to 8.
            Execution.map execution rows (alongMixed execution mixture response others >> byIntegration levels 8.0)
            |> Array.transpose
        elif mixture.Vines.Length = 1 && turned.Structure.Order[0] = response then
            let found = levels |> Array.map (fun _ -> Array.zeroCreate<float> rows)

            Strip.iterParallel execution rows (fun start count ->
                let pass =
                    passOver
                        turned
                        (fun variable -> Prob.ofUniform (Strip.load (columns variable) start count))
                        count
                        Wanted.Handover
                        1

                for level, target in Array.zip levels found do
                    pass.Inverse(0, Prob.ofUniform (constant level), Wanted.Nothing).Value
                    |> Strip.store target start count)

            found
        else
            let quantilesOf =
                match Array.tryItem response vine.Atoms with
                | Some(Some atoms) -> byPieces levels atoms
                | _ -> byIntegration levels 38.0

            Execution.map execution rows (fun row ->
                quantilesOf (fun scores ->
                    Mixture.logSum mixture.Weights (fun index ->
                        along mixture.Vines[index] response (fun variable -> (columns variable)[row]) scores)))
            |> Array.transpose

    let internal checkLevels (levels: float[]) : Result<unit, VineError> =
        requireNone ErrorKind.InvalidOption [
            if levels.Length = 0 then
                "the list of quantiles is empty"
            for level in levels do
                if not (level > 0.0 && level < 1.0) then
                    $"a quantile's level must be strictly between 0 and 1, not {show level}"
        ]

    /// The data's columns for every variable but the response, in the vine's order.
    let internal covariatesIn (response: int) (vine: Vine) (data: CopulaData) : Result<CopulaData, VineError> =
        result {
            do!
                require (response >= 0 && response < vine.Dimension) ErrorKind.InvalidOption (fun () ->
                    $"there is no variable {response} to predict")

            if vine.Dimension = 1 || (data.Dimension = vine.Dimension && not (vine.HasNames && data.HasNames)) then
                return
                    CopulaData(
                        Option.map (Array.removeAt response) vine.GivenNames,
                        (if vine.Dimension = 1 then [||] else Array.removeAt response data.Columns),
                        (if vine.Dimension = 1 then [||] else Array.removeAt response data.GivenLimits),
                        None
                    )
            else
                let names = Option.map (Array.removeAt response) vine.GivenNames
                let! places = Names.locate "the data" (vine.Dimension - 1, names) (data.Dimension, data.GivenNames)

                return
                    CopulaData(
                        names,
                        Array.map (Array.get data.Columns) places,
                        Array.map (Array.get data.GivenLimits) places,
                        None
                    )
        }

    /// For each level, the response's quantile in each row. The data need not have the response. It is exact for a
    /// response that could be first on the diagonal with continuous covariates, and good to about 1e-4 of its spread
    /// otherwise. `response` counts from 0, and the quantiles are on the copula scale. A gap, or a level that is not
    /// strictly between 0 and 1, is refused.
    let predict
        (execution: Execution)
        (response: int)
        (levels: float seq)
        (vine: Vine)
        (data: CopulaData)
        : Result<float[][], VineError> =
        let listed = Seq.toArray levels

        result {
            do! checkLevels listed
            let! others = covariatesIn response vine data
            do! CopulaData.checkNoGaps others
            return ofColumns execution response listed (Mixture.ofVine vine) data.Rows others
        }
