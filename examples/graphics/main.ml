open Graphics_js

let sky = rgb 190 225 250
let grass = rgb 110 180 90
let horizon = 150
let polar (x, y) length angle = (x + truncate (length *. cos angle), y + truncate (length *. sin angle))

let rec tree ((x, y) as root) length angle depth =
  let ((tip_x, tip_y) as tip) = polar root length angle in
  set_color (rgb 100 70 40);
  set_line_width (depth + 1);
  moveto x y;
  lineto tip_x tip_y;
  if depth > 0 then List.iter (fun turn -> tree tip (length *. 0.72) (angle +. turn) (depth - 1)) [ -0.5; 0.4 ]
  else (
    set_color (rgb 40 130 60);
    fill_circle tip_x tip_y 7)

let bird () =
  let row text = Array.init (String.length text) (fun i -> if text.[i] = '#' then black else transp) in
  make_image (Array.map row [| "####.......####"; "...###...###..."; ".....##.##....."; "......###......"; ".......#......." |])

let landscape () =
  set_color sky;
  fill_rect 0 horizon (size_x ()) (size_y () - horizon);
  set_color (rgb 255 210 60);
  fill_circle 550 330 36;
  set_color (rgb 140 150 175);
  fill_poly [| (250, horizon); (380, 290); (450, 215); (500, 255); (620, horizon) |];
  set_color grass;
  fill_rect 0 0 (size_x ()) horizon;
  tree (140, 110) 70. (Float.pi /. 2.) 6;
  List.iter (fun (x, y) -> draw_image (bird ()) x y) [ (300, 340); (330, 355); (352, 332) ]

let flower x y =
  set_color (rgb 230 70 110);
  for petal = 0 to 4 do
    let petal_x, petal_y = polar (x, y) 10. (float petal *. 0.4 *. Float.pi) in
    fill_circle petal_x petal_y 6
  done;
  set_color yellow;
  fill_circle x y 5

let caption text =
  set_color (rgb 40 60 50);
  fill_rect 0 0 (size_x ()) 30;
  set_color white;
  set_font "sans-serif";
  set_text_size 16;
  moveto ((size_x () - fst (text_size text)) / 2) 7;
  draw_string text

let () =
  let open Js_of_ocaml.Dom_html in
  open_canvas (Option.get (getElementById_coerce "meadow" CoerceTo.canvas));
  landscape ();
  caption "Click on the grass to plant a flower";
  let planted = ref 0 in
  loop [ Button_down ] (fun { mouse_x; mouse_y; _ } ->
      if point_color mouse_x mouse_y = grass then (
        flower mouse_x mouse_y;
        incr planted;
        caption (Printf.sprintf "Flowers planted: %d" !planted)))
