(* Tuples that are returned and taken apart, and look-alikes that must stay whole. *)
let rec fibs n = if n = 0 then (0, 1) else let a, b = fibs (n - 1) in (b, (a + b) land 0xffff)

let rec split x = function
  | [] -> ([], false, [])
  | y :: rest when y = x -> ([], true, rest)
  | y :: _ when y < 0 -> raise Exit
  | y :: rest -> let before, found, after = split x rest in (y :: before, found, after)

(* One result is still needed after the next call has returned another. *)
let rec interleaved n =
  if n < 2 then (n, -n)
  else
    let first = interleaved (n - 1) in
    let second = interleaved (n - 2) in
    (fst first + snd second, snd first - fst second + fst (fibs n))

let rec even n sum = if n = 0 then (sum, "even") else odd (n - 1) (sum + 1)
and odd n sum = if n = 0 then (sum, "odd") else even (n - 1) (sum + 2)

let rec later n = if n = 0 then (0.5, []) else let pair = later (n - 1) in (fst pair *. 2., [ (fun () -> fst pair) ])

type counter = { mutable count : int; step : int }

let shared = { count = 0; step = 2 }
let rec sometimes_shared n = if n = 0 then shared else if n = 1 then { count = 5; step = 1 } else (
  let inner = sometimes_shared (n - 2) in
  shared.count <- shared.count + 1;
  { count = inner.count + inner.step; step = n })

type shape = Line of int * int | Box of int * int

let rec tagged n = if n = 0 then Line (1, 2) else match tagged (n - 1) with Line (a, b) -> Box (b, a) | Box (a, b) -> Line (a + b, a)

let () =
  for n = 0 to 6 do
    let a, b = interleaved (2 * n) in
    let before, found, after = try split n [ 1; 2; 3; 4; -1; 5 ] with Exit -> ([], false, [ 0 ]) in
    let sum, parity = even (100_001 * n) 0 in
    let scale, thunks = later n in
    let size = match tagged n with Line (a, b) -> a - b | Box (a, b) -> a * b in
    Printf.printf "%d %d | %d %b %d | %d %s | %g %g | %d %d\n" a b (List.length before) found (List.length after) sum parity
      scale (List.fold_left (fun sum thunk -> sum +. thunk ()) 0. thunks) (sometimes_shared n).count size
  done
