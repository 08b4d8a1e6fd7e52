(* ocamlc: -I +unix -I +threads unix.cma threads.cma *)
(* A producer and consumers on a bounded queue, and every other way in which a thread waits. *)
let m = Mutex.create () and not_full = Condition.create () and not_empty = Condition.create ()
let queue = Queue.create ()

let put x =
  Mutex.lock m;
  while Queue.length queue >= 3 do Condition.wait not_full m done;
  Queue.push x queue; Condition.signal not_empty; Mutex.unlock m

let take () =
  Mutex.lock m;
  while Queue.is_empty queue do Condition.wait not_empty m done;
  let x = Queue.pop queue in
  Condition.signal not_full; Mutex.unlock m; x

let () =
  let sums = Array.make 3 0 in
  let rec consume i = match take () with Some n -> sums.(i) <- sums.(i) + n; consume i | None -> () in
  let consumers = List.init 3 (Thread.create consume) in
  let producer = Thread.create (fun () -> for n = 1 to 2000 do put (Some n) done; List.iter (fun _ -> put None) consumers) () in
  List.iter Thread.join (producer :: consumers);
  Printf.printf "queue: %d\n" (Array.fold_left ( + ) 0 sums)

let () =
  let requests = Event.new_channel () and answers = Event.new_channel () in
  let rec serve () = match Event.sync (Event.receive requests) with 0 -> () | n -> Event.sync (Event.send answers (n * n)); serve () in
  let server = Thread.create serve () in
  List.iter (fun n -> Event.sync (Event.send requests n); Printf.printf "square: %d\n" (Event.sync (Event.receive answers))) [ 3; 4 ];
  Event.sync (Event.send requests 0); Thread.join server

let () =
  let order = ref [] in
  List.map (Thread.create (fun n -> Thread.delay (0.08 *. float n); order := n :: !order)) [ 3; 1; 2 ] |> List.iter Thread.join;
  List.iter (Printf.printf "woke: %d\n") (List.rev !order)

(* The reader is suspended in the middle of a line, and under a handler. *)
let () =
  let out, into = Unix.pipe () in
  let ic = Unix.in_channel_of_descr out and oc = Unix.out_channel_of_descr into in
  let read () =
    print_endline (String.concat "," (input_value ic));
    try while true do print_endline (input_line ic) done with End_of_file -> print_endline "end" in
  let reader = Thread.create read () in
  Thread.yield (); output_value oc [ "a"; "b" ];
  List.iter (fun part -> output_string oc part; flush oc; Thread.delay 0.01) [ "one "; "line\ntwo"; " lines\n" ];
  close_out oc; Thread.join reader

let () =
  let out, into = Unix.pipe () and silent, _ = Unix.pipe () in
  let watch () =
    let ready timeout = let r, _, _ = Unix.select [ silent; out ] [] [] timeout in List.length r in
    Printf.printf "ready: %d\n" (ready (-1.));
    ignore (Unix.read out (Bytes.create 9) 0 9);
    Printf.printf "ready: %d\n" (ready 0.01) in
  let watcher = Thread.create watch () in
  Thread.delay 0.01; ignore (Unix.write_substring into "x" 0 1); Thread.join watcher

(* Neither loop ever waits by itself. *)
let () =
  let started = ref false and stop = Atomic.make false in
  let busy = Thread.create (fun () -> started := true; while not (Atomic.get stop) do ignore (String.make 9 'x') done) () in
  while not !started do ignore (String.make 9 'x') done;
  Atomic.set stop true; Thread.join busy; print_endline "stopped"

let () =
  Thread.join (Thread.create (fun () -> Thread.yield (); Thread.exit (); print_endline "not reached") ());
  (* One that never ends does not hold up the program. *)
  ignore (Thread.create (fun () -> while true do Thread.delay 0.01 done) ());
  print_endline "done"
