(* ocamlc: -I +unix unix.cma *)
(* Descriptors, files, links and directories, with their errors. *)
open Unix
let t name f = Printf.printf "%s: %s\n%!" name (try f () with
  | Unix_error (e, caller, argument) -> Printf.sprintf "%s in %s(%s)" (error_message e) caller argument
  | e -> Printexc.to_string e)
let u name f = t name (fun () -> f (); "ok")
let put fd s = ignore (write_substring fd s 0 (String.length s))
let get fd n = let b = Bytes.create n in String.escaped (Bytes.sub_string b 0 (read fd b 0 n))
let kind s = match s.st_kind with S_REG -> "file" | S_DIR -> "directory" | S_LNK -> "link" | S_FIFO -> "pipe" | _ -> "other"
let () =
  ignore (umask 0o027);
  let fd = openfile "f" [O_RDWR; O_CREAT; O_EXCL] 0o666 in
  put fd "0123456789";
  t "position" (fun () -> string_of_int (lseek fd 0 SEEK_CUR));
  t "from the end" (fun () -> ignore (lseek fd (-3) SEEK_END); get fd 9);
  let copy = dup fd in
  t "shared position" (fun () -> ignore (lseek copy 2 SEEK_SET); close copy; get fd 2);
  t "closed" (fun () -> get copy 1); u "close twice" (fun () -> close copy);
  t "lowest free" (fun () -> let again = dup fd in close again; string_of_bool (again = copy));
  t "before the start" (fun () -> string_of_int (lseek fd (-1) SEEK_SET));
  t "ftruncate" (fun () -> ftruncate fd 5; let s = fstat fd in Printf.sprintf "%d %o %s" s.st_size s.st_perm (kind s));
  t "channel" (fun () -> let i = in_channel_of_descr (dup fd) in let at = pos_in i in Printf.sprintf "%d %s" at (input_line i));
  t "large" (fun () -> LargeFile.truncate "f" 6L; Int64.to_string (LargeFile.stat "f").LargeFile.st_size);
  t "mapped" (fun () -> let a = map_file fd ~pos:1L Bigarray.char Bigarray.c_layout false [|-1|] in
    Printf.sprintf "%d %c" (Bigarray.Genarray.nth_dim a 0) (Bigarray.Genarray.get a [|2|]));
  t "times" (fun () -> utimes "f" 1000.5 2000.25; let s = stat "f" in Printf.sprintf "%g %g" s.st_atime s.st_mtime);
  t "chmod" (fun () -> chmod "f" 0o604; Printf.sprintf "%o" (stat "f").st_perm);
  u "access" (fun () -> access "f" [R_OK; F_OK]); u "execute" (fun () -> access "f" [X_OK]);
  u "exclusive" (fun () -> ignore (openfile "f" [O_CREAT; O_EXCL] 0)); u "missing" (fun () -> ignore (stat "nothing"));
  t "symlink" (fun () -> symlink "f" "s"; String.concat " " [readlink "s"; kind (lstat "s"); kind (stat "s"); Filename.basename (realpath "s")]);
  u "loop" (fun () -> symlink "l" "l"; ignore (stat "l"));
  t "link" (fun () -> link "f" "h"; string_of_int (stat "f").st_nlink);
  u "mkdir" (fun () -> mkdir "d" 0o700; rename "h" "d/h"); u "rmdir" (fun () -> rmdir "d");
  let d = opendir "d" in
  let rec entries () = match readdir d with e -> e :: entries () | exception End_of_file -> [] in
  t "entries" (fun () -> ignore (readdir d); rewinddir d; String.concat " " (List.sort compare (entries ())));
  t "closed directory" (fun () -> closedir d; readdir d);
  t "redirect" (fun () ->
    let saved = dup stdout and log = openfile "log" [O_RDWR; O_CREAT] 0o600 in
    dup2 log stdout; print_string "channel "; flush Stdlib.stdout; ignore (Sys.command "printf child");
    dup2 saved stdout; ignore (lseek log 0 SEEK_SET); get log 99);
  let r, w = pipe () in
  t "select" (fun () -> let ready, _, _ = select [r] [] [] 0.01 in string_of_int (List.length ready));
  t "would block" (fun () -> set_nonblock r; get r 1);
  t "blocked channel" (fun () -> input_line (in_channel_of_descr r));
  t "pipe" (fun () -> put w "ab"; put w "cd"; let first = get r 3 in close w; first ^ "," ^ get r 3 ^ kind (fstat r));
  t "seek a pipe" (fun () -> string_of_int (lseek r 0 SEEK_CUR));
  u "no reader" (fun () -> Sys.set_signal Sys.sigpipe Sys.Signal_ignore; let r, w = pipe () in close r; put w "x");
  List.iter (fun e -> print_endline (error_message e)) [E2BIG; EXDEV; EINPROGRESS; ELOOP; EOVERFLOW; EUNKNOWNERR 2]
