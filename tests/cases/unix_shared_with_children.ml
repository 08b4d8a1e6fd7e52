(* ocamlc: -I +unix unix.cma *)
(* What a child shares with its parent: positions, unread input, the directory, and text that is not UTF-8. *)
open Unix
let t name f = Printf.printf "%s: %S\n%!" name (try f () with e -> Printexc.to_string e)
let all ic = let b = Buffer.create 16 in (try while true do Buffer.add_channel b ic 1 done with End_of_file -> ()); Buffer.contents b
let rest fd = all (in_channel_of_descr fd)
let contents name = all (open_in_bin name)
let put fd s = ignore (write_substring fd s 0 (String.length s))
let file ?(flags = [O_RDWR]) text =
  let out = open_out_bin "f" in output_string out text; close_out out; openfile "f" flags 0
let start ?(i = stdin) ?(o = stdout) ?(e = stderr) command = create_process "sh" [|"sh"; "-c"; command|] i o e
let wait_for pid = ignore (waitpid [] pid)
let sh ?i ?o ?e command = wait_for (start ?i ?o ?e command)
let seek fd n = ignore (lseek fd n SEEK_SET)
let here fd = string_of_int (lseek fd 0 SEEK_CUR)
let filled_pipe text = let r, w = pipe ~cloexec:true () in put w text; close w; r
let rec await name = if not (Sys.file_exists name) then await name
let in_directory name f =
  let top = getcwd () in
  mkdir name 0o755; chdir name; Fun.protect f ~finally:(fun () -> chdir top)
let () =
  t "after a child's output" (fun () ->
    let fd = file "" in sh ~o:fd "printf child"; let at = here fd in put fd "!"; seek fd 0; at ^ rest fd);
  t "a channel made afterwards" (fun () ->
    let fd = file "" in sh ~o:fd "printf child"; string_of_int (pos_out (out_channel_of_descr fd)));
  t "overwriting" (fun () ->
    let fd = file ~flags:[O_WRONLY] "0123456789" in
    seek fd 2; sh ~o:fd "printf ab"; put fd "c"; seek fd 0; sh ~o:fd "printf d"; let at = here fd in at ^ contents "f");
  t "back and then past the old end" (fun () ->
    let fd = file "" in put fd "abc"; seek fd 1; put fd "XYZ"; sh ~o:fd "printf e"; put fd "f"; contents "f");
  t "appending" (fun () ->
    let fd = file ~flags:[O_WRONLY; O_APPEND] "old" in
    seek fd 1; sh ~o:fd "printf a"; put fd "b"; sh ~o:fd "printf c"; let at = here fd in at ^ contents "f");
  t "both outputs in order" (fun () ->
    let r, w = pipe ~cloexec:true () in sh ~o:w ~e:w "echo 1 >&2; echo 2; echo 3 >&2"; close w; rest r);
  t "a line each" (fun () ->
    let fd = file "a\nb\nc\nd\n" in
    sh ~i:fd "read x; echo $x"; let at = here fd in
    seek fd 4; sh ~i:fd "read x; echo $x"; seek fd 2; sh ~i:fd "read x; echo $x"; at ^ rest fd);
  t "one read across the old position" (fun () ->
    let fd = file "abcdef" and b = Bytes.make 9 '.' in
    ignore (read fd b 0 3); seek fd 1; let n = read fd b 0 4 in sh ~i:fd "cat"; Bytes.sub_string b 0 n);
  t "pipe left unread" (fun () -> let r = filled_pipe "a\nb\n" in sh ~i:r "true"; rest r);
  t "pipe read in part" (fun () ->
    let r = filled_pipe "a\nb\nc\n" in sh ~i:r "read x; echo $x"; sh ~i:r "read x; echo $x"; rest r);
  t "standard input after a seek" (fun () ->
    dup2 (file "a\nb\n") stdin; seek_in Stdlib.stdin 2; ignore (Sys.command "true"); all Stdlib.stdin);
  t "never waited for" (fun () ->
    let out = open_process_out "cat > part; mv part whole" in
    output_string out "data"; close_out out; await "whole"; contents "whole");
  t "polled before its input" (fun () ->
    let r, w = pipe ~cloexec:true () in
    let pid = start ~i:r "cat > polled" in
    let first = fst (waitpid [WNOHANG] pid) in
    put w "data"; close w;
    while fst (waitpid [WNOHANG] pid) = 0 do sleepf 0.01 done;
    string_of_int first ^ contents "polled");
  t "started elsewhere" (fun () ->
    let out = in_directory "d\233" (fun () -> open_process_out "cat > moved") in
    output_string out "data"; ignore (close_process_out out); contents "d\233/moved");
  t "empty command" (fun () -> string_of_int (Sys.command ""));
  t "Latin-1 arguments" (fun () ->
    all (open_process_args_in "printf" [|"printf"; "[%s]"; "caf\233"; "it's $HOME `x` \\n 100%\n"; ""|]));
  t "Latin-1 variable" (fun () ->
    putenv "WORD" "\255'"; let status = Sys.command "printf %s \"$WORD\"; exit 4" in putenv "WORD" ""; string_of_int status);
  t "Latin-1 directory" (fun () ->
    in_directory "caf\233" (fun () -> Filename.basename (getcwd ()) ^ all (open_process_in "basename \"$(pwd -P)\"")));
  t "renamed directory" (fun () ->
    in_directory "a" (fun () ->
      ignore (getcwd ()); rename "../a" "../b"; Filename.basename (getcwd ()) ^ all (open_process_in "echo ran")));
  t "removed directory" (fun () -> in_directory "gone" (fun () -> rmdir "../gone"; Sys.getcwd ()));
  t "closed standard input" (fun () -> close stdin; string_of_int (Sys.command "cat 2>/dev/null"));
  ignore (openfile "f" [O_RDONLY] 0);
  let out = open_process_out "cat" in
  output_string out "left running at the end\n"
