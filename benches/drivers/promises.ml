(* Lwt: producers and consumers over streams, mailboxes and a mutex, with failures caught. *)
open Common
open Lwt.Syntax

exception Rejected of int

let total = ref 0
let lock = Lwt_mutex.create ()

let handle job =
  Lwt.catch
    (fun () ->
      let* () = Lwt.pause () in
      if job mod 17 = 0 then Lwt.fail (Rejected job) else Lwt.return (job * 3))
    (function Rejected job -> Lwt.return (job + 1) | error -> Lwt.fail error)

let pipeline jobs =
  let stream, push = Lwt_stream.create () and mailbox = Lwt_mvar.create_empty () in
  let rec produce left =
    if left = 0 then Lwt.return (push None)
    else
      let* () = Lwt.pause () in
      push (Some (random 1000));
      produce (left - 1)
  in
  let rec collect left =
    if left = 0 then Lwt.return_unit
    else
      let* value = Lwt_mvar.take mailbox in
      let* parts = Lwt_list.map_s (fun part -> Lwt.return (value + part)) [ 1; 2; 3 ] in
      let* () = Lwt_mutex.with_lock lock (fun () -> Lwt.return (total := List.fold_left mix !total parts)) in
      collect (left - 1)
  in
  let forward = Lwt_stream.map_s handle stream |> Lwt_stream.iter_s (Lwt_mvar.put mailbox) in
  Lwt.join [ produce jobs; forward; collect jobs ]

let () =
  for _ = 1 to 7 do
    let all = Lwt.join (List.init 50 (fun _ -> pipeline 300)) in
    while Lwt.is_sleeping all do
      Lwt.wakeup_paused ()
    done;
    assert (Lwt.state all = Lwt.Return ())
  done;
  report "handled" !total
