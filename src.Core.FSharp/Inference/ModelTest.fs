namespace VineFunctional.Core

/// Is the simpler model enough? Each test refits both models to samples from the simpler one.
[<RequireQualifiedAccess>]
module ModelTest =
    /// At 5%, with 100 to 400 replicates, the papers' measure and seed 0.
    let defaults: TestOptions = { Level = 0.05; Replicates = 100; MaxReplicates = None; Distance = None; Seed = 0L }

    /// Tests the simpler class against a richer one that contains it. The result has both fits, their distance and its
    /// bootstrap p-value. It is refused if an option is out of range, the data is censored or cannot be fitted, or most
    /// replicates fail. Each replicate has the data's gaps, weights and discrete values.
    let nested
        (execution: Execution)
        (options: TestOptions)
        (simpler: ModelClass)
        (richer: ModelClass)
        (table: CopulaData)
        : Result<TestResult, VineError> =
        result {
            do! Bootstrap.check options
            let! data = Resampling.prepared table

            do!
                require
                    (execution.Runner.IsNone || not (simpler.IsCustom || richer.IsCustom))
                    ErrorKind.InvalidOption
                    (fun () ->
                        "a custom class of models is code, which can go neither to a worker nor into a checkpoint; run it without a runner")

            Bootstrap.start execution "test" options data (fun out ->
                List.iter (ReplicateTasks.modelClass.Write out) [ simpler; richer ])

            let! simple, rich = ModelClass.fitBoth (Execution.part 0.0 0.02 execution) (simpler, richer) data
            // A caller's fit may leave out the names that its replicates should have.
            let named (vine: Vine) : Vine = Vine(data.GivenNames, vine.Structure, vine.Pairs)
            let comparison, rest = Comparison.Classes(simpler, richer), Execution.part 0.02 1.0 execution
            return! Bootstrap.test rest options 0 comparison data (named simple, named rich)
        }

    /// Tests the Gaussian copula against the vine that these options fit. `options` are the test's and `fit` the
    /// vine's. It refuses what `nested` does.
    let gaussian
        (execution: Execution)
        (options: TestOptions)
        (fit: FitOptions)
        (data: CopulaData)
        : Result<TestResult, VineError> =
        nested execution options ModelClass.Gaussian (ModelClass.Vines fit) data

    /// Tests the t copula against the vine that these options fit. It refuses what `nested` does.
    let student
        (execution: Execution)
        (options: TestOptions)
        (fit: FitOptions)
        (data: CopulaData)
        : Result<TestResult, VineError> =
        nested execution options ModelClass.Student (ModelClass.Vines fit) data

    /// Tests the simplified vine against the non-simplified one. `fit.Simplified` plays no part. It needs three
    /// variables, and refuses what `nested` does.
    let simplifying
        (execution: Execution)
        (options: TestOptions)
        (fit: FitOptions)
        (data: CopulaData)
        : Result<TestResult, VineError> =
        let vines (simplified: bool) : ModelClass = ModelClass.Vines { fit with Simplified = simplified }

        require (Growth.limit fit data.Dimension >= 2) ErrorKind.InvalidData (fun () ->
            "the simplifying assumption is about conditional pairs, so its test needs at least three variables and two trees")
        |> Result.bind (fun () -> nested execution options (vines true) (vines false) data)
