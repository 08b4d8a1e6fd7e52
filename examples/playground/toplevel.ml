(* The OCaml side of the playground: evaluates what the page sends. bridge.js has the externals. *)

external serve : evaluate:(string -> bool) -> javascript:(unit -> string) -> version:string -> unit = "playground_serve"
external show : kind:string -> string -> unit = "playground_show"
external mark : kind:string -> start:int -> stop:int -> string -> unit = "playground_mark"
external redirect : out_channel -> (string -> unit) -> unit = "caml_ml_set_channel_output"
external last_javascript : unit -> string = "byte2js_last_javascript"

let input_name = "//toplevel//"

let flush_output () =
  Format.pp_print_flush Format.std_formatter ();
  Format.pp_print_flush Format.err_formatter ()

(* Errors and warnings go to the transcript, and to their place in the editor. *)
let report _ _ (report : Location.report) =
  let printer = Location.batch_mode_printer in
  let text = String.trim (Format.asprintf "%a" (printer.pp printer) report) in
  let kind = match report.kind with Report_warning _ | Report_alert _ -> "warning" | _ -> "error" in
  let { Location.loc_start; loc_end; _ } = report.main.loc in
  show ~kind (text ^ "\n");
  if loc_start.pos_fname = input_name && loc_start.pos_cnum >= 0 then
    mark ~kind ~start:loc_start.pos_cnum ~stop:loc_end.pos_cnum text

(* The answer is held back, so that it follows whatever the phrase printed. *)
let execute phrase =
  let answer = Buffer.create 80 in
  let formatter = Format.formatter_of_buffer answer in
  Warnings.reset_fatal ();
  Env.reset_cache_toplevel ();
  Location.reset ();
  let succeeded = Toploop.execute_phrase true formatter phrase in
  Format.pp_print_flush formatter ();
  flush_output ();
  let text = String.trim (Buffer.contents answer) in
  if text <> "" then show ~kind:(if succeeded then "answer" else "error") (text ^ "\n");
  succeeded

let evaluate source =
  let lexbuf = Lexing.from_string source and whole = Buffer.create 80 in
  Buffer.add_string whole source;
  Location.init lexbuf input_name;
  Location.input_name := input_name;
  Location.input_phrase_buffer := Some whole;
  let types = ref (Btype.snapshot ()) in
  let step phrase =
    types := Btype.snapshot ();
    execute phrase
  in
  try List.for_all step (!Toploop.parse_use_file lexbuf)
  with error ->
    Btype.backtrack !types;
    flush_output ();
    (match Location.error_of_exn error with
    | Some (`Ok error) -> report () () error
    | Some `Already_displayed -> ()
    | None -> show ~kind:"error" (Printexc.to_string error ^ "\n"));
    false

let () =
  redirect stdout (show ~kind:"stdout");
  redirect stderr (show ~kind:"stderr");
  Location.report_printer := (fun () -> { Location.batch_mode_printer with pp = report });
  Toploop.initialize_toplevel_env ();
  serve ~evaluate ~javascript:last_javascript ~version:Sys.ocaml_version
