(* Yojson: print, parse and query a document of orders. *)
open Common
module Json = Yojson.Safe

let item () : Json.t =
  `Assoc
    [ ("name", `String (words 2)); ("count", `Int (random 1000));
      ("price", `Float (float (random 40000) /. 4.));
      ("note", if random 3 = 0 then `Null else `String (words 4 ^ "\n\"quoted\"")) ]

let order id : Json.t =
  `Assoc
    [ ("id", `Int id); ("paid", `Bool (random 2 = 0));
      ("tags", `List (List.init (random 5) (fun _ -> `String (pick vocabulary))));
      ("items", `List (List.init (1 + random 6) (fun _ -> item ()))) ]

let count_items document =
  let open Json.Util in
  to_list document
  |> List.concat_map (fun order -> to_list (member "items" order))
  |> List.fold_left (fun sum item -> mix sum (to_int (member "count" item))) 0

let () =
  let document = `List (List.init 2000 order) in
  let sum = ref 0 in
  for _ = 1 to 3 do
    let text = Json.to_string document in
    let parsed = Json.from_string text in
    assert (Json.equal parsed document);
    sum := mix (mix !sum (String.length text)) (count_items parsed)
  done;
  report "round trips" !sum;
  report "pretty" (mix_string 0 (Json.pretty_to_string (`List (List.init 400 order))))
