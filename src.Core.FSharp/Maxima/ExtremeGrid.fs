namespace VineFunctional.Core

/// The density of three variables' block extremes on a grid, for contour plots.
[<RequireQualifiedAccess>]
module ExtremeGrid =
    /// Each line along the central variable shares one running integral. `logFactors` multiply the density of the
    /// rows' maximum at each of the axis's logits.
    let internal ofLogits
        (execution: Execution)
        (n: float)
        (vine: Vine)
        (logits: float[])
        (logFactors: float[])
        : float[,,] =
        let triple = TriplePartials.ofVine vine
        let size = logits.Length
        let rising = Array.init size id |> Array.sortBy (Array.get logits)
        let centres = Array.map (Array.get logits) rising
        let grid = Array3D.zeroCreate<float> size size size

        Execution.iter execution (size * size) (fun line ->
            let left, right = line / size, line % size
            let partials = TriplePartials.alongCentre 1e-6 triple logits[left] logits[right] centres

            Strip.scoped (fun () ->
                let across (pick: Partials -> float) : Lanes = Strip.init size (fun stop -> pick partials[stop].Best)

                let logDensity =
                    Partials.logDensityOfMaximum 3 n (across _.LogCdf) (fun set ->
                        across (fun at -> at.LogDerivatives[set]))

                let factors =
                    Strip.init size (fun stop -> logFactors[rising[stop]] + logFactors[left] + logFactors[right])

                let density = exp (logDensity + factors)
                let index = Array.zeroCreate<int> 3
                index[triple.Left] <- left
                index[triple.Right] <- right

                for stop in 0 .. size - 1 do
                    index[triple.Centre] <- rising[stop]
                    grid[index[0], index[1], index[2]] <- Strip.item stop density))

        grid

    let internal check (extremes: BlockExtremes) (axis: float[]) : Result<Vine, VineError> =
        requireNone ErrorKind.InvalidOption [
            if extremes.Dimension <> 3 then
                $"a grid needs three variables, not {extremes.Dimension}"
            if extremes.Vine |> Option.exists (fun vine -> vine.Dimension > extremes.Dimension) then
                "a grid needs variables that form a vine of their own; fit a model to these three alone"
            if axis.Length < 1 || axis.Length > 400 then
                $"a grid's axis has 1 to 400 points, not {axis.Length}"
            for z in axis do
                if not (abs z <= 37.0) then
                    $"a grid's axis must stay between -37 and 37, but has {show z}"
        ]
        |> Result.bind (fun () -> BlockExtremes.vineOf "a grid" extremes)

    /// The extremes' copula with standard normal margins, as the thesis plots it. Entry [i, j, k] is its density at
    /// (axis[i], axis[j], axis[k]).
    let density (execution: Execution) (extremes: BlockExtremes) (axis: float[]) : Result<float[,,], VineError> =
        check extremes axis
        |> Result.map (fun vine ->
            let logits, logMargins =
                Strip.scoped (fun () ->
                    let v = ExtremeValues.thresholds extremes (Prob.ofNormal (Strip.ofArray axis))
                    Strip.toArray v.Logit, Strip.toArray (ExtremeValues.logMarginalDensity extremes.BlockSize v))

            ofLogits
                execution
                extremes.BlockSize
                vine
                logits
                (Array.map2 (fun z margin -> ExtremeValues.logNormalDensity z - margin) axis logMargins))
