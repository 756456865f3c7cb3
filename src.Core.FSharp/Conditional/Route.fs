namespace VineFunctional.Core

open System

/// Variables that have to be integrated out together. Given what is observed, groups are independent of each other.
[<NoEquality; NoComparison>]
type internal Group = {
    /// In the order of the walk.
    Members: int[]
    /// The other known variables whose distributions depend on them.
    Factors: int[]
    /// Every variable that a walk visits for those, in order.
    Path: int[]
}

/// How a vine is conditioned when certain variables are observed or bounded, whatever their values.
[<NoEquality; NoComparison>]
type internal Route = {
    Factorisation: Factorisation
    /// By variable, or empty.
    Atoms: Atoms option[]
    /// It has no members: its factors depend on observed variables alone, as do the wanted variables on its path.
    Direct: Group
    /// There are none when every answer has a closed form.
    Groups: Group[]
}

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Route =
    /// Beyond this many variables, factorising a correlation matrix costs more than sampling the vine.
    [<Literal>]
    let private WidestGaussian = 500

    /// Marks these variables and all that they depend on, however indirectly.
    let private withAncestors (factorisation: Factorisation) (variables: int seq) : bool[] =
        let marks = Array.zeroCreate factorisation.Order.Length

        for variable in variables do
            marks[variable] <- true

        for variable in Array.rev factorisation.Order do
            if marks[variable] then
                for parent in factorisation.Parents[variable] do
                    marks[parent] <- true

        marks

    let private along (atoms: Atoms option[]) (facts: Fact[]) (wanted: int[]) (factorisation: Factorisation) : Route =
        let order, parents = factorisation.Order, factorisation.Parents
        let known = order |> Array.filter (fun variable -> not facts[variable].IsFree)
        let isOpen (variable: int) : bool = not facts[variable].IsValue

        let isMember =
            withAncestors factorisation (Array.append known wanted |> Seq.collect (Array.get parents))
            |> Array.mapi (fun variable isAncestor -> isAncestor && isOpen variable)

        for variable in wanted do
            if facts[variable].IsRange || Array.exists isOpen parents[variable] then
                isMember[variable] <- true

        let involved (variable: int) : int[] =
            Array.append [| variable |] parents[variable] |> Array.filter (Array.get isMember)

        // Members that meet in one variable's distribution get the same leader.
        let leaders = Array.init order.Length id

        let rec leaderOf (variable: int) : int =
            if leaders[variable] <> variable then
                leaders[variable] <- leaderOf leaders[variable]

            leaders[variable]

        let counted = order |> Array.filter (fun variable -> isMember[variable] || not facts[variable].IsFree)

        for variable in counted do
            for first, second in Array.pairwise (involved variable) do
                leaders[leaderOf second] <- leaderOf first

        let groupOf (visited: int[]) (variables: int[]) : Group =
            let members, factors = Array.partition (Array.get isMember) variables
            let isOnPath = withAncestors factorisation (Array.append visited variables)
            { Members = members; Factors = factors; Path = Array.filter (Array.get isOnPath) order }

        let direct, others = counted |> Array.partition (involved >> Array.isEmpty)

        {
            Factorisation = factorisation
            Atoms = atoms
            Direct = groupOf (wanted |> Array.filter (Array.get isMember >> not)) direct
            Groups = others |> Array.groupBy (involved >> Array.head >> leaderOf) |> Array.map (snd >> groupOf [||])
        }

    /// Gives the route for what is known, when the distributions of some variables are wanted as well. Observed
    /// variables come first where the trees allow it, then bounded ones, and within each kind those that `leads` most.
    let planner (vine: Vine) : (int -> float) -> Fact[] -> int[] -> Route =
        let unturned = lazy (Factorisation.ofVine vine)

        let correlation =
            lazy
                (if vine.Dimension <= WidestGaussian && vine.Atoms.Length = 0 then
                     Result.toOption (Correlation.ofGaussianVine vine)
                 else
                     None)

        fun leads facts wanted ->
            let all = Array.init vine.Dimension id

            let ofKind (isKind: Fact -> bool) : int[] =
                all
                |> Array.filter (Array.get facts >> isKind)
                |> Array.sortBy (fun variable -> -(leads variable), -variable)

            let known = Array.append (ofKind _.IsValue) (ofKind _.IsRange)
            let first = Array.distinct (Array.append known wanted)
            let leading = Array.rev vine.Structure.Order[vine.Dimension - first.Length ..]

            let isInOrder =
                leading[.. known.Length - 1] |> Array.forall (fun variable -> facts[variable].IsValue)
                && leading[known.Length ..] = wanted

            let route =
                if isInOrder && (wanted.Length > 0 || known.Length = vine.Dimension) then
                    along vine.Atoms facts wanted unturned.Value
                else
                    along
                        vine.Atoms
                        facts
                        wanted
                        (Factorisation.ofVine (Vine.endingWith (List.ofArray (Array.rev first)) vine))

            let isDiscrete (fact: Fact) : bool = fact.IsValue && (Fact.bounds fact ||> (<))

            if route.Groups.Length = 0 || Array.exists isDiscrete facts then
                route
            else
                correlation.Value
                |> Option.bind (fun matrix ->
                    Factorisation.ofCorrelation matrix known (Array.except known (Array.append wanted all)))
                |> Option.map (along vine.Atoms facts wanted)
                |> Option.defaultValue route

    /// Without the groups that have no bearing on the wanted variables, if there are any. The evidence is then partial.
    let toward (wanted: int[]) (route: Route) : Route =
        let bears (group: Group) : bool =
            wanted.Length = 0 || group.Members |> Array.exists (fun variable -> Array.contains variable wanted)

        { route with Groups = Array.filter bears route.Groups }

    let atomsOf (route: Route) (variable: int) : Atoms option = Array.tryItem variable route.Atoms |> Option.flatten

    /// A drawn value as later variables see it: for a discrete one, its whole interval.
    let cellAt (route: Route) (variable: int) (u: Prob) : Cell =
        match atomsOf route variable with
        | Some atoms -> Atoms.cells atoms u
        | None -> { Upper = u; Lower = None }

    /// The conditional probabilities of being at most each end of a variable's range.
    let levelsOf (walk: Walk) (variable: int) (fact: Fact) : Cell =
        let levelAt (bound: float) : Prob =
            if Double.IsInfinity bound then
                Fact.at bound
            else
                walk.Level(variable, Fact.at bound) |> Prob.moved (fun lanes -> Strip.variable lanes.Count lanes)

        let low, high = Fact.bounds fact
        { Lower = Some(levelAt low); Upper = levelAt high }

    let logWidth (levels: Cell) : Lanes = Cell.logWidth levels.Lower.Value levels.Upper

    /// The conditional level that lies this share of the way up a variable's range, and ln of the range's probability.
    let within (walk: Walk) (variable: int) (fact: Fact) (share: Prob) : Prob * Lanes =
        if fact.IsRange then
            let levels = levelsOf walk variable fact

            let logMean (side: Prob -> Prob) : Lanes =
                logAddExp (share.Complement.Log + (side levels.Lower.Value).Log) (share.Log + (side levels.Upper).Log)

            Prob.ofLogit (logMean id - logMean _.Complement), logWidth levels
        else
            share, constant 0.0

    /// ln of the density or probability of a group's factors in each row. `cellOf` gives the observed variables.
    /// `place walk variable` is called at each other variable of the path that is no factor. It gives the walk a value,
    /// and returns a term to add, or returns None for a variable that does not matter to the group.
    let weigh
        (route: Route)
        (facts: Fact[])
        (cellOf: int -> Cell)
        (group: Group)
        (rows: int)
        (place: Walk -> int -> Lanes option)
        : Lanes =
        let walk, total = route.Factorisation.Start rows, Strip.variable rows (constant 0.0)
        let isFactor = Array.zeroCreate facts.Length

        for variable in group.Factors do
            isFactor[variable] <- true

        for variable in group.Path do
            Strip.scoped (fun () ->
                if facts[variable].IsValue then
                    walk.Observe(variable, cellOf variable, isFactor[variable])
                elif isFactor[variable] then
                    Strip.assign total (total + logWidth (levelsOf walk variable facts[variable]))
                else
                    match place walk variable with
                    | Some term -> Strip.assign total (total + term)
                    | None -> walk.Skip variable)

        total + walk.LogDensity
