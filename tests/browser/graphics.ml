(* Draws on an 80 by 60 canvas. graphics.test.js holds what it must print and show. *)
open Graphics

let show label points = print_endline (String.concat " " (label :: List.map (fun (x, y) -> Printf.sprintf "%06x" (point_color x y)) points))
let failure f = try ignore (f ()) with Graphic_failure message -> print_endline message
let export name f = Js_of_ocaml.Js.(Unsafe.set Unsafe.global (string name) (wrap_callback f))

let () =
  failure size_x;
  open_graph " 10x10";
  close_graph ();
  open_graph " 30x20";
  set_window_title "caf\xc3\xa9";
  Printf.printf "size %d %d\n" (size_x ()) (size_y ());
  resize_window 80 60;
  set_color red;
  fill_rect 2 3 4 5;
  show "rect" [ (2, 3); (5, 7); (1, 3); (2, 2); (6, 7); (5, 8) ];
  set_color blue;
  plot 0 0;
  moveto 10 1;
  lineto 20 1;
  show "line" [ (0, 0); (10, 1); (20, 1); (21, 1); (15, 2) ];
  draw_rect 10 5 6 4;
  show "frame" [ (10, 5); (16, 9); (13, 7) ];
  set_color green;
  fill_arc 40 15 12 8 0 90;
  show "pie" [ (44, 18); (36, 18); (44, 12); (50, 22) ];
  fill_poly [| (60, 0); (80, 0); (80, 20) |];
  show "poly" [ (76, 4); (63, 16) ];
  set_line_width 4;
  draw_arc 65 40 10 10 270 90;
  show "arc" [ (75, 40); (55, 40); (65, 40) ];
  draw_image (make_image [| [| cyan; transp |]; [| transp; magenta |] |]) 2 3;
  let rows image = Array.iter (fun row -> Array.iter (Printf.printf "%x;") row) (dump_image image); print_newline () in
  rows (get_image 1 3 3 2);
  let holed = make_image [| [| transp; black |] |] in
  blit_image holed 2 3;
  print_endline (string_of_bool (dump_image holed = [| [| transp; magenta |] |]));
  draw_image (make_image [||]) 0 0;
  failure (fun () -> make_image [| [| red |]; [||] |]);
  set_color black;
  set_font "-*-fixed-bold-r-*--20-*";
  moveto 2 35;
  draw_string "H\xc3\xa9";
  draw_char '\xe9';
  let width, height = text_size "abc" in
  Printf.printf "text %b %d\n" (abs (current_x () - 2 - width) <= 1 && width > 20) height;
  auto_synchronize false;
  fill_rect 30 0 3 3;
  show "stored" [ (31, 1) ];
  failure read_key;
  export "synchronize" synchronize;
  export "scribble" (fun () -> display_mode true; remember_mode false; fill_rect 40 0 3 3);
  export "poll" (fun () ->
      let x, y = mouse_pos () and was_down = button_down () and has_key = key_pressed () in
      let click = wait_next_event [ Button_down ] in
      let key = read_key () in
      Printf.printf "at %d %d %b %b, clicked %d %d, key %c %b\n%!" x y was_down has_key click.mouse_x click.mouse_y key (key_pressed ()))
