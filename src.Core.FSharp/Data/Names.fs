/// The names of variables. Without names, variables meet by position and are shown as V1, V2 and so on.
module internal VineFunctional.Core.Names

open System
open System.Collections.Generic

let shown (count: int) (names: string[] option) : string[] =
    names |> Option.defaultWith (fun () -> Array.init count (fun index -> $"V{index + 1}"))

/// No names at all leave the variables unnamed.
let check (count: int) (names: string seq) : Result<string[] option, VineError> =
    let given = Seq.toArray names
    let seen = Dictionary<string, int>()

    seq {
        if given.Length <> 0 && given.Length <> count then
            $"there are {given.Length} names for {count} variables"

        for index, name in Seq.indexed given do
            if String.IsNullOrWhiteSpace name then
                $"variable {index + 1} has an empty name"
            elif Text.Encoding.UTF8.GetString(Text.Encoding.UTF8.GetBytes name) <> name then
                $"the name of variable {index + 1} is not valid Unicode"
            elif not (seen.TryAdd(name, index)) then
                $"variables {seen[name] + 1} and {index + 1} are both named '{name}'"
    }
    |> requireNone ErrorKind.InvalidData
    |> Result.map (fun () -> if given.Length = 0 then None else Some given)

/// The same for names that differ only in letter case, in the spaces around them or in how accents are encoded.
let key (name: string) : string =
    try
        name.Trim().Normalize().ToUpperInvariant()
    with :? ArgumentException ->
        // Text that is not valid Unicode meets only itself.
        name

/// The same for levels of a category that differ only so, or in the spaces between their words.
let levelKey (level: string) : string =
    key (String.Join(' ', level.Split(Array.empty<char>, StringSplitOptions.RemoveEmptyEntries)))

/// Where each wanted variable is among those offered by `holder`: by name when both sides have names, or when
/// the offered names are just those with which the unnamed variables are shown.
let locate
    (holder: string)
    (wantedCount: int, wanted: string[] option)
    (offeredCount: int, offered: string[] option)
    : Result<int[], VineError> =
    let asShown () : string[] option =
        offered
        |> Option.filter (fun available -> HashSet(available).SetEquals(shown wantedCount None))
        |> Option.map (fun _ -> shown wantedCount None)

    match Option.orElseWith asShown wanted, offered with
    | Some names, Some available ->
        let position = available |> Seq.mapi (fun index name -> name, index) |> readOnlyDict

        // A name that is not there as spelled meets the only other one with its key.
        let alike =
            lazy
                (let taken = HashSet names
                 let free = available |> Array.filter (taken.Contains >> not)
                 let unmet = names |> Array.filter (position.ContainsKey >> not)
                 Linq.Enumerable.ToLookup(unmet, key), Linq.Enumerable.ToLookup(free, key))

        let find (name: string) : int option =
            if position.ContainsKey name then
                Some position[name]
            else
                let unmet, free = alike.Value

                Seq.tryExactlyOne unmet[key name]
                |> Option.bind (fun _ -> Seq.tryExactlyOne free[key name])
                |> Option.map (fun other -> position[other])

        match names |> Array.filter (find >> Option.isNone) with
        | [||] -> Ok(Array.choose find names)
        | absent ->
            let listed = absent |> Seq.truncate 5 |> Seq.map (fun name -> $"'{name}'") |> String.concat ", "
            let more = if absent.Length > 5 then $" and {absent.Length - 5} more" else ""
            refuse ErrorKind.Mismatch $"{holder} has no variable named {listed}{more}"
    | _ when wantedCount = offeredCount -> Ok(Array.init wantedCount id)
    | _ ->
        refuse
            ErrorKind.Mismatch
            $"{holder} has {offeredCount} variables and the vine {wantedCount}; without names on both sides they meet by position"

/// The place of a name as spelled, or else of the only one with its key.
let tryFind (names: string seq) (name: string) : int option =
    let places (matches: string -> bool) : int list = [
        for place, own in Seq.indexed names do
            if matches own then
                place
    ]

    List.tryHead (places ((=) name))
    |> Option.orElseWith (fun () -> List.tryExactlyOne (places (key >> (=) (key name))))

let placeOf (names: string list) (name: string) : Result<int, VineError> =
    match tryFind names name with
    | Some place -> Ok place
    | None ->
        let listed = String.concat ", " (List.truncate 12 names) + (if names.Length > 12 then ", ..." else "")
        refuse ErrorKind.Mismatch $"there is no variable '{name}' among {listed}"

/// The place of each of these names, of which none may come twice.
let placesOf (names: string list) (asked: string seq) : Result<int[], VineError> =
    result {
        let! places = traverse (placeOf names) asked

        do!
            requireNone ErrorKind.InvalidOption [
                for place, count in Array.countBy id places do
                    if count > 1 then
                        $"'{names[place]}' is given twice"
            ]

        return places
    }
