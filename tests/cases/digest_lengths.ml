(* MD5 is right on both sides of every block and buffer boundary, from strings, bytes and channels. *)
let text = String.init 20000 (fun i -> Char.chr ((i * 7 + i / 256) land 255))
let () =
  let path = Filename.temp_file "digest" ".bin" in
  let out = open_out_bin path in
  output_string out text; close_out out;
  let bytes = Bytes.init 20000 (String.get text) in
  List.iter (fun n ->
      let input = open_in_bin path in
      seek_in input 3;
      let expected = Digest.substring text 3 n in
      Printf.printf "%d %s %b %b\n" n (Digest.to_hex expected) (Digest.subbytes bytes 3 n = expected) (Digest.channel input n = expected);
      close_in input)
    [0; 1; 2; 3; 4; 55; 56; 63; 64; 65; 119; 120; 8183; 8184; 8191; 8192; 8193; 16384; 19997];
  print_endline (Digest.to_hex (Digest.file path));
  let input = open_in_bin path in
  (try ignore (Digest.channel input 20001) with End_of_file -> print_endline "too short");
  close_in input; Sys.remove path
