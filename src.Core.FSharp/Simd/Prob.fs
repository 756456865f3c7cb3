namespace VineFunctional.Core

/// The scale on which a probability u was computed. All but the first reach without limit into both tails.
type internal Scale =
    | Uniform = 0
    /// ln (u / (1 - u))
    | Logit = 1
    /// The standard normal quantile.
    | Normal = 2
    /// -ln (4 u (1 - u)), with the sign of u - 1/2.
    | Depth = 3
    /// ln (-ln u)
    | LogLog = 4

/// A strip of probabilities, as precise near 1 as near 0. It stays on the scale that produced it and converts on
/// demand, so a chain of like pairs never converts, and a column is transformed once for all families.
/// A conversion is remembered only in the scope that made the strip; see `Prepare`.
[<Sealed>]
type internal Prob private (scale: Scale, source: Lanes, original: Prob option, scopeDepth: int) =
    let mutable complement = original
    let mutable value = Lanes()
    let mutable logValue = Lanes()
    let mutable logLog = Lanes()
    let mutable logit = Lanes()
    let mutable normal = Lanes()
    let mutable signedDepth = Lanes()
    let mutable logOfLarger = Lanes()
    let mutable lesser = Lanes()
    let mutable centred = Lanes()
    let mutable memoKey: objnull = null
    let mutable memo = struct (Lanes(), Lanes())

    let remember (field: byref<Lanes>) (computed: Lanes) : Lanes =
        if Scratch.Depth = scopeDepth then
            field <- computed

        computed

    /// Exactly 0 or 1 stands for the probability nearest to it that a double can hold, 5e-324.
    static let smallestLog = log System.Double.Epsilon

    new(scale: Scale, source: Lanes) = Prob(scale, source, None, Scratch.Depth)

    member _.Scale: Scale = scale

    /// The numbers on `Scale`: of this probability, or of its complement when `IsComplement`.
    member _.Source: Lanes = source
    member _.IsComplement: bool = original.IsSome

    /// 1 - u
    member this.Complement: Prob =
        match complement with
        | Some known -> known
        | None ->
            let made = Prob(scale, source, Some this, scopeDepth)
            complement <- Some made
            made

    /// min (u, 1 - u), and |2 u - 1| on the scales that are symmetric about 1/2. On the scale ln (-ln u), u and 1 - u.
    member private this.Sides: struct (Lanes * Lanes) =
        match original with
        | Some other -> other.Sides
        | None when lesser.Count > 0 -> struct (lesser, centred)
        | None ->
            let struct (first, second) =
                match scale with
                | Scale.LogLog ->
                    let struct (power, lessOne) = Elementary.expAndExpm1 this.Log
                    struct (power, -lessOne)
                | Scale.Logit -> struct (Conversion.lesserOfLogit source, Lanes())
                | _ -> Conversion.sidesOfDepth this.SignedDepth

            struct (remember &lesser first, remember &centred second)

    /// ln (max (u, 1 - u))
    member private this.LogOfLarger: Lanes =
        match original with
        | Some other -> other.LogOfLarger
        | None when logOfLarger.Count > 0 -> logOfLarger
        | None ->
            let struct (least, _) = this.Sides
            remember &logOfLarger (Conversion.logOfLarger least)

    member this.Value: Lanes =
        match scale, original with
        | Scale.Uniform, None -> source
        | _ when value.Count > 0 -> value
        | Scale.Uniform, Some _ -> remember &value (1.0 - source)
        | _ ->
            let struct (first, second) = this.Sides

            match scale, original with
            | Scale.LogLog, None -> first
            | Scale.LogLog, Some _ -> second
            | _ -> remember &value (Conversion.ofLesser this.Sign source first)

    member private _.Sign: float = if original.IsSome then -1.0 else 1.0

    /// ln u
    member this.Log: Lanes =
        if logValue.Count > 0 then
            logValue
        else
            let computed =
                match scale, original with
                | Scale.Uniform, None -> larger (constant smallestLog) (log source)
                | Scale.Uniform, Some _ -> larger (constant smallestLog) (log1p -source)
                | Scale.LogLog, None -> -(exp source)
                | Scale.LogLog, Some other -> ifBelow source Negligible source (logEither this.Value -other.Value)
                | Scale.Logit, _ -> Conversion.logOfLogit this.Sign source this.LogOfLarger
                | _ -> Conversion.logOfDepth this.Sign (defaultArg original this).SignedDepth this.LogOfLarger

            remember &logValue computed

    /// ln (-ln u)
    member this.LogLog: Lanes =
        if scale = Scale.LogLog && original.IsNone then
            source
        elif logLog.Count > 0 then
            logLog
        else
            let minusLog = -this.Log
            let nearOne = Strip.largest this.Log > -1e-16
            let plain = log minusLog
            remember &logLog (if nearOne then ifBelow minusLog 1e-16 this.Complement.Log plain else plain)

    member this.Logit: Lanes =
        match scale, original with
        | Scale.Logit, None -> source
        | _ when logit.Count > 0 -> logit
        | _, Some other -> remember &logit -other.Logit
        | (Scale.Normal | Scale.Depth), None ->
            let struct (_, distance) = this.Sides
            remember &logit (Conversion.logitOfDepth this.SignedDepth distance)
        | _ -> remember &logit (this.Log - this.Complement.Log)

    member this.SignedDepth: Lanes =
        match scale, original with
        | Scale.Depth, None -> source
        | _ when signedDepth.Count > 0 -> signedDepth
        | _, Some other -> remember &signedDepth -other.SignedDepth
        | Scale.Normal, None -> remember &signedDepth (withSignOf source (StudentScale.Normal.Depth(source * source)))
        | Scale.Uniform, None ->
            let centred = Loop.affine 2.0 -1.0 source
            let negated = logEither (4.0 * source * (1.0 - source)) -(centred * centred)
            remember &signedDepth (withSignOf centred (larger (constant (smallestLog + 2.0 * Ln2)) negated))
        | Scale.LogLog, None ->
            let depth = Conversion.depthOfSides this.Value this.Complement.Value
            remember &signedDepth (unlessBeyond 600.0 depth depth (fun () -> Conversion.depthOfLogit this.Logit))
        | _ -> remember &signedDepth (Conversion.depthOfLogit this.Logit)

    member this.Normal: Lanes =
        match scale, original with
        | Scale.Normal, None -> source
        | _ when normal.Count > 0 -> normal
        | _, Some other -> remember &normal -other.Normal
        | _ ->
            let depth = this.SignedDepth
            remember &normal (withSignOf depth (sqrt (StudentScale.Normal.Radius(abs depth))))

    /// A transform that depends on a parameter, remembered for the latest key.
    member this.Memo<'Key when 'Key: not struct and 'Key: not null>
        (key: 'Key, compute: 'Key -> Prob -> struct (Lanes * Lanes))
        : struct (Lanes * Lanes) =
        if obj.ReferenceEquals(memoKey, key) then
            memo
        else
            let transformed = compute key this

            if Scratch.Depth = scopeDepth then
                memoKey <- key
                memo <- transformed

            transformed

    /// Converts now, so that inner scopes find the logarithms ready.
    member this.Prepare() : unit =
        ignore this.LogLog
        ignore this.Log
        ignore this.Complement.LogLog
        ignore this.Complement.Log

