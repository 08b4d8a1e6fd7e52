(* Values made after a loop of the initialiser reach closures that were made inside it. *)
type totals = { count : int; unit : string }

let () =
  let reports = ref [] and n = ref 0 in
  while !n < 3 do
    reports := (fun t -> print_string (string_of_int t.count ^ t.unit ^ " ")) :: !reports;
    incr n
  done;
  let totals = { count = !n; unit = "kg" } in
  List.iter (fun report -> report totals) !reports;
  print_newline ()

(* The same through a closure, which may be inlined. *)
let () =
  let readers = ref [] and n = ref 0 in
  while !n < 3 do
    readers := (fun read -> print_int (read ())) :: !readers;
    incr n
  done;
  let last = !n in
  let read () = last in
  let rec each = function [] -> () | reader :: rest -> reader read; each rest in
  each !readers

(* A parameter of a join becomes a global, and is then taken apart. *)
let () =
  let readers = [ (fun ((x, y), _) -> x * y) ] and n = Array.length Sys.argv in
  let block = ((if n > 3 then (n, 2) else (3, n + 1)), 1) in
  let rec each = function [] -> () | f :: rest -> print_int (f block); each rest in
  each readers
