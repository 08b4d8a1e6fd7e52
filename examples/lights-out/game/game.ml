(* One bit a cell. *)
type board = int

let side = 5
let is_lit board cell = board land (1 lsl cell) <> 0
let is_solved board = board = 0

let press board cell =
  let flip board (down, right) =
    let row = (cell / side) + down and column = (cell mod side) + right in
    if row < 0 || row >= side || column < 0 || column >= side then board
    else board lxor (1 lsl ((row * side) + column))
  in
  List.fold_left flip board [ (0, 0); (-1, 0); (1, 0); (0, -1); (0, 1) ]

let of_level level =
  (* Steps of 7 visit every cell once, so no press undoes another. *)
  let cell i = ((level * 11) + (i * 7)) mod (side * side) in
  List.fold_left press 0 (List.init (min (level + 2) 15) cell)

(* Once the presses of the top row are chosen, a lit cell can only be put out from below. *)
let chase board top_row =
  let rec go board cell presses =
    if cell = side * side then if is_solved board then Some (List.rev presses) else None
    else if if cell < side then is_lit top_row cell else is_lit board (cell - side) then
      go (press board cell) (cell + 1) (cell :: presses)
    else go board (cell + 1) presses
  in
  go board 0 []

let solve board =
  let solutions = List.filter_map (chase board) (List.init (1 lsl side) Fun.id) in
  List.nth_opt (List.stable_sort List.compare_lengths solutions) 0
