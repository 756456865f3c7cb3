/// The usual steps by short names, for F# Interactive. They run on all cores with the command's defaults, and raise an
/// ArgumentException where the core would give an error. This namespace is separate so that it hides nobody's names.
[<AutoOpen>]
module VineFunctional.Scripting.Functions

open VineFunctional.Core

/// For calls of the core that may be refused: `result { let! fit = Fit.vine ... }`.
let result: VineFunctional.Scripting.ResultBuilder = VineFunctional.Scripting.ResultBuilder()

/// A call's value. A refusal is raised as an ArgumentException.
let ok (outcome: Result<'T, VineError>) : 'T =
    outcome |> Result.defaultWith (fun error -> raise (Refusal.toException error))

let private run: Execution = Execution.defaults

/// A table of these named columns.
let tableOf (columns: (string * float[]) seq) : RawTable = Seq.toList columns |> List.unzip ||> RawTable.ofColumns |> ok

/// Fits a model to a table, with options that start from `ModelFit.defaults`.
let fitWith (options: ModelOptions) (table: RawTable) : ModelFit = ModelFit.ofTable run options table |> ok

/// Fits a model to a table as `vine fit` does.
let fit (table: RawTable) : ModelFit = fitWith ModelFit.defaults table

/// Rows drawn from a model with this seed, in the data's own units.
let simulate (seed: int) (rows: int) (model: JointModel) : RawTable =
    JointModel.sample run { Simulation.defaults with Seed = int64 seed } rows model
    |> Result.map (fun columns ->
        RawTable(model.Copula.First.GivenNames, columns, Array.map Margin.levels model.Margins))
    |> ok

/// The table with each gap filled by its conditional median.
let impute (model: JointModel) (table: RawTable) : RawTable = (ok (Imputation.medians run model table)).Tables.Head

/// The log density of each of a table's rows, in the data's own units.
let score (model: JointModel) (table: RawTable) : RowScores =
    RowScores.ofTable run RowOptions.defaults true model table |> ok

/// The probability that some variables are above these values, and others at most those.
let probability (above: (string * float) seq) (atMost: (string * float) seq) (model: JointModel) : Approximation =
    let event = [
        for name, x in above -> name, Known.Within(x, infinity)
        for name, x in atMost -> name, Known.Within(-infinity, x)
    ]

    Conditional.given [] model |> Result.bind (Conditional.probability run 0L event) |> ok

/// Value at risk and expected shortfall at 0.95 and 0.99 of these amounts of money, over the next period.
let risk (holdings: (string * float) seq) (model: JointModel) : PortfolioRisk =
    Portfolio.risk run { Portfolio.defaults with Held = Positions.Holdings(List.ofSeq holdings) } model
    |> ok

/// The vine with the same structure and Kendall's taus, and only Gaussian pairs.
let matchedGaussian (vine: Vine) : Vine = Vine.matchedGaussian vine

let private distance (measure: Measure) (reference: Vine) (other: Vine) : Distance =
    Distance.between run { Distance.defaults with Measure = measure } reference other |> ok

/// The Kullback-Leibler distance from the first vine to the second.
let kl (reference: Vine) (other: Vine) : Distance = distance Measure.KullbackLeibler reference other

/// KL as the mean over a million random draws.
let mckl (reference: Vine) (other: Vine) : Distance = distance Measure.MonteCarlo reference other

/// The approximate KL, on a full grid, for a handful of variables.
let akl (reference: Vine) (other: Vine) : Distance = distance Measure.Approximate reference other

/// The diagonal KL, for up to about twenty variables.
let dkl (reference: Vine) (other: Vine) : Distance = distance Measure.Diagonal reference other

/// The single diagonal KL, for many variables.
let sdkl (reference: Vine) (other: Vine) : Distance = distance Measure.SingleDiagonal reference other

/// A pair's log density, ln c(u1, u2).
let logDensity (pair: PairCopula) (u1: float) (u2: float) : float = PairPoint.logDensity pair u1 u2 |> ok

/// A pair's density, c(u1, u2).
let density (pair: PairCopula) (u1: float) (u2: float) : float = PairPoint.density pair u1 u2 |> ok

/// A pair's distribution function, C(u1, u2).
let cdf (pair: PairCopula) (u1: float) (u2: float) : float = PairPoint.cdf pair u1 u2 |> ok

/// P(U2 <= u2 | U1 = u1), the derivative of C in u1.
let h1 (pair: PairCopula) (u1: float) (u2: float) : float = PairPoint.h1 pair u1 u2 |> ok

/// P(U1 <= u1 | U2 = u2), the derivative of C in u2.
let h2 (pair: PairCopula) (u1: float) (u2: float) : float = PairPoint.h2 pair u1 u2 |> ok

/// The u2 at which h1 (u1, u2) is `level`.
let inverseH1 (pair: PairCopula) (u1: float) (level: float) : float = PairPoint.inverseH1 pair u1 level |> ok

/// The u1 at which h2 (u1, u2) is `level`.
let inverseH2 (pair: PairCopula) (level: float) (u2: float) : float = PairPoint.inverseH2 pair level u2 |> ok
