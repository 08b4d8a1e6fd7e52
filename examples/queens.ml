(* Counts the ways to place n queens on an n by n board, and draws one of them. *)

let is_safe column placed =
  let rec check distance = function
    | [] -> true
    | other :: rest -> other <> column && abs (other - column) <> distance && check (distance + 1) rest
  in
  check 1 placed

let solutions size =
  let columns = List.init size Fun.id in
  let extend placed =
    List.filter_map (fun column -> if is_safe column placed then Some (column :: placed) else None) columns
  in
  List.fold_left (fun boards _ -> List.concat_map extend boards) [ [] ] columns

let () =
  let size = if Array.length Sys.argv > 1 then int_of_string Sys.argv.(1) else 8 in
  let boards = solutions size in
  Printf.printf "%d queens: %d solutions\n" size (List.length boards);
  let draw queen = print_endline (String.concat " " (List.init size (fun i -> if i = queen then "Q" else "."))) in
  match boards with first :: _ -> List.iter draw first | [] -> ()
