(* Data of every size crosses the channel buffer's edge intact, by each way of writing and reading. *)
let file = "buffers.tmp"
let pattern n = String.init n (fun i -> Char.chr (if i mod 251 = 10 then 0 else i mod 251))
let sizes = [0; 1; 47; 300; 65_535; 65_536; 65_537; 200_000]
let show name s = Printf.printf "%s %d %s\n" name (String.length s) (Digest.to_hex (Digest.string s))
let writers = [
  "string", output_string;
  "bytes", (fun o s -> output_bytes o (Bytes.init (String.length s) (String.get s)));
  "chars", (fun o -> String.iter (output_char o));
  "buffer", (fun o s -> let b = Buffer.create 1 in Buffer.add_string b s; Buffer.output_buffer o b);
  "part", (fun o s -> output_substring o ("<" ^ s ^ ">") 1 (String.length s)) ]
let readers = [
  (fun i _ -> input_line i);
  (fun i n -> let s = really_input_string i n in ignore (input_char i); s);
  (fun i n -> let s = String.init n (fun _ -> input_char i) in ignore (input_byte i); s);
  (fun i n -> let b = Bytes.make (n + 3) '.' in really_input i b 2 (n + 1); Bytes.sub_string b 2 n) ]
let () =
  List.iter (fun (name, write) ->
    let o = open_out_bin file in
    List.iter (fun n -> write o (pattern n); output_char o '\n') sizes;
    Printf.printf "%s: at %d\n" name (pos_out o);
    close_out o;
    List.iter (fun read ->
      let i = open_in_bin file in
      show name (String.concat "|" (List.map (read i) sizes));
      Printf.printf "at %d of %d\n" (pos_in i) (in_channel_length i);
      close_in i) readers) writers;
  let o = open_out_bin file in
  LargeFile.seek_out o 5_000_000_000L; output_string o "far";
  Printf.printf "%Ld\n" (LargeFile.pos_out o); close_out o;
  let i = open_in_bin file in
  LargeFile.seek_in i 5_000_000_001L;
  let rest = input_line i in
  Printf.printf "%s %Ld\n" rest (LargeFile.in_channel_length i);
  Printf.printf "%b %b %b\n" (stdout = stdout) (stdout = stderr) (Hashtbl.hash i = Hashtbl.hash i);
  close_in i; Sys.remove file
