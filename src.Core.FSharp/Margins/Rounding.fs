/// Values that are whole multiples of a step, which is a whole number or one over a whole number.
module internal VineFunctional.Core.Rounding

open System

/// This many steps, with the bits that the number has when it is typed.
let times (step: float) (count: float) : float = (if step < 1.0 then count / round (1.0 / step) else count * step) + 0.0

let isStep (step: float) : bool = step > 0.0 && (Double.IsInteger step || times step 1.0 = step && step < 1.0)

/// The multiple that x rounds to.
let nearest (step: float) (x: float) : float = times step (ceil (x / step - 0.5))

/// The largest number that rounds to a multiple which is at most x.
let top (step: float) (x: float) : float =
    let count = round (x / step)
    (if times step count > x then count - 0.5 else count + 0.5) * step

/// The least distance between two of these values, if most neighbours are that far apart and all are its multiples.
let stepOf (runs: Run[]) : float option =
    let gaps = Sample.gaps runs

    (if gaps.Length = 0 then None else Some(Array.min gaps))
    |> Option.map (fun least -> if least < 0.75 then 1.0 / round (1.0 / least) else round least)
    |> Option.filter (fun step ->
        Array.sumBy (fun gap -> if gap < 1.5 * step then 1 else 0) gaps > gaps.Length / 2
        && runs |> Array.forall (fun run -> nearest step run.Value = run.Value))
