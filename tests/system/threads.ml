(* Threads run, have ids of their own, and share mutexes. *)
let () =
  let m = Mutex.create () and ids = ref [] in
  let note () = Mutex.lock m; ids := Thread.id (Thread.self ()) :: !ids; Thread.yield (); Mutex.unlock m in
  let threads = List.init 3 (fun _ -> Thread.create note ()) in
  List.iter Thread.join threads; note ();
  Printf.printf "%b\n" (List.sort compare !ids = List.map Thread.id (Thread.self () :: threads))
