/// Fits the pairs of a tree together, by empirical Bayes. Each starts as a t pair whose nu and correlation are drawn
/// towards those of the tree's other pairs, and another family takes its place only by a clear margin. One pair's rows
/// say little about its tails or about a weak correlation, and a tree of noisy estimates predicts new rows badly.
module internal VineFunctional.Core.Shrinkage

open System

/// What the trees so far suggest for the next: a probability for each of `Student.commonDegrees`, and for each of
/// the `spreads` of atanh rho about the tree's mean.
[<NoEquality; NoComparison>]
type Prior = { Tails: float[]; Spreads: float[] }

let private spreads: float[] = [| 0.0; 0.015; 0.03; 0.06; 0.12; 0.25; 0.5; 1.0; 2.0 |]

/// The prior counts as this many pairs beside those of a tree.
[<Literal>]
let private PriorPairs = 2.0

/// The largest nu that a fit gives, as in the peers. A pair with lighter tails is Gaussian.
[<Literal>]
let private LargestDegrees = 50.0

let private evenly (count: int) : float[] = Array.create count (1.0 / float count)

let flat: Prior = { Tails = evenly Student.commonDegrees.Length; Spreads = evenly spreads.Length }

/// What one edge's rows say about its t pair.
[<NoEquality; NoComparison>]
type private Evidence = {
    Tau: float
    /// The log-likelihood at each nu.
    ByDegrees: float[]
    /// The likeliest atanh rho, and its sampling variance.
    Estimate: float
    Variance: float
}

let private dot (a: float[]) (b: float[]) : float = Array.fold2 (fun total x y -> total + x * y) 0.0 a b

/// The mixing probabilities that make these edges likely, by EM steps that stay near the earlier ones.
let private learn (earlier: float[]) (edges: float[][]) : float[] =
    // No value is ruled out for good.
    let anchor = earlier |> Array.map (fun chance -> 0.9 * chance + 0.1 / float earlier.Length)

    let step (current: float[]) (_: int) : float[] =
        edges
        |> Array.fold
            (fun sums edge -> Array.map2 (+) sums (Posterior.ofLogLikelihoods current edge))
            (Array.map ((*) PriorPairs) anchor)
        |> Array.map (fun sum -> sum / (PriorPairs + float edges.Length))

    List.fold step anchor [ 1..12 ]

let private family (nu: float) : Family = if nu = infinity then Family.Gaussian else Family.Student
let private parameters (nu: float) (rho: float) : float[] = if nu = infinity then [| rho |] else [| rho; nu |]

let private logLikelihood (sample: PairSample) (nu: float) (rho: float) : float =
    sample.LogLikelihood(family nu, Rotation.None, parameters nu rho)

/// The likeliest rho at this nu, from the start that inverts tau, and its log-likelihood.
let private likeliest (sample: PairSample) (nu: float) (tau: float) : float * float =
    let found, value =
        ParameterSearch.run
            (fun p -> logLikelihood sample nu p[0])
            (ParameterSearch.forFamily sample.Size Family.Gaussian tau).Head

    found[0], value

/// The likeliest t pair with this nu, or the Gaussian one if that is infinite.
let withDegrees (execution: Execution) (nu: float) (a: LogitColumn) (b: LogitColumn) : PairFit =
    let first, second = LogitColumn.shared a b

    if PairSelection.isScarce a first || b.IsCertain then
        PairSelection.independent
    else
        let tau = Concordance.tauOfColumns first second

        Strip.scoped (fun () ->
            let sample = PairSample(execution, first, second)
            let rho, value = likeliest sample nu tau

            { Pair = PairCopula(family nu, parameters nu rho, Rotation.None); LogLikelihood = value }
            |> PairSelection.onAllRows sample (first, second))

let private evidenceOf (allows: float -> bool) (prior: Prior) (sample: PairSample) (tau: float) : Evidence =
    let at = logLikelihood sample

    // Ties shrink tau, so with discrete variables it is only a start.
    let rough =
        if sample.IsContinuous then
            0.999999 * sin (0.5 * Math.PI * tau)
        else
            fst (likeliest sample infinity tau)

    let byDegrees = Student.commonDegrees |> Array.map (fun nu -> if allows nu then at nu rough else -infinity)

    let nu =
        Array.zip Student.commonDegrees (Posterior.ofLogLikelihoods prior.Tails byDegrees)
        |> Array.maxBy snd
        |> fst

    let rho, peak = likeliest sample nu tau
    let estimate, step = Math.Atanh rho, 0.01
    let curvature = (2.0 * peak - at nu (tanh (estimate + step)) - at nu (tanh (estimate - step))) / (step * step)

    {
        Tau = tau
        ByDegrees = byDegrees
        Estimate = estimate
        Variance = 1.0 / max 1e-3 curvature
    }

