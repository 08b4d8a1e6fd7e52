(* Large bytes that are edited and viewed as a string in turn. Each view is used before the next edit. *)
let seed = ref 3
let rand n = seed := ((!seed * 1105) + 12345) land 0x7FFFF; (!seed lsr 3) mod n
let log = Buffer.create 16
let note = Buffer.add_string log
let pool = Array.map (fun n -> Bytes.make n '.') [| 1024; 1025; 2048; 5000; 5000; 33_000 |]
let range b =
  let n = rand (if rand 40 = 0 then Bytes.length b else 70) in
  rand (Bytes.length b - n + 1), n
let edit b =
  let start, n = range b and c = Char.chr (rand 256) in
  match rand 8 with
  | 0 -> Bytes.set b (rand (Bytes.length b)) c
  | 1 -> Bytes.unsafe_set b (rand 2 * (Bytes.length b - 1)) c
  | 2 -> Bytes.fill b start n c
  | 3 -> Bytes.blit_string (String.make n c) 0 b (start * rand 2) n
  | 4 -> Bytes.blit b start b (rand (Bytes.length b - n + 1)) n
  | 5 -> Bytes.set_int64_le b (min (Bytes.length b - 8) (1020 + (1024 * rand 2))) (Int64.of_int (-rand 999))
  | 6 -> if rand 30 = 0 then Bytes.iteri (fun i old -> if old = '.' then Bytes.set b i c) b
  | _ -> ignore (Marshal.to_buffer b (min start (Bytes.length b - 64)) 64 (rand 999) [])
let view b =
  let s = Bytes.unsafe_to_string b and start, n = range b in
  match rand 10 with
  | 0 -> note (String.sub s start n)
  | 1 -> Buffer.add_substring log s start n
  | 2 -> note (Digest.substring s start n)
  | 3 -> note (String.make 1 s.[rand (String.length s)])
  | 4 -> note (Bytes.sub_string b start n)
  | 5 -> note (Printf.sprintf "%b %b" (s = Bytes.to_string b) (b < pool.(3)))
  | 6 -> if n < 9 then output_substring stdout s start n
  | 7 -> note (Int32.to_string (Bytes.get_int32_le b (start / 2)))
  | 8 -> let copy = Bytes.to_string b in edit b; note (String.sub copy start n)
  | _ -> let other = Bytes.unsafe_to_string pool.(4) in note (String.sub s start n); note (String.sub other 1000 30)
let () =
  for round = 1 to 10 do
    for _ = 1 to 1000 do
      let b = pool.(rand 6) in
      for _ = 1 to rand 3 do edit b done;
      view b
    done;
    Array.iter (Buffer.add_bytes log) pool;
    Printf.printf "\n%d %s\n" round (Digest.to_hex (Digest.string (Buffer.contents log)));
    Buffer.clear log
  done
