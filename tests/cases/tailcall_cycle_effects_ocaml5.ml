(* A cycle of tail calls is suspended and resumed at any point, in a loop or in a chain. *)
open Effect
open Effect.Deep
let opaque (x : 'a) : 'a = !(Obj.obj (Obj.dup (Obj.repr (ref x))))
type _ Effect.t += Ask : int -> int Effect.t
let run name f =
  let asked = ref 0 in
  let effc (type a) (e : a Effect.t) = match e with
    | Ask n -> Some (fun (k : (a, _) continuation) -> incr asked; if n mod 1001 = 1000 then discontinue k Exit else continue k (n land 7))
    | _ -> None in
  let result = try try_with f () { effc } with Exit -> -1 in
  Printf.printf "%s %d %d\n" name result !asked
let ask n = try perform (Ask n) with Exit -> 9
let sum fs = List.fold_left (fun acc f -> (acc * 7 + f ()) land 0xFFFFF) 0 fs

let rec a n acc = if n = 0 then acc else let before () = n in let v = ask n in b (n - 1) v (before :: (fun () -> v + n) :: acc)
and b n v acc = match perform (Ask n) with w -> a n ((fun () -> v * w) :: acc) | exception Exit -> c n acc
and c n acc = if n land 1 = 0 then a n acc else b (n - 1) 3 acc
let () = run "captured" (fun () -> sum (a 30_000 [])); run "value" (fun () -> sum ((opaque b 1000) 2 []))

let hop = opaque (ref (fun _ _ -> 0))
let () = hop := fun n acc ->
  if n = 0 then perform (Ask acc) + acc else match n mod 200 with
    | 0 -> !hop (n - 1) (acc + ask n)
    | 63 | 64 | 65 -> (opaque (fun n -> let v = ask n in fun acc -> !hop (n - 1) (acc + v))) n acc
    | 130 -> (opaque (!hop (n - 1))) (acc + ask n)
    | 170 when n < 20_000 -> 1 + !hop (n - 1) acc
    | _ -> !hop (n - 1) acc
let () = run "chain" (fun () -> !hop 200_000 0)

let rec inside n = if n = 0 then ask 5 else try_with beside n { effc = fun _ -> None }
and beside n = if n land 3 = 0 then inside (n - 1) + ask n else inside (n - 1)
let () = run "through handlers" (fun () -> inside 200)
