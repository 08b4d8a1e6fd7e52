(* Partial applications that are completed nearby evaluate their arguments once, and at once. *)
let say s x = print_string s; x
let rec mix a b c = if a > 1000 then mix (a / 2) c b else (a * 31) + (b * 7) + c

let () =
  let sum = ref 0 in
  for i = 1 to 3 do
    let f = mix (say "a" i) in
    print_string "-";
    let g = f (say "b" !sum) in
    sum := if i = 2 then g 1 + g 2 else g (say "c" i)
  done;
  Printf.printf " %d\n" !sum
