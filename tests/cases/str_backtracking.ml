(* ocamlc: -I +str str.cma *)
(* Every way of running a regular expression finds the groups that ocamlrun finds. *)
let patterns = ["a*b"; "\\(a\\|ab\\)\\(c\\|bcd\\)?"; "\\(a*\\)*b"; "\\(\\(a\\)\\|b\\)+"; "\\([a-c]+\\)\\1"; "^b"; "a$"; "\\bab\\b";
                "abc"; "[^a]?c+"; ""; "\\(\\)*"; "a\\(x\\)?\\1"; ".*\n."; "a^"; "a\\b"; "\\(ab\\)cd"; "\233\\b"]
let texts = [""; "a"; "ab"; "aab"; "abcd"; "ABC"; "abab ab"; "a\nb"; "bcbcc"; "\233a \233"]
let groups text =
  String.concat "," (List.init 3 (fun n ->
      try Printf.sprintf "%d:%s" (Str.group_beginning n) (Str.matched_group n text) with Not_found | Invalid_argument _ -> "-"))
let () = List.iter (fun pattern ->
    let log = Buffer.create 16 in
    List.iter (fun re -> List.iter (fun text ->
        let run f = Buffer.add_string log (try if f () then groups text else "no" with Not_found -> "none" | Invalid_argument m -> m) in
        for i = -1 to String.length text + 1 do
          run (fun () -> Str.string_match re text i);
          run (fun () -> Str.string_partial_match re text i);
          run (fun () -> Str.search_forward re text i >= 0);
          run (fun () -> Str.search_backward re text i >= 0)
        done;
        List.iter (fun template -> Buffer.add_string log (try Str.global_replace re template text with Failure m -> m))
          ["<\\0>"; "\\1$&\\\\\\n"; "x\\"]) texts)
      [Str.regexp pattern; Str.regexp_case_fold pattern];
    Printf.printf "%S %s\n" pattern (Digest.to_hex (Digest.string (Buffer.contents log)))) patterns;
  Printf.printf "%b\n" (Str.string_match (Str.regexp "\\(a\\|b\\)*$") (String.make 200_000 'a') 0)
