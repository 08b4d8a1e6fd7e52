(* Markup: parse and rewrite a page of 400 rows. The library is written in continuation-passing style. *)
open Common

let row index =
  Printf.sprintf
    "<tr class=\"row%d\"><td>%d<td><a href=\"/%s?a=1&amp;b=2\">%s</a><td><p>%s <b>%s</b> &copy;<!-- %s --></tr>\n"
    (index mod 2) index (pick vocabulary) (words 2) (words 8) (words 2) (words 1)

let page =
  "<!DOCTYPE html><html><head><title>Rows</title></head><body><table>"
  ^ String.concat "" (List.init 400 row)
  ^ "</table></body></html>"

let rewrite = function
  | `Start_element ((space, "b"), attributes) -> Some (`Start_element ((space, "strong"), attributes))
  | `Text parts -> Some (`Text (List.map String.uppercase_ascii parts))
  | `Comment _ -> None
  | signal -> Some signal

let () =
  let sum = ref 0 in
  for _ = 1 to 3 do
    let open Markup in
    let output = string page |> parse_html |> signals |> filter_map rewrite |> write_html |> to_string in
    sum := mix_string !sum output
  done;
  report "rewritten" !sum