[<RequireQualifiedAccess>]
module internal Prob =
    let ofUniform (values: Lanes) : Prob = Prob(Scale.Uniform, values)
    let ofLogit (values: Lanes) : Prob = Prob(Scale.Logit, values)
    let ofNormal (values: Lanes) : Prob = Prob(Scale.Normal, values)
    let ofSignedDepth (values: Lanes) : Prob = Prob(Scale.Depth, values)
    let ofLogLog (values: Lanes) : Prob = Prob(Scale.LogLog, values)

    let complementIf (wanted: bool) (u: Prob) : Prob = if wanted then u.Complement else u

    /// The same probabilities, copied or rearranged by `move`.
    let moved (move: Lanes -> Lanes) (u: Prob) : Prob = Prob(u.Scale, move u.Source) |> complementIf u.IsComplement

    /// u ^ (exp logExponent)
    let power (logExponent: Lanes) (u: Prob) : Prob = ofLogLog (u.LogLog + logExponent)

    let product (u: Prob) (v: Prob) : Prob = ofLogLog (logAddExp u.LogLog v.LogLog)

    /// factor * u, for a factor in (0, 1].
    let scaled (factor: Lanes) (u: Prob) : Prob =
        let logFactor = log factor
        ofLogit (u.Log + logFactor - logAddExp (log1p -factor) (u.Complement.Log + logFactor))
