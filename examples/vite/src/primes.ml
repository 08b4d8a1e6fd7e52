open Js_of_ocaml

let factors n =
  let rec from divisor n =
    if n < 2 then []
    else if divisor > n / divisor then [ n ]
    else if n mod divisor = 0 then divisor :: from divisor (n / divisor)
    else from (divisor + 1) n
  in
  from 2 n

let describe n =
  match factors n with
  | [] -> Printf.sprintf "%d has no prime factors" n
  | [ _ ] -> Printf.sprintf "%d is prime" n
  | several -> Printf.sprintf "%d = %s" n (String.concat " * " (List.map string_of_int several))

let () = Js.export "describe" (Js.wrap_callback (fun n -> Js.string (describe n)))
