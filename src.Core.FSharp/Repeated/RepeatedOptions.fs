namespace VineFunctional.Core

/// The distribution of a response, given its covariates.
[<RequireQualifiedAccess; NoEquality; NoComparison>]
type ResponseMargins =
    /// One normal regression for all visits.
    | Normal
    /// A normal regression for each visit.
    | NormalByVisit
    /// The normal margins that a mixed model implies.
    | Mixed of ErrorStructure
    /// A gamma regression with a log link, for positive responses.
    | Gamma
    /// The caller's own.
    | Custom of CustomMargins

/// What makes a row a subject's jth visit.
[<RequireQualifiedAccess>]
type VisitRule =
    /// By time when the subjects kept to a schedule, and otherwise by order, with dependence that fades with time.
    | Automatic
    /// It is the subject's jth row in time.
    | ByOrder
    /// It is nearest to the jth of the times that subjects share, so an absent row is a gap.
    | ByTime

/// Start from `RepeatedOptions.defaults`.
[<NoEquality; NoComparison>]
type RepeatedOptions = {
    /// How many visits to model. By default, all that enough subjects reached.
    Visits: int option
    /// What makes a row the jth visit.
    VisitRule: VisitRule
    /// The margins.
    Margins: ResponseMargins
    /// Model A: a vine of its own for the subjects with each number of visits. Otherwise model B: one for all.
    VinePerLength: bool
    /// Whether to go on from the sequential estimates to the copula's joint maximum likelihood.
    Joint: bool
    /// How pairs are chosen. The shape is always the D-vine of the visits.
    Pairs: FitOptions
    /// The planned times. Each row counts as the nearest. By default they are found in the data.
    Schedule: float list option
    /// Whether dependence fades with the time between visits, in the D-vine and in the mixed models' errors. Where the
    /// times follow no schedule it does so anyway, unless visits go `ByOrder` or their number is set.
    Fade: bool
    /// The covariates whose effect differs from subject to subject in a mixed model.
    RandomSlopes: string list
    /// Whether a mixed model's intercept does.
    RandomIntercept: bool
    /// How the variance of a mixed model's errors changes.
    Variance: ErrorVariance
    /// Whether to estimate the margins together with the copula. By default they are where that guards against dropout:
    /// a regression's if any visit is missing, and a mixed model's if missing follows the response before.
    Together: bool option
    /// Whether the vines of model A share their families, and differ only in their parameters.
    SharedFamilies: bool
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module RepeatedOptions =
    /// As in section 5.6 of Killiches (2017): model B with the AR(1) mixed model's margins, BIC, and an independence
    /// test at 5%. Tawn's family is left out, because samples of this size say little about its asymmetry. Mixed
    /// models have a random intercept and one variance.
    let defaults: RepeatedOptions = {
        Visits = None
        VisitRule = VisitRule.Automatic
        Margins = ResponseMargins.Mixed ErrorStructure.Autoregressive
        VinePerLength = false
        Joint = false
        Pairs = {
            FitOptions.defaults with
                Families = List.except [ Family.Tawn ] Family.parametric
                Criterion = Criterion.Bic
                IndependenceLevel = Some 0.05
        }
        Schedule = None
        Fade = false
        RandomSlopes = []
        RandomIntercept = true
        Variance = ErrorVariance.Constant
        Together = None
        SharedFamilies = false
    }
