namespace VineFunctional.Core

open System

/// A family of pair copulas. Each case lists its parameters in order, with their domains.
[<RequireQualifiedAccess>]
type Family =
    /// No parameters.
    | Independence
    /// rho in (-1, 1).
    | Gaussian
    /// rho in (-1, 1), nu > 0.
    | Student
    /// theta >= 0.
    | Clayton
    /// theta >= 1.
    | Gumbel
    /// Any theta.
    | Frank
    /// theta >= 1.
    | Joe
    /// theta >= 0, delta >= 1.
    | BB1
    /// theta >= 1, delta >= 1.
    | BB6
    /// theta >= 1, delta >= 0.
    | BB7
    /// theta >= 1, delta in (0, 1].
    | BB8
    /// psi1 in [0, 1], psi2 in [0, 1], theta >= 1.
    | Tawn
    /// Nonparametric: the effective degrees of freedom, then the density on a square grid, the first argument running
    /// fastest. A fit estimates it by transformation local likelihood.
    | Tll
    /// For variables that leave their lowest values together: the share of those in (0, 1), rho in (-1, 1) above them,
    /// and the share of independent rows in (0, 1). It is in none of the lists of families, and a fit that is given it
    /// tries it only between two such variables.
    | Hurdle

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
        | Family.Hurdle -> Hurdle.definition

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

    /// The simplest family that a copula equals, with its parameters there.
    let rec internal simplest (family: Family) (parameters: float[]) : Family * float[] =
        match (definition family).Reduces parameters with
        | Some(simpler, own) -> simplest (all |> List.find (fun other -> (definition other).Name = simpler.Name)) own
        | None -> family, parameters

    /// The lower-case name used in files and on the command line.
    let name (family: Family) : string = (definition family).Name

    /// The names of a family's parameters, in order.
    let parameterNames (family: Family) : string list = (definition family).Parameters |> List.map _.Name

    /// Whether a family takes a rotation. The others have a parameter whose sign sets the direction.
    let rotates (family: Family) : bool = (definition family).Rotates

    /// The family of this name, in any letter case.
    let parse (text: string) : Result<Family, VineError> =
        match
            Family.Hurdle :: all
            |> List.tryFind (fun family -> String.Equals(name family, text, StringComparison.OrdinalIgnoreCase))
        with
        | Some family -> Ok family
        | None ->
            let known = all |> List.map name |> String.concat ", "
            refuse ErrorKind.InvalidParameter $"there is no family '{text}'; the families are {known}"
