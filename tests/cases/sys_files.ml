(* Files and directories, with their errors. The browser tests run this on the memory file system too. *)
let t name f = Printf.printf "%s: %s\n" name (try f () with Sys_error m -> "Sys_error " ^ m | End_of_file -> "End_of_file")
let u name f = t name (fun () -> f (); "ok")
let write name text = let o = open_out_bin name in output_string o text; close_out o
let read name = let i = open_in_bin name in let s = really_input_string i (in_channel_length i) in close_in i; s
let list dir = String.escaped (String.concat "," (List.sort compare (Array.to_list (Sys.readdir dir))))
let () =
  u "mkdir" (fun () -> Sys.mkdir "d" 0o755); u "mkdir again" (fun () -> Sys.mkdir "d" 0o755);
  u "mkdir deep" (fun () -> Sys.mkdir "no/such" 0o755);
  List.iter (fun name -> write ("d/" ^ name) name) ["a"; "caf\195\169"; "not utf8 \255"];
  t "list" (fun () -> list "d"); t "read" (fun () -> String.escaped (read "./d/../d//not utf8 \255"));
  t "list a file" (fun () -> list "d/a"); t "through a file" (fun () -> read "d/a/b");
  t "empty name" (fun () -> read ""); t "NUL" (fun () -> string_of_bool (Sys.file_exists "d\000a"));
  t "read a directory" (fun () -> input_line (open_in "d"));
  u "rmdir full" (fun () -> Sys.rmdir "d"); u "rmdir a file" (fun () -> Sys.rmdir "d/a");
  u "remove a directory" (fun () -> Sys.remove "d");
  u "rename" (fun () -> Sys.rename "d/a" "d/b"); u "rename missing" (fun () -> Sys.rename "d/a" "d/b");
  u "rename onto a directory" (fun () -> Sys.mkdir "e" 0o755; Sys.rename "d/b" "e"); Sys.rmdir "e";
  u "rename into itself" (fun () -> Sys.rename "d" "d/e");
  u "chdir" (fun () -> Sys.chdir "d"); t "cwd" (fun () -> Filename.basename (Sys.getcwd ()));
  t "relative" (fun () -> read "b"); u "chdir to a file" (fun () -> Sys.chdir "b"); Sys.chdir "..";
  t "append" (fun () -> let o = open_out_gen [Open_append] 0 "d/b" in output_string o "+"; close_out o; read "d/b");
  t "overwrite" (fun () -> let o = open_out_gen [Open_wronly] 0 "d/b" in output_string o "-"; close_out o; read "d/b");
  t "truncate" (fun () -> write "d/b" ""; read "d/b");
  t "hole" (fun () -> let o = open_out "d/b" in seek_out o 3; output_char o 'x'; close_out o; String.escaped (read "d/b"));
  t "removed while open" (fun () -> write "gone" "still here"; let i = open_in "gone" in Sys.remove "gone"; input_line i);
  u "write a read-only descriptor" (fun () -> let o = open_out_gen [Open_rdonly] 0 "d/b" in output_char o 'x'; flush o);
  u "negative seek" (fun () -> seek_in (open_in "d/b") (-2));
  t "temporary" (fun () -> let name = Filename.temp_file "a" "b" in write name "t"; let s = read name in Sys.remove name; s);
  Array.iter (fun name -> Sys.remove ("d/" ^ name)) (Sys.readdir "d"); Sys.rmdir "d";
  t "exists" (fun () -> string_of_bool (Sys.file_exists "d"))
