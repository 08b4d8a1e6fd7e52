(* Cycles of tail calls become one loop, whatever their members capture, take or are used as. *)
let opaque (x : 'a) : 'a = !(Obj.obj (Obj.dup (Obj.repr (ref x))))
let p name n = Printf.printf "%s %d\n" name n
let sum fs = List.fold_left (fun acc f -> (acc * 7 + f ()) land 0xFFFFF) 0 fs

let rec a n acc = if n = 0 then acc else b (n - 1) (n * 2) ((fun () -> n) :: acc)
and b n k acc = if n land 3 = 0 then c (n, k, acc) else a n ((fun () -> n + k) :: acc)
and c (n, k, acc) = let r = ref k in let g () = incr r; !r + n in if n = 0 then g :: acc else a n (g :: g :: acc)
let () = p "captured" (sum (a (opaque 50) []) + sum (b (opaque 9) 1 []))

let rec swap x y z n = if n = 0 then x * 100 + y * 10 + z else turn n z x y
and turn n x y z = if n land 1 = 0 then swap y x z (n - 1) else wide z y x n 1 2 3 4 5
and wide x y z n a b c d e = if a + b + c + d + e = 15 then swap x y z (n - 1) else wide y z x n (a + 1) b c d e
let () =
  p "arities" (swap 1 2 3 (opaque 300_001));
  p "value" ((opaque turn) 300_000 4 5 6);
  p "partial" (List.fold_left (+) 0 (List.map (wide 1 2 3 77 0 1 2 3) [1; 4]));
  p "same" (Bool.to_int (opaque swap == opaque swap) + Bool.to_int (Obj.repr swap == opaque (Obj.repr turn)))

let rec over n = if n = 0 then (fun x -> x + 1) else under (n - 1) 2
and under n k = if n = 0 then (fun x -> x * k) else if n = 7 then (fun x -> over 6 (x + 1)) else over (n - 1)
let () = p "over-applied" (over (opaque 200_000) 5 + under (opaque 4) 3 4)

let rec outer n acc =
  let rec up i acc = if i > 2 then other (n - 1) acc else down (i + 2) ((fun () -> i + n) :: acc)
  and down i acc = if n land 1 = 0 then up (i - 1) [List.hd acc] else up i acc in
  if n <= 0 then acc else if n mod 3 = 0 then other (n - 1) acc else if n mod 3 = 1 then up 0 acc else down 1 acc
and other n acc = if n mod 5 = 0 then outer n ((fun () -> n) :: acc) else outer n acc
let () = p "nested" (sum (outer (opaque 100_000) [fun () -> 1]) + sum (outer (opaque 2) [fun () -> 1]))

let () =
  let all = ref [] and last = ref (fun _ -> 0) in
  for i = 1 to 4 do
    let k = opaque (i * 10) in
    let rec ping n = if n = 0 then k else pong (n - 1) i and pong n j = if n = 0 then j + i else ping (n - 1) in
    all := (fun () -> ping 100_000) :: (fun () -> pong 2 7) :: !all;
    last := ping
  done;
  p "in a loop" (sum !all + !last 3)

let table = Hashtbl.create 8
let () = for i = 0 to 9 do Hashtbl.add table (i * 3) i done
let rec look n acc = if n = 0 then raise (Failure (string_of_int acc)) else
    match Hashtbl.find table (n land 31) with v -> found n v acc | exception Not_found -> missed n acc
and found n v acc = look (n - 1) (acc + v)
and missed n acc = try if n land 1 = 0 then raise Exit else if n = 1 then raise Not_found else failwith "" with
  | Exit -> look (n - 1) (acc + 1)
  | Failure _ -> found n 2 acc
let () = p "handlers" (try look (opaque 200_000) 0 with Not_found -> -1)

let rec fa n x = if n = 0 then x else fb (n - 1) (Int64.of_float x) 0.5
and fb n l y = if n = 0 then y else fa (n - 1) (Int64.to_float (Int64.logand (Int64.succ l) 255L) +. y)
let rec pair n a = if n = 0 then (a, n) else pair' (n - 1) (a + 1, a)
and pair' n (a, b) = if n = 0 then (b, a) else pair (n - 1) (a land 255)
let () = let x, y = pair (opaque 200_001) 0 in p "unboxed" (truncate (fa (opaque 200_000) 1.) + x * 1000 + y)

class virtual walker = object (self)
  method virtual step : int -> int -> int
  method go n acc = if n = 0 then acc else self#step (n - 1) (acc + 1)
end
let rec by_method (o : walker) n acc = if n land 1 = 0 then o#go n acc else by_name o n acc
and by_name o n acc = if n mod 3 = 0 then by_method o (n - 1) acc else (opaque (o#go n)) acc
let walker = object (self) inherit walker method step n acc = by_method (self :> walker) n acc end
let () = p "methods" (walker#go 300_000 0)

let hop = opaque (ref (fun _ _ _ _ _ _ _ _ -> 0))
let () = hop := fun n a b c d e f g ->
  if n = 0 then a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g else match n land 7 with
    | 0 -> (opaque (!hop (n - 1))) b c d e f g a
    | 1 -> (opaque (!hop (n - 1) b)) c d e f g a
    | 2 -> (opaque (!hop (n - 1) b c)) d e f g a
    | 3 -> (opaque (opaque (opaque (!hop (n - 1) b) c) d e)) f g a
    | 4 -> (opaque (fun () -> ignore (opaque 0); !hop)) () (n - 1) b c d e f g a
    | 5 -> (opaque (!hop (n - 1) b c d e f g)) a
    | _ -> !hop (n - 1) b c d e f g a
let () = p "partial in a chain" (!hop 200_003 1 2 3 4 5 6 7)

let again = opaque (ref (fun _ -> 0))
let () = again := fun n -> if n = 0 then raise Exit else !again (n - 1)
let () =
  let caught = ref 0 in
  for i = 0 to 300 do try ignore (!again i) with Exit -> incr caught done;
  p "raised in a chain" (!caught + try !again 300_000 with Exit -> 1)
