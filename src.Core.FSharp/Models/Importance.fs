namespace VineFunctional.Core

open System

/// A number that depends on a model's scenario, as a function of independent standard normal scores.
[<NoEquality; NoComparison>]
type internal Quantity = {
    /// The number of scores.
    Dimension: int
    /// How many rows to draw at a time.
    Rows: int
    /// Whether a condition makes some variables be resampled from a pool, which is slow and which no score moves.
    IsResampled: bool
    /// Whether it belongs to one of a model's many resamples, so that few draws must do.
    IsRough: bool
    /// From scores by coordinate and row, the parts whose sum it is, by part and row. NaN stands for no value. The stream
    /// gives any further random numbers.
    Parts: RandomStream -> float[][] -> float[][]
}

/// Draws of a quantity. The weights have mean 1.
[<NoEquality; NoComparison>]
type internal Weighted = { Scores: float[][]; Weights: float[]; Parts: float[][]; Values: float[] }

/// Adaptive importance sampling of a quantity, on scrambled Sobol points.
[<Sealed>]
type internal Importance(execution: Execution, seed: int64, quantity: Quantity) =
    let dimension = quantity.Dimension
    let levels = Simulation.uniforms Sampler.Sobol (dimension + 1)

    // A direction among many scores takes many draws to find, and all their scores are kept.
    let fewest = if quantity.IsRough then 32 else 256
    let pilotSize = Math.Clamp(min (32 * dimension) (250_000 / dimension), 256, 2048) * fewest / 256

    /// The independent scrambles whose spread gives an error.
    static member Replicates: int = 32

    /// A score beyond this, whose probability is 1e-127, counts as this. Further out a t margin overflows.
    static member Furthest: float = 24.0

    /// A value beyond this, or an infinite one, counts as this, so that sums stay finite.
    static member Largest: float = 1e250

    /// The standard error of a sum over the replicates, widened by a tenth, because it rests on few terms that are skewed.
    static member ErrorOf(terms: float[]) : float = 1.1 * float terms.Length * (Checked.meanOf terms).Error

    static member Effective(shares: float[]) : float =
        if Array.sum shares > 0.0 then 1.0 / Correlation.dot shares shares else 0.0

    /// The weights times a function of the values, scaled to sum to 1 unless all are 0.
    static member Shares(draws: Weighted, f: float -> float) : float[] =
        let terms = Array.map2 (fun weight x -> if Double.IsNaN x then 0.0 else weight * f x) draws.Weights draws.Values
        let total = Array.sum terms
        if total > 0.0 then terms |> Array.map (fun term -> term / total) else terms

    member _.Dimension: int = dimension

    /// The points of each replicate in a small pilot.
    member _.Fewest: int = fewest

    /// The draws at which doubling stops, if each takes so many numbers.
    member _.MostDraws(numbers: int) : int =
        int (min 2e7 (2e8 / float numbers) / (if quantity.IsResampled then 16.0 else 1.0))

    /// The quantity at the scores times a factor, with no weights.
    member _.At(stream: RandomStream, factor: float, scores: float[][]) : Weighted =
        let within (most: float) (scale: float) (values: float[]) : float[] =
            values |> Array.map (fun x -> Math.Clamp(scale * x, -most, most))

        let parts =
            quantity.Parts stream (Array.map (within Importance.Furthest factor) scores)
            |> Array.map (within Importance.Largest 1.0)

        {
            Scores = scores
            Weights = [||]
            Parts = parts
            Values = Array.reduce (Array.map2 (+)) parts
        }

    /// Draws the points `first` to `last` - 1 of each replicate of a round. They are handed over in pieces with their
    /// replicate, in an order that no number of threads changes, and only a few pieces are held at a time.
    member this.Run
        (tilt: Tilt, factor: float, round: int, first: int, last: int, take: int -> Weighted -> unit)
        : unit =
        let draw (start: int, replicate: int) : Weighted[] =
            let stream = RandomStream.ofSeed seed |> RandomStream.child round |> RandomStream.child replicate

            let coordinate (place: int) (read: Prob -> Lanes) : float[] =
                let count = min quantity.Rows (last - start)
                Strip.scoped (fun () -> Strip.toArray (read (levels stream (dimension - place) start count)))

            let scores = Array.init dimension (fun place -> coordinate (place + 1) _.Normal)
            Tilt.apply tilt (coordinate 0 _.Value) scores

            // One row far out makes its whole strip take the careful formulas, so such rows go together.
            let isFar (row: int) : bool = scores |> Array.exists (fun own -> abs (factor * own[row]) > 4.5)
            let far, near = Array.partition isFar (Array.init scores[0].Length id)

            [|
                for rows in [ near; far ] |> List.filter (Array.isEmpty >> not) do
                    let own = scores |> Array.map (fun column -> rows |> Array.map (fun row -> column[row]))

                    {
                        this.At(RandomStream.child (-1 - start - rows[0]) stream, factor, own) with
                            Weights = Tilt.weights tilt own
                    }
            |]

        let pieces = Seq.allPairs (seq { first .. quantity.Rows .. last - 1 }) (seq { 0 .. Importance.Replicates - 1 })

        for wave in Seq.chunkBySize (4 * Environment.ProcessorCount) pieces do
            Execution.map (Execution.silent execution) wave.Length (Array.get wave >> draw)
            |> Array.iteri (fun place -> Array.iter (take (snd wave[place])))

    /// So many points of each replicate together, without their parts, and with their scores if they are to be fitted.
    member this.Pilot(tilt: Tilt, factor: float, round: int, each: int, keepsScores: bool) : Weighted =
        let pieces = ResizeArray<Weighted>()

        this.Run(
            tilt,
            factor,
            round,
            0,
            each,
            fun _ piece -> pieces.Add { piece with Parts = [||]; Scores = (if keepsScores then piece.Scores else [||]) }
        )

        let joined (pick: Weighted -> float[]) : float[] = Array.concat (Seq.map pick pieces)

        {
            Scores = Array.init pieces[0].Scores.Length (fun place -> joined _.Scores[place])
            Weights = joined _.Weights
            Parts = [||]
            Values = joined _.Values
        }

    /// The same with as many points as one step of adaptation takes.
    member this.Pilot(tilt: Tilt, factor: float, round: int) : Weighted =
        this.Pilot(tilt, factor, round, pilotSize, true)

    /// A tilt toward the values above a threshold, or None if no draw has one. The scores are magnified until such
    /// values are common, and then shrunk back in steps, each with a tilt that is fitted to the step before. Unlike the
    /// levels of subset simulation, this finds separate regions whatever their units, and needs no measure of nearness.
    /// A region may get lost on the way, so the magnified draws that no push covers are followed down in their turn.
    member this.Toward(threshold: float) : Tilt option =
        let step, size = 1.6, float (pilotSize * Importance.Replicates)

        let sharesOf (known: (float * Push)[]) (depth: int) (draws: Weighted) : float[] =
            let isNew (row: int) : bool =
                draws.Values[row] > threshold
                && not (Array.exists (snd >> Tilt.covers draws.Scores (pown step depth) row) known)

            Importance.Shares(
                {
                    draws with
                        Values = Array.init draws.Values.Length (fun row -> if isNew row then 1.0 else 0.0)
                },
                id
            )

        let rec widen (depth: int) : float * (int * Weighted) =
            let draws = this.Pilot(Tilt.guards dimension, pown step depth, -1 - depth)
            let own = Importance.Effective(sharesOf [||] depth draws), (depth, draws)

            if depth = 5 || fst own >= size / 40.0 then
                own
            else
                List.maxBy fst [ own; widen (depth + 1) ]

        let rec narrow (known: (float * Push)[]) (depth: int, tries: int) (tilt: Tilt) (draws: Weighted) : Tilt =
            let shares = sharesOf known depth draws
            let next = if Array.sum shares > 0.0 then Tilt.fitted draws.Scores shares else tilt

            let go (lower: int) (tried: int) (own: Tilt) : Tilt =
                narrow
                    known
                    (lower, tried)
                    own
                    (this.Pilot(own, pown step lower, -(8 + 8 * lower + tried + 64 * known.Length)))

            if Importance.Effective shares < size / 16.0 && tries < 2 then
                go depth (tries + 1) next
            elif depth = 0 then
                next
            else
                go
                    (depth - 1)
                    0
                    (Tilt.around dimension [| for share, push in next.Regions -> share, Tilt.stretched step push |])

        let effective, (widest, wide) = widen 0

        let rec search (turn: int) (known: (float * Push)[]) : Tilt =
            let left =
                Array.map2
                    (fun all own -> if own > 0.0 then all else 0.0)
                    (sharesOf [||] widest wide)
                    (sharesOf known widest wide)

            if turn = 0 || (turn < 4 && widest > 0 && Array.sum left > 0.02) then
                search (turn + 1) (Array.append known (narrow known (widest, 0) (Tilt.guards dimension) wide).Regions)
            elif turn = 1 then
                Tilt.around dimension known
            else
                narrow [||] (0, 1) (Tilt.around dimension known) (this.Pilot(Tilt.around dimension known, 1.0, -7))

        if effective > 0.0 then Some(search 0 [||]) else None

    /// The power by which the largest values of `side` times the quantity grow as their probability shrinks. From 1 on
    /// they have no mean. It is read along the ray on which they grow most, which gradients lead to from the axes and
    /// from the furthest of some draws.
    member this.TailIndex(side: float, draws: Weighted) : float =
        let outer, inner = Importance.Furthest, 16.0

        let sizes (radius: float) (rays: float[][]) : float[] =
            Array.chunkBySize quantity.Rows rays
            |> Array.collect (fun own -> this.At(RandomStream.ofSeed seed, radius, Array.transpose own).Values)
            |> Array.map (fun x -> if side * x > 0.0 then log (side * x) else -1e4)

        let largest (rays: float[][]) : float[] = Array.zip rays (sizes outer rays) |> Array.maxBy snd |> fst

        let nudged (ray: float[]) (step: float) : float[][] =
            Array.init dimension (fun place -> Array.updateAt place (ray[place] + step) ray)

        let climb (ray: float[]) (_: int) : float[] =
            let logs = sizes (0.99 * outer) (Array.append (nudged ray 1e-3) [| ray |])
            let slopes = logs[.. dimension - 1] |> Array.map (fun own -> own - logs[dimension])
            if Array.forall ((=) 0.0) slopes then ray else largest [| ray; Tilt.unit slopes |]

        let starts =
            Array.init draws.Values.Length id
            |> Array.sortByDescending (fun row -> side * draws.Values[row])
            |> Array.truncate 16
            |> Array.map (fun row -> Tilt.unit (Array.map (Array.item row) draws.Scores))
            |> Array.append (Array.collect (nudged (Array.zeroCreate dimension)) [| -1.0; 1.0 |])

        let ray = [| List.fold climb (largest starts) [ 1..3 ] |]
        let far, near = (sizes outer ray)[0], (sizes inner ray)[0]

        if far >= log Importance.Largest then infinity
        elif near = -1e4 then 0.0
        else (far - near) / (0.5 * (outer * outer - inner * inner) + log (outer / inner))
