(* Every parser of numbers, with each of the 256 bytes at each place of well-formed text, and then on random text.
   Only what is accepted is printed. *)
let seed = ref 1
let rand n = seed := ((!seed * 1105) + 12345) land 0x7FFFF; (!seed lsr 3) mod n
let pick choices = choices.(rand (Array.length choices))
let exact x = if x <> x then "nan" else Printf.sprintf "%Lx" (Int64.bits_of_float x)
let line = Buffer.create 80
let attempt name show = function Some n -> Buffer.add_string line (" " ^ name ^ "=" ^ show n) | None -> ()
let parse s =
  let wide = Int64.of_string_opt s in
  attempt "L" Int64.to_string wide;
  attempt "l" Int32.to_string (Int32.of_string_opt s);
  (* Beyond this, the answer depends on the width of a word. *)
  let is_narrow n = if s.[0] = '-' then -0x80000000L <= n && n <= 0L else 0L <= n && n <= 0x7FFFFFFFL in
  if Option.fold wide ~none:true ~some:is_narrow then begin
    attempt "int" string_of_int (int_of_string_opt s);
    attempt "n" Nativeint.to_string (Nativeint.of_string_opt s)
  end;
  attempt "float" exact (float_of_string_opt s);
  if Buffer.length line > 0 then Printf.printf "%S%s\n" s (Buffer.contents line);
  Buffer.clear line
let with_every_byte s =
  for place = 0 to String.length s do
    let before = String.sub s 0 place and from i = String.sub s i (String.length s - i) in
    for code = 0 to 255 do
      let byte = String.make 1 (Char.chr code) in
      parse (before ^ byte ^ from place);
      if place < String.length s then parse (before ^ byte ^ from (place + 1))
    done
  done
let () =
  List.iter with_every_byte
    [""; "-1_2"; "0xaF"; "0o7"; "0b1"; "0u9"; "9223372036854775807"; "1.5e+3"; ".5"; "-0x1.8p-2"; "inf"; "nan(1)"]
let digits alphabet n = String.init n (fun _ -> alphabet.[rand (String.length alphabet)])
let pieces = [| "-"; "+"; "0"; "1"; "9"; "f"; "_"; "."; "e"; "E"; "1p"; "x"; "0x"; "0X"; "0b"; "0o"; "0u"; " "; "\n"; "\000";
                "inf"; "inity"; "nan"; "("; ")"; "2147483647"; "2147483648"; "4294967295"; "4294967296";
                "9223372036854775808"; "18446744073709551615"; "18446744073709551616"; "308"; "324"; "1074" |]
let () =
  for _ = 1 to 12_000 do parse (String.concat "" (List.init (1 + rand 5) (fun _ -> pick pieces))) done;
  for _ = 1 to 1500 do
    let prefix, alphabet, most =
      pick [| "", "0123456789", 21; "0u", "0123456789", 21; "0x", "0178fF", 18; "0o", "0137", 24; "0b", "01", 66 |] in
    parse (pick [| ""; "-"; "+" |] ^ prefix ^ digits alphabet (1 + rand most));
    let decimal = digits "0123456789" (rand 20) in
    let fraction = digits "0059" (rand 30) in
    parse (Printf.sprintf "%s.%se%d" decimal fraction (rand 680 - 350));
    let hexadecimal = digits "018f" (rand 18) in
    let fraction = digits "0008f1" (rand 18) in
    parse (Printf.sprintf "0x%s.%sp%d" hexadecimal fraction (if rand 2 = 0 then rand 2200 - 1150 else -1000 - rand 140))
  done
