(* Effects: fibres that yield and talk over channels, between stretches of ordinary work. *)
open Common
open Effect
open Effect.Deep

type channel = { values : int Queue.t; waiting : (int, unit) continuation Queue.t }
type _ Effect.t += Yield : unit t | Fork : (unit -> unit) -> unit t | Receive : channel -> int t

let ready : (unit -> unit) Queue.t = Queue.create ()

let send channel value =
  match Queue.take_opt channel.waiting with
  | Some k -> Queue.add (fun () -> continue k value) ready
  | None -> Queue.add value channel.values

let rec spawn fibre =
  let effc (type a) (request : a t) : ((a, unit) continuation -> unit) option =
    match request with
    | Yield -> Some (fun k -> Queue.add (continue k) ready)
    | Fork child -> Some (fun k -> Queue.add (fun () -> spawn child) ready; Queue.add (continue k) ready)
    | Receive { values; waiting } ->
        Some (fun k -> if Queue.is_empty values then Queue.add k waiting else continue k (Queue.take values))
    | _ -> None
  in
  match_with fibre () { retc = Fun.id; exnc = raise; effc }

type tree = Leaf | Node of tree * int * tree

let rec insert x = function
  | Leaf -> Node (Leaf, x, Leaf)
  | Node (left, y, right) -> if x < y then Node (insert x left, y, right) else Node (left, y, insert x right)

let rec walk visit = function Leaf -> () | Node (left, x, right) -> walk visit left; visit x; walk visit right
let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2)
let size = 500
let total = ref 0

let producer channel () =
  let tree = List.fold_right insert (List.init size (fun _ -> random 10_000)) Leaf in
  walk (fun x -> send channel x; perform Yield) tree

let consumer channel () =
  for _ = 1 to size do
    let value = perform (Receive channel) in
    let sorted = List.sort Int.compare (List.init 6 (fun i -> value * (i + 7) mod 101)) in
    total := List.fold_left mix (mix !total (fib (4 + (value mod 6)))) sorted
  done

let () =
  for _ = 1 to 8 do
    spawn (fun () ->
        for _ = 1 to 50 do
          let channel = { values = Queue.create (); waiting = Queue.create () } in
          perform (Fork (producer channel));
          perform (Fork (consumer channel))
        done);
    while not (Queue.is_empty ready) do
      Queue.take ready ()
    done
  done;
  report "scheduled" !total
