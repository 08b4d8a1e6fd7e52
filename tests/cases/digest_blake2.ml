(* since: 5.2 *)
(* BLAKE2b is right on both sides of every block boundary, at every digest size. *)
let text = String.init 9000 (fun i -> Char.chr ((i * 7 + i / 256) land 255))
let () =
  let path = Filename.temp_file "digest" ".bin" in
  Out_channel.with_open_bin path (fun out -> output_string out text);
  List.iter (fun (module D : Digest.S) ->
      List.iter (fun n ->
          let expected = D.substring text 3 n in
          Printf.printf "%s %b\n" (D.to_hex expected) (D.subbytes (Bytes.init 9000 (String.get text)) 3 n = expected))
        [0; 1; 127; 128; 129; 256; 1000];
      print_endline (D.to_hex (D.file path)))
    [(module Digest.BLAKE128); (module Digest.BLAKE256); (module Digest.BLAKE512)];
  Sys.remove path
