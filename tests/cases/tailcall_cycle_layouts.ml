(* The two functions become one, whose parameter holds an array for one of them and a pair for the other. *)
let opaque (x : 'a) : 'a = !(Obj.obj (Obj.dup (Obj.repr (ref x))))

let rec ping n row = if n <= 0 then row.(0) else if n land 4 = 0 then pong (n - 1) (row.(1), n) else pong (n - 2) (n, row.(0))

and pong n (left, right as pair) =
  if n <= 0 then fst (opaque pair) else if left > right then ping (n - 1) [| right; left |] else ping (n - 3) [| left; n |]

let () = Printf.printf "%d %d\n" (ping (opaque 1000) [| 1; 2 |]) (pong (opaque 77) (3, 4))
