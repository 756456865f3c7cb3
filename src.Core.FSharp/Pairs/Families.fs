namespace VineFunctional.Core

open System

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Family =
    let internal definition (family: Family) : Definition =
        match family with
        | Family.Independence -> Independence.definition
        | Family.Gaussian -> Gaussian.definition
        | Family.Student -> Student.definition
        | Family.Clayton -> Clayton.definition
        | Family.Gumbel -> Gumbel.definition
        | Family.Frank -> Frank.definition
        | Family.Joe -> Joe.definition
        | Family.BB1 -> BB1.definition
        | Family.BB6 -> BB6.definition
        | Family.BB7 -> BB7.definition
        | Family.BB8 -> BB8.definition
        | Family.Tawn -> Tawn.definition
        | Family.Tll -> Tll.definition

    /// A parameter so small that it changes no digit of a formula, while its reciprocal may overflow.
    let private (|Vanishing|_|) (parameter: float) : bool = abs parameter < 1e-200

    /// The simpler family that a copula is on the edge of its domain, where its own formulas would divide by zero.
    let rec internal simplest (family: Family) (parameters: float[]) : Family * float[] =
        match family, parameters with
        | (Family.Gaussian | Family.Clayton | Family.Frank), [| Vanishing |]
        | (Family.Gumbel | Family.Joe), [| 1.0 |]
        | Family.BB8, ([| 1.0; _ |] | [| _; Vanishing |])
        | Family.Tawn, ([| Vanishing; _; _ |] | [| _; Vanishing; _ |] | [| _; _; 1.0 |]) -> Family.Independence, [||]
        | Family.BB1, [| Vanishing; theta |]
        | Family.BB6, [| 1.0; theta |]
        | Family.Tawn, [| 1.0; 1.0; theta |] -> simplest Family.Gumbel [| theta |]
        | (Family.BB6 | Family.BB8), [| theta; 1.0 |]
        | Family.BB7, [| theta; Vanishing |] -> simplest Family.Joe [| theta |]
        | Family.BB1, [| theta; 1.0 |]
        | Family.BB7, [| 1.0; theta |] -> simplest Family.Clayton [| theta |]
        | _ -> family, parameters

    /// Independence, Gaussian, Clayton, Gumbel, Frank and Joe.
    let oneParameter: Family list = [
        Family.Independence
        Family.Gaussian
        Family.Clayton
        Family.Gumbel
        Family.Frank
        Family.Joe
    ]

    /// The one-parameter families and the t copula.
    let classic: Family list = List.insertAt 2 Family.Student oneParameter

    /// The classic families, BB1, BB6, BB7, BB8 and Tawn.
    let parametric: Family list = classic @ [ Family.BB1; Family.BB6; Family.BB7; Family.BB8; Family.Tawn ]

    /// The parametric families and the nonparametric one.
    let all: Family list = parametric @ [ Family.Tll ]

    /// The lower-case name used in files and on the command line.
    let name (family: Family) : string = (definition family).Name

    /// The names of a family's parameters, in order.
    let parameterNames (family: Family) : string list = (definition family).Parameters |> List.map _.Name

    /// Whether a family takes a rotation. The others have a parameter whose sign sets the direction.
    let rotates (family: Family) : bool = (definition family).Rotates

    /// The family of this name, in any letter case.
    let parse (text: string) : Result<Family, VineError> =
        match
            all
            |> List.tryFind (fun family -> String.Equals(name family, text, StringComparison.OrdinalIgnoreCase))
        with
        | Some family -> Ok family
        | None ->
            let known = all |> List.map name |> String.concat ", "
            refuse ErrorKind.InvalidParameter $"there is no family '{text}'; the families are {known}"
