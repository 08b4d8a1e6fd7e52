let hand_over () = Domain.join (Domain.spawn ignore)

(* The main domain waits in place, so only another one is ever suspended. *)
let in_domain f = Domain.join (Domain.spawn f)

