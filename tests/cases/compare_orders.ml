(* Structural comparison and hashing agree with ocamlrun on values of every shape. *)
let opaque (x : 'a) : 'a = !(Obj.obj (Obj.dup (Obj.repr (ref x))))
type t = A | B | Int of int | Real of float | Text of string | Raw of bytes | Wide of int64 | Pair of t * t
       | Row of t array | Later of t Lazy.t
let seed = ref 7
let rand n = seed := ((!seed * 1105) + 12345) land 0x7FFFF; (!seed lsr 4) mod n
let rec make depth =
  match rand (if depth = 0 then 7 else 16) with
  | 0 -> A
  | 1 -> B
  | 2 -> Int (rand 3 - 1)
  | 3 -> Real [| 0.5; -1.5; nan; infinity |].(rand 4)
  | 4 -> Text [| ""; "a"; "ab"; "\255" |].(rand 4)
  | 5 -> Raw (Bytes.init (rand 3) (fun _ -> Char.chr (rand 2 * 200)))
  | 6 -> Wide [| -1L; 0x80000000L; 1L; Int64.min_int |].(rand 4)
  | 7 | 8 -> Row (Array.init (rand 4) (fun _ -> make (depth - 1)))
  | 9 -> let cell = lazy (make (depth - 1)) in ignore (Lazy.force cell); Later cell
  | _ -> let left = make (depth - 1) in Pair (left, make (depth - 1))
let digest name parts = Printf.printf "%s %s\n" name (Digest.to_hex (Digest.string (String.concat " " parts)))
let attempt name f = Printf.printf "%s %s\n" name (try string_of_bool (f ()) with Invalid_argument m -> m)
let rec bury n x = if n = 0 then x else bury (n - 1) (Pair (x, Int n))
let () =
  let values = List.init 90 (fun i -> make (i mod 6)) in
  let pairs f = List.concat_map (fun a -> List.map (f a) values) values in
  let relations a b = Printf.sprintf "%d%b%b%b%b%b%b" (compare a b) (a = b) (a <> b) (a < b) (a <= b) (a > b) (a >= b) in
  digest "pairs" (pairs relations);
  digest "buried" (pairs (fun a b -> relations (Pair (bury 40 A, a)) (Pair (bury 40 A, b)) ^ relations (bury 30 a) (bury 30 b)));
  List.iter (fun (leaves, visits) ->
      digest "hash" (List.map (fun x -> string_of_int (Hashtbl.seeded_hash_param leaves visits (-3) x)) values))
    [10, 100; 0, 10; 1, 1; 2, 0; 3, 4; 100, 7; 300, 300];
  let f = opaque succ and o = object end and p = object end in
  attempt "closures" (fun () -> (1, f) = (1, f));
  attempt "same closure" (fun () -> compare (1, f) (1, f) = 0);
  attempt "closure not reached" (fun () -> (1, f) < (2, pred));
  attempt "unforced" (fun () -> lazy (f 1) = lazy (f 1));
  attempt "abstract" (fun () -> Weak.create 1 = Weak.create 1);
  attempt "objects" (fun () -> o = o && o <> p && Oo.copy o <> o && (o < p) = (Oo.id o < Oo.id p));
  attempt "exceptions" (fun () -> Failure "a" = Failure "a" && Failure "a" <> Invalid_argument "a" && Exit <> Not_found);
  attempt "channels" (fun () -> stdout = stdout && stdout <> stderr);
  attempt "float arrays" (fun () -> Array.map float [| 1; 2 |] = [| 1.; 2. |] && Array.make 2 1. < [| 1.; 1.5 |])
