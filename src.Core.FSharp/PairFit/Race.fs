namespace VineFunctional.Core

/// A pair copula fitted to two columns.
type PairFit = {
    /// The chosen family, rotation and parameters.
    Pair: PairCopula
    /// Its log-likelihood on those columns.
    LogLikelihood: float
} with

    override this.ToString() : string = $"{this.Pair}, log-likelihood {Display.score this.LogLikelihood}"

/// Runs an edge's searches against each other, so that little time goes to those that cannot win.
[<RequireQualifiedAccess>]
module internal Race =
    /// A search that has taken only its first value. `Finish` takes the log-likelihood that would win.
    [<NoEquality; NoComparison>]
    type Candidate = { Start: PairFit; Finish: float -> PairFit }

    /// Whether the log-likelihood is near enough to quadratic to drop a family from its starting value. It is not in
    /// few rows, with heavy ties, and under strong dependence, here from a tau of about 0.55.
    let private isPredictable (sample: PairSample) (leading: float) : bool =
        sample.DistinctSize >= 100.0 && leading < 0.4 * sample.Size && not sample.HasHeavyTies

    /// The most that a search gains over its start, where the leader has this log-likelihood. The bounds come from
    /// simulated pairs of every family. There is none for a start that ignores nu, or the ties of a discrete variable.
    let private reach (sample: PairSample) (leading: float) (family: Family) : float =
        let perRow = sample.Size / sample.DistinctSize

        if not sample.IsContinuous || family.IsStudent then infinity
        elif family.IsTawn then perRow + abs leading
        elif List.contains family Family.oneParameter then 2.5 * perRow + 0.15 * abs leading
        else perRow + 0.4 * abs leading

    /// How far behind a leader with this log-likelihood a fit is still taken for a rival.
    let doubt (sample: PairSample) (leading: float) : float =
        0.3 * sample.Size / sample.DistinctSize + 0.01 * abs leading

    /// Finishes the searches that may win, the most promising first, and stops the others early. It gives their fits in
    /// the candidates' order. `cost` is less for a better fit, and falls by 2 with each unit of log-likelihood.
    let run
        (sample: PairSample)
        (cost: PairFit -> float)
        (known: PairFit list)
        (candidates: Candidate list)
        : PairFit list =
        let lead (leader: PairFit option) (fit: PairFit) : PairFit option =
            // `SpikeGuard` has the last word on a Tawn pair, so it sets no mark for the others.
            if fit.Pair.Family.IsTawn || leader |> Option.exists (fun best -> not (cost fit < cost best)) then
                leader
            else
                Some fit

        let finish (leader: PairFit option) (index: int, candidate: Candidate) : (int * PairFit) * PairFit option =
            let start = candidate.Start

            let fit =
                match leader with
                | Some best when isPredictable sample best.LogLikelihood ->
                    let behind = 0.5 * (cost start - cost best)

                    if behind > reach sample best.LogLikelihood start.Pair.Family then
                        start
                    else
                        candidate.Finish(start.LogLikelihood + behind - doubt sample best.LogLikelihood)
                | _ -> candidate.Finish -infinity

            (index, fit), lead leader fit

        List.indexed candidates
        |> List.sortBy (fun (_, candidate) -> cost candidate.Start)
        |> List.mapFold finish (List.fold lead None known)
        |> fst
        |> List.sortBy fst
        |> List.map snd
