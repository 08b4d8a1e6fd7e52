(* Random conversions of random numbers, through Printf and Scanf and straight to the runtime. *)
external format_int : string -> int -> string = "caml_format_int"
external format_int32 : string -> int32 -> string = "caml_int32_format"
external format_int64 : string -> int64 -> string = "caml_int64_format"
external format_float : string -> float -> string = "caml_format_float"
let seed = ref 7
let rand n = seed := ((!seed * 1105) + 12345) land 0x7FFFF; (!seed lsr 3) mod n
let pick choices = choices.(rand (Array.length choices))
let bits () =
  let n = ref 0L in
  for _ = 1 to 8 do n := Int64.(logor (shift_left !n 8) (of_int (rand 256))) done;
  !n
let int64 () = let n = bits () in if rand 9 = 0 then pick [| 0L; -1L; Int64.min_int; Int64.max_int |] else Int64.shift_right n (rand 64)
let rec float () =
  let x = match rand 5 with
    | 0 -> Int64.float_of_bits (bits ())
    | 1 -> let n = rand 20000 - 10000 in ldexp (float_of_int n) (-rand 14)
    | 2 -> let mantissa = pick [| "1"; "9.5"; "9.9999995"; "2.5"; "9.99999999999999" |] in
      float_of_string (mantissa ^ "e" ^ string_of_int (rand 50 - 25))
    | 3 -> Int64.to_float (int64 ())
    | _ -> pick [| 0.; -0.; infinity; neg_infinity; max_float; min_float; 5e-324; 0.5; 1e21; 1e-4; 1e-5 |] in
  if x = x then x else float ()
let conversion size letters =
  let flags = String.concat "" (List.filter (fun _ -> rand 4 = 0) ["-"; "+"; " "; "#"; "0"]) in
  let width = if rand 2 = 0 then "" else string_of_int (1 + rand 30) in
  let precision = match rand 12 with 0 -> "." | 1 -> "." ^ string_of_int (rand 130) | n when n < 8 -> "." ^ string_of_int (rand 20) | _ -> "" in
  Printf.sprintf "%%%s%s%s%s%c" flags width precision size letters.[rand (String.length letters)]
let show format text = Printf.printf "%s [%s]\n" format text
let printf format like x =
  show format (try Printf.sprintf (Scanf.format_from_string format like) x with Scanf.Scan_failure _ -> "refused")
let () =
  for _ = 1 to 1500 do
    let n = int64 () in
    let format = conversion "" "diuxXo" in
    show format (format_int64 format n);
    show format (format_int32 format (Int64.to_int32 n));
    show format (format_int format (Int64.to_int n land 0x3FFFFFFF));
    printf (conversion "L" "diuxXo") "%Ld" n;
    printf (conversion "l" "diuxXo") "%ld" (Int64.to_int32 n);
    printf (conversion "" "di") "%d" (Int32.to_int (Int64.to_int32 n));
    let x = float () in
    let format = conversion "" "feEgG" in
    show format (format_float format x);
    printf (conversion "" "feEgGFhH") "%f" x;
    let text = Printf.sprintf (pick [| format_of_string "%.17g"; "%h"; "%.3e"; "%F" |]) x in
    show text (try Scanf.sscanf text (if String.contains text 'x' then "%h" else "%f") (Printf.sprintf "%h") with _ -> "refused")
  done;
  (* Each byte where a format has a flag, a precision or a conversion, and where Scanf wants a digit. *)
  for code = 0 to 255 do
    let c = String.make 1 (Char.chr code) in
    let accepted f = try f () with Scanf.Scan_failure _ | Failure _ | Invalid_argument _ | End_of_file -> "-" in
    let print like x format = accepted (fun () -> Printf.sprintf (Scanf.format_from_string format like) x) in
    let scan format show = accepted (fun () -> Scanf.sscanf ("1" ^ c ^ "1") format show) in
    Printf.printf "%d %S\n" code (String.concat "|"
      [print "%d" 42 ("%" ^ c ^ "5d"); print "%d" 42 ("%5" ^ c); print "%f" 2.5 ("%." ^ c ^ "f"); print "%f" 2.5 ("%.0" ^ c);
       scan "%i" string_of_int; scan "%Lx" Int64.to_string; scan "%f" string_of_float])
  done
