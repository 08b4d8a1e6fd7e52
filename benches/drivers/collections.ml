(* The standard library: an index of words in Map, Set and Hashtbl, printed with Format. *)
open Common
module Words = Map.Make (String)
module Lines = Set.Make (Int)
module Cells = Set.Make (struct type t = int * int let compare = compare end)

let index lines =
  let add line index word =
    Words.add word (Lines.add line (try Words.find word index with Not_found -> Lines.empty)) index
  in
  List.mapi (fun line text -> (line, String.split_on_char ' ' text)) lines
  |> List.fold_left (fun index (line, words) -> List.fold_left (add line) index words) Words.empty

let print_entry out (word, lines) =
  let comma out () = Format.fprintf out ",@ " in
  Format.fprintf out "@[<hov 2>%-10s(%d):@ %a@]" word (Lines.cardinal lines)
    (Format.pp_print_list ~pp_sep:comma Format.pp_print_int) (Lines.elements lines)

let next_generation cells =
  let neighbours = Hashtbl.create 64 in
  let touch cell = Hashtbl.replace neighbours cell (1 + Option.value (Hashtbl.find_opt neighbours cell) ~default:0) in
  cells
  |> Cells.iter (fun (x, y) ->
         for dx = -1 to 1 do
           for dy = -1 to 1 do
             if dx <> 0 || dy <> 0 then touch (x + dx, y + dy)
           done
         done);
  let survive cell n next = if n = 3 || (n = 2 && Cells.mem cell cells) then Cells.add cell next else next in
  Hashtbl.fold survive neighbours Cells.empty

let () =
  for _ = 1 to 2 do
    let index = index (List.init 4000 (fun _ -> words 10)) in
    let text = Format.asprintf "@[<v>%a@]" (Format.pp_print_list print_entry) (Words.bindings index) in
    report "index" (mix_string 0 text);
    report "union" (Lines.cardinal (Words.fold (fun _ -> Lines.union) index Lines.empty))
  done;
  let cells = ref (Cells.of_list (List.init 900 (fun _ -> let x = random 50 in (x, random 50)))) in
  for _ = 1 to 70 do
    cells := next_generation !cells
  done;
  report "life" (Cells.fold (fun (x, y) sum -> mix (mix sum x) y) !cells 0)
