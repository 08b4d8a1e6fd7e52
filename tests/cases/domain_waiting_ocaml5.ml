(* since: 5.1 *)
(* A domain can wait for what its parent does after the spawn, and a parent for its domain. *)
let () =
  let m = Mutex.create () and total = ref 1 in
  Mutex.lock m;
  let d = Domain.spawn (fun () -> Mutex.lock m; total := !total * 10; Mutex.unlock m) in
  incr total; Mutex.unlock m; Domain.join d;
  Printf.printf "after the lock: %d\n" !total;
  let jobs = Queue.create () and filled = Condition.create () in
  let rec work sum =
    Mutex.lock m;
    while Queue.is_empty jobs do Condition.wait filled m done;
    let job = Queue.pop jobs in
    Mutex.unlock m;
    if job = 0 then sum else work (sum + job) in
  let workers = List.init 3 (fun _ -> Domain.spawn (fun () -> work 0)) in
  List.iter (fun job -> Mutex.lock m; Queue.push job jobs; Condition.signal filled; Mutex.unlock m) [1; 2; 3; 4; 0; 0; 0];
  Printf.printf "from the workers: %d\n" (List.fold_left (fun sum d -> sum + Domain.join d) 0 (List.rev workers));
  let ready = Semaphore.Binary.make false in
  let d = Domain.spawn (fun () -> total := 7; Semaphore.Binary.release ready) in
  Semaphore.Binary.acquire ready;
  Printf.printf "signalled: %d\n" !total; Domain.join d
