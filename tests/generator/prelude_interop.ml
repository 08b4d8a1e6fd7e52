module Js = Js_of_ocaml.Js
module U = Js.Unsafe
type js = U.any

let complain text = print_string (" [" ^ Js.to_string text ^ "]")

let host : js = U.fun_call (U.eval_string {js|(RECORDERS)|js}) [| U.inject (Js.wrap_callback (fun x -> note x; !trace)); U.inject (Js.wrap_callback complain) |]

let root : js = U.get host (Js.string "root")

let of_js (x : js) : int = U.meth_call host "idOf" [| x |]

let whole (x : int) : int = U.meth_call host "whole" [| U.inject x |]

exception Pair of (int * int)

external swap_in_stub : 'a * 'b -> 'b * 'a = "generated_swap"

external sum_in_stub : int list -> int = "generated_sum"

external choose_in_stub : bool -> 'a -> 'a -> 'a = "generated_choose"

external call_in_stub : (int * int -> 'a) -> int -> 'a = "generated_call"

