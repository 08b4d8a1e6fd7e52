(* Omd: turn Markdown documents into HTML, text and Markdown again. *)
open Common

let inline () =
  match random 6 with
  | 0 -> "*" ^ words 2 ^ "*"
  | 1 -> "**" ^ words 2 ^ "**"
  | 2 -> "`" ^ words 1 ^ "`"
  | 3 -> Printf.sprintf "[%s](/%s)" (words 2) (words 1)
  | _ -> words 6

let sentence () = String.concat " " (List.init 4 (fun _ -> inline ())) ^ "."
let lines prefix count = String.concat "" (List.init count (fun _ -> prefix ^ sentence () ^ "\n"))

let block () =
  match random 7 with
  | 0 -> String.make (1 + random 3) '#' ^ " " ^ words 3 ^ "\n"
  | 1 -> lines "- " 4
  | 2 -> lines "1. " 3
  | 3 -> lines "> " 2
  | 4 -> "```\n" ^ lines "" 3 ^ "```\n"
  | _ -> lines "" 4

let () =
  let sum = ref 0 in
  for _ = 1 to 60 do
    let document = Omd.of_string (String.concat "\n" (List.init 30 (fun _ -> block ()))) in
    [ Omd.to_html document; Omd.to_text document; Omd.to_markdown document ]
    |> List.iter (fun text -> sum := mix_string !sum text)
  done;
  report "rendered" !sum
