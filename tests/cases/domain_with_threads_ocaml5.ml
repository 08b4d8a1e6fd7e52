(* since: 5.2 *)
(* ocamlc: -I +unix -I +threads unix.cma threads.cma *)
(* A domain lasts until its threads have ended. *)
let () =
  let finished = Atomic.make 0 in
  Domain.join (Domain.spawn (fun () -> ignore (Thread.create (fun () -> Thread.delay 0.02; Atomic.incr finished) ())));
  print_int (Atomic.get finished)
