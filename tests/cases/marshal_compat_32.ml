(* With Compat_32, bytes of any length come back mutable and shared, and strings stay strings. *)
let flags = [Marshal.Compat_32]
let through_string v = Marshal.from_string ("pad" ^ Marshal.to_string v flags ^ "byte") 3
let through_file v =
  let out = open_out_bin "data" in
  Marshal.to_channel out v flags; Marshal.to_channel out "next" flags; close_out out;
  let source = open_in_bin "data" in
  let copy = input_value source in
  print_endline (input_value source); close_in source; copy
let check copy n =
  let b = Bytes.make n 'a' in
  let (x, s, y, z : bytes * string * bytes * bytes) = copy (b, String.make n 'a', b, Bytes.make (n + 300) 'c') in
  Bytes.fill x 0 n 'b'; Bytes.set z n 'd';
  Printf.printf "%d %b %b %d\n" n (y = Bytes.make n 'b') (match s with "" -> true | _ -> s = String.make n 'a') (Bytes.index z 'd')
let () =
  List.iter (fun n -> check through_string n; check through_file n) [0; 31; 32; 255; 256; 70_000];
  let buffer = Buffer.create 1024 in
  Buffer.add_string buffer "abc";
  let buffer : Buffer.t = through_string buffer in
  Buffer.add_string buffer "def"; print_endline (Buffer.contents buffer);
  let x, y, high, low = through_string (1.7e9, -2147483648., Int32.max_int, Int32.min_int) in
  Printf.printf "%.1f %.1f %ld %ld\n" x y high low
