namespace VineFunctional.Core

open System

/// One way to move standard normal scores.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal Push =
    /// All of them times a factor.
    | Spread of float
    /// Along a unit vector, which is 0 but at these places, they are logistic. Across it they stay normal, so that the
    /// weights suffer nothing from the number of scores.
    | Along of places: int[] * direction: float[] * location: float * scale: float

/// What importance sampling draws a model's normal scores from: a mixture of pushes.
[<NoEquality; NoComparison>]
type internal Tilt = {
    Shares: float[]
    Pushes: Push[]
    /// The pushes that were fitted, each with its share of them.
    Regions: (float * Push)[]
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Tilt =
    /// The most points that regions are fitted to.
    [<Literal>]
    let private MostPoints = 4096

    /// Half of the draws go to these regions, if there are any. Among the others, the model itself bounds the weights
    /// (Hesterberg 1995). The rest reach every far tail, so that a loss with an infinite variance has a finite one under
    /// its weights.
    let around (dimension: int) (regions: (float * Push)[]) : Tilt =
        let rest, total = (if regions.Length = 0 then 1.0 else 0.5), Array.sumBy fst regions

        let shares, pushes =
            Array.unzip [|
                for share, factor in [ 0.5, 1.0; 0.1, 2.0; 0.1, 4.0 ] -> rest * share, Push.Spread factor
                for place in 0 .. dimension - 1 ->
                    rest * 0.3 / float dimension, Push.Along([| place |], [| 1.0 |], 0.0, 1.5)
                for share, push in regions -> 0.5 * share / total, push
            |]

        { Shares = shares; Pushes = pushes; Regions = regions }

    let guards (dimension: int) : Tilt = around dimension [||]

    /// A push toward a region that lies this many times further out.
    let stretched (factor: float) (push: Push) : Push =
        match push with
        | Push.Along(places, direction, location, scale) -> Push.Along(places, direction, factor * location, scale)
        | Push.Spread _ -> push

    /// Whether a row of scores, times a factor, lies about as far along a push as its region does.
    let covers (scores: float[][]) (factor: float) (row: int) (push: Push) : bool =
        match push with
        | Push.Along(places, direction, location, _) ->
            factor * Array.fold2 (fun sum place part -> sum + part * scores[place][row]) 0.0 places direction >
                0.7 * location
        | Push.Spread _ -> false

    /// The normal density over the tilt's, for scores by coordinate and row.
    let weights (tilt: Tilt) (scores: float[][]) : float[] =
        let found = Array.zeroCreate scores[0].Length

        Strip.iter 0 found.Length (fun start rows ->
            let x = scores |> Array.map (fun own -> Strip.load own start rows)
            let squares = x |> Array.fold (fun sum own -> fma own own sum) (constant 0.0)
            let total = Strip.variable rows (constant 0.0)

            let logRatio (push: Push) : Lanes =
                match push with
                | Push.Spread factor -> 0.5 * (1.0 - 1.0 / (factor * factor)) * squares - float x.Length * log factor
                | Push.Along(places, direction, location, scale) ->
                    let add (sum: Lanes) (place: int) (part: float) : Lanes = fma (constant part) x[place] sum
                    let along = Array.fold2 add (constant 0.0) places direction
                    let u = (along - location) / scale
                    0.5 * along * along + u - 2.0 * softplus u + log (sqrt Math.Tau / scale)

            for share, push in Array.zip tilt.Shares tilt.Pushes do
                Strip.scoped (fun () ->
                    Strip.assign total (total + share * exp (smaller (constant 700.0) (logRatio push))))

            Strip.store found start rows (constant 1.0 / total))

        found

    /// Turns standard normal scores into draws of the tilt, in place. Each row's uniform picks its push.
    let apply (tilt: Tilt) (uniforms: float[]) (scores: float[][]) : unit =
        let pushes = MixtureDraws.pick tilt.Shares uniforms |> Array.map (Array.get tilt.Pushes)
        let before = Array.zeroCreate pushes.Length

        for row in 0 .. pushes.Length - 1 do
            match pushes[row] with
            | Push.Spread factor ->
                for own in scores do
                    own[row] <- factor * own[row]
            | Push.Along(places, direction, _, _) ->
                for index in 0 .. places.Length - 1 do
                    before[row] <- before[row] + direction[index] * scores[places[index]][row]

        let logits = Strip.convert (fun z -> (Prob.ofNormal z).Logit) before

        for row in 0 .. pushes.Length - 1 do
            match pushes[row] with
            | Push.Spread _ -> ()
            | Push.Along(places, direction, location, scale) ->
                for index in 0 .. places.Length - 1 do
                    let own = scores[places[index]]
                    own[row] <- own[row] + direction[index] * (location + scale * logits[row] - before[row])

    let unit (vector: float[]) : float[] =
        let length = sqrt (Correlation.dot vector vector)
        vector |> Array.map (fun part -> part / length)

    /// The direction of some weighted points' mean. If a few coordinates stand out and noise explains the others, it
    /// keeps only those.
    let private directionOf (points: (float[] * float)[]) : float[] =
        let total, mean = Array.sumBy snd points, Array.zeroCreate (fst points[0]).Length

        for point, weight in points do
            for place in 0 .. mean.Length - 1 do
                mean[place] <- mean[place] + weight / total * point[place]

        let noise = points |> Array.sumBy (fun (_, weight) -> pown (weight / total) 2)

        let sparse =
            mean
            |> Array.map (fun part -> if part * part < 2.0 * log (float mean.Length) * noise then 0.0 else part)

        unit (
            if
                Correlation.dot sparse sparse > max 0.0 (0.8 * (Correlation.dot mean mean - noise * float mean.Length))
            then
                sparse
            else
                mean
        )

    /// Spherical k-means, from points that lie as far apart as can be, so that a small region gets a push of its own.
    let private ofRegions (count: int) (points: (float[] * float)[]) : Tilt =
        let units = Array.map (fst >> unit) points

        let seedAfter (nearness: float[]) : (float[] * float[]) option =
            let seed = units[Array.IndexOf(nearness, Array.min nearness)]
            Some(seed, Array.map2 (fun near own -> max near (Correlation.dot own seed)) nearness units)

        let groupsOf (directions: float[][]) : (float[] * float)[][] =
            let places = Array.init directions.Length id

            points
            |> Array.groupBy (fun (point, _) ->
                places |> Array.maxBy (fun place -> Correlation.dot point directions[place]))
            |> Array.map snd

        let seeds = Seq.unfold seedAfter (Array.create units.Length -1.0) |> Seq.take count |> Seq.toArray
        let groups = (groupsOf seeds, [ 1..6 ]) ||> List.fold (fun own _ -> groupsOf (Array.map directionOf own))

        let pushOf (group: (float[] * float)[]) : Push =
            let direction = directionOf group

            let meanOf (f: float -> float) : float =
                Array.sumBy (fun (point, weight) -> weight * f (Correlation.dot direction point)) group
                / Array.sumBy snd group

            let location = meanOf id
            let spread = sqrt (meanOf (fun along -> pown (along - location) 2))
            let places = [| 0 .. direction.Length - 1 |] |> Array.filter (fun place -> direction[place] <> 0.0)
            Push.Along(places, Array.map (Array.get direction) places, location, max 0.3 (0.6 * spread))

        // A part is shared evenly, because a region that is small now may lead further out.
        let shareOf (group: (float[] * float)[]) : float =
            0.8 * Array.sumBy snd group / Array.sumBy snd points + 0.2 / float groups.Length

        around units[0].Length (groups |> Array.map (fun group -> shareOf group, pushOf group))

    /// The tilt toward draws with these shares, which sum to 1. Held-out draws say how many regions they form.
    let fitted (scores: float[][]) (shares: float[]) : Tilt =
        let points =
            MixtureDraws.pick shares (Array.init MostPoints (fun turn -> (float turn + 0.5) / float MostPoints))
            |> Array.countBy id
            |> Array.map (fun (row, copies) -> Array.map (Array.item row) scores, float copies)

        let kept, left = Array.splitAt (points.Length / 2) points

        let misfit (count: int) : float =
            Correlation.dot
                (weights (ofRegions count kept) (Array.transpose (Array.map fst left)) |> Array.map log)
                (Array.map snd left)

        let rec choose (count: int, own: float) (larger: int list) : int =
            match larger with
            | next :: rest when next <= 4 * count ->
                let other = misfit next
                choose (if other < own - 0.02 * Array.sumBy snd left then next, other else count, own) rest
            | _ -> count

        ofRegions (if points.Length < 32 then 2 else choose (1, misfit 1) [ 2; 4; 16; 64 ]) points
