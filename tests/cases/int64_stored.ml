(* Int64 values in mutable fields and arrays, with and without the uses that must see them whole. *)
type state = { mutable s0 : int64; mutable s1 : int64; mutable draws : int }

let rotate x k = Int64.(logor (shift_left x k) (shift_right_logical x (64 - k)))

let next st =
  let s0 = st.s0 and s1 = Int64.logxor st.s0 st.s1 in
  st.s0 <- Int64.(logxor (logxor (rotate s0 24) s1) (shift_left s1 16));
  st.s1 <- rotate s1 37;
  st.draws <- st.draws + 1;
  Int64.add s0 s1

let () =
  let a = { s0 = 1L; s1 = -2L; draws = 0 } and b = { s0 = Int64.min_int; s1 = 0xFFFFFFFFL; draws = 0 } in
  for i = 1 to 100 do ignore (next (if i mod 3 = 0 then a else b)) done;
  let before = a.s0 in
  Printf.printf "%Lx %Lx %d\n" (next a) (next b) a.draws;
  Printf.printf "%Lx %Lx\n" before a.s0

type counter = { mutable total : int64 }

let () =
  let c = { total = 0L } and d = { total = 0L } in
  for i = 1 to 10 do c.total <- Int64.(add (shift_left c.total 7) (of_int i)) done;
  Printf.printf "%b %d\n" ([ c ] = [ d ]) (Hashtbl.hash (Some c));
  d.total <- c.total;
  Printf.printf "%b %Ld\n" ([ c ] = [ d ]) d.total

let table = Array.make 16 0x100000001L
let stir i = table.(i land 15) <- Int64.(add (mul table.((i + 5) land 15) 6364136223846793005L) (of_int i))

let () =
  for i = 0 to 99 do stir i done;
  let kept = table.(3) in
  table.(3) <- table.(4);
  stir 4;
  Printf.printf "%Lx %Lx %Lx %d\n" kept table.(3) table.(4) (Array.length table);
  (try stir 1; table.(16) <- Int64.succ kept with Invalid_argument s -> print_endline s);
  let seen = Array.make 3 (-1L) in
  for i = 0 to 2 do seen.(i) <- Int64.shift_left seen.(i) (20 * i) done;
  Array.iter (Printf.printf "%Ld\n") seen
