namespace VineFunctional.Core

/// Maps an optimiser's bounded vector to a model.
[<NoEquality; NoComparison>]
type internal Parameterisation<'T> = { Start: float[]; Lower: float[]; Upper: float[]; At: float[] -> 'T }

/// A copula of the visits, as it is fitted.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type internal VisitCopula =
    /// With the pairs, by tree and first visit, that repeat the one before them.
    | Vines of Vine[] * borrowed: (int * int) list
    | Fading of Fading

[<RequireQualifiedAccess>]
module internal Parameterisation =
    let unbounded (start: float[]) (at: float[] -> 'T) : Parameterisation<'T> = {
        Start = start
        Lower = Array.create start.Length -infinity
        Upper = Array.create start.Length infinity
        At = at
    }

    /// One model alone.
    let held (value: 'T) : Parameterisation<'T> = unbounded [||] (fun _ -> value)

    let private ofAxes (axes: (Axis * float)[]) (at: float[] -> 'T) : Parameterisation<'T> =
        let start = axes |> Array.map (fun (axis, value) -> axis.ToCoordinate value)

        let valueAt (index: int) (t: float) : float =
            let axis, value = axes[index]
            if t = start[index] then value else Axis.bounded axis (axis.OfCoordinate t)

        {
            Start = start
            Lower = axes |> Array.map (fun (axis, _) -> axis.ToCoordinate axis.Lower)
            Upper = axes |> Array.map (fun (axis, _) -> axis.ToCoordinate axis.Upper)
            At = Array.mapi valueAt >> at
        }

    /// Changes of the coefficients on the standardised design, and of ln of the dispersion.
    let ofRegressions
        (isGamma: bool)
        (observations: (float[] * float)[])
        (regressions: Regression[])
        : Parameterisation<Regression[]> =
        let scaling = Regression.standardise observations
        let width = scaling.Scales.Length

        let moved (own: Regression) (t: float[]) : Regression =
            let unit = {
                Centres = Array.updateAt (width - 1) 0.0 scaling.Centres
                Scales =
                    Array.updateAt
                        (width - 1)
                        (if isGamma then 1.0 / sqrt own.Dispersion else own.Dispersion)
                        scaling.Scales
            }

            {
                Coefficients = Array.map2 (+) own.Coefficients (Regression.restore unit t[.. width - 2])
                Dispersion = own.Dispersion * exp (Array.last t)
            }

        unbounded
            (Array.zeroCreate (width * regressions.Length))
            (Array.chunkBySize width >> Array.map2 moved regressions)

    let map (change: 'T -> 'U) (space: Parameterisation<'T>) : Parameterisation<'U> = {
        Start = space.Start
        Lower = space.Lower
        Upper = space.Upper
        At = space.At >> change
    }

    let private ofVines (subjects: int) (vines: Vine[]) (borrowed: (int * int) list) : Parameterisation<VisitCopula> =
        let free =
            vines
            |> Array.map (
                JointLikelihood.freeParametersAt (float subjects)
                >> Array.filter (fun own -> not (List.contains (own.Tree, own.Column) borrowed))
            )

        let offsets = free |> Array.scan (fun offset own -> offset + own.Length) 0

        let vineAt (values: float[]) (index: int) (vine: Vine) : Vine =
            let pairs =
                (JointLikelihood.withValues vine free[index] (Array.sub values offsets[index] free[index].Length)).Pairs
                |> Array.map Array.copy

            for tree, start in List.sort borrowed do
                pairs[tree][start] <- pairs[tree][start - 1]

            Vine(vine.GivenNames, vine.Structure, pairs)

        ofAxes (Array.concat free |> Array.map (fun own -> own.Axis, own.Value)) (fun values ->
            VisitCopula.Vines(Array.mapi (vineAt values) vines, borrowed))

    /// The correlation at no distance, the share of it that lasts, the range, and each t copula's nu.
    let private ofFading (gap: float) (fading: Fading) : Parameterisation<VisitCopula> =
        let top = fading.Lasting + fading.Passing
        let students = Array.indexed fading.Trees |> Array.filter (snd >> _.Family.IsStudent) |> Array.map fst

        let axes = [|
            {
                Lower = 1e-4
                Upper = Fading.Strongest
                ToCoordinate = System.Math.Atanh
                OfCoordinate = tanh
            },
            min top Fading.Strongest
            { Lower = 0.0; Upper = 1.0; ToCoordinate = id; OfCoordinate = id }, fading.Lasting / top
            Axis.logarithmic (1e-3 * gap) (1e4 * gap), fading.Range
            for tree in students do
                (ParameterSearch.axesOf infinity fading.Trees[tree])[1], fading.Trees[tree].Parameters[1]
        |]

        let withDegrees (values: float[]) (tree: int) (shape: PairCopula) : PairCopula =
            match Array.tryFindIndex ((=) tree) students with
            | Some index -> PairCopula(Family.Student, [| 0.5; values[3 + index] |], Rotation.None)
            | None -> shape

        ofAxes axes (fun values ->
            VisitCopula.Fading {
                Lasting = values[0] * values[1]
                Passing = values[0] * (1.0 - values[1])
                Range = values[2]
                Trees = Array.mapi (withDegrees values) fading.Trees
            })

    let ofCopula (study: Study) (copula: VisitCopula) : Parameterisation<VisitCopula> =
        match copula with
        | VisitCopula.Vines(vines, borrowed) -> ofVines study.Panel.Length vines borrowed
        | VisitCopula.Fading fading when fading.Trees.Length = 0 -> held copula
        | VisitCopula.Fading fading -> ofFading study.Terms.Gap.Value fading
