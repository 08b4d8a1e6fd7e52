(* A handler that starts with a try of its own, when both are reached by raises in the same function. *)
let classify n =
  try if n > 0 then raise Exit else 0
  with _ -> ( try if n > 1 then raise Not_found else 1 with Not_found -> 2)

let () = List.iter (fun n -> print_int (classify n)) [ 0; 1; 2 ]
