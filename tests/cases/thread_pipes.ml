(* ocamlc: -I +unix -I +threads unix.cma threads.cma *)
(* Reads that need more than has arrived, and a child whose input another thread writes. *)
let () =
  let out, into = Unix.pipe () in
  let ic = Unix.in_channel_of_descr out and oc = Unix.out_channel_of_descr into in
  let read () =
    Printf.printf "%d\n" (input_binary_int ic);
    Printf.printf "%d\n" (String.length (input_value ic)) in
  let reader = Thread.create read () in
  output_string oc "\000\000"; flush oc; Thread.delay 0.01; output_string oc "\001\002";
  output_value oc (String.make 100_000 'x'); Thread.delay 0.01;
  close_out oc; Thread.join reader

let () =
  let ic, oc = Unix.open_process "cat" in
  let feeder = Thread.create (fun () -> Thread.delay 0.02; output_string oc "fed\n"; close_out oc) () in
  print_endline (input_line ic);
  Thread.join feeder; ignore (Unix.close_process (ic, oc))

(* A counted loop is interrupted if it also watches a flag. *)
let () =
  let stop = ref false and count = ref 0 in
  let spin () = let i = ref 0 in while !i < 1_000_000_000 && not !stop do i := !i + 1; ignore (Sys.opaque_identity (ref 0)) done; count := !i in
  let spinner = Thread.create spin () in
  Thread.delay 0.01; stop := true; Thread.join spinner;
  Printf.printf "%b\n" (!count < 1_000_000_000)

let () =
  let ran = ref false in
  ignore (Thread.create (fun () -> ran := true) ());
  ignore (Sys.command "sleep 0.1");
  Printf.printf "%b\n" !ran