/// Each edge's t pair with its effective number of parameters, and the prior for the next tree.
let private pool (allows: float -> bool) (prior: Prior) (edges: Evidence[]) : (PairCopula * float)[] * Prior =
    // The mean has a prior about 0 too, so that it is not simply the estimate of a tree with one pair.
    let spread = dot prior.Spreads (Array.map (fun s -> s * s) spreads)
    let precisions = edges |> Array.map (fun edge -> 1.0 / (edge.Variance + spread))
    let mean = dot precisions (Array.map _.Estimate edges) / Array.sum precisions
    let centre = mean * max 0.0 (1.0 - 2.0 / (mean * mean * Array.sum precisions))

    let bySpread (edge: Evidence) : float[] =
        spreads
        |> Array.map (fun s ->
            let variance = s * s + edge.Variance
            -0.5 * (log variance + pown (edge.Estimate - centre) 2 / variance))

    let learnt = {
        Tails = learn prior.Tails (Array.map _.ByDegrees edges)
        Spreads = learn prior.Spreads (Array.map bySpread edges)
    }

    let shrunk (edge: Evidence) : PairCopula * float =
        let kept =
            spreads
            |> Array.map (fun s -> s * s / (s * s + edge.Variance))
            |> dot (Posterior.ofLogLikelihoods learnt.Spreads (bySpread edge))

        let nu =
            1.0
            / dot (Posterior.ofLogLikelihoods learnt.Tails edge.ByDegrees) (Array.map ((/) 1.0) Student.commonDegrees)

        let given = if nu > 2.0 * LargestDegrees && allows infinity then infinity else min LargestDegrees nu
        let rho = tanh (centre + kept * (edge.Estimate - centre))
        PairCopula(family given, parameters given rho, Rotation.None), kept + (if given = infinity then 0.0 else 0.5)

    Array.map shrunk edges, learnt

/// Whether these families have a pair to shrink towards.
let applies (families: Family list) : bool =
    families |> List.exists (fun family -> family.IsStudent || family.IsGaussian)

/// Whether a family is not worth fitting, when it must reach the log-likelihood `needed` and the t pair has `own`.
/// Inverting tau brings the right family with one parameter close to its maximum, and the others have nothing to add
/// where the t pair finds no dependence.
let private isHopeless (own: float) (needed: float) (family: Family) (atStart: unit -> float) : bool =
    if List.contains family Family.oneParameter then
        atStart () < needed - 2.0 - 0.1 * abs needed
    else
        own < 2.0

/// The pairs of one tree, and the prior for the next. Another family wins an edge if its log-likelihood less its
/// parameters is ahead of the t pair's by `threshold`.
let fitTree
    (execution: Execution)
    (options: FitOptions)
    (threshold: float)
    (tree: int)
    (prior: Prior)
    (edges: (Dissmann.Member * Dissmann.Member)[])
    : PairFit[] * Prior =
    let allows (nu: float) : bool = List.contains (family nu) options.Families

    let rivals = {
        options with
            Families = List.except [ Family.Independence; Family.Gaussian; Family.Student ] options.Families
    }

    let shared = edges |> Array.map (fun (a, b) -> LogitColumn.shared a.Conditional b.Conditional)

    let usable =
        Array.init edges.Length id
        |> Array.filter (fun index -> not (snd edges[index]).Conditional.IsCertain)
        |> Array.filter (fun index -> not (PairSelection.isScarce (fst edges[index]).Conditional (fst shared[index])))

    let onEdges (work: int -> PairSample -> 'T) : 'T[] =
        Execution.map execution usable.Length (fun task ->
            let first, second = shared[usable[task]]
            Strip.scoped (fun () -> work task (PairSample(execution, first, second))))

    let evidence =
        onEdges (fun task sample -> evidenceOf allows prior sample (shared[usable[task]] ||> Concordance.tauOfColumns))

    let pairs, learnt = if evidence.Length = 0 then [||], prior else pool allows prior evidence

    let choose (task: int) (sample: PairSample) : PairFit =
        let (a, b), (pair, count) = edges[usable[task]], pairs[task]
        let own = { Pair = pair; LogLikelihood = sample.Of pair }
        let needed = own.LogLikelihood - count + threshold

        if options.Simplified then
            let hopeless =
                if sample.IsContinuous then
                    isHopeless own.LogLikelihood (needed + 1.0)
                else
                    fun _ _ -> false

            PairSelection.ranked rivals tree hopeless sample shared[usable[task]] evidence[task].Tau
            |> List.tryHead
        else
            Some(VaryingSelection.select execution options tree a.Given a.Conditional b.Conditional)
        |> Option.filter (fun rival -> rival.LogLikelihood - PairCopula.parameterCount rival.Pair > needed)
        |> Option.defaultValue own
        |> PairSelection.onAllRows sample shared[usable[task]]

    let fits = Array.create edges.Length PairSelection.independent
    Array.iter2 (Array.set fits) usable (onEdges choose)
    fits, learnt
