(* At -O1 the last use of inner_25 goes late, which leaves a long function as a statement by itself. *)
external int_size : unit -> int = "%int_size"

(* Wraps to 32 bits under ocamlrun, and does nothing in JavaScript, so a missing wrap shows. *)
let w x = if int_size () = 32 then x else (x lsl 31) asr 31

let mix sum x = ((sum * 31) + x + (x asr 16)) land 0xFFFFFF

(* Hides a value from the optimiser. Sys.opaque_identity cannot: it leaves nothing in bytecode. *)
let opaque (x : 'a) : 'a = !(Obj.obj (Obj.dup (Obj.repr (ref x))))

let trace = ref 0

let note x = trace := mix !trace x

let of_string s = String.fold_left (fun sum c -> mix sum (Char.code c)) 1 s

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

module P35032 = struct
  type variant_4 = Case_1 of int * int64 | Case_2 of int64 * int ref | Case_3 of int * bytes
  let top_24 : bytes = (Bytes.of_string ("" ^ "wxyz"))
  let () = try show ((let inner_25 x_26 = if (let x_27 = w ((w ((1 land 255) lsl 31)) + 0) in w (x_27 - 1) < x_27) then raise (let x_28 = (let r_29 = ref (Case_1 (1, 0L)) in for i_30 = 0 to 2 do r_29 := (Case_1 (1, 0L)) done; !r_29) in (Invalid_argument (""))) else ((let module T_34 = struct module type S = sig type t val value : t val use : t -> unit end end in let packed_35 = if true then (module struct type t = int64 let value = 0L let use = (fun a_37 -> (Bytes.set top_24 (1 land 1) 'a')) end : T_34.S) else (module struct type t = int let use = (fun _ -> ()) let value = 1 end : T_34.S) in let module M_42 = (val packed_35) in M_42.use M_42.value); 1) in let middle_43 y_44 = (try if (let x_45 = 8 in false) then raise Exit; 1 with  | p_57 -> (inner_25 1) | e_59 -> 1) in let outer_61 z_62 = let v_63 = middle_43 z_62 in 4 in opaque outer_61 |> fun f_64 -> (try ignore (middle_43 4) with e_65 -> note (of_exn e_65)); try f_64 2 with  | p_67 -> 6 | _ -> 3)) with error -> raised error
end

let () = print_newline ()
