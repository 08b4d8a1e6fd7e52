(* Closures made in a loop keep their own iteration's values when the loop can be suspended. *)
open Effect
open Effect.Deep

type _ Effect.t += Tick : unit Effect.t

let collect pause =
  let saved = ref [] in
  for i = 0 to 2 do
    let cell = ref (i * 10) in
    pause i;
    saved := (fun () -> i + !cell) :: !saved;
    pause i;
    incr cell
  done;
  List.iter (fun f -> Printf.printf "%d " (f ())) !saved;
  print_newline ()

let resume (type a) (request : a Effect.t) =
  match request with Tick -> Some (fun (k : (a, unit) continuation) -> continue k ()) | _ -> None

let () =
  [ ignore; (fun _ -> perform Tick); (fun i -> if i = 1 then perform Tick) ]
  |> List.iter (fun pause -> try_with collect pause { effc = resume })
