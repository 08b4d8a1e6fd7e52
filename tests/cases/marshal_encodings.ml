(* Marshalled data has the bytes that ocamlrun writes, and reads back through every entry point. *)
open Bigarray
type tree = Leaf | Node of tree * int * tree
type many = A of int | B of int | C of int | D of int | E of int | F of int | G of int | H of int | I of int
          | J of int | K of int | L of int | M of int | N of int | O of int | P of int | Q of int
let check name x =
  let s = Marshal.to_string x [] in
  let padded = Bytes.make (String.length s + 7) '?' in
  let size = Marshal.to_buffer padded 3 (String.length s) x [] in
  let path = Filename.temp_file "marshal" ".bin" in
  let out = open_out_bin path in
  output_value out x; Marshal.to_channel out x [Marshal.No_sharing]; close_out out;
  let input = open_in_bin path in
  let first = input_value input in
  let second = input_value input in
  let ending = try input_value input with End_of_file -> "end" in
  close_in input; Sys.remove path;
  Printf.printf "%s %d %s %b %s\n" name (Marshal.total_size padded 3) (Digest.to_hex (Digest.string s))
    (size = String.length s && List.for_all (( = ) x) [Marshal.from_string s 0; Marshal.from_bytes padded 3; first; second]) ending
let failure name f = Printf.printf "%s: %s\n" name (try ignore (f ()); "accepted" with Failure m | Invalid_argument m -> m)
let () =
  check "ints" [0; 63; 64; -1; 127; 128; -128; -129; 32767; 32768; -32769; 0x3FFFFFFF; -0x40000000; 0x40000000; -0x7FFFFFFF];
  check "floats" (0.5, -0., infinity, [1e300], [| 1.5; 2. |], Array.make 300 0.25, Float.Array.make 2 1.);
  check "int64" [0L; -1L; Int64.min_int; 0x123456789L];
  check "strings" (List.map (fun n -> String.init n (fun i -> Char.chr (i land 255))) [0; 1; 31; 32; 255; 256; 70000]);
  check "tags" [A 1; P 2; Q 3];
  check "blocks" (List.map (fun n -> Array.init n Fun.id) [0; 1; 7; 8; 255; 256; 5000]);
  let rec full n = if n = 0 then Leaf else let t = full (n - 1) in Node (t, n, t) in
  check "shared" (full 10);
  let cells = Array.init 70000 ref in
  check "far references" (cells, cells.(0), cells.(69000), cells.(69999));
  let forced = lazy (List.init 2 Fun.id) in
  ignore (Lazy.force forced); check "forced" forced;
  let vector kind values = Array1.of_array kind c_layout values in
  check "bigarrays" (vector float32 [| 0.5; 3. |], vector float64 [| 1e100 |], vector int8_signed [| -3 |],
                     vector int16_unsigned [| 513 |], vector int32 [| -2l |], vector int64 [| 0x102030405060708L |],
                     vector int [| 1; -2 |], vector int [| 0x40000000; -1 |],
                     vector complex64 [| Complex.i |], vector char (Array.make 70000 'c'),
                     Array2.of_array int32 fortran_layout [| [| 1l; 2l |]; [| 3l; 4l |] |]);
  let native = vector nativeint [| 9n; -1n |] in
  Printf.printf "%b\n" (Marshal.(from_string (to_string native []) 0) = native);
  List.iter (fun n ->
      let b = Bytes.make n 'a' in
      let (x, y, s : bytes * bytes * string) = Marshal.(from_string (to_string (b, b, String.make n 'a') []) 0) in
      Bytes.fill x 0 n 'b';
      Printf.printf "bytes %d %b\n" n (Bytes.to_string y = String.make n 'b' && s = Bytes.to_string b))
    [0; 1; 31; 32; 255; 256];
  failure "closure" (fun () -> Marshal.to_string [succ] []);
  failure "channel" (fun () -> Marshal.to_string stdin []);
  failure "overflow" (fun () -> Marshal.to_buffer (Bytes.create 21) 0 21 "abc" []);
  failure "32 bits" (fun () -> Marshal.to_string 0x40000000 [Marshal.Compat_32]);
  failure "magic" (fun () -> Marshal.data_size (Bytes.make 40 'x') 0)
