namespace VineFunctional.Core

/// A pair whose Kendall's tau is to be a function of its conditioning variables.
[<NoEquality; NoComparison>]
type VaryingPair = {
    /// The copula where tau is positive: its family, its rotation of 0 or 180, and for a t copula its nu.
    /// It is Gaussian, t, Clayton, Gumbel, Frank or Joe.
    Shape: PairCopula
    /// The rotation, 90 or 270, where tau is negative. Families that do not rotate ignore it.
    NegativeRotation: Rotation
    /// The conditioning variables that tau depends on: one to four.
    Variables: int list
    /// Tau, from those variables' values in [0, 1].
    Tau: float[] -> float
}

/// Vines that drop the simplifying assumption. They score, simulate, save and have distances like any other.
/// `Vine.edges` and `Vine.mapPairs` see a varying pair at its mean tau.
[<RequireQualifiedAccess>]
module NonSimplified =
    /// The pair of this family that has the mean tau, and varies about it.
    let internal pairOf (shape: PairCopula) (meanTau: float) (variation: Variation) : PairCopula =
        let rotation = if meanTau < 0.0 then variation.Negative else variation.Positive
        let typical = certain (PairCopula.withTau meanTau (PairCopula(shape.Family, shape.Parameters, rotation)))
        typical.WithVariation(Some variation)

    /// What is wrong with a variation on this edge, if anything.
    let internal complaints (family: Family) (given: int list) (variation: Variation) : string seq =
        seq {
            if not (List.contains family Variation.families) then
                $"the tau of {Family.name family} cannot vary; use " + Variation.familyNames "or"
            elif not (Family.rotates family) then
                if variation.Positive <> Rotation.None || variation.Negative <> Rotation.None then
                    $"{Family.name family} takes no rotation"
            elif
                not (
                    List.contains (int variation.Positive) [ 0; 180 ]
                    && List.contains (int variation.Negative) [ 90; 270 ]
                )
            then
                "the rotation must be 0 or 180 where tau is positive, and 90 or 270 where it is negative"

            for term in variation.Terms do
                if
                    term.Variables.Length < 1
                    || term.Variables.Length > 4
                    || Array.distinct term.Variables <> term.Variables
                then
                    "a function for tau takes one to four different variables"

                if term.Variables |> Array.exists (fun variable -> not (List.contains variable given)) then
                    "tau can depend only on the pair's conditioning variables"
        }

    /// The tree and column of two variables' edge, and whether the first of them is the column's.
    let private locate (first: int, second: int) (vine: Vine) : Result<int * int * bool, VineError> =
        let order = vine.Structure.Order

        vine.Structure.Partners
        |> Seq.indexed
        |> Seq.collect (fun (tree, partners) ->
            partners |> Seq.mapi (fun column partner -> tree, column, (order[column], partner)))
        |> Seq.tryFind (fun (_, _, pair) -> pair = (first, second) || pair = (second, first))
        |> function
            | Some(tree, column, _) -> Ok(tree, column, order[column] = first)
            | None -> refuse ErrorKind.Mismatch $"the vine has no edge that pairs variables {first} and {second}"

    /// The coarsest spline that follows tau to the tolerance at test points, with tau's mean over them.
    let private tabulate (tolerance: float) (pair: VaryingPair) : Result<Spline * float, VineError> =
        let variables = Array.ofList pair.Variables
        let stream = RandomStream.ofSeed 0L

        let columns =
            Sobol.directions variables.Length
            |> Array.mapi (fun axis own ->
                Strip.scoped (fun () -> Strip.toArray (Sobol.strip own (RandomStream.child axis stream) 0 2048)))

        let fault = ref None

        let tau (point: float[]) : float =
            let value = pair.Tau(Array.copy point)

            if fault.Value.IsNone && not (abs value <= 1.0) then
                fault.Value <- Some $"tau is {show value} at %A{point}, outside [-1, 1]"

            value

        let wanted = Array.transpose columns |> Array.map tau

        let rec attempt (intervals: int) : Result<Spline * float, VineError> =
            let spline = Spline.interpolate variables intervals tau
            let gap = wanted |> Array.mapi (fun row value -> abs (Spline.at spline columns row - value)) |> Array.max

            match fault.Value with
            | Some cause -> refuse ErrorKind.InvalidParameter cause
            | None when gap <= tolerance -> Ok(spline, Array.average wanted * Variation.LargestTau)
            | None when intervals < 256 && pown (2.0 * float intervals + 3.0) variables.Length <= 2e5 ->
                attempt (2 * intervals)
            | None ->
                refuse
                    ErrorKind.InvalidParameter
                    $"the finest spline misses tau by {show gap}, more than the tolerance of {show tolerance}; smooth the function or allow more"

        attempt 2

    /// The vine with a varying pair on the edge of these two variables, as their copula in this order.
    /// The function is stored as a cubic spline that follows it to `tolerance`, so that the vine stays plain data.
    let withPair (variables: int * int) (tolerance: float) (pair: VaryingPair) (vine: Vine) : Result<Vine, VineError> =
        let variationOf (spline: Spline) : Variation = {
            Terms = [| spline |]
            Squashed = false
            Positive = pair.Shape.Rotation
            Negative = if Family.rotates pair.Shape.Family then pair.NegativeRotation else Rotation.None
            Degrees = 1.0
        }

        result {
            let! tree, column, isInOrder = locate variables vine

            do!
                require (tolerance > 0.0) ErrorKind.InvalidOption (fun () ->
                    $"the tolerance must be above 0, not {show tolerance}")

            do!
                variationOf { Variables = Array.ofList pair.Variables; Intervals = 0; Coefficients = [||] }
                |> complaints pair.Shape.Family (Structure.edgeAt vine.Structure tree column).Given
                |> requireNone ErrorKind.InvalidParameter

            let! spline, meanTau = tabulate tolerance pair
            let varying = pairOf pair.Shape meanTau (variationOf spline)
            let placed = if isInOrder then varying else PairCopula.swap varying

            return
                Vine(
                    vine.GivenNames,
                    vine.Structure,
                    Array.updateAt tree (Array.updateAt column placed vine.Pairs[tree]) vine.Pairs
                )
        }

    /// The edges whose tau varies.
    let edges (vine: Vine) : Edge list = [
        for tree, pairs in Array.indexed vine.Pairs do
            for column, pair in Array.indexed pairs do
                if pair.Variation.IsSome then
                    Structure.edgeAt vine.Structure tree column
    ]

    /// The vine with each varying pair held at its mean tau.
    let simplify (vine: Vine) : Vine = Vine.mapPairs id vine

    /// The tau of two variables' edge in each row of the data.
    let taus (variables: int * int) (vine: Vine) (data: CopulaData) : Result<float[], VineError> =
        result {
            let! tree, column, _ = locate variables vine
            let! chosen = Evaluation.columnsFor vine data
            let pair = vine.Pairs[tree][column]

            match pair.Variation with
            | Some variation ->
                return Strip.scoped (fun () -> Strip.toArray (Variation.tau variation (Array.get chosen.Columns)))
            | None -> return Array.create chosen.Rows pair.Tau
        }
