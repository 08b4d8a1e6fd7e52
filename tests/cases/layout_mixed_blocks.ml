(* Records, arrays and the runtime's own blocks meet in one variable, which is read in each way. *)
let opaque (x : 'a) : 'a = !(Obj.obj (Obj.dup (Obj.repr (ref x))))

type pair = { mutable left : int; right : int }

let rec made_by_hand n = if n = 0 then [] else { left = n; right = -n } :: made_by_hand (n - 1)

let raw () =
  let block = Obj.new_block 0 2 in
  Obj.set_field block 0 (Obj.repr 5);
  Obj.set_field block 1 (Obj.repr 6);
  Obj.obj block

let all : pair list =
  made_by_hand (opaque 2)
  @ [ { left = 1; right = -1 }; raw (); Obj.magic (Array.make 2 7); Obj.magic (Array.sub [| 1; 2; 3; 4; 5; 6 |] 1 2);
      Obj.magic (Array.append [| 8 |] (opaque [| 9 |])); Marshal.from_string (Marshal.to_string (3, 4) []) 0;
      Obj.obj (Obj.dup (Obj.repr (opaque 1, -1))) ]

let () =
  List.iter
    (fun pair ->
      let by_index : int = Obj.obj (Obj.field (Obj.repr pair) (opaque 1)) in
      Printf.printf "%d %d %d %d %d %S" pair.left by_index (Obj.size (Obj.repr pair)) (Obj.tag (Obj.repr pair)) (Hashtbl.hash pair)
        (Marshal.to_string pair []);
      List.iter (fun other -> Printf.printf " %d" (compare pair other)) all;
      print_newline ())
    all

(* Nothing reads this ref, so it loses its field, and is still written to. *)
let () =
  let kept = ref (opaque false) in
  (if opaque false then kept else ref true) := true;
  print_string (string_of_bool !kept)

(* A lexer's buffer, and an atomic, that meet records. *)
let () =
  let buffer = Lexing.from_string "abc" and cell = Atomic.make 1 in
  let things = opaque [ Obj.repr buffer; Obj.repr cell; Obj.repr all ] in
  Atomic.incr (Obj.obj (List.nth things 1));
  Printf.printf " %d %d\n" (Obj.obj (List.hd things) : Lexing.lexbuf).lex_buffer_len (Atomic.get cell)
