(* Describes the values marshalled on standard input. With "write" it writes them, and with "fresh" describes new ones.
   released-data.bin was written by this program as compiled by byte2js at commit 2f42ad6. Never write it again. *)
type shape = Dot | Box of { side : float; name : string } | Pair of shape * shape
type point = { x : float; y : float }
let rec cycle = 1 :: 2 :: cycle
let value () =
  let shared = ref 7 and box = Box { side = 2.; name = "caf\233\000" } in
  ( [0; 63; -128; 32767; 0x3FFFFFFF; 0x7FFFFFFF; -0x80000000],
    (0.1, 1.7e9, -0., { x = 1.; y = 2.5 }, [| 1.; 0.5 |]),
    (Int32.min_int, Int64.max_int, -5n),
    List.map (fun n -> String.make n 's', Bytes.make n 'b') [0; 31; 32; 255; 256],
    (shared, shared, cycle, Pair (box, Pair (Dot, box)), `Tag "same text", "same text"),
    Hashtbl.of_seq (List.to_seq ["one", 1; "two", 2]),
    Bigarray.(Array1.of_array int16_signed c_layout [| -1; 300 |]) )
let describe (ints, (a, b, c, point, floats), (narrow, wide, native), texts, (r, r', ring, shape, `Tag t, t'), table, big) =
  List.iter (Printf.printf "%d ") ints;
  Printf.printf "%h %h %h %h %h %h %ld %Ld %nd\n" a b c point.x point.y (floats.(0) +. floats.(1)) narrow wide native;
  List.iter (fun (s, b) -> Bytes.fill b 0 (Bytes.length b) 's'; Printf.printf "%d %b " (String.length s) (s = Bytes.to_string b)) texts;
  incr r;
  (match shape with
   | Pair (Box { side; name } as first, Pair (Dot, last)) -> Printf.printf "%g %S %b\n" side name (first == last)
   | _ -> print_endline "another shape");
  Printf.printf "%d %b %s %s %d %d\n" !r' (List.tl (List.tl ring) == ring) t t' (Hashtbl.find table "two") (big.{0} + big.{1})
let () =
  match Sys.argv with
  | [| _; "write" |] -> output_value stdout (value ()); Marshal.to_channel stdout ["twice"; "twice"] [No_sharing; Compat_32]
  | [| _; "fresh" |] -> describe (value ()); print_endline "twice twice"
  | _ -> describe (input_value stdin); print_endline (String.concat " " (input_value stdin))
