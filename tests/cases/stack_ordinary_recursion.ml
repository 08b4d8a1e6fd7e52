(* byte2js: --deep-stack *)
(* Ordinary non-tail recursion tens of thousands of frames deep succeeds. *)
let run name f =
  List.iter (fun n ->
    Printf.printf "%s %d: %s\n" name n
      (try string_of_int (f (List.init n (fun i -> i land 3))) with Stack_overflow -> "stack overflow"))
    [100; 3_000; 50_000]
let rec total = function [] -> 0 | x :: r -> x + total r
let () =
  run "total" total;
  run "map" (fun l -> List.length (List.map succ l));
  run "append" (fun l -> List.length (l @ [1]));
  run "fold_right" (fun l -> List.fold_right ( + ) l 0);
  run "concat" (fun l -> List.length (List.concat (List.rev_map (fun x -> [x]) l)));
  run "split" (fun l -> List.length (fst (List.split (List.rev_map (fun x -> x, x) l))))
