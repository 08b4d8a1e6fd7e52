(* Code that looks like what some pass removes or moves, but is not. *)
let show name n = Printf.printf "%s %d\n" name n
let attempt name f = try show name (f ()) with e -> Printf.printf "%s %s\n" name (Printexc.to_string e)
let hidden = ref 0
let opaque n = hidden := n; int_of_string (string_of_int !hidden)

(* Indices that are just outside what a loop proves. *)
let () =
  let a = Array.make (opaque 4) 1 in
  let sum from upto offset = let s = ref 0 in for i = from to upto do s := !s + a.(i + offset) done; !s in
  attempt "inside" (fun () -> let s = ref 0 in for i = 0 to Array.length a - 1 do s := !s + a.(i) done; !s);
  attempt "one past" (fun () -> let s = ref 0 in for i = 0 to Array.length a do s := !s + a.(i) done; !s);
  attempt "next" (fun () -> let s = ref 0 in for i = 0 to Array.length a - 1 do s := !s + a.(i + 1) done; !s);
  attempt "previous" (fun () -> let s = ref 0 in for i = Array.length a - 1 downto 0 do s := !s + a.(i - 1) done; !s);
  attempt "other array" (fun () -> let b = Array.make 2 0 in for i = 0 to Array.length a - 1 do b.(i) <- a.(i) done; 0);
  attempt "by twos" (fun () -> let rec go i = if i == 3 then 0 else (ignore a.(i); go (i + 2)) in go 0);
  attempt "start past the end" (fun () -> let rec go i = ignore a.(i); if i != 2 then go (i + 1) else 0 in go (opaque 3));
  attempt "offset" (fun () -> sum 0 3 0 + sum 1 3 (-1) + sum 0 3 1)

(* Remainders and products that are -0 in JavaScript. *)
let () =
  for i = -4 to 4 do
    let r = i mod 2 and p = (i land 1) * -3 in
    Printf.printf "%g %g %d %d; " (1. /. float r) (1. /. float p) (i / 4) (i mod 4)
  done;
  print_newline ()

(* The order of a bound check, a division and a write. *)
let () =
  let a = [| 1 |] and z = opaque 0 in
  attempt "right first" (fun () -> a.(z + 5) + (1 / z));
  attempt "left second" (fun () -> (1 / z) + a.(z + 5));
  attempt "read before write" (fun () -> let x = a.(z) in a.(z) <- 9; x - a.(z))

(* Loop variables that swap, and that a handler reads after some were updated. *)
let () =
  let rec spin n a b c = if n = 0 then (a * 100) + (b * 10) + c else spin (n - 1) b c a in
  show "rotation" (spin (opaque 7) 1 2 3);
  let rec walk a b = match (a + 1, 10 / (3 - b)) with a', q -> walk (a' + q) (b + 1) | exception Division_by_zero -> (a * 10) + b in
  show "handler" (walk (opaque 0) 0)

(* A ref that closures of different iterations each own, and one that outlives its loop by a raise. *)
let () =
  let counters = ref [] in
  for i = 1 to 3 do
    let n = ref i in
    counters := (fun () -> incr n; !n) :: !counters;
    n := !n * 10
  done;
  List.iter (fun f -> ignore (f ()); show "counter" (f ())) !counters;
  let saved = ref [] in
  attempt "outlives" (fun () ->
      let i = ref 0 in
      while true do
        let n = ref !i in
        saved := (fun () -> incr n) :: !saved;
        if !i = 2 then (List.iter (fun f -> f ()) !saved; failwith (string_of_int !n));
        incr i
      done;
      0)

(* A tuple or record that changes after it is passed, and fields that only the runtime reads. *)
type pair = { mutable x : int; y : int }
let () =
  let rec loop p n = if n = 0 then p.x + p.y else (let q = { x = n; y = p.x } in p.x <- 0; q.x <- q.x + 1; loop q (n - 1)) in
  show "mutated" (loop { x = 1; y = 2 } (opaque 3));
  let a = (opaque 1, [ opaque 2 ]) and b = (opaque 1, [ opaque 3 ]) in
  show "compared" (compare a b);
  show "hashed" (Hashtbl.hash (opaque 5, (opaque 6, "seven")))

(* Carries between the halves of an Int64. *)
let () =
  let x = ref (Int64.of_int (opaque (-2))) and y = ref 0xFFFF_FFFFL in
  for i = 0 to 66 do
    x := Int64.(sub (add (mul !x 0x1_0000_0003L) !y) (shift_right_logical !x 33));
    y := Int64.(logxor (neg (shift_left !y 1)) (shift_right !x 31));
    if Int64.add !x 1L < Int64.sub !y 1L || i mod 16 = 0 then Printf.printf "%Lx " !x
  done;
  print_newline ()

(* A raise that returns, seen by the right handler, by no handler, and through an unknown caller. *)
exception Missing of int
let rec find k = function [] -> raise (Missing k) | x :: rest -> if x = k then x else 1 + find k rest
let () =
  let table = List.init (opaque 5) succ and kept = ref [ find ] in
  for k = 4 to 7 do
    attempt "wrong handler" (fun () -> try find k table with Not_found -> -1);
    attempt "right handler" (fun () -> try find k table with Missing 6 -> -2);
    attempt "unknown caller" (fun () -> try List.hd !kept k table with Missing n -> -n)
  done

(* A read whose check was dropped must not run before the check that made it safe. *)
let () =
  attempt "two reads" (fun () ->
      let a = Array.make 5 (1, 2) in
      for i = 0 to Array.length a do a.(i) <- (fst a.(i), snd a.(i)) done;
      0)

(* A chain of continuations whose last one raises is still a chain of tail calls. *)
let () =
  let last n = if n > 0 then raise Not_found else n in
  let rec count n k = if n = 0 then k 1 else count (n - 1) (fun x -> k (x + 1)) in
  for round = 1 to 2 do
    show "chain" (try count (opaque 100_000) last with Not_found -> round)
  done

(* Indices whose slot wraps or is the tag's, in arrays of floats. *)
let () =
  List.iter
    (fun length ->
      let a = Array.make (opaque length) 2. in
      List.iter
        (fun i -> attempt "slot" (fun () -> a.(opaque i) <- 0.5; int_of_float (Array.fold_left ( +. ) a.(i) a)))
        [ -1; 0; length - 1; length; Int32.(to_int max_int); Int32.(to_int min_int) ])
    [ 0; 1; 1000 ]
