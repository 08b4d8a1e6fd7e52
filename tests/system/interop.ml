(* The js_of_ocaml library's externals. Names and arguments are hidden from the optimiser, so the runtime does the work. *)
open Js_of_ocaml
module U = Js.Unsafe
let hide (x : 'a) : 'a = !(Obj.obj (Obj.dup (Obj.repr (ref x))))
let js source = U.eval_string (hide source)
let show name value = Printf.printf "%s %s\n" name (Js.to_string (U.fun_call (js "JSON.stringify") (hide [|U.inject value|])))
let apply source callback = U.fun_call (js source) (hide [|U.inject callback|])
let () =
  let o = U.obj (hide [|"caf\195\169", U.inject 1; "gone", U.inject 2; "list", U.inject (Js.array [|3; 4|])|]) in
  U.delete o (hide (Js.string "gone")); U.set o (hide (Js.string "flag")) (Js.bool (hide true));
  show "object" o;
  show "method" (U.meth_call (U.get o (hide (Js.string "list"))) (hide "join") (hide [|U.inject (Js.string "+")|]));
  show "call" (U.call (js "(function (x) { return this.flag && x })") o (hide [|U.inject 7|]));
  show "new" (U.new_obj (U.js_expr (hide "Array")) (hide [|U.inject 1; U.inject 2|]));
  show "expression" (U.js_expr (hide "{a: 1}"));
  show "array" (Array.fold_left ( + ) 0 (Js.to_array (js "[1, 2, 3]")));
  show "typeof" (Js.typeof (hide o));
  show "instanceof" (Js.bool (Js.instanceof o (js "Object")));
  show "extra arguments" (apply "f => f(1, 2, 3)" (Js.wrap_callback (fun a b -> a + b)));
  show "curried" (apply "f => f(1)(2)" (Js.wrap_callback (fun a b -> a + b)));
  show "no arguments" (apply "f => [f(), f.length]" (Js.wrap_callback (fun () -> 5)));
  show "this" (apply "f => f.call([9], 0)" (Js.wrap_meth_callback (fun this i -> Js.array_get this i)));
  show "arguments" (apply "f => f(1, 2)" (U.callback_with_arguments (fun all -> all)));
  show "padded" (apply "f => f(1)" (U.callback_with_arity 2 (fun _ b -> Js.bool (Js.Optdef.test b))));
  show "cut" (apply "f => f.call([1], 2, 3)" (U.meth_callback (fun this a -> Js.array [|this; a|])));
  show "raise" (try apply "f => f()" (Js.wrap_callback (fun () -> raise Exit)) with Exit -> 1);
  show "error" (try js "null.x" with Js_error.Exn e -> Js.string (Js_error.name e));
  let json = Json.output (-81985529216486895L, "\255") in
  show "json" (Js.bool (Json.unsafe_input json = (-81985529216486895L, "\255")));
  Sys_js.create_file ~name:"/static/made" ~content:"by the program";
  Sys_js.mount ~path:"/lazy" (fun ~prefix ~path -> if path = "a/b" then Some (prefix ^ path) else None);
  List.iter (fun name -> print_endline (try Sys_js.read_file ~name with Sys_error m -> m)) ["/static/made"; "/lazy/a/b"; "/lazy/c"];
  Sys_js.unmount ~path:"/lazy";
  show "unmounted" (Js.bool (Sys.file_exists "/lazy/a/b"));
  Sys_js.set_channel_filler stdin (fun () -> "typed\n");
  Sys_js.set_channel_flusher stderr (fun s -> print_string ("<" ^ s ^ ">"));
  prerr_string (read_line ()); flush stderr; print_newline ();
  ignore (js "console.log('in order')");
  ignore (apply "f => setTimeout(f)" (Js.wrap_callback (fun () -> print_string "later, unflushed")))
