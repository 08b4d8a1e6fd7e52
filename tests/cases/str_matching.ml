(* ocamlc: -I +str str.cma *)
(* Regular expressions handle text ends, groups, big alternations, case folding and replacement. *)
let t name f = Printf.printf "%s: %s\n" name (try f () with e -> Printexc.to_string e)
let find re s = t (String.escaped re ^ " in " ^ String.escaped s) (fun () ->
  let p = Str.search_forward (Str.regexp re) s 0 in Printf.sprintf "%d %S" p (Str.matched_string s))
let () =
  find "k[^;]*" "a key"; find "y[^;]+" "key"; find "y[^;]?" "key"; find "\\bon\\b" "upon on"; find "^b$" "a\nb\nc";
  find "\\(.\\)\\1" "abccd"; find "\\(a*\\)*b" "aaac"; find "" ""; find "[\128-\255]+" "x\200\255y" ;
  let words = List.init 400 (fun i -> Printf.sprintf "w%03dx" i) in
  let re = Str.regexp (String.concat "\\|" words) in
  t "alternatives" (fun () -> string_of_int (List.length (List.filter (fun w -> Str.string_match re w 0) words)));
  t "fold" (fun () -> string_of_bool (Str.string_match (Str.regexp_case_fold "ab[c-e]\233") "ABD\201" 0));
  t "partial" (fun () -> string_of_bool (Str.string_partial_match (Str.regexp "abc+d") "abcc" 0));
  t "backward" (fun () -> string_of_int (Str.search_backward (Str.regexp "a") "banana" 4));
  List.iter (fun r -> t r (fun () -> Str.global_replace (Str.regexp "\\([0-9]\\)\\(z\\)?") r "a1b2z")) ["<\\1>"; "\\0\\0"; "\\2"; "\\3"; "\\\\"; "\\q"; "\\"];
  t "empty matches" (fun () -> Str.global_replace (Str.regexp "x*") "-" "axb");
  t "split" (fun () -> String.concat "|" (Str.split_delim (Str.regexp ",") ",a,,b,"))
