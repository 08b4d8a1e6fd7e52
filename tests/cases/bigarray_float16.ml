(* since: 5.2 *)
(* Half-precision elements round to even, overflow and underflow as ocamlrun's do. *)
open Bigarray
let () =
  let a = Array1.of_array float16 c_layout
      [| 0.; -0.; 1.; 0.1; -2049.; 2051.; 65504.; 65519.9; 65520.; 1e10; 0x1p-24; 0x1p-25; 0x1.8p-24; 0x1.ffcp-15; 0x1.002000001p0 |] in
  for i = 0 to Array1.dim a - 1 do Printf.printf "%h\n" a.{i} done;
  let s = Marshal.to_string a [] in
  Printf.printf "%d %s %b\n" (Hashtbl.hash a) (Digest.to_hex (Digest.string s)) (Marshal.from_string s 0 = a);
  a.{0} <- nan;
  Printf.printf "%b %b\n" (Float.is_nan a.{0}) (a = a)
