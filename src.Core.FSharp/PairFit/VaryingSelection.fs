/// Fits a pair whose atanh tau is an additive function of its conditioning variables (after Vatter and Nagler 2018).
/// One pilot curve ranks the families and rotations, and only the best gets a curve of its own.
module internal VineFunctional.Core.VaryingSelection

open System

[<NoEquality; NoComparison>]
type private Candidate = { Shape: PairCopula; Negative: Rotation }

let private candidates (options: FitOptions) : Candidate list = [
    for family in FitOptions.candidates options |> List.filter (fun family -> List.contains family Variation.families) do
        let parameters = (ParameterSearch.forFamily infinity family 0.0).Head.Start

        if not (Family.rotates family) then
            { Shape = PairCopula(family, parameters, Rotation.None); Negative = Rotation.None }
        elif options.Rotations then
            for positive in [ Rotation.None; Rotation.By180 ] do
                for negative in [ Rotation.By90; Rotation.By270 ] do
                    { Shape = PairCopula(family, parameters, positive); Negative = negative }
]

let private rowsOf (sample: PairSample) (design: AdditiveModel.Design) (candidate: Candidate) : float[] -> float[] =
    let byTau = Variation.byTau candidate.Shape.Family candidate.Shape.Parameters

    fun predictor ->
        sample.LogDensities(fun start count ->
            let tau = Variation.squash (Strip.load predictor start count)
            Variation.rotated candidate.Shape.Rotation candidate.Negative tau (byTau tau))
        |> Array.mapi (fun row value -> if design.Weights[row] = 0.0 then 0.0 else design.Weights[row] * value)

/// For a t copula, the best nu at this predictor.
let private withBestDegrees
    (sample: PairSample)
    (design: AdditiveModel.Design)
    (predictor: float[])
    (candidate: Candidate)
    : Candidate =
    if candidate.Shape.Family.IsStudent then
        let search = (ParameterSearch.forFamily infinity Family.Student 0.0).Head

        let withParameters (p: float[]) : Candidate = {
            candidate with
                Shape = PairCopula(Family.Student, p, Rotation.None)
        }

        let onlyDegrees = {
            Axes = Array.updateAt 0 (Axis.held 0.0) search.Axes
            Start = candidate.Shape.Parameters
        }

        ParameterSearch.run (fun p -> Array.sum (rowsOf sample design (withParameters p) predictor)) onlyDegrees
        |> fst
        |> withParameters
    else
        candidate

let private best
    (options: FitOptions)
    (tree: int)
    (sample: PairSample)
    (tau: float)
    (design: AdditiveModel.Design)
    (tried: Candidate list)
    : PairFit =
    // Frank's copula has no tail for an outlier to pull on.
    let frank = { Shape = PairCopula(Family.Frank, [| 0.0 |], Rotation.None); Negative = Rotation.None }

    let pilot =
        AdditiveModel.fit design (rowsOf sample design frank) (AdditiveModel.flat design (Math.Atanh(0.99 * tau)))

    let curve = AdditiveModel.predictor design pilot

    let rank (candidate: Candidate) : float =
        let rows = rowsOf sample design candidate
        let shrunk = [ 1.0; 0.8; 0.6 ] |> List.map (fun factor -> Array.sum (rows (Array.map ((*) factor) curve)))

        PairSelection.score options tree sample.Size { Pair = candidate.Shape; LogLikelihood = List.max shrunk }

    let chosen = tried |> List.map (withBestDegrees sample design curve) |> List.minBy rank
    let estimate = AdditiveModel.fit design (rowsOf sample design chosen) pilot
    let predictor = AdditiveModel.predictor design estimate
    let final = withBestDegrees sample design predictor chosen

    let meanTanh = Array.sum (predictor |> Array.mapi (fun row x -> design.Weights[row] * tanh x)) / sample.Size

    let variation = {
        Terms = AdditiveModel.terms design estimate
        Squashed = true
        Positive = final.Shape.Rotation
        Negative = final.Negative
        Degrees = estimate.Degrees
    }

    {
        Pair = NonSimplified.pairOf final.Shape (Variation.LargestTau * meanTanh) variation
        LogLikelihood = Array.sum (rowsOf sample design final predictor)
    }

/// The curve that these columns give a varying pair's family and rotations, whether or not they need one.
let refit
    (execution: Execution)
    (pair: PairCopula)
    (given: AdditiveModel.Covariate list)
    (first: LogitColumn)
    (second: LogitColumn)
    : Variation =
    let known, tau = pair.Variation.Value, Concordance.tauOfColumns first second

    let shape = {
        Shape = PairCopula(pair.Family, pair.Parameters, known.Positive)
        Negative = known.Negative
    }

    Strip.scoped (fun () ->
        (best
            FitOptions.defaults
            0
            (PairSample(execution, first, second))
            tau
            (AdditiveModel.design first.Counts given)
            [ shape ])
            .Pair.Variation.Value)

/// The simplified choice, unless the options allow a varying pair and one beats it by their criterion.
let select
    (execution: Execution)
    (options: FitOptions)
    (tree: int)
    (given: AdditiveModel.Covariate list)
    (first: LogitColumn)
    (second: LogitColumn)
    : PairFit =
    let simplified = PairSelection.select execution options tree first second

    match if options.Simplified || given.IsEmpty then [] else candidates options with
    | [] -> simplified
    | tried ->
        let tau = Concordance.tauOfColumns first second

        let varying =
            Strip.scoped (fun () ->
                best
                    options
                    tree
                    (PairSample(execution, first, second))
                    tau
                    (AdditiveModel.design first.Counts given)
                    tried)

        let score = PairSelection.score options tree first.Size
        // A curve that was shrunk flat is the simplified pair again.
        if varying.Pair.Variation.Value.Degrees > 1.1 && score varying < score simplified then
            varying
        else
            simplified
