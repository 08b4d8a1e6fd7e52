(* Handlers nest far deeper than the engine's stack, and effects, results and exceptions pass through them all. *)
open Effect
open Effect.Deep
type _ t += Ask : int -> int t | Other : unit t
let rec nest n body =
  if n = 0 then body ()
  else 1 + match_with (nest (n - 1)) body
    { retc = (fun x -> x + 1);
      exnc = (function Failure _ when n = 15_000 -> 0 | e -> raise e);
      effc = fun (type a) (e : a t) -> match e with
        | Ask level when level = n -> Some (fun (k : (a, _) continuation) -> 1000 + continue k n)
        | _ -> None }
let show name body =
  Printf.printf "%s: %s\n" name (try string_of_int (nest 20_000 body) with Unhandled Other -> "unhandled" | Exit -> "Exit")
let () =
  show "result" (fun () -> 0);
  show "effects" (fun () -> List.fold_left (fun sum level -> sum + perform (Ask level)) 0 [1; 20_000; 19_901; 19_900; 77; 20_000]);
  show "caught" (fun () -> failwith (string_of_int (perform (Ask 18_000))));
  show "uncaught" (fun () -> raise Exit);
  show "unhandled" (fun () -> perform Other; 0);
  show "unhandled inside" (fun () -> try perform Other; 0 with Unhandled _ -> 5)
