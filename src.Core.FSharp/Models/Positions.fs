namespace VineFunctional.Core

/// What a loss is made of. Variables are given by name, and those that are not named are not held.
[<RequireQualifiedAccess>]
type Positions =
    /// The same weight for every variable.
    | Equal
    /// The weighted sum of the variables. For a model of prices those are log returns.
    | Weights of (string * float) list
    /// Amounts of money in variables that are returns. Under a model of prices, an amount a loses a (1 - exp r).
    | Holdings of (string * float) list
    /// The weights with the least expected shortfall at the highest level. They sum to 1, and each lies between `lower`
    /// and `upper`, or between its own bounds.
    | LeastShortfall of lower: float * upper: float * own: (string * float * float) list

/// One position for each variable, as what it loses for a value or a return.
[<NoEquality; NoComparison>]
type internal Exposure = {
    Sizes: float[]
    IsGain: bool
    Compounds: bool
} with

    member this.Loss(variable: int, value: float) : float =
        (if this.IsGain then -this.Sizes[variable] else this.Sizes[variable])
        * (if this.Compounds then Scalar.expm1 value else value)

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Exposure =
    /// Prices and holdings imply that the variables are gains.
    let create
        (names: string list)
        (fromPrices: bool)
        (gains: bool)
        (positions: Positions)
        : Result<Exposure, VineError> =
        result {
            let! sizes =
                match positions with
                | Positions.Equal
                | Positions.LeastShortfall _ -> Ok(Array.create names.Length 1.0)
                | Positions.Weights named
                | Positions.Holdings named ->
                    Names.placesOf names (List.map fst named)
                    |> Result.map (fun places ->
                        let sizes = Array.zeroCreate names.Length
                        Seq.iter2 (fun place (_, size) -> sizes[place] <- size) places named
                        sizes)

            do!
                requireNone ErrorKind.InvalidOption [
                    if not (Array.forall System.Double.IsFinite sizes) then
                        $"the sum needs a finite weight for each of the {names.Length} variables"
                ]

            return {
                Sizes = sizes
                IsGain = gains || fromPrices || positions.IsHoldings
                Compounds = fromPrices && positions.IsHoldings
            }
        }
