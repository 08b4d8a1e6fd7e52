external int_size : unit -> int = "%int_size"

(* Wraps to 32 bits under ocamlrun, and does nothing in JavaScript, so a missing wrap shows. *)
let w x = if int_size () = 32 then x else (x lsl 31) asr 31

let shift_right_logical x n = if int_size () = 32 then x lsr n else w ((x land ((1 lsl 32) - 1)) lsr n)

let mix sum x = ((sum * 31) + x + (x asr 16)) land 0xFFFFFF

(* Hides a value from the optimiser. Sys.opaque_identity cannot: it leaves nothing in bytecode. *)
let opaque (x : 'a) : 'a = !(Obj.obj (Obj.dup (Obj.repr (ref x))))

let trace = ref 0

let note x = trace := mix !trace x

(* Calls through mutable cells could recurse for ever, so each one spends fuel. *)
let fuel = ref 0

let spend () = decr fuel; !fuel > 0

let start seed = trace := 0; fuel := 60; print_newline (); print_int seed; print_char ':'

let of_unit () = 0

let of_bool b = if b then 1 else 0

let of_char = Char.code

let of_string s = String.fold_left (fun sum c -> mix sum (Char.code c)) 1 s

let of_bytes b = of_string (Bytes.to_string b)

let of_int32 = Int32.to_int

let of_int64 x = mix (Int32.to_int (Int64.to_int32 (Int64.shift_right x 32))) (Int32.to_int (Int64.to_int32 x))

let of_float (x : float) = if x <> x then 5 else of_int64 (Int64.bits_of_float x)

let of_exn = function
  | Not_found -> 1
  | Exit -> 2
  | Division_by_zero -> 3
  | Match_failure _ -> 4
  | Assert_failure _ -> 5
  | Stack_overflow -> 6
  | Lazy.Undefined -> 7
  | Failure text -> 100 + (of_string text land 63)
  | Invalid_argument text -> 200 + (of_string text land 63)
  | _ -> 0

let show x = print_char ' '; print_int x; print_char '/'; print_int !trace

let raised error = print_string " raised"; show (of_exn error)

let observe f = match f () with x -> show x | exception error -> raised error

(* These two keep values from doubling in a loop. *)
let clip s = if String.length s > 24 then String.sub s 3 17 else s

let short l = List.filteri (fun i _ -> i < 5) l

