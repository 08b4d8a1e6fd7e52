(* A value that closures capture in a loop is also used on the way out of it. *)
let make names =
  let acc = ref [] and prev = ref "" in
  for i = 0 to Array.length names - 1 do
    let name = names.(i) in
    acc := (fun () -> print_endline name) :: !acc;
    prev := name
  done;
  (!prev, !acc)

let rec collect acc i =
  let sq = i * i in
  let next = sq + 1 in
  let acc = (fun () -> sq) :: acc in
  if i >= 3 then (next, acc) else collect acc (i + 1)

(* The closures share a ref, which is read only after the last round. *)
let rec counters acc i =
  let count = ref i in
  let acc = (fun () -> incr count; !count) :: acc in
  let seen = !count in
  if i >= 3 then (seen, acc) else counters acc (i + 1)

let show (n, fs) = print_int n; List.iter (fun f -> Printf.printf " %d" (f ())) fs; print_newline ()

let () =
  List.iter (fun names -> let last, fs = make names in print_endline last; List.iter (fun f -> f ()) fs)
    [ [| "a"; "b"; "c" |]; [| "d"; "e" |] ];
  show (collect [] (Array.length Sys.argv - 1));
  show (counters [] (Array.length Sys.argv - 1))
