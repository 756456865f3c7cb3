/// The partial derivatives of a vine of any size, by randomised quasi-Monte Carlo. Variables are drawn one at a time
/// below their thresholds, and the fixed ones add their densities. The first variable is always an extreme one, so the
/// others land where the integrand lives, however far out that is.
module internal VineFunctional.Core.SampledPartials

/// What an integral does with a variable.
type private Role =
    | Fixed
    | Below
    | Above
    | Anywhere

[<Literal>]
let private Replicates = 8

/// ln of the sum of one strip's weights.
let private logSum (vine: Vine) (role: int -> Role) (logits: float[]) (uniform: int -> Prob) (rows: int) : float =
    let pass = Pass(vine.Plan, rows)
    let mutable logChance = constant 0.0
    let isSampled (column: int) : bool = (role vine.Structure.Order[column]).IsAnywhere
    let last = seq { 0 .. vine.Dimension - 1 } |> Seq.find (isSampled >> not)

    for column in vine.Dimension - 1 .. -1 .. last do
        let variable = vine.Structure.Order[column]
        let threshold = Prob.ofLogit (constant (defaultArg (Array.tryItem variable logits) 0.0))

        match role variable with
        | Fixed -> pass.Forward(column, threshold, Wanted.Handover ||| Wanted.Density) |> ignore
        | Anywhere -> pass.Inverse(column, uniform column, Wanted.Handover) |> ignore
        | side ->
            let flip = Prob.complementIf side.IsAbove
            let chance = flip (pass.Forward(column, threshold, Wanted.Level))
            logChance <- logChance + chance.Log

            if column > last then
                pass.Inverse(column, flip (Prob.product chance (uniform column)), Wanted.Handover) |> ignore

    let logWeights = pass.LogDensity + logChance
    let peak = Strip.largest logWeights
    peak + log (Strip.sum rows (exp (logWeights - peak)))

let private logSumOf (logs: float[]) : float =
    let peak = Array.max logs
    peak + log (logs |> Array.sumBy (fun x -> exp (x - peak)))

let private logMean (logs: float[]) : float = logSumOf logs - log (float logs.Length)

/// Of the first d variables. The others lie anywhere.
let source (d: int) (vine: Vine) : PartialsSource =
    let uniforms = Simulation.uniforms Sampler.Sobol vine.Dimension
    let members (set: int) : int list = [ 0 .. d - 1 ] |> List.filter (fun variable -> (set >>> variable) &&& 1 = 1)

    let bySet =
        Array.init (1 <<< d) (fun set ->
            lazy
                (Vine.endingWith
                    ((if d < vine.Dimension then List.except (members set) [ 0 .. d - 1 ] else []) @ members set)
                    vine))

    let at (execution: Execution) (effort: int) (withDerivatives: bool) (logits: float[]) : Checked<Partials> =
        let points = 1024 <<< (2 * effort)

        /// The logarithm of each replicate's estimate.
        let integral (set: int) (own: int -> Role) : float[] =
            let role (variable: int) : Role = if variable < d then own variable else Anywhere

            Execution.map execution Replicates (fun replicate ->
                let stream = RandomStream.ofSeed (int64 set) |> RandomStream.child replicate

                Strip.map (Execution.serial execution) points (fun start count ->
                    logSum bySet[set].Value role logits (fun column -> uniforms stream column start count) count)
                |> logSumOf
                |> fun sum -> sum - log (float points))

        // 1 - C sums, over variables, the chance that this one is the first above its threshold.
        let firstAbove (j: int) : float[] =
            let rank (variable: int) : float * int = logits[variable], variable

            integral (1 <<< j) (fun k ->
                if k = j then Above
                elif rank k < rank j then Below
                else Anywhere)

        let complements = Array.init d firstAbove |> Array.transpose |> Array.map (Array.sumBy exp)
        let complement = Array.average complements
        let lowest = [ 0 .. d - 1 ] |> List.minBy (Array.get logits)

        let logCdf: Checked<float> =
            if complement < 0.5 then
                Checked.map (fun rest -> Scalar.log1p -rest) { Best = complement; Checks = complements }
            else
                let logs = integral (1 <<< lowest) (fun _ -> Below)
                { Best = logMean logs; Checks = logs }

        let derivatives =
            Array.init (if withDerivatives then 1 <<< d else 0) (fun set ->
                if set = 0 then
                    logCdf.Checks
                else
                    integral set (fun k -> if (set >>> k) &&& 1 = 1 then Fixed else Below))

        {
            Best = { LogCdf = logCdf.Best; LogDerivatives = Array.map logMean derivatives }
            Checks =
                logCdf.Checks
                |> Array.mapi (fun r value -> { LogCdf = value; LogDerivatives = Array.map (Array.item r) derivatives })
        }

    { Dimension = d; At = at; MaxEffort = max 0 (7 - max d (min 6 vine.Dimension)) }
