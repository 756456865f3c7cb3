namespace VineFunctional.Core

/// Is the simpler model enough? Each test refits both models to samples from the simpler one.
[<RequireQualifiedAccess>]
module ModelTest =
    /// At 5%, with 100 to 400 replicates, the papers' measure and seed 0.
    let defaults: TestOptions = { Level = 0.05; Replicates = 100; MaxReplicates = None; Distance = None; Seed = 0L }

    /// `narrow` may put the two classes on certain trees, once the data is known, and gives notes on that.
    let private run
        (execution: Execution)
        (options: TestOptions)
        (narrow: Execution -> CopulaData -> Result<(ModelClass * ModelClass) * string list, VineError>)
        (simpler: ModelClass, richer: ModelClass)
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

            let! classes, notes = narrow (Execution.part 0.0 0.08 execution) data
            let! simple, rich = ModelClass.fitBoth (Execution.part 0.08 0.1 execution) classes data
            // A caller's fit may leave out the names that its replicates should have.
            let named (vine: Vine) : Vine = Vine(data.GivenNames, vine.Structure, vine.Pairs)
            let comparison, rest = Comparison.Classes(fst classes, snd classes), Execution.part 0.1 1.0 execution
            let! test = Bootstrap.test rest options 0 comparison data (named simple, named rich)
            return test.WithNotes notes
        }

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
        run execution options (fun _ _ -> Ok((simpler, richer), [])) (simpler, richer) table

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

    /// The trees of the best simplified vine. Dissmann's stay if the non-simplified vine on them beats that one clearly,
    /// since they are then no poor choice. A wrong model is 1 / level times as likely as the true one in at most that
    /// share of samples, and each pair that may vary must earn that lead.
    let private treesToTest
        (execution: Execution)
        (level: float)
        (fit: FitOptions)
        (table: CopulaData)
        : Result<Structure * string list, VineError> =
        let quiet = Execution.silent execution

        result {
            let! data = ModelClass.completed quiet (Fit.guide fit) table
            let! rich = Fit.byTrees quiet { fit with Simplified = false } data
            let! usual, better = TreeSearch.run execution fit (Criterion.Aic, 2.0) data
            let best, conditional = defaultArg better usual, Seq.sumBy Array.length (Seq.tail rich.Vine.Pairs)

            return
                if rich.Aic < best.Aic + 2.0 * log level * float conditional then
                    rich.Vine.Structure, []
                else
                    best.Vine.Structure, [ for own in Option.toList better -> TreeSearch.note own.Vine ]
        }

    /// Tests whether some simplified vine of the options' shape will do, against a non-simplified one. It searches for the
    /// trees among up to 20 variables, unless they are given. `fit.Simplified` plays no part. It needs three variables,
    /// and refuses what `nested` does.
    let simplifying
        (execution: Execution)
        (options: TestOptions)
        (fit: FitOptions)
        (data: CopulaData)
        : Result<TestResult, VineError> =
        let classes (own: FitOptions) : ModelClass * ModelClass =
            ModelClass.Vines { own with Simplified = true }, ModelClass.Vines { own with Simplified = false }

        let narrow (share: Execution) (rows: CopulaData) : Result<(ModelClass * ModelClass) * string list, VineError> =
            if TreeSearch.applies fit then
                treesToTest share options.Level fit rows
                |> Result.map (fun (trees, notes) -> classes { fit with Shape = Shape.Given trees }, notes)
            else
                Ok(classes fit, [])

        result {
            do!
                require (Growth.limit fit data.Dimension >= 2) ErrorKind.InvalidData (fun () ->
                    "the simplifying assumption is about conditional pairs, so its test needs at least three variables and two trees")

            do!
                require
                    (data.Dimension <= TreeSearch.MostVariables || not (TreeSearch.applies fit))
                    ErrorKind.TooLarge
                    (fun () ->
                        $"the test searches for the best trees among at most {TreeSearch.MostVariables} variables, and the data has {data.Dimension}; give the trees (--structure MODEL), or fewer columns")

            return! run execution options narrow (classes fit) data
        }
