namespace VineFunctional.Core

/// The density of three variables' block extremes on a grid, for contour plots.
[<RequireQualifiedAccess>]
module ExtremeGrid =
    /// Hands over a vine's partials at each line of cells along its central variable, which share one running integral.
    let private byLine
        (execution: Execution)
        (logits: float[])
        (vine: Vine)
        (take: int[][] -> Partials[] -> unit)
        : unit =
        let triple, size = TriplePartials.ofVine vine, logits.Length
        let rising = Array.init size id |> Array.sortBy (Array.get logits)
        let centres = Array.map (Array.get logits) rising

        Execution.iter execution (size * size) (fun line ->
            let left, right = line / size, line % size

            let cellAt (centre: int) : int[] =
                Array.init 3 (fun variable ->
                    if variable = triple.Left then left
                    elif variable = triple.Right then right
                    else centre)

            TriplePartials.alongCentre 1e-6 triple logits[left] logits[right] centres
            |> Array.map _.Best
            |> take (Array.map cellAt rising))

    /// `logFactors` multiply the density of the rows' maximum at each of the axis's logits.
    let internal ofLogits
        (execution: Execution)
        (extremes: BlockExtremes)
        (logits: float[])
        (logFactors: float[])
        : float[,,] =
        let weights, vines = Array.unzip extremes.Members
        let size, last = logits.Length, vines.Length - 1
        let grid = Array3D.zeroCreate<float> size size size

        // A mixture's vines differ in their central variable, so those so far are kept, mixed, for every cell.
        let mixed = Array.zeroCreate<Partials>(if last > 0 then grid.Length else 0)
        let placeOf (cell: int[]) : int = (cell[0] * size + cell[1]) * size + cell[2]

        let finish (cells: int[][]) (partials: Partials[]) : unit =
            Strip.scoped (fun () ->
                let across (pick: Partials -> float) : Lanes = Strip.init size (fun stop -> pick partials[stop])

                let logDensity =
                    Partials.logDensityOfMaximum 3 extremes.BlockSize (across _.LogCdf) (fun set ->
                        across (fun at -> at.LogDerivatives[set]))

                let density =
                    exp (logDensity + Strip.init size (fun stop -> Array.sumBy (Array.get logFactors) cells[stop]))

                for stop, cell in Array.indexed cells do
                    grid[cell[0], cell[1], cell[2]] <- Strip.item stop density)

        for index in 0..last do
            let share = Execution.nth index vines.Length execution

            let total = Array.sum weights[..index]
            let shares = [| Array.sum (Array.take index weights) / total; weights[index] / total |]

            let add (cell: int[]) (own: Partials) : Partials =
                if index = 0 then own else Partials.mix shares [| mixed[placeOf cell]; own |]

            byLine share logits vines[index] (fun cells own ->
                if index = last then
                    finish cells (Array.map2 add cells own)
                else
                    Array.iter2 (fun cell at -> mixed[placeOf cell] <- add cell at) cells own)

        grid

    let internal check (extremes: BlockExtremes) (axis: float[]) : Result<unit, VineError> =
        let most = if extremes.Members.Length > 1 then 100 else 400

        requireNone ErrorKind.InvalidOption [
            if extremes.Dimension <> 3 then
                $"a grid needs three variables, not {extremes.Dimension}"
            if extremes.Members.Length > 0 && not extremes.HasGrid then
                "a grid needs variables that form a vine of their own; fit a model to these three alone"
            if axis.Length < 1 || axis.Length > most then
                $"a grid's axis has 1 to {most} points, not {axis.Length}"
            for z in axis do
                if not (abs z <= 37.0) then
                    $"a grid's axis must stay between -37 and 37, but has {show z}"
        ]
        |> Result.bind (fun () -> BlockExtremes.checkTable "a grid" (pown (int64 axis.Length) 3) extremes)

    /// The extremes' copula with standard normal margins, as the thesis plots it. Entry [i, j, k] is its density at
    /// (axis[i], axis[j], axis[k]).
    let density (execution: Execution) (extremes: BlockExtremes) (axis: float[]) : Result<float[,,], VineError> =
        check extremes axis
        |> Result.map (fun () ->
            let logits, logMargins =
                Strip.scoped (fun () ->
                    let v = ExtremeValues.thresholds extremes (Prob.ofNormal (Strip.ofArray axis))
                    Strip.toArray v.Logit, Strip.toArray (ExtremeValues.logMarginalDensity extremes.BlockSize v))

            ofLogits
                execution
                extremes
                logits
                (Array.map2 (fun z margin -> ExtremeValues.logNormalDensity z - margin) axis logMargins))
