(* Recursive definitions of blocks, closures, lazy values and objects tie their knots. *)
let opaque (x : 'a) : 'a = !(Obj.obj (Obj.dup (Obj.repr (ref x))))
type point = { x : float; y : float }
type stream = Cons of int * stream Lazy.t
let rec ring = 1 :: 2 :: ring
let rec count = let step = opaque 2 in fun a b -> if a <= 0 then b else count (a - step) (b + 1)
let rec table = [| (fun n -> if n = 0 then 0 else table.(0) (n - 1) + 2) |]
let rec even = let rec f n = n = 0 || odd (n - 1) and g n = f n in g
and odd = let zero = opaque 0 in fun n -> n <> zero && even (n - 1)
let rec origin = let _ = holder in { x = 0.5; y = 2. } and holder = Some origin
let rec ones = lazy (Cons (1, ones))
let rec itself : int Lazy.t = lazy (Lazy.force itself)
let failing = lazy (print_endline "once"; raise Exit)
class counter = object (self) val mutable n = 0 method a = self#b + 1 method b = n <- n + 1; n method zebra = 26 end
let () =
  Printf.printf "%d %d %d %b %g\n" (List.nth ring 5) (List.hd (List.map (count 10) [1])) (table.(0) 4) (even 10) (Option.get holder).y;
  let (Cons (_, rest)) = Lazy.force ones in
  Printf.printf "%b %g\n" (Lazy.is_val rest) (Lazy.force (Lazy.from_val 1.5));
  (try ignore (Lazy.force itself) with Lazy.Undefined -> print_endline "undefined");
  for _ = 1 to 2 do try Lazy.force failing with Exit -> print_endline "exit" done;
  let shapes = [(new counter :> < a : int; zebra : int >); object method a = 7 method zebra = 0 end;
                (object method zebra = 3 method c = 0 method d = 0 method a = 4 end :> < a : int; zebra : int >)] in
  List.iter (fun o -> let a = o#a in Printf.printf "%d %d\n" a o#zebra) (shapes @ shapes)
