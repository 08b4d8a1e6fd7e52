open Effect
open Effect.Deep

type _ Effect.t += Ask : int -> int Effect.t | Tick : unit Effect.t

let answering f =
  let effc (type r) (request : r Effect.t) : ((r, _) continuation -> _) option =
    match request with
    | Ask x -> Some (fun k -> note x; continue k (mix x 1 land 15))
    | Tick -> Some (fun k -> note 9; continue k ())
    | _ -> None
  in
  try_with f () { effc }

