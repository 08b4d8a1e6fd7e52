(* ocamlc: -I +unix unix.cma *)
(* Child processes, signals, the environment, calendars and addresses. *)
open Unix
let t name f = Printf.printf "%s: %s\n%!" name (try f () with
  | Unix_error (e, caller, argument) -> Printf.sprintf "%s in %s(%s)" (error_message e) caller argument
  | e -> Printexc.to_string e)
let status = function WEXITED n -> Printf.sprintf "exit %d" n | WSIGNALED n -> Printf.sprintf "signal %d" n | WSTOPPED _ -> "stopped"
let date m = Printf.sprintf "%d-%d-%d %d:%d:%d %d %d" m.tm_year m.tm_mon m.tm_mday m.tm_hour m.tm_min m.tm_sec m.tm_wday m.tm_yday
let () =
  t "command" (fun () -> string_of_int (Sys.command "echo from a shell; exit 3"));
  t "system" (fun () -> status (system "kill -TERM $$"));
  putenv "GREETING" "h\195\169llo";
  t "environment" (fun () -> Sys.getenv "GREETING" ^ string_of_bool (Array.mem "GREETING=h\195\169llo" (environment ())));
  t "unset" (fun () -> Sys.getenv "toString");
  t "output" (fun () -> let i = open_process_in "echo $GREETING" in let line = input_line i in line ^ status (close_process_in i));
  t "input" (fun () -> let o = open_process_out "tr a-z A-Z" in output_string o "shout\n"; status (close_process_out o));
  t "filter" (fun () ->
    let (i, o, e) as process = open_process_full "sort; echo $A >&2" [|"A=b=c"; "PATH=" ^ getenv "PATH"|] in
    output_string o "2\n1\n"; close_out o;
    let first = input_line i in let error = input_line e in
    first ^ error ^ status (close_process_full process));
  t "no program" (fun () -> string_of_int (create_process "no-such-program" [|"x"|] stdin stdout stderr));
  t "no child" (fun () -> status (snd (wait ())));
  t "signal" (fun () ->
    let seen = ref 0 in
    Sys.set_signal Sys.sigusr1 (Sys.Signal_handle (fun n -> seen := n));
    ignore (sigprocmask SIG_BLOCK [Sys.sigusr1]); kill (getpid ()) Sys.sigusr1;
    let before = !seen and pending = sigpending () = [Sys.sigusr1] in
    ignore (sigprocmask SIG_SETMASK []); Printf.sprintf "%d %b %d" before pending !seen);
  t "uncatchable" (fun () -> Sys.set_signal Sys.sigkill Sys.Signal_ignore; "accepted");
  t "user" (fun () -> (getpwuid 0).pw_name ^ (getgrgid (getpwnam "root").pw_gid).gr_name);
  t "no user" (fun () -> (getpwnam "no such user").pw_dir);
  List.iter (fun s -> t "gmtime" (fun () -> date (gmtime s))) [0.; 951782399.9; 1735689599.; -86401.; 4e9];
  t "mktime" (fun () -> let s, m = mktime { (localtime 1e9) with tm_mon = 13; tm_mday = 30 } in date m ^ string_of_bool (localtime s = m));
  t "sleep" (fun () -> let start = gettimeofday () in sleepf 0.02; string_of_bool (gettimeofday () -. start > 0.015));
  List.iter (fun a -> t a (fun () -> string_of_inet_addr (inet_addr_of_string a)))
    ["10.0.0.255"; "1.2.3"; "1.2.3.256"; "::"; "::1"; "1::"; "1:0:0:2:0:0:0:3"; "A:0:b:0:0:c:0:0"; "10:0:0:1::"; "::ffff:1.2.3.4";
     "1::2::3"; "1:2:3:4:5:6:7"; "1:2:3:4:5:6:7:8"; "g::"]
