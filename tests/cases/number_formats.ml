(* Integers and floats print as C prints them, for every flag, and read back. *)
external format_int : string -> int -> string = "caml_format_int"
external format_int32 : string -> int32 -> string = "caml_int32_format"
external format_int64 : string -> int64 -> string = "caml_int64_format"
external format_float : string -> float -> string = "caml_format_float"
let formats letters =
  List.concat_map (fun flags -> List.concat_map (fun size ->
      List.map (fun letter -> "%" ^ flags ^ size ^ letter) letters) [""; "9"; ".0"; ".3"; "12.5"])
    [""; "-"; "+"; " "; "0"; "#"; "+0"; "-#"; "#0"]
let digest name lines = Printf.printf "%s %s\n" name (Digest.to_hex (Digest.string (String.concat "|" lines)))
let table name format letters values =
  List.iter (fun letter ->
      digest (name ^ letter) (List.concat_map (fun f -> List.map (format f) values) (formats [letter]))) letters
let state = ref 88172645463325252L
let next () = state := Int64.(add (mul !state 6364136223846793005L) 1442695040888963407L); !state
let below n = Int64.to_int (Int64.shift_right_logical (next ()) 40) mod n
let any_float () = let x = Int64.float_of_bits (next ()) in if x = x then x else 0.
let short_float () = ldexp (float (below 2000)) (below 24 - 14)
let decimal_float () = let digits = below 100000 in float_of_string (Printf.sprintf "%de%d" digits (below 30 - 12))
let () =
  let letters = ["d"; "u"; "x"; "X"; "o"] in
  table "int " format_int letters [0; 1; 8; 255; 0x3FFFFFFF];
  table "int32 " format_int32 letters [0l; -1l; 77l; Int32.min_int; Int32.max_int];
  table "int64 " format_int64 letters [0L; -1L; 0x1FFFFFFFFFFFFFL; 0x20000000000001L; Int64.min_int; Int64.max_int];
  table "float " format_float ["f"; "e"; "g"; "E"; "G"] [0.; -0.; 0.5; -2.5; 1e-5; 100.; 999999.25; 1e21; infinity];
  List.iter (fun (name, make) ->
      let values = List.init 300 (fun _ -> make ()) in
      List.iter (fun letter ->
          digest (name ^ letter) (List.concat_map (fun places ->
              List.map (format_float (Printf.sprintf "%%.%d%s" places letter)) values) [0; 1; 2; 3; 4; 6; 12; 15; 17; 30]))
        ["f"; "e"; "g"];
      digest (name ^ "h") (List.map (fun x -> Printf.sprintf "%h %.0h %.3h %.14h" x x x x) values);
      Printf.printf "%b\n" (List.for_all (fun x ->
          float_of_string (Printf.sprintf "%h" x) = x && float_of_string (Printf.sprintf "%.17g" x) = x) values))
    ["any ", any_float; "short ", short_float; "decimal ", decimal_float];
  let show parse print s = try print (parse s) with Failure m -> m in
  List.iter (fun s -> Printf.printf "%S %s %s\n" s (show Int32.of_string Int32.to_string s) (show Int64.of_string Int64.to_string s))
    [""; "-"; "+7"; "-0"; "0"; "007"; "1_0"; "_1"; "1_"; "0x"; "0x_1"; "0XfF"; "0b102"; "0b11"; "0o17"; "0o8"; "0u12"; "0u";
     "1a"; " 1"; "1 "; "--1"; "0x@"; "1:"; "2147483647"; "2147483648"; "-2147483648"; "-2147483649"; "0xFFFFFFFF"; "-0xFFFFFFFF";
     "0x100000000"; "0u4294967295"; "9007199254740993"; "9223372036854775807"; "9223372036854775808"; "-9223372036854775808";
     "-9223372036854775809"; "0xFFFF_FFFF_FFFF_FFFF"; "-0xFFFFFFFFFFFFFFFF"; "0x10000000000000000"; "0u18446744073709551615";
     "0u18446744073709551616"; "0O1777777777777777777777"; String.make 400 '9'];
  let quotients = List.init 4000 (fun _ ->
      let a = let n = next () in Int64.shift_right n (below 30) in
      let b = let n = next () in Int64.logor 1L (Int64.shift_right n (below 64)) in
      let near = Int64.(sub (mul b (div a b)) (of_int (below 2))) in
      Printf.sprintf "%Ld %Ld %Ld %Ld" (Int64.div a b) (Int64.rem a b) (Int64.div near b) (Int64.mul a b)) in
  digest "division" quotients
