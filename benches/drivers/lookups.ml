(* The same lookups, half of them misses, with [find] under a handler or with [find_opt]. *)
module Ints = Map.Make (Int)

let table = Hashtbl.create 1024
let map = Ints.of_seq (Seq.init 1024 (fun i -> (2 * i, i)))
let () = Ints.iter (Hashtbl.add table) map
let rounds = 2_000_000

let hashtbl_find () =
  let sum = ref 0 in
  for i = 1 to rounds do
    sum := Common.mix !sum (try Hashtbl.find table (i land 2047) with Not_found -> 1)
  done;
  !sum

let hashtbl_find_opt () =
  let sum = ref 0 in
  for i = 1 to rounds do
    sum := Common.mix !sum (match Hashtbl.find_opt table (i land 2047) with Some v -> v | None -> 1)
  done;
  !sum

let map_find () =
  let sum = ref 0 in
  for i = 1 to rounds do
    sum := Common.mix !sum (try Ints.find (i land 2047) map with Not_found -> 1)
  done;
  !sum

let map_find_opt () =
  let sum = ref 0 in
  for i = 1 to rounds do
    sum := Common.mix !sum (match Ints.find_opt (i land 2047) map with Some v -> v | None -> 1)
  done;
  !sum

let () =
  let loop =
    match Sys.argv.(1) with
    | "hashtbl_find" -> hashtbl_find
    | "hashtbl_find_opt" -> hashtbl_find_opt
    | "map_find" -> map_find
    | "map_find_opt" -> map_find_opt
    | other -> invalid_arg other
  in
  for _ = 1 to 3 do
    Common.report "found" (loop ())
  done
