(* The float functions that the runtime computes itself agree with C's. *)
let state = ref 2463534242L
let next () = state := Int64.(add (mul !state 6364136223846793005L) 1442695040888963407L); !state
let below n = Int64.to_int (Int64.shift_right_logical (next ()) 40) mod n
let any () = let x = Int64.float_of_bits (next ()) in if x = x then x else 1.
let moderate () = let x = Int64.to_float (next ()) in ldexp x (below 8 - 66)
let hex x = if x = x then Printf.sprintf "%h" x else "nan"
let check name f = Printf.printf "%s %s\n" name (Digest.to_hex (Digest.string (String.concat " " (List.init 1000 (fun _ -> f ())))))
let () =
  List.iter (fun make ->
      check "fma" (fun () -> let a = make () in let b = make () in let c = make () in
                    hex (Float.fma a b c) ^ hex (Float.fma a b (-.a *. b)));
      check "ldexp" (fun () -> let x = make () in hex (ldexp x (below 4400 - 2200)) ^ hex (ldexp x (-1030 - below 50)));
      check "frexp" (fun () -> let m, e = frexp (make () *. 1e-310) in hex m ^ string_of_int e);
      check "modf" (fun () -> let a, b = modf (make ()) in hex a ^ hex b);
      check "next" (fun () -> let x = make () in let y = Float.round x in hex (Float.succ y) ^ hex (Float.pred y) ^ hex (Float.succ x));
      check "single" (fun () -> hex (Int32.float_of_bits (Int32.bits_of_float (make ()))));
      check "hypot" (fun () -> let x = make () in Printf.sprintf "%.10g" (hypot x (make ()))))
    [any; moderate];
  check "power" (fun () -> let x = moderate () in Printf.sprintf "%.10g" (x ** float (below 200 - 100)));
  for n = -22 to 22 do assert (10. ** float n = float_of_string (Printf.sprintf "1e%d" n)) done;
  for n = -40 to 100 do
    let x = float n /. 8. in
    Printf.printf "%.12g %.12g\n" (Float.erf x) (Float.erfc x)
  done
