let opaque (x : 'a) : 'a = !(Obj.obj (Obj.dup (Obj.repr (ref x))))

let () =
  List.iter
    (fun n ->
      print_endline (Printf.sprintf "%d|%i|%5d|%-5d|%05d|%1d%%" n n n n n n);
      let n = n land 0xFFFFF in
      print_endline (Printf.sprintf "%x|%X|%04x|%-6X|%o|%u|%8u" n n n n n n n))
    [ 0; 7; -7; 123456; -123456; 0x3FFFFFFF ];
  List.iter
    (fun x -> print_endline (Printf.sprintf "%f|%.0f|%.3f|%e|%.2E|%g|%.12g|%G" x x x x x x x x))
    [ 0.; -0.; 0.5; 2.5; -1e-7; 1e21; 123456789.125; infinity; neg_infinity ];
  let all = String.init 256 Char.chr in
  print_endline (Printf.sprintf "%S" all);
  print_endline (String.escaped (Printf.sprintf "%c%s%c" (opaque '\255') (String.sub all 120 20) (opaque '\000')));
  print_endline (Printf.sprintf "" ^ Printf.sprintf "@[a@]@." ^ Printf.sprintf "%s" (opaque "") ^ Printf.sprintf "%!x");
  (* The arguments are still computed from right to left. *)
  let noisy text = print_string text; text in
  print_endline (Printf.sprintf "%s%s%s" (noisy "a") (noisy "b") (noisy "c"));
  List.iter (fun f -> print_endline (f 1)) [ Printf.sprintf "%s%d" "partial"; Printf.sprintf "%d" ]
