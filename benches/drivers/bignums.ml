(* Zarith: digits of pi, rational sums, modular powers and many small numbers. *)
open Common

let digits_of_pi count =
  let digits = Buffer.create count in
  let rec step q r t k =
    if Buffer.length digits < count then
      let digit = Z.(((q * ~$3) + r) / t) in
      if Z.(equal digit (((q * ~$4) + r) / t)) then (
        Buffer.add_string digits (Z.to_string digit);
        step Z.(q * ~$10) Z.(~$10 * (r - (digit * t))) t k)
      else
        let odd = Z.of_int ((2 * k) + 1) in
        step Z.(q * ~$k) Z.(((q * ~$2) + r) * odd) Z.(t * odd) (k + 1)
  in
  step Z.one Z.zero Z.one 1;
  Buffer.contents digits

let rec collatz n steps =
  if Z.equal n Z.one then steps
  else collatz (if Z.is_even n then Z.shift_right n 1 else Z.(succ (n * ~$3))) (steps + 1)

let () =
  report "pi" (mix_string 0 (digits_of_pi 2000));
  let harmonic = List.fold_left Q.add Q.zero (List.init 700 (fun i -> Q.of_ints 1 (i + 1))) in
  report "harmonic" (mix_string 0 (Q.to_string harmonic));
  let prime = Z.(pred (shift_left one 521)) and value = ref (Z.of_int 3) in
  for i = 1 to 100 do
    value := Z.powm (Z.add !value (Z.of_int i)) (Z.shift_right prime 3) prime
  done;
  report "powers" (mix_string 0 (Z.to_string !value));
  let steps = ref 0 in
  for n = 1 to 30_000 do
    steps := mix !steps (collatz (Z.of_int n) 0)
  done;
  report "collatz" !steps
