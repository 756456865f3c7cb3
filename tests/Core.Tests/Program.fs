module VineFunctional.Core.Tests.Program

[<EntryPoint>]
let main (arguments: string[]) : int =
    match arguments with
    | [| "fuzz"; seconds |] -> Fuzz.run (float seconds)
    | _ -> Expecto.Tests.runTestsInAssemblyWithCLIArgs [] arguments
