namespace VineFunctional.Core

open MathNet.Numerics.LinearAlgebra

/// Margins that were fitted without the D-vine.
[<NoEquality; NoComparison>]
type internal MarginEstimate = {
    Parameterisation: Parameterisation<VisitMargins>
    /// Each group of their parameters, with the observations that inform it.
    Counts: (float * int) list
    /// The mixed model that they come from, if any.
    Source: Mixed option
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal MarginEstimate =
    /// The design's columns whose random effect has a variance that the visits cannot tell from others.
    let unidentifiedEffects (study: Study) (mixed: Mixed) : int list = [
        for found in Option.toList (Identification.ofMixed study.Summary.Value mixed) do
            yield! Array.choose _.Effect found.Unidentified
    ]

    let fitMixed
        (execution: Execution)
        (study: Study)
        (errors: ErrorStructure)
        (columns: int[])
        : Result<Mixed, VineError> =
        match
            study.Observed
            |> Array.tryFindIndex (fun (subjects, _) -> subjects.Length < PairSelection.FewestRows)
        with
        | Some visit when errors.IsGeneral ->
            refuse
                ErrorKind.InvalidData
                $"the mixed model with general errors needs {PairSelection.FewestRows} subjects at each visit, and visit {visit + 1} has {(fst study.Observed[visit]).Length}"
        | _ ->
            Mixed.fit execution study.Summary.Value study.Terms errors columns
            |> Result.bind (fun mixed ->
                requireNone ErrorKind.InvalidData [
                    if Array.exists ((<>) 0) study.Terms.Random then
                        for column in List.except [ 0 ] (unidentifiedEffects study mixed) do
                            $"the mixed model with {Mixed.name study.Terms errors} errors cannot tell the random slope of '{(Panel.labels study.Layout)[column]}' from its other variances in these {study.Layout.Visits} visits; leave the slope out (--random), or take a simpler model of the errors"
                ]
                |> Result.map (fun () -> mixed))

    /// For each coefficient of the margins, the standard error by `Identification`.
    let private leastErrors (study: Study) (mixed: Mixed) : float[] =
        let valuesAt (sigma: float, spread: Spread, _: Serial) : float[] =
            VisitMargins.Mixed({ mixed.Margins with Dispersion = sigma * mixed.Margins.Dispersion }, spread)
            |> MarginCoefficients.list study.Layout
            |> List.map (fst >> _.Value)
            |> Array.ofList

        let slopes (own: VarianceParameter) : float[] =
            (valuesAt (own.Move Identification.Step), valuesAt (own.Move -Identification.Step))
            ||> Array.map2 (fun above below -> (above - below) / (2.0 * Identification.Step))

        match Identification.ofMixed study.Summary.Value mixed with
        | None -> [||]
        | Some found ->
            Array.map slopes found.Parameters
            |> Array.transpose
            |> Array.map (fun own ->
                let slope = Vector<float>.Build.Dense own
                sqrt (slope * found.Inverse * slope))

    /// Says so if the margins list parts of a variance that the visits cannot tell apart.
    let warnings (study: Study) (mixed: Mixed) : string list = [
        if not (Covariance.isSteady (fst mixed.Covariance) || (unidentifiedEffects study mixed).IsEmpty) then
            $"these {study.Layout.Visits} visits cannot tell the random intercept from {Mixed.name study.Terms mixed.Errors} errors, so only the sum of their variances is estimated"
    ]

    /// The coordinates are the profile's point, and then the covariance's. With `isOneVariance`, the margins are a plain
    /// regression with the total variance.
    let spaceOfMixed (study: Study) (isOneVariance: bool) (mixed: Mixed) : Parameterisation<VisitMargins> =
        let split = mixed.Profile.Point.Length

        Parameterisation.unbounded (Array.append mixed.Profile.Point mixed.Coordinates) (fun point ->
            let own = MixedLikelihood.regression study.Summary.Value.Scaling mixed.Columns point
            let spread = fst (mixed.CovarianceAt point[split..])

            if isOneVariance then
                VisitMargins.Normal [|
                    {
                        own with
                            Dispersion = own.Dispersion * sqrt (1.0 + Array.sum (Array.concat spread.Effects))
                    }
                |]
            else
                VisitMargins.Mixed(own, spread))

    /// Under the mixed model itself, the coefficients' covariance is (X' V^-1 X)^-1, as in nlme.
    let mixedUncertainty
        (study: Study)
        (isSandwich: bool)
        (space: Parameterisation<VisitMargins>)
        (mixed: Mixed)
        : Result<Uncertainty, VineError> =
        let summary, width = study.Summary.Value, mixed.Columns.Length

        let gradientAt (point: float[]) : MixedLikelihood.Summary -> float[] =
            let t = point[width + 1 ..]
            let covariance, jacobian = mixed.CovarianceAt t, Mixed.jacobian summary.VisitCount mixed.CovarianceAt t

            fun part ->
                match MixedLikelihood.profile part mixed.Columns (Some point[..width]) covariance with
                | Some found -> Array.append found.PointGradient (Array.map (Regression.dot found.Gradient) jacobian)
                | None -> Array.create point.Length nan

        let scores =
            Study.active study
            |> Array.map (Array.get study.Panel >> MixedLikelihood.ofSubject summary >> gradientAt space.Start)
            |> Matrix<float>.Build.DenseOfRowArrays

        Information.inverse
            (fun index _ -> isSandwich || index >= width)
            (fun point -> gradientAt point summary)
            space.Start
            scores
        |> Result.map (fun inverse ->
            if not isSandwich then
                inverse.SetSubMatrix(0, 0, mixed.Profile.Information.Inverse())

            let least = leastErrors study mixed

            {
                Parameterisation = space
                Scatter =
                    (if isSandwich then
                         Scatter.Sandwich(scores * inverse, mixed.Coordinates.Length)
                     else
                         Scatter.Covariance inverse)
                LeastError = fun index -> defaultArg (Array.tryItem index least) 0.0
            })

    /// The parameters of a mixed model's variance that its margins alone identify.
    let private varianceCount (study: Study) (spread: Spread) : int =
        let q = spread.Random.Length
        let confounded = if Array.contains 0 spread.Random && not spread.Scale.IsPower then 1 else 0

        let distinct =
            study.Observed
            |> Seq.mapi (fun place (_, visits) -> visits |> Seq.map (Covariance.variance spread place))
            |> Seq.concat
            |> Seq.distinct
            |> Seq.length

        min distinct (q * (q + 1) / 2 + 1 + Mixed.scaleCount study.Terms study.Layout.Visits - confounded)

    let fit (execution: Execution) (kind: ResponseMargins) (study: Study) : Result<MarginEstimate, VineError> =
        let names, all = Panel.labels study.Layout, Panel.observations study.Panel

        let ofRegressions
            (wrap: Regression[] -> VisitMargins)
            (fitOne: (float[] * float)[] -> Regression)
            (groups: (float[] * float)[][])
            : MarginEstimate = {
            Parameterisation =
                Parameterisation.ofRegressions kind.IsGamma all (Array.map fitOne groups)
                |> Parameterisation.map wrap
            Counts = [ for own in groups -> float (names.Length + 1), own.Length ]
            Source = None
        }

        match kind with
        | ResponseMargins.Normal -> Ok(ofRegressions VisitMargins.Normal Regression.normal [| all |])
        | ResponseMargins.Custom custom ->
            Ok {
                Parameterisation = Parameterisation.held (VisitMargins.Custom custom)
                Counts = [ float custom.ParameterCount, all.Length ]
                Source = None
            }
        | ResponseMargins.Mixed errors ->
            fitMixed execution study errors (Study.allColumns study)
            |> Result.map (fun mixed ->
                let spread = fst mixed.Covariance

                {
                    Parameterisation = spaceOfMixed study (Covariance.isSteady spread) mixed
                    Counts = [ float (names.Length + varianceCount study spread), all.Length ]
                    Source = Some mixed
                })
        | ResponseMargins.NormalByVisit ->
            let byVisit = Array.init study.Layout.Visits (Panel.observationsAt study.Panel)

            Seq.indexed byVisit
            |> traverse (fun (visit, own) -> Regression.checkRank names own |> within $"at visit {visit + 1}")
            |> Result.map (fun _ -> ofRegressions VisitMargins.Normal Regression.normal byVisit)
        | ResponseMargins.Gamma ->
            Seq.zip study.Subjects study.Panel
            |> Seq.collect (fun (subject, visits) ->
                visits
                |> Seq.choose Panel.observed
                |> Seq.filter (fun (_, y) -> y <= 0.0)
                |> Seq.map (fun (_, y) -> subject, y))
            |> Seq.map (fun (subject, y) ->
                $"gamma margins need positive responses, but subject '{subject}' has {show y}")
            |> requireNone ErrorKind.InvalidData
            |> Result.map (fun () -> ofRegressions VisitMargins.Gamma Regression.gamma [| all |])

    /// The same margins by no more coordinates than they have parameters, where that is easy.
    let compact (study: Study) (estimate: MarginEstimate) : Parameterisation<VisitMargins> =
        match estimate.Parameterisation.At estimate.Parameterisation.Start with
        | VisitMargins.Normal own when estimate.Source.IsSome ->
            Parameterisation.ofRegressions false (Panel.observations study.Panel) own
            |> Parameterisation.map VisitMargins.Normal
        | _ -> estimate.Parameterisation

    /// The sandwich covariance of the fit, which holds whatever the copula is.
    let uncertainty (execution: Execution) (study: Study) (estimate: MarginEstimate) : Result<Uncertainty, VineError> =
        match estimate.Source with
        | Some mixed -> mixedUncertainty study true estimate.Parameterisation mixed
        | None ->
            FullLikelihood.uncertainty
                execution
                study
                estimate.Parameterisation
                (VisitCopula.Vines([| Lattice.vine study.Layout.Visits [||] |], []))
