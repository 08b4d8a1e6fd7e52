(* Num: operands of one or two digits, of tens of digits, and of thousands. *)
open Common
open Big_int

let report_big label n = report label (int_of_big_int (mod_big_int n (big_int_of_int 16777213)))

let small () =
  let modulus = big_int_of_string "2305843009213693951" and x = ref unit_big_int in
  for i = 1 to 400_000 do
    x := mod_big_int (add_int_big_int i (mult_big_int !x !x)) modulus
  done;
  report_big "squares" !x;
  let total = ref 0 in
  for _ = 1 to 30_000 do
    let fraction () = let top = random 100_000 in Num.(Int top // Int (1 + random 100_000)) in
    let a = fraction () in
    let b = fraction () in
    total := mix !total Num.(int_of_num (mod_num (floor_num ((a +/ b) */ Int 1000)) (Int 1000)))
  done;
  report "fractions" !total

let rec power base exponent modulus =
  if sign_big_int exponent = 0 then unit_big_int
  else
    let half = power (mod_big_int (square_big_int base) modulus) (shift_right_big_int exponent 1) modulus in
    if sign_big_int (extract_big_int exponent 0 1) = 0 then half else mod_big_int (mult_big_int half base) modulus

let medium () =
  let prime = pred_big_int (shift_left_big_int unit_big_int 1279) and x = ref (big_int_of_int 3) in
  for i = 1 to 8 do
    x := power (add_int_big_int i !x) (shift_right_big_int prime 3) prime
  done;
  report_big "powers" !x;
  let harmonic = List.fold_left (fun sum i -> Num.(sum +/ (Int 1 // Int (i + 1)))) (Num.Int 0) (List.init 700 Fun.id) in
  report "harmonic" (mix_string 0 (Num.string_of_num harmonic))

let rec product low high =
  if low = high then big_int_of_int low
  else mult_big_int (product low ((low + high) / 2)) (product (((low + high) / 2) + 1) high)

let large () =
  let factorial = product 1 20_000 in
  report_big "binomial" (div_big_int factorial (square_big_int (product 1 10_000)));
  report "decimal" (mix_string 0 (string_of_big_int (power_int_positive_int 7 60_000)));
  report_big "root" (sqrt_big_int (mult_int_big_int 2 (power_int_positive_int 10 10_000)))

let () = small (); medium (); large ()
