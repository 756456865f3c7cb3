namespace VineFunctional.Core

open System

/// Variables whose residuals are correlated, with the whole matrix of those correlations.
type internal ResidualGroup = { Members: int[]; Correlations: float[][] }

/// A t copula whose correlations come from hidden factors (Krupskii and Joe 2013), and from dependence within groups
/// of what the factors leave (Brechmann and Joe 2014). With independent standard normal factors f, standard normal
/// residuals e and a chi-square variable W, the t quantile of variable j is
///
///     x_j = (b_j . f + sqrt (1 - b_j . b_j) e_j) sqrt (nu / W)
type internal Factors = {
    /// The nu, which is `Factors.Gaussian` for a Gaussian copula.
    Degrees: float
    /// The b of each variable.
    Loadings: float[][]
    Groups: ResidualGroup[]
}

/// A variable's residual as `Own` times a new shock, plus multiples of the shocks of earlier members of its group.
[<NoEquality; NoComparison>]
type internal Innovation = { Variable: int; Own: float; Earlier: (int * float)[] }

/// A C-vine in few numbers. Its first trees have any pairs, and its later ones are the t pairs of a factor model of the
/// other variables given those trees' roots, which end the diagonal.
type internal FactorForm = {
    /// By tree and variable, the pair of that variable and the tree's root.
    RootPairs: PairCopula[][]
    /// The roots have loadings of 0, and are in no group.
    Factors: Factors
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Factors =
    /// A nu at which the t distribution is the normal one to every digit.
    [<Literal>]
    let Gaussian = 1e30

    /// From this nu on, the quantile of every double has a finite square.
    [<Literal>]
    let FewestDegrees = 3.0

    let count (factors: Factors) : int = factors.Loadings[0].Length

    /// The variance that the factors leave.
    let uniqueness (loadings: float[]) : float = 1.0 - Array.sumBy (fun b -> b * b) loadings

    let addScaled (weight: float) (source: float[]) (target: float[]) : unit =
        let width = Numerics.Vector<float>.Count
        let whole = source.Length - source.Length % width

        for start in 0..width .. whole - 1 do
            (Numerics.Vector<float>(target, start) + Numerics.Vector<float>(source, start) * weight)
                .CopyTo(target, start)

        for place in whole .. source.Length - 1 do
            target[place] <- target[place] + source[place] * weight

    /// Whether a matrix is so far from singular that it has a Cholesky factor in any order.
    let isRegular (matrix: float[][]) : bool =
        (Cholesky.factor matrix.Length (fun i j -> matrix[i][j] - (if i = j then 1e-8 else 0.0))).IsSome

    /// The same model among `dimension` variables, with variable i at `places[i]`.
    let relabel (dimension: int) (places: int[]) (factors: Factors) : Factors =
        let loadings = Array.create dimension (Array.zeroCreate (count factors))
        Array.iter2 (Array.set loadings) places factors.Loadings

        {
            factors with
                Loadings = loadings
                Groups =
                    factors.Groups
                    |> Array.map (fun group -> { group with Members = Array.map (Array.get places) group.Members })
        }

    /// The model of these variables alone, which are in rising order.
    let only (kept: int[]) (factors: Factors) : Factors =
        let restricted (group: ResidualGroup) : ResidualGroup =
            let places = group.Members |> Array.map (fun variable -> Array.BinarySearch(kept, variable))
            let inner = Array.init places.Length id |> Array.filter (fun index -> places[index] >= 0)
            let pick (all: 'T[]) : 'T[] = Array.map (Array.get all) inner
            { Members = pick places; Correlations = Array.map pick (pick group.Correlations) }

        {
            factors with
                Loadings = Array.map (Array.get factors.Loadings) kept
                Groups = factors.Groups |> Array.map restricted |> Array.filter (fun own -> own.Members.Length > 1)
        }

    /// The residuals of these variables, taken in this order.
    let innovations (factors: Factors) (order: int[]) : Innovation[] =
        let deviation (variable: int) : float = sqrt (uniqueness factors.Loadings[variable])
        let found = order |> Array.map (fun own -> { Variable = own; Own = deviation own; Earlier = [||] })
        let placeOf = Array.zeroCreate<int> factors.Loadings.Length
        order |> Array.iteri (fun place variable -> placeOf[variable] <- place)

        for group in factors.Groups do
            let inner, members = Array.indexed group.Members |> Array.sortBy (snd >> Array.get placeOf) |> Array.unzip
            let lower = Cholesky.factor inner.Length (fun i j -> group.Correlations[inner[i]][inner[j]])

            for index, variable in Array.indexed members do
                let row = Array.map ((*) (deviation variable)) lower.Value[index]

                found[placeOf[variable]] <- {
                    Variable = variable
                    Own = row[index]
                    Earlier = Array.init index (fun other -> members[other], row[other])
                }

        found

    /// The linear map that turns residuals into their shocks, applied to a vector for each variable.
    let whiten (steps: Innovation[]) (vectors: float[][]) : float[][] =
        let white = Array.copy vectors

        for step in steps do
            let own = Array.zeroCreate vectors[step.Variable].Length
            addScaled (1.0 / step.Own) vectors[step.Variable] own

            for other, weight in step.Earlier do
                addScaled (-weight / step.Own) white[other] own

            white[step.Variable] <- own

        white

    /// One variable's correlation with each of the others.
    let private correlations (factors: Factors) (variable: int) : float[] =
        let own = factors.Loadings[variable]
        let found = factors.Loadings |> Array.map (Array.fold2 (fun sum a b -> sum + a * b) 0.0 own)

        for group in factors.Groups do
            for place in Option.toList (Array.tryFindIndex ((=) variable) group.Members) do
                for other, rho in Array.zip group.Members group.Correlations[place] do
                    found[other] <- found[other] + rho * sqrt (uniqueness own * uniqueness factors.Loadings[other])

        found

    /// The most pairs that are written out for work that needs them one by one.
    [<Literal>]
    let private MostPairs = 500_000L

    /// The first trees of the C-vine with this diagonal. A later tree has the partial correlations, which are the columns
    /// of a Cholesky factor, and one degree of freedom more than the tree before.
    let pairs (form: FactorForm) (order: int[]) (trees: int) : PairCopula[][] =
        let d, roots, factors = order.Length, form.RootPairs.Length, form.Factors

        if int64 trees * int64 (2 * d - trees - 1) / 2L > MostPairs then
            let message =
                $"this needs the pairs of a factor vine one by one, and {trees} trees of {d} variables have more than {MostPairs}"

            raise (Refusal.toException { Kind = ErrorKind.TooLarge; Message = message; Place = None })

        let columns, left = ResizeArray<float[]>(), Array.create d 1.0

        Array.init trees (fun tree ->
            let root, others = order[d - 1 - tree], order[.. d - 2 - tree]

            if tree < roots then
                Array.map (Array.get form.RootPairs[tree]) others
            else
                let covariances = correlations factors root

                for earlier in columns do
                    addScaled -earlier[root] earlier covariances

                let column = covariances |> Array.map (fun own -> own / sqrt left[root])
                columns.Add column

                others
                |> Array.map (fun variable ->
                    let rho = column[variable] / sqrt left[variable]
                    left[variable] <- left[variable] * (1.0 - rho * rho)

                    if factors.Degrees >= Gaussian then
                        PairCopula(Family.Gaussian, [| rho |], Rotation.None)
                    else
                        PairCopula(Family.Student, [| rho; factors.Degrees + float (tree - roots) |], Rotation.None)))

    /// A rotation of the factors changes nothing, and takes some loadings' freedom.
    let parameterCount (form: FactorForm) : float =
        let k, d = float (count form.Factors), float (form.Factors.Loadings.Length - form.RootPairs.Length)

        let inGroups =
            form.Factors.Groups
            |> Array.sumBy (fun own -> float (own.Members.Length * (own.Members.Length - 1) / 2))

        Array.sumBy (Array.sumBy PairCopula.parameterCount) form.RootPairs
        + min (0.5 * d * (d - 1.0)) (d * k - 0.5 * k * (k - 1.0) + inGroups)
        + (if form.Factors.Degrees >= Gaussian then 0.0 else 1.0)

    let describe (form: FactorForm) : string =
        let counted (number: int) (noun: string) : string = if number = 1 then $"1 {noun}" else $"{number} {noun}s"
        let factors = form.Factors

        String.concat ", " [
            counted (count factors) "factor"
            if factors.Degrees >= Gaussian then
                "Gaussian"
            else
                $"nu = {show (Math.Round(factors.Degrees, 1))}"
            if factors.Groups.Length > 0 then
                counted factors.Groups.Length "residual group"
            if form.RootPairs.Length > 0 then
                counted form.RootPairs.Length "root"
        ]
