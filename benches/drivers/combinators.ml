(* Angstrom over Bigstringaf: parse a file of assignments, whole and in chunks, and evaluate it. *)
open Common
open Angstrom

type expression = Number of int | Name of string | Call of string * expression list | Binary of char * expression * expression

let blanks = skip_while (function ' ' | '\n' -> true | _ -> false)
let token c = char c <* blanks
let name = take_while1 (function 'a' .. 'z' -> true | _ -> false) <* blanks
let number = take_while1 (function '0' .. '9' -> true | _ -> false) <* blanks >>| int_of_string

let chain operand operator =
  let rec more left = lift2 (fun op right -> Binary (op, left, right)) operator operand >>= more <|> return left in
  operand >>= more

let expression =
  fix (fun expression ->
      let arguments = token '(' *> sep_by (token ',') expression <* token ')' in
      let atom =
        choice
          [ (number >>| fun n -> Number n); lift2 (fun f args -> Call (f, args)) name arguments;
            (name >>| fun n -> Name n); token '(' *> expression <* token ')' ]
      in
      chain (chain atom (token '*')) (token '+' <|> token '-'))

let file = blanks *> many (both (name <* token '=') (expression <* token ';') <* commit)

let rec source depth =
  match if depth = 0 then random 2 else 2 + random 3 with
  | 0 -> string_of_int (random 1000)
  | 1 -> pick vocabulary
  | 2 -> "(" ^ source (depth - 1) ^ ")"
  | 3 -> pick vocabulary ^ "(" ^ String.concat ", " (List.init 2 (fun _ -> source (depth - 1))) ^ ")"
  | _ -> String.concat (pick [| " + "; " - "; " * " |]) (List.init 2 (fun _ -> source (depth - 1)))

let rec evaluate = function
  | Number n -> n
  | Name n -> String.length n
  | Call (_, args) -> List.fold_left (fun sum e -> mix sum (evaluate e)) 0 args
  | Binary (op, a, b) -> mix (mix (Char.code op) (evaluate a)) (evaluate b)

let checksum = function
  | Ok assignments -> List.fold_left (fun sum (_, e) -> mix sum (evaluate e)) 0 assignments
  | Error message -> failwith message

let () =
  let sum = ref 0 in
  for _ = 1 to 7 do
    let lines = List.init 400 (fun _ -> pick vocabulary ^ " = " ^ source 5 ^ ";\n") in
    let text = String.concat "" lines in
    let whole = Bigstringaf.of_string text ~off:0 ~len:(String.length text) in
    sum := mix !sum (checksum (parse_bigstring ~consume:All file whole));
    let fed = List.fold_left (fun state line -> Buffered.feed state (`String line)) (Buffered.parse file) lines in
    sum := mix !sum (checksum (Buffered.state_to_result (Buffered.feed fed `Eof)))
  done;
  report "parsed" !sum
