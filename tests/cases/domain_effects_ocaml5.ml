(* since: 5.1 *)
(* A domain that waits under effect handlers, however many, finds them as it left them. *)
open Effect.Deep

type _ Effect.t += Ask : int Effect.t | Park : int Effect.t

let answering (n : int) f =
  try_with f () { effc = (fun (type a) (e : a Effect.t) ->
    match e with Ask -> Some (fun (k : (a, _) continuation) -> continue k n) | _ -> None) }

let hand_over () = Domain.join (Domain.spawn ignore)
let rec nested depth f = if depth = 0 then f () else 1 + try_with (nested (depth - 1)) f { effc = (fun _ -> None) }

let () =
  let work n depth () = answering n (fun () -> nested depth (fun () -> hand_over (); let a = Effect.perform Ask in hand_over (); a * Effect.perform Ask)) in
  List.map (fun (n, depth) -> Domain.spawn (work n depth)) [ (2, 0); (3, 5); (4, 300) ]
  |> List.iter (fun d -> Printf.printf "%d\n" (Domain.join d))

(* A parent's handler is not its child's. *)
let () = answering 1 (fun () ->
  print_endline (Domain.join (Domain.spawn (fun () -> try string_of_int (Effect.perform Ask) with Effect.Unhandled _ -> "unhandled"))))

(* A continuation may be resumed by another domain, which has storage of its own. *)
let () =
  let key = Domain.DLS.new_key (fun () -> 0) and parked = ref None in
  Domain.DLS.set key 7;
  let body () = let n = Effect.perform Park in hand_over (); Printf.printf "%d %d\n" n (Domain.DLS.get key) in
  try_with body () { effc = (fun (type a) (e : a Effect.t) ->
    match e with Park -> Some (fun (k : (a, unit) continuation) -> parked := Some (fun (n : int) -> continue k n)) | _ -> None) };
  Domain.join (Domain.spawn (fun () -> Domain.DLS.set key 8; Option.get !parked 5));
  Printf.printf "%d\n" (Domain.DLS.get key)

(* A barrier that all must spin at. *)
let () =
  let arrived = Atomic.make 0 and rounds = 200 in
  let run () = for round = 1 to rounds do Atomic.incr arrived; while Atomic.get arrived < 2 * round do () done done in
  let d = Domain.spawn run in
  run (); Domain.join d;
  (try Domain.join (Domain.spawn (fun () -> hand_over (); failwith "inside")) with Failure s -> print_endline s);
  Printf.printf "%d\n" (Atomic.get arrived)
