namespace VineFunctional.Core

/// The correlation of a mixed model's errors between visits k and l, beside its random effects.
[<RequireQualifiedAccess>]
type ErrorStructure =
    /// None.
    | Independent
    /// The same for all pairs. With the intercept it differs from none only in that the total may be negative.
    | CompoundSymmetry
    /// phi^|k - l|. With fading, the lag is the time between the visits, and a share of the variance is white noise.
    | Autoregressive
    /// exp (-|k - l| / range). With fading, the lag is the time between the visits.
    | Exponential
    /// Any.
    | General

/// How the standard deviation of a mixed model's errors changes with time.
[<RequireQualifiedAccess>]
type ErrorVariance =
    /// It does not.
    | Constant
    /// It is a power of 1 + the time since the study's earliest visit.
    | Power
    /// Each visit has its own.
    | ByVisit

/// An error's standard deviation, as a multiple of sigma.
[<RequireQualifiedAccess>]
type internal ErrorScale =
    | Constant
    | Power of origin: float * exponent: float
    | ByVisit of float[]

/// What gives a response its variance, in units of sigma^2: z' D z + scale^2, where z is the design's `Random` columns
/// and D is `Effects`.
type internal Spread = { Random: int[]; Effects: float[][]; Scale: ErrorScale }

/// The correlation of a subject's errors.
[<RequireQualifiedAccess>]
type internal Serial =
    /// phi^|k - l|
    | ByLag of phi: float
    /// (1 - noise) exp (-|t_k - t_l| / range)
    | ByTime of range: float * noise: float
    | Matrix of float[][]

/// The covariance of a subject's responses in a mixed model, sigma^2 (Z D Z' + S R S) (Killiches 2017, equation 5.10).
[<RequireQualifiedAccess>]
module internal Covariance =
    let scale (spread: Spread) (place: int) (visit: Visit) : float =
        match spread.Scale with
        | ErrorScale.Constant -> 1.0
        | ErrorScale.Power(origin, exponent) -> (1.0 + (visit.Time - origin)) ** exponent
        | ErrorScale.ByVisit scales -> scales[place]

    /// The random effects' part.
    let shared (spread: Spread) (first: Visit) (second: Visit) : float =
        let a, b = first.Design.Value, second.Design.Value
        let mutable total = 0.0

        for i in 0 .. spread.Random.Length - 1 do
            for j in 0 .. spread.Random.Length - 1 do
                total <- total + a[spread.Random[i]] * spread.Effects[i][j] * b[spread.Random[j]]

        total

    let variance (spread: Spread) (place: int) (visit: Visit) : float =
        let own = scale spread place visit
        shared spread visit visit + own * own

    /// Of the errors at two visits, with this time between them.
    let errorCorrelation (serial: Serial) (k: int) (l: int) (elapsed: float) : float =
        match serial with
        | Serial.ByLag phi -> pown phi (abs (k - l))
        | Serial.ByTime(range, noise) -> if k = l then 1.0 else (1.0 - noise) * exp (-abs elapsed / range)
        | Serial.Matrix entries -> entries[k][l]

    /// Between the ath and the bth of some visits, which are at these places, in units of sigma^2.
    let between (spread: Spread) (serial: Serial) (places: int[]) (visits: Visit[]) : int -> int -> float =
        let scales = Array.map2 (scale spread) places visits

        fun a b ->
            shared spread visits[a] visits[b]
            + scales[a]
              * scales[b]
              * errorCorrelation serial places[a] places[b] (visits[a].Time - visits[b].Time)

    let correlation (spread: Spread) (serial: Serial) (places: int[]) (visits: Visit[]) : int -> int -> float =
        let entry = between spread serial places visits
        let deviations = Array.init places.Length (fun a -> sqrt (entry a a))
        fun a b -> entry a b / (deviations[a] * deviations[b])

    /// Whether every response has the same variance.
    let isSteady (spread: Spread) : bool = spread.Scale.IsConstant && Array.forall ((=) 0) spread.Random
