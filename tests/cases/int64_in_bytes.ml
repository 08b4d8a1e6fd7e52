(* A read or a write that is partly out of bounds changes nothing. *)
let () =
  let bytes = Bytes.of_string "\001\002\003\004\255\254\253\252abc" in
  for at = -9 to 12 do
    (try Bytes.set_int64_be bytes at (Int64.add (Bytes.get_int64_le bytes 1) 0x1_8000_0001L) with Invalid_argument _ -> print_char 'w');
    (try Printf.printf "%Lx" (Int64.neg (Bytes.get_int64_be bytes at)) with Invalid_argument _ -> print_char 'r');
    Printf.printf " %S\n" (Bytes.to_string bytes)
  done
