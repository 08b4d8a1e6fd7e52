(** The rules of Lights Out. Cells are numbered row by row from 0. *)

type board

val side : int
val is_lit : board -> int -> bool
val is_solved : board -> bool

(** Flips a cell and its neighbours. *)
val press : board -> int -> board

(** The puzzle of a level, from 1. It is the same every time, and can be solved. *)
val of_level : int -> board

(** The fewest cells to press, in any order, to turn every light off. *)
val solve : board -> int list option
