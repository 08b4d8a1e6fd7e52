(* ocamlc: -I +unix -I +threads unix.cma threads.cma *)
(* A list that the initialiser builds reaches a function defined before it. *)
let () =
  let m = Mutex.create () and ids = ref [] in
  let note () = Mutex.lock m; ids := Thread.id (Thread.self ()) :: !ids; Thread.yield (); Mutex.unlock m in
  let threads = List.init 3 (fun _ -> Thread.create note ()) in
  List.iter Thread.join threads; note ();
  Printf.printf "%b\n" (List.sort compare !ids = List.map Thread.id (Thread.self () :: threads))
