(* Base: count, group and sort words with its containers, and print them as s-expressions. *)
open Base

let () =
  let sum = ref 0 in
  let note value = sum := Common.mix !sum value in
  for _ = 1 to 5 do
    let words = String.split (Common.words 15_000) ~on:' ' in
    let counts = Hashtbl.create (module String) in
    List.iter words ~f:(Hashtbl.incr counts);
    let by_count (a, m) (b, n) = if m = n then String.compare a b else Int.descending m n in
    let ranked = List.sort (Hashtbl.to_alist counts) ~compare:by_count in
    let by_length = Map.of_alist_multi (module Int) (List.map words ~f:(fun w -> (String.length w, w))) in
    Map.iteri by_length ~f:(fun ~key ~data -> note (key * Set.length (Set.of_list (module String) data)));
    let positions = List.foldi words ~init:(Map.empty (module String)) ~f:(fun data map key -> Map.set map ~key ~data) in
    List.iter ranked ~f:(fun (word, _) -> note (Map.find_exn positions word));
    note (List.count words ~f:(fun word -> String.exists word ~f:(Char.equal 'q')));
    let queue = Queue.of_list words in
    Queue.filter_inplace queue ~f:(String.is_substring ~substring:"e");
    note (Queue.length queue);
    Sequence.range 0 50_000 |> Sequence.filter ~f:(fun i -> i % 3 = 0) |> Sequence.map ~f:(( * ) 7) |> Sequence.iter ~f:note;
    let sexp = List.sexp_of_t (fun (word, n) -> Sexp.List [ String.sexp_of_t word; Int.sexp_of_t n ]) ranked in
    note (Common.mix_string 0 (Sexp.to_string sexp))
  done;
  Common.report "containers" !sum
