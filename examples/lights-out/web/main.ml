open Js_of_ocaml

external load : string -> int option = "storage_get_int"
external save : string -> int -> unit = "storage_set_int"

type state = { level : int; board : Game.board; moves : int; hint : int option }

let start level = { level; board = Game.of_level level; moves = 0; hint = None }
let state = ref (start (max 1 (Option.value (load "level") ~default:1)))
let element = Dom_html.getElementById

let cells =
  Array.init (Game.side * Game.side) (fun cell ->
      let button = Dom_html.createButton Dom_html.document in
      let label = Printf.sprintf "Row %d, column %d" ((cell / Game.side) + 1) ((cell mod Game.side) + 1) in
      button##setAttribute (Js.string "aria-label") (Js.string label);
      Dom.appendChild (element "board") button;
      button)

let draw { level; board; moves; hint } =
  cells
  |> Array.iteri (fun cell button ->
         button##setAttribute (Js.string "aria-pressed") (Js.string (string_of_bool (Game.is_lit board cell)));
         button##.className := Js.string (if hint = Some cell then "hint" else ""));
  let progress = if Game.is_solved board then "solved in " else "" in
  let status = Printf.sprintf "Level %d · %s%d move%s" level progress moves (if moves = 1 then "" else "s") in
  (element "status")##.textContent := Js.some (Js.string status);
  (element "next")##.textContent := Js.some (Js.string (if Game.is_solved board then "Next level" else "Restart"))

let on_click (target : #Dom_html.element Js.t) update =
  target##.onclick :=
    Dom_html.handler (fun _ ->
        state := update !state;
        draw !state;
        Js._true)

let press cell state =
  if Game.is_solved state.board then state
  else { state with board = Game.press state.board cell; moves = state.moves + 1; hint = None }

let hint state = { state with hint = Option.bind (Game.solve state.board) (fun presses -> List.nth_opt presses 0) }

let next { level; board; _ } =
  let level = if Game.is_solved board then level + 1 else level in
  save "level" level;
  start level

let () =
  Array.iteri (fun cell button -> on_click button (press cell)) cells;
  on_click (element "hint") hint;
  on_click (element "next") next;
  draw !state
