(* Re: compile patterns, then search, split and rewrite a server log. *)
open Common

let line () =
  Printf.sprintf "%d.%d.%d.%d [2024-%02d-%02d] \"%s /%s/%s.%s\" %d %s@%s.org %s" (random 256)
    (random 256) (random 256) (random 256) (1 + random 12) (1 + random 28)
    (pick [| "GET"; "POST"; "PUT" |]) (pick vocabulary) (pick vocabulary)
    (pick [| "html"; "png"; "css" |]) (pick [| 200; 301; 404; 500 |]) (pick vocabulary)
    (pick vocabulary) (words 5)

let patterns =
  [ {|(\d+)\.(\d+)\.(\d+)\.(\d+)|}; {|\[(\d{4})-(\d\d)-(\d\d)\]|}; {|"(GET|POST) ([^"]*)" ([45]\d\d)|};
    {|([a-z]+)@([a-z]+)\.org|}; {|\b([a-f][a-z]*[aeiou]{2}[a-z]*)\b|} ]

let () =
  let lines = List.init 4000 (fun _ -> line ()) in
  let log = String.concat "\n" lines in
  let sum = ref 0 in
  for _ = 1 to 4 do
    patterns
    |> List.iter (fun pattern ->
           let re = Re.Perl.compile_pat pattern in
           Re.all re log |> List.iter (fun group -> sum := mix_string !sum (Re.Group.get group 1)));
    let any_word = Re.(compile (alt (List.init 30 (fun _ -> str (pick vocabulary))))) in
    sum := mix !sum (List.length (List.filter (Re.execp any_word) lines));
    sum := mix !sum (List.length (Re.split Re.(compile (rep1 space)) log));
    let masked = Re.replace Re.(compile (rep1 digit)) log ~f:(fun g -> "<" ^ Re.Group.get g 0 ^ ">") in
    sum := mix !sum (String.length masked)
  done;
  report "matches" !sum
