(* Bytes and buffers hold the same content whatever the order in which they are filled, read and converted. *)
let seed = ref 1
let rand n = seed := ((!seed * 1105) + 12345) land 0x7FFFF; (!seed lsr 3) mod n
let text n = String.init n (fun _ -> Char.chr (rand 256))
let log = Buffer.create 16
let note s = Buffer.add_string log s
let range length = let start = if rand 3 = 0 then 0 else rand (length + 1) in
  start, if rand 3 = 0 then length - start else rand (length - start + 1)
let fresh () =
  let n = rand [| 4; 40; 300; 1500 |].(rand 4) in
  match rand 3 with
  | 0 -> Bytes.make n (Char.chr (rand 256))
  | 1 -> Bytes.of_string (text n)
  | _ -> Bytes.cat (Bytes.of_string (text n)) (Bytes.make (rand 9) 'x')
let pool = Array.init 4 (fun _ -> fresh ())
let edit () =
  let b = pool.(rand 4) and other = pool.(rand 4) in
  let start, n = range (Bytes.length b) in
  let i = rand (Bytes.length b + 4) - 2 in
  let position = rand (Bytes.length other + 1) * rand 2 in
  match rand 15 with
  | 0 -> let slot = rand 4 in pool.(slot) <- fresh ()
  | 1 -> pool.(rand 4) <- Bytes.sub b start n
  | 2 -> Bytes.blit b start other position (min n (Bytes.length other - position))
  | 3 -> Bytes.blit_string (text (n + 2)) 1 b start n
  | 4 -> Bytes.fill b start n (Char.chr (rand 256))
  | 5 -> Bytes.set b i (Char.chr (rand 256))
  | 6 -> note (String.make 1 (Bytes.get b i))
  | 7 -> note (Bytes.sub_string b start n)
  | 8 -> note (Printf.sprintf "%d %b %d" (compare (Bytes.compare b other) 0) (b = other) (Hashtbl.hash b))
  | 9 -> note (Printf.sprintf "%d %ld %Ld" (Bytes.get_int16_le b i) (Bytes.get_int32_be b i) (Bytes.get_int64_le b i))
  | 10 -> Bytes.set_int64_be b i (-0x123456789ABCDEFL)
  | 11 -> Bytes.set_int32_le b i (-5l); Bytes.set_uint16_be b start 0xBEEF
  | 12 -> note (Digest.subbytes b start n)
  | 13 -> Buffer.add_subbytes log b start n
  | _ -> pool.(rand 4) <- Bytes.copy b
let buffer = Buffer.create 1
let edit_buffer () =
  match rand 12 with
  | 0 -> note (Buffer.contents buffer)
  | 1 -> let start, n = range (Buffer.length buffer) in note (Buffer.sub buffer start n)
  | 2 -> Buffer.truncate buffer (rand (Buffer.length buffer + 1))
  | 3 -> if rand 2 = 0 then Buffer.reset buffer else Buffer.clear buffer
  | 4 -> if rand 4 = 0 then Buffer.add_char buffer (Buffer.nth buffer (rand 20))
  | _ -> Buffer.add_string buffer (text (rand 90))
let () =
  for round = 1 to 10 do
    for _ = 1 to 600 do
      (try edit () with Invalid_argument m -> note m);
      try edit_buffer () with Invalid_argument m -> note m
    done;
    Array.iter (Buffer.add_bytes log) pool;
    Printf.printf "%d %s\n" round (Digest.to_hex (Digest.string (Buffer.contents log)));
    Buffer.clear log
  done;
  (* Each of these is quadratic if a growing buffer is copied on every read. *)
  let b = Buffer.create 16 and sum = ref 0 in
  for _ = 1 to 200_000 do
    Buffer.add_string b "abcdefgh";
    sum := !sum + String.length (Buffer.sub b (Buffer.length b - 3) 2)
  done;
  let b = Buffer.create 16 in
  for i = 1 to 200_000 do Buffer.add_string b "abcdefgh"; sum := !sum + Char.code (Buffer.nth b i) done;
  Printf.printf "%d\n" !sum
