(* Tail calls leave the stack to the recursion that they happen in. *)
let opaque (x : 'a) : 'a = !(Obj.obj (Obj.dup (Obj.repr (ref x))))

(* As ocamllex writes a rule that skips blanks and recurses on words. *)
let rec words text at = scan text at 0
and scan text at state =
  if at >= String.length text then []
  else if state < 2 then scan text at (state + 1)
  else if text.[at] = ' ' then words text (at + 1)
  else try at :: words text (at + 1) with Not_found -> []

let rec first depth steps = if steps = 0 then deeper depth else second depth (steps - 1) 1
and second depth steps by = if steps land 1 = 0 then first depth steps else third depth (steps - by)
and third depth steps = if steps > 1000 then second depth steps 1 else first depth steps
and deeper depth = if depth = 0 then 0 else 1 + first (depth - 1) 130

let unknown = opaque (ref (fun _ _ -> 0))
let () = unknown := fun depth steps ->
  if steps > 0 then !unknown depth (steps - 1) else if depth = 0 then 0 else 1 + !unknown (depth - 1) 130

let () =
  Printf.printf "%d\n" (List.length (words (String.concat (String.make 60 ' ') (List.init 5000 (fun _ -> "w"))) 0));
  Printf.printf "%d %d\n" (deeper 3500) (opaque third 3500 7);
  Printf.printf "%d\n" (!unknown 1200 0);
  Printf.printf "%d %d\n" (first 0 10_000_000) (!unknown 0 10_000_000)
