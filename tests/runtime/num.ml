(* Random operations of Big_int and Num, on lengths either side of where BigInt takes over. *)
open Big_int

let seed = ref 7

let random bound =
  seed := ((!seed * 1103515245) + 12345) land 0x3FFFFFFF;
  (!seed lsr 8) mod bound

(* Runs of zeros and ones make carries travel, and estimates of a quotient miss. *)
let word () =
  match random 8 with
  | 0 | 1 -> "00000000"
  | 2 | 3 -> "ffffffff"
  | 4 -> [| "80000000"; "7fffffff"; "00000001"; "40000000"; "3fffffff"; "fffffffe" |].(random 6)
  | _ -> let high = random 65536 in Printf.sprintf "%04x%04x" high (random 65536)

let operand limit =
  let n = big_int_of_string ("0x0" ^ String.concat "" (List.init (1 + random limit) (fun _ -> word ()))) in
  let n = if random 2 = 0 then n else shift_right_big_int n (random 32) in
  if random 3 = 0 then minus_big_int n else n

let out = Buffer.create 99
let note text = Buffer.add_string out text; Buffer.add_char out ' '
let big n = note (string_of_big_int n); note (string_of_int (Hashtbl.hash n))
let attempt f = try f () with e -> note (Printexc.to_string e)

let big_ints limit =
  let a = operand limit in
  let b = operand limit in
  let x = abs_big_int a and y = abs_big_int b and shift = random 100 in
  List.iter (fun f -> attempt (fun () -> big (f a b))) [ add_big_int; sub_big_int; mult_big_int; div_big_int; mod_big_int; gcd_big_int ];
  List.iter (fun f -> big (f x y)) [ and_big_int; or_big_int; xor_big_int ];
  List.iter (fun f -> big (f a)) [ succ_big_int; pred_big_int; square_big_int; mult_int_big_int (random 99999 - 500) ];
  List.iter (fun f -> big (f a shift)) [ shift_left_big_int; shift_right_big_int; shift_right_towards_zero_big_int ];
  List.iter (fun near -> attempt (fun () -> big (div_big_int (near (mult_big_int a b)) b))) [ Fun.id; pred_big_int; add_big_int (pred_big_int y) ];
  big (sqrt_big_int x);
  (* At other offsets Num's own code can lose bits, and which ones depends on the word size. *)
  big (extract_big_int a (shift / 32 * 64) (1 + random 90));
  big (power_big_int_positive_int a (random 4));
  (let base = 2 + random 40 in big (power_int_positive_int base (random (limit * 12))));
  big (big_int_of_string (string_of_big_int a));
  big (Marshal.from_string (Marshal.to_string a []) 0);
  note (Printf.sprintf "%d %d %h" (compare_big_int a b) (num_bits_big_int a) (float_of_big_int a));
  note (Option.fold ~none:"wide" ~some:Int32.to_string (int32_of_big_int_opt a));
  Option.iter (fun n -> big (big_int_of_int64 n)) (int64_of_big_int_opt a)

let rationals limit =
  let open Num in
  let fraction () =
    let top = num_of_big_int (operand limit) in
    if random 3 = 0 then top else top // num_of_big_int (succ_big_int (abs_big_int (operand limit)))
  in
  let a = fraction () in
  let b = fraction () in
  List.iter (fun f -> attempt (fun () -> note (string_of_num (f a b)))) [ ( +/ ); ( -/ ); ( */ ); ( // ); quo_num; mod_num; max_num ];
  List.iter (fun f -> note (string_of_num (f a))) [ floor_num; round_num; ceiling_num; minus_num; abs_num; succ_num; pred_num ];
  note (approx_num_fix 20 a);
  note (Printf.sprintf "%d %h" (compare_num a b) (float_of_num a))

let () =
  List.iter
    (fun (name, round, limit, count) ->
      for i = 1 to count do
        Buffer.clear out;
        round limit;
        Printf.printf "%s %d %d %s\n" name limit i
          (if limit <= 2 then Buffer.contents out else Digest.to_hex (Digest.string (Buffer.contents out)))
      done)
    [ ("big", big_ints, 1, 200); ("big", big_ints, 2, 200); ("big", big_ints, 9, 300); ("big", big_ints, 220, 20);
      ("num", rationals, 1, 300); ("num", rationals, 5, 100) ]

(* The marshalled form, and what polymorphic comparison says. *)
let () =
  let nat = Nat.make_nat (128 / Sys.word_size) in
  Nat.set_digit_nat nat 0 123456789;
  Nat.complement_nat nat 0 (Nat.length_nat nat);
  Printf.printf "%S\n" (Marshal.to_string (nat, nat, big_int_of_int 5) []);
  try ignore (compare (big_int_of_int 5) (big_int_of_int 6)) with Invalid_argument message -> print_endline message
