namespace VineFunctional.Core

open System

/// A table with a drawn value for each gap and censored value. Its rows are those of the data, and then further copies
/// of the incomplete ones.
[<NoEquality; NoComparison>]
type internal Completion = {
    /// What was observed.
    Data: CopulaData
    /// The data's row that each row is a copy of.
    Origins: int[]
    /// The copies of a row share its weight.
    Weights: float[]
    /// By variable, each row's normal score. That of a discrete value lies in its interval.
    Scores: float[][]
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Completion =
    let normal (levels: float[]) : float[] = Strip.convert (fun u -> (Prob.ofUniform u).Normal) levels

    let uniform (scores: float[]) : float[] =
        Strip.convert (fun z -> (Prob.ofNormal z).Value) scores
        |> Array.map (fun u -> Math.Clamp(u, Double.Epsilon, Math.BitDecrement 1.0))

    let isOpen (data: CopulaData) (variable: int) (row: int) : bool = Double.IsNaN data.Columns[variable].[row]

    /// Whether a value is unknown, and not even censored.
    let isGap (data: CopulaData) (variable: int) (row: int) : bool =
        isOpen data variable row && not (data.Intervals[variable] |> Option.exists _.Has(row))

    /// The levels between which each of a variable's values lies.
    let bounds (data: CopulaData) (variable: int) : float[] * float[] =
        let side (seen: float[]) (censored: Intervals -> float[]) (widest: float) : float[] =
            seen
            |> Array.mapi (fun row u ->
                if not (isOpen data variable row) then u
                elif isGap data variable row then widest
                else (censored data.Intervals[variable].Value)[row])

        side (data.LeftLimits variable) _.Above 0.0, side data.Columns[variable] _.AtMost 1.0

    /// The intervals of a variable's discrete values.
    let atomsOf (data: CopulaData) (variable: int) : Atoms option =
        data.GivenLimits[variable]
        |> Option.map (fun limits ->
            Array.zip limits data.Columns[variable]
            |> Array.filter (fun (low, high) -> low < high)
            |> Array.distinctBy snd
            |> Array.sort
            |> Array.unzip)
        |> Option.map (fun (lows, highs) -> { Lows = lows; Highs = highs })

    /// A variable's levels in all rows, with their left limits if it is discrete.
    let private cells (completion: Completion) (variable: int) : float[] * float[] option =
        let data, levels = completion.Data, uniform completion.Scores[variable]
        let atoms = atomsOf data variable

        let side (seen: float[]) (ends: Atoms -> float[]) : float[] =
            (completion.Origins, levels)
            ||> Array.map2 (fun origin u ->
                match atoms with
                | _ when not (isOpen data variable origin) -> seen[origin]
                | Some own when Atoms.placeOf own u >= 0 -> (ends own)[Atoms.placeOf own u]
                | _ -> u)

        side data.Columns[variable] _.Highs, data.GivenLimits[variable] |> Option.map (fun limits -> side limits _.Lows)

    /// All its rows, as a table without gaps.
    let toData (completion: Completion) : CopulaData =
        let data = completion.Data
        let columns, limits = Array.init data.Dimension (cells completion) |> Array.unzip
        let isWeighted = data.GivenWeights.IsSome || completion.Origins.Length > data.Rows
        CopulaData(data.GivenNames, columns, limits, (if isWeighted then Some completion.Weights else None))

    /// Each unknown value is drawn evenly from its interval, in this many copies of its row.
    let create (stream: RandomStream) (copies: int) (data: CopulaData) : Completion =
        let rows, variables = Array.init data.Rows id, Array.init data.Dimension id
        let isIncomplete = rows |> Array.map (fun row -> variables |> Array.exists (fun own -> isOpen data own row))
        let origins = Array.concat (rows :: List.replicate (copies - 1) (Array.filter (Array.get isIncomplete) rows))

        let scoresOf (variable: int) : float[] =
            let (lows, highs), own = bounds data variable, RandomStream.child variable stream

            origins
            |> Array.mapi (fun row origin ->
                let share = if isOpen data variable origin then RandomStream.uniform row own else 0.5
                lows[origin] + share * (highs[origin] - lows[origin]))
            |> normal

        let weightOf (origin: int) : float =
            (data.GivenWeights |> Option.fold (fun _ all -> all[origin]) 1.0)
            / (if isIncomplete[origin] then float copies else 1.0)

        {
            Data = data
            Origins = origins
            Weights = Array.map weightOf origins
            Scores = Array.map scoresOf variables
        }

    /// Puts a variable's values, drawn and observed together, on their ranks. It is the step of EM for a margin that
    /// has no form.
    let private rerank
        (completion: Completion)
        (variable: int)
        : float[] * float[] * float[] option * Intervals option =
        let data, weights = completion.Data, completion.Weights
        let highs, limits = cells completion variable
        let newHighs, newLimits = Ranks.ofCells weights (highs, limits)
        let lows, newLows = defaultArg limits highs, defaultArg newLimits newHighs

        let levels =
            uniform completion.Scores[variable]
            |> Array.mapi (fun row u ->
                let share = if lows[row] < highs[row] then (u - lows[row]) / (highs[row] - lows[row]) else 0.0
                newLows[row] + Math.Clamp(share, 1e-6, 1.0 - 1e-6) * (newHighs[row] - newLows[row]))

        let observed (all: float[]) : float[] =
            Array.init data.Rows (fun row -> if isOpen data variable row then nan else all[row])

        let moved (intervals: Intervals) : Intervals =
            let sorted, counts = Array.copy highs, Array.copy weights
            Array.Sort(sorted, counts)
            let before = Array.scan (+) 0.0 counts

            let level (u: float) : float =
                let upTo = before[Empirical.countBelow sorted (Math.BitIncrement u)]

                if not (u > 0.0 && u < 1.0) then u
                elif limits.IsSome then upTo / Array.last before
                else (upTo + 0.5) / (Array.last before + 1.0)

            intervals.Map(Array.map level)

        normal levels, observed newHighs, Option.map observed newLimits, Option.map moved data.Intervals[variable]

    /// The same with these variables on their ranks.
    let reranked (execution: Execution) (variables: int[]) (completion: Completion) : Completion =
        let data, scores = completion.Data, Array.copy completion.Scores
        let columns, limits, intervals = Array.copy data.Columns, Array.copy data.GivenLimits, Array.copy data.Intervals

        Execution.iter (Execution.silent execution) variables.Length (fun place ->
            let variable = variables[place]
            let own, highs, lows, censored = rerank completion variable
            scores[variable] <- own
            columns[variable] <- highs
            limits[variable] <- lows
            intervals[variable] <- censored)

        {
            completion with
                Data = CopulaData(data.GivenNames, columns, limits, data.GivenWeights).WithIntervals intervals
                Scores = scores
        }
