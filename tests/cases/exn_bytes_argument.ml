(* Bytes in an exception print as a string, whether or not they were changed in place or need escaping. *)
exception Raw of bytes
let () = List.iter (fun b -> print_endline (Printexc.to_string (Raw b)); print_endline (Bytes.to_string b))
    [Bytes.empty; Bytes.of_string "a\n\"\200"; Bytes.init 100 (fun i -> Char.chr (97 + i mod 26)); Bytes.init 100 Char.chr];
  raise (Raw (Bytes.make 3 'z'))
