(* Bigarrays of three and more dimensions index, slice and compare alike in both layouts. *)
open Bigarray
external get16 : (char, 'b, c_layout) Array1.t -> int -> int = "%caml_bigstring_get16"
external get64 : (char, 'b, c_layout) Array1.t -> int -> int64 = "%caml_bigstring_get64"
external set32 : (char, 'b, c_layout) Array1.t -> int -> int32 -> unit = "%caml_bigstring_set32"
let attempt f = print_endline (try f () with Invalid_argument m -> m)
let show g =
  let flat = reshape_1 (Genarray.change_layout g c_layout) (Array.fold_left ( * ) 1 (Genarray.dims g)) in
  String.concat " " (List.init (Array1.dim flat) (fun i -> Int64.to_string flat.{i}))
let () =
  let value i j k = Int64.of_int ((100 * i) + (10 * j) + k) in
  let c = Array3.init int64 c_layout 2 3 4 value and f = Array3.init int64 fortran_layout 2 3 4 value in
  let gc = genarray_of_array3 c and gf = genarray_of_array3 f in
  List.iter attempt [
    (fun () -> show gc); (fun () -> show gf);
    (fun () -> show (Genarray.slice_left gc [| 1; 2 |])); (fun () -> show (Genarray.slice_right gf [| 2; 4 |]));
    (fun () -> show (Genarray.sub_left gc 1 1)); (fun () -> show (Genarray.sub_right gf 2 2));
    (fun () -> Int64.to_string (Genarray.get gf [| 2; 1; 3 |])); (fun () -> Int64.to_string (Genarray.get gf [| 2; 1 |]));
    (fun () -> Int64.to_string c.{1, 3, 0}); (fun () -> Int64.to_string f.{1, 1, 0});
    (fun () -> show (Genarray.slice_left gc [| 2 |])); (fun () -> show (Genarray.slice_left gc [| 0; 0; 0; 0 |]));
    (fun () -> show (Genarray.sub_right gf 0 1)); (fun () -> show (reshape gc [| 5 |]));
    (fun () -> string_of_int (Genarray.nth_dim gc 3));
    (fun () -> Genarray.blit gc (reshape gc [| 24 |]); "copied");
    (fun () -> show (Genarray.create int64 c_layout (Array.make 17 1)));
    (fun () -> show (Genarray.slice_left (Genarray.create int64 c_layout [| 2; 0 |]) [| 1 |]));
    (fun () -> Genarray.fill (Genarray.slice_left gc [| 0 |]) (-0x100000001L); show gc);
    (fun () -> Printf.sprintf "%d %d %d" (compare gc (reshape gc [| 24 |])) (compare gc (reshape gc [| 2; 4; 3 |]))
        (compare (Genarray.slice_left gc [| 0 |]) (Genarray.slice_left gc [| 1 |])));
    (fun () -> Printf.sprintf "%d %d" (Hashtbl.hash gc) (Hashtbl.hash (Array1.init float64 c_layout 99 float))) ];
  let b = Array1.init char c_layout 301 (fun i -> Char.chr (i land 255)) in
  set32 b 297 (-2l);
  List.iter attempt [
    (fun () -> Printf.sprintf "%x %Lx %d" (get16 b 299) (get64 b 293) (Hashtbl.hash b));
    (fun () -> Int64.to_string (get64 b 294)); (fun () -> string_of_int (get16 b (-1))) ]
