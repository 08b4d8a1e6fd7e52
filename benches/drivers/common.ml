(* Random inputs and checksums that come out the same whatever the width of [int]. *)

let seed = ref 20240229

let random bound =
  seed := ((!seed * 1103515245) + 12345) land 0x3FFFFFFF;
  (!seed lsr 8) mod bound

let pick choices = choices.(random (Array.length choices))
let word () = String.init (3 + random 7) (fun _ -> Char.chr (97 + random 26))
let vocabulary = Array.init 2000 (fun _ -> word ())
let words count = String.concat " " (List.init count (fun _ -> pick vocabulary))
let mix sum value = ((sum * 31) + value) land 0xFFFFFF
let mix_string sum text = String.fold_left (fun sum c -> mix sum (Char.code c)) sum text
let report label value = Printf.printf "%s %d\n" label value
