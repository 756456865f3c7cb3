/// The tasks of earlier releases, as far as their checkpoints need them. A checkpoint finds a result by the hash of its
/// task. So when a kind's bytes change and its method does not, its old layout goes here, and its results are still found.
module internal VineFunctional.Core.EarlierTasks

open System.IO

/// One byte of flags, and then any ties. Release 0.1 set only the first flag. It fitted Tawn pairs to spikes and gave its
/// replicates no ties, so those of its results are not found.
let private writeResampling (out: BinaryWriter) (fitsTawn: bool) (resampling: Resampling) : unit =
    let hasTies = resampling.Ties.Length > 0
    let bit (isSet: bool) (flag: byte) : byte = if isSet then flag else 0uy
    out.Write(bit resampling.Ranked 1uy ||| bit hasTies 2uy ||| bit fitsTawn 4uy)

    if hasTies then
        (Wire.array (Wire.both Wire.int Ties.codec)).Write out resampling.Ties

    resampling.Pattern |> Option.iter (Resampling.patternCodec.Write out)

let private writeBootstrap (out: BinaryWriter) (job: BootstrapJob) : unit =
    let classes =
        match job.Comparison with
        | Comparison.Classes(simpler, richer) -> [ simpler; richer ]
        | Comparison.FurtherTrees(options, _) -> [ ModelClass.Vines options ]

    let fitsTawn (models: ModelClass) : bool =
        match models with
        | ModelClass.Vines options -> List.contains Family.Tawn (FitOptions.candidates options)
        | _ -> false

    VineWire.vine.Write out job.Null
    out.Write job.Rows
    writeResampling out (List.exists fitsTawn classes) job.Resampling
    ReplicateTasks.comparison.Write out job.Comparison
    ReplicateTasks.distance.Write out job.Distance
    out.Write job.Stream.Key

let private writeTestOfFit (out: BinaryWriter) (job: GoodnessOfFitJob) : unit =
    let hasTawn = job.Copula.First.Pairs |> Array.exists (Array.exists _.Family.IsTawn)
    out.Write job.Options.Replicates
    out.Write job.Options.Seed
    writeResampling out (job.Options.Refit && hasTawn) job.Resampling
    out.Write job.Options.Refit
    job.Copula.Vines |> Array.iter (VineWire.vine.Write out)
    out.Write job.Rows

/// What a batch shares, as releases 0.1 and 0.2 wrote it.
let shared (bytes: byte[]) : byte[] =
    use source = new BinaryReader(new MemoryStream(bytes, false))

    let rewrite (kind: TaskKind<'S, 'I, 'O>) (write: BinaryWriter -> 'S -> unit) : byte[] =
        Wire.encode (Wire.both Wire.text { kind.Shared with Write = write }) (kind.Name, kind.Shared.Read source)

    match source.ReadString() with
    | name when name = ReplicateTasks.kind.Name -> rewrite ReplicateTasks.kind writeBootstrap
    | name when name = GoodnessOfFit.kind.Name -> rewrite GoodnessOfFit.kind writeTestOfFit
    | _ -> bytes
