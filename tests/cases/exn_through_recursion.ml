(* An exception that a handler in a loop expects passes through recursive functions and other handlers. *)
let opaque (x : 'a) : 'a = !(Obj.obj (Obj.dup (Obj.repr (ref x))))
type tree = Leaf | Node of tree * int * tree
exception Found of int
let rec grow n = if n = 0 then Leaf else Node (grow (n / 2), n, grow (n / 3))
let tree = opaque (grow 60)
let visits = ref 0

let rec left key = function
  | Leaf -> if key land 3 = 0 then raise Not_found else 0
  | Node (l, n, r) -> incr visits; if n = key then raise (Found !visits) else let a = right key l in a + middle key r
and right key = function
  | Leaf -> if key = 13 then failwith "unlucky" else 1
  | Node (l, n, r) -> let a = left key r in a + n + (try middle key l with Found k when k land 1 = 0 -> k)
and middle key t = if key land 1 = 0 then 1 + left key t else right key t

let rec even n = if n = 0 then raise Not_found else if n = 7 then 7 else 1 + odd (n - 1)
and odd n = if n = 0 then raise Exit else if n = 11 then 100 / opaque 0 else 2 + even (n - 1)

let () =
  for key = 0 to 31 do
    Printf.printf "%d " (try left key tree with Not_found -> -1 | Found n -> -n | Failure _ -> -2);
    Printf.printf "%d " (try (try even key with Not_found -> -1) with Exit -> -2 | Division_by_zero -> -3)
  done;
  Printf.printf "%d %d\n" !visits (try (opaque odd) 4 with Exit -> 1)

(* A cycle of tail calls whose members are made apart stays a chain, and raises from anywhere in it. *)
let rec ping n =
  if n = 0 then raise Not_found else if n = 1 then raise Exit else
    let rec pong k = if k = 5 then k else if k land 7 = 3 then (incr visits; pong (k - 1)) else ping (k - 1) in
    if n land 1 = 0 then pong n else (ignore (opaque pong); pong (n - 1))
let () = for n = 0 to 12 do
  Printf.printf "%d " (try ping n with Not_found -> -1 | Exit -> -2);
  Printf.printf "%d " (try ping (n * 20_001) with Not_found -> -1 | Exit -> -2) done
