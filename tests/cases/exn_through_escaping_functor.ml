(* A functor's function that raises, called under a handler and also by code that cannot know it. *)
module Table (Key : sig val equal : int -> int -> bool end) = struct
  let rec find key = function [] -> raise Not_found | (k, v) :: rest -> if Key.equal key k then v else find key rest
  let rec count key = function [] -> 0 | (k, _) :: rest -> count key rest + if Key.equal key k then 1 else 0
end

let modulo n = fun a b -> a mod n = b mod n
module A = Table (struct let equal = modulo 2 end)
module B = Table (struct let equal = modulo 3 end)
module C = Table (struct let equal = modulo 5 end)
module D = Table (struct let equal = modulo 7 end)
module E = Table (struct let equal = modulo 11 end)
module F = Table (struct let equal = modulo 13 end)

let entries = [ (1, "one"); (3, "three") ]
let anywhere = Hashtbl.create 1
let () = Hashtbl.add anywhere 0 F.find

let () =
  for key = 0 to 8 do
    print_string (try A.find key entries with Not_found -> "-");
    print_string (try B.find key entries ^ C.find key entries with Not_found -> "-");
    print_string (try Hashtbl.find anywhere 0 key entries with Not_found -> "-");
    Printf.printf " %d\n" (D.count key entries + E.count key entries)
  done;
  print_endline (D.find 2 entries)
