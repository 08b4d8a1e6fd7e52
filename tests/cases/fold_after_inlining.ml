(* What only becomes known once a polymorphic or general function is inlined folds to the right value. *)
let opaque (x : 'a) : 'a = !(Obj.obj (Obj.dup (Obj.repr (ref x))))
let p name ns = Printf.printf "%s %s\n" name (String.concat " " (List.map string_of_int ns))
let b = Bool.to_int
let attempt f = try f () with Invalid_argument _ -> -1 | Division_by_zero -> -2

let by_int x y = compare x y
let by_float x y = compare x y
let by_string x y = compare x y
let by_int64 x y = compare x y
let by_int32 x y = compare x y
let pairs values f = List.concat_map (fun x -> List.map (f x) values) values
let () =
  p "ints" (pairs (opaque [-5; 0; 7]) (fun x y -> by_int (x + 1) (y * 2)));
  p "floats" (pairs (opaque [nan; neg_infinity; -0.; 0.; 1.5]) (fun x y -> by_float (x *. 2.) (y *. 2.)));
  p "strings" (pairs (opaque [""; "a"; "\255"; "a\000"]) (fun x y -> by_string (x ^ "a") (y ^ "a")));
  p "int64s" (pairs (opaque [Int64.min_int; -1L; 0x7FFFFFFFL; 0x80000000L; 0x100000000L]) (fun x y -> by_int64 (Int64.add x 1L) (Int64.add y 1L)));
  p "int32s" (pairs (opaque [Int32.max_int; -1l; 0l]) (fun x y -> by_int32 (Int32.add x 1l) (Int32.add y 1l)))

let char_at text at = Char.code (String.unsafe_get text at)
let checked_char_at text at = Char.code text.[at]
let () = p "characters" [char_at "a\255\000" 0; char_at "a\255\000" 1; char_at "a\255\000" 2;
  attempt (fun () -> checked_char_at "ab" 2); attempt (fun () -> checked_char_at "ab" (-1))]

let () = p "lengths" (List.map (fun n -> attempt (fun () -> Bytes.length (Bytes.create n))) (opaque [0; 3; -1])
  @ List.map (fun n -> attempt (fun () -> Bytes.length (Bytes.make n 'a') + Bytes.length (Bytes.sub (Bytes.create 4) 1 n))) (opaque [0; 3; 4]))

let around a at = Array.unsafe_get a (at - 1) * 100 + Array.unsafe_get a (at + 1) * 10 + Array.unsafe_get a (at - 2 + 2)
let offset a at by = Array.unsafe_get a (at + by)
let () = let a = opaque (Array.init 2000 Fun.id) and at = opaque 1001 in
  p "offsets" [around a at; offset a at (-1); offset a at (-1000); offset a at (-1001); offset a at 998;
    attempt (fun () -> a.(at - 1002)); attempt (fun () -> a.(at + 999))]

let is_digit = function '0' .. '9' -> true | _ -> false
let () = p "ranges" (List.map (fun c -> b (not (is_digit c)) + 2 * b (not (not (is_digit c)))) (opaque ['/'; '0'; '9'; ':'; '\255']))
let () = p "negated orders" (pairs (opaque [Int64.min_int; -1L; 0x80000000L; 1L]) (fun x y ->
  b (not (Int64.add x 1L < Int64.add y 1L)) + 2 * b (not (Int64.unsigned_compare x y <= 0))))

let widen n = Int64.logor (Int64.shift_left (Int64.of_int n) 32) (Int64.logand (Int64.of_int (n - 3)) 0xFFFFFFFFL)
let divide x y = Int64.to_int (Int64.add (Int64.div x y) (Int64.rem x y))
let cleared x = Int64.logor (Int64.logand x 0L) 0xFFFFFFFF80000001L
let () =
  Printf.printf "halves %Lx %Lx %Lx\n" (widen 1) (widen (-7)) (cleared (opaque 5L));
  p "divisions" [divide 17L 5L; divide (-17L) 5L; attempt (fun () -> divide 1L 0L)]

type side = A | B | C | D | E | F
let half = function A | B | C -> opaque 1 | D | E | F -> opaque 2
let merged side = let low = opaque 3 in match side with A -> low | B -> low | C -> low | D -> 4 | E -> 4 | F -> 4
let () = p "halved switch" (List.map (fun side -> half side * 10 + merged side) (opaque [A; B; C; D; E; F]))

let () = let x = opaque 1. in
  p "nan" [b (Float.is_nan (x +. 0. /. 0.)); b (Float.is_nan (x +. nan)); b (Float.is_nan (opaque [| 1.; nan |]).(1))]

(* It starts as [^] does, but puts the parts the other way round. *)
let backwards a b =
  let la = String.length a and lb = String.length b in
  let s = Bytes.create (la + lb) in
  Bytes.unsafe_blit_string a 0 s lb la; Bytes.unsafe_blit_string b 0 s 0 lb; Bytes.unsafe_to_string s
let () = print_endline ((opaque backwards) "abc" "de" ^ backwards (opaque "x") "yz")

type shape = Dot | Blank | Line of int | Arc of int | Box of int | Ring of int
type solid = Cube of int | Brick of int | Ball of int | Egg of int
let rolls = function Cube _ | Brick _ -> opaque 0 | Ball _ | Egg _ -> opaque 1
let measure n =
  match if n > 2 then Line n else if n > 1 then Dot else if n > 0 then Ring (n + 1) else opaque Blank with
  | Dot -> opaque 1 | Blank -> opaque 2 | _ -> opaque 3
let () =
  p "halved tags" (List.map (opaque rolls) [Cube 1; Brick 1; Ball 1; Egg 1]);
  p "just built" (List.map (opaque measure) [0; 1; 2; 3])

let previous a at = a.(at) <- a.(at) + 1; Array.unsafe_get a (at - 1)
let () = let a = opaque [| 1; 2; 3 |] in for at = 1 to 2 do p "previous" [previous a at; a.(at - 1)] done
