namespace VineFunctional.Core

open System
open System.IO
open System.Security.Cryptography
open System.Threading
open System.Threading.Tasks

/// A pure function of what a batch shares and of one task's input, with the bytes of all three. Reading checks all that
/// `Run` relies on.
[<NoEquality; NoComparison>]
type internal TaskKind<'Shared, 'Input, 'Output> = {
    Name: string
    Shared: Codec<'Shared>
    Input: Codec<'Input>
    Output: Codec<'Output>
    Run: Execution -> 'Shared -> 'Input -> 'Output
}

/// Hands a long job's tasks to its runner.
[<RequireQualifiedAccess>]
module internal Tasks =
    /// The most numbers in a table that a task from elsewhere may ask for: 2 GB of them.
    [<Literal>]
    let private MostCells = 268435456L

    /// A task makes tables of rows by variables, and of variables by variables.
    let checkSize (rows: int) (dimension: int) : Result<unit, VineError> =
        require (rows >= 1 && int64 (max rows dimension) * int64 dimension <= MostCells) ErrorKind.TooLarge (fun () ->
            $"a task of {rows} rows and {dimension} variables is outside the limit of {MostCells} numbers")

    let private fingerprint (name: string) (write: BinaryWriter -> unit) : byte[] =
        use hash = SHA256.Create()

        do
            use out = new BinaryWriter(new BufferedStream(new CryptoStream(Stream.Null, hash, CryptoStreamMode.Write)))

            out.Write name
            write out

        nonNull hash.Hash

    /// Tells the runner, if there is one, which job this is: `write` gives its data and options.
    let start (execution: Execution) (name: string) (write: BinaryWriter -> unit) : unit =
        for runner in Option.toList execution.Runner do
            runner.Tasks.Start(fingerprint name write)

    /// The tasks' results, in order. They are the same wherever they run.
    let run (execution: Execution) (kind: TaskKind<'S, 'I, 'O>) (shared: 'S) (inputs: 'I[]) : 'O[] =
        let compute (place: int) : 'O = kind.Run (Execution.serial execution) shared inputs[place]

        match execution.Runner with
        | None -> Execution.map execution inputs.Length compute
        | Some runner ->
            let runHere (places: int[]) (finished: Action<int, byte[]>) : unit =
                Execution.iter (Execution.silent execution) places.Length (fun task ->
                    finished.Invoke(places[task], Wire.encode kind.Output (compute places[task])))

            let batch = {
                Shared = Wire.encode (Wire.both Wire.text kind.Shared) (kind.Name, shared)
                Inputs = Array.map (Wire.encode kind.Input) inputs
                RunHere = Action<_, _> runHere
            }

            let outputs, count = Array.zeroCreate<'O> inputs.Length, ref 0

            let finish (place: int) (bytes: byte[]) : unit =
                outputs[place] <- Wire.decode kind.Output bytes

                lock count (fun () ->
                    count.Value <- count.Value + 1
                    execution.Progress(float count.Value / float inputs.Length))

            runner.Tasks.Run(batch, Array.init inputs.Length id, Action<_, _> finish, execution.Cancellation)

            if count.Value <> inputs.Length then
                invalidOp $"Internal error: a runner gave {count.Value} results for {inputs.Length} tasks."

            outputs

    let isWide (execution: Execution) : bool = execution.Runner |> Option.exists _.Tasks.IsWide

    /// Runs steps that each wait for batches of their own, all at once. The first exception stops the others.
    let sideBySide (execution: Execution) (count: int) (step: Execution -> int -> 'T) : 'T[] =
        use stop = CancellationTokenSource.CreateLinkedTokenSource execution.Cancellation
        let shares = Array.zeroCreate<float> count
        let failures = Collections.Concurrent.ConcurrentQueue<exn>()
        let results = Array.zeroCreate<'T> count

        let work (index: int) () : unit =
            let report (share: float) : unit =
                lock shares (fun () ->
                    shares[index] <- share
                    execution.Progress(Array.average shares))

            try
                results[index] <-
                    step { execution with Threads = 1; Cancellation = stop.Token; Progress = report } index
            with error ->
                failures.Enqueue error
                stop.Cancel()

        Task.WaitAll(
            Array.init count (fun index -> Task.Factory.StartNew(Action(work index), TaskCreationOptions.LongRunning))
        )

        execution.Cancellation.ThrowIfCancellationRequested()
        Seq.tryHead failures |> Option.iter Runtime.ExceptionServices.ExceptionDispatchInfo.Throw
        results
