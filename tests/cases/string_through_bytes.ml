(* Strings that pass through bytes, which the compiler may skip only where nothing can tell. *)
let show f = print_endline (try String.escaped (f ()) with Invalid_argument message -> "invalid: " ^ message)

let slice s start length =
  let b = Bytes.create length in
  Bytes.unsafe_blit_string s start b 0 length;
  Bytes.unsafe_to_string b

let filled length c =
  let b = Bytes.create length in
  Bytes.unsafe_fill b 0 length c;
  Bytes.unsafe_to_string b

(* The string is ours alone, so its bytes may be changed. *)
let changed length =
  let b = Bytes.unsafe_of_string (String.make length 'a') in
  let before = Bytes.get b 0 in
  Bytes.set b 0 'b';
  Printf.sprintf "%c%c%s" before (Bytes.get b 0) (Bytes.unsafe_to_string b)

let changed_by_closure length =
  let b = Bytes.unsafe_of_string (String.make length 'a') in
  List.iter (fun i -> if i < length then Bytes.set b i 'c') [ 0; 2 ];
  String.make 1 (Bytes.get b 0)

let shifted length =
  let b = Bytes.unsafe_of_string (String.init length (fun i -> Char.chr (97 + i))) in
  Bytes.unsafe_blit b 0 b 1 (max 0 (length - 1));
  Bytes.unsafe_to_string b

let () =
  let text = "a\000\255 string of some length" and buffer = Buffer.create 1 in
  for n = -1 to 4 do
    show (fun () -> String.sub text n (n * 7));
    show (fun () -> slice text 1 n);
    show (fun () -> filled n '\200');
    show (fun () -> String.make (n * 100) 'x' |> Digest.string |> Digest.to_hex);
    show (fun () -> String.map (fun c -> Char.chr ((Char.code c + n) land 255)) text);
    show (fun () -> String.make 1 (Bytes.get (Bytes.unsafe_of_string text) (n * 7)));
    show (fun () -> changed n);
    show (fun () -> changed_by_closure n);
    show (fun () -> shifted n);
    let early = Buffer.contents buffer in
    Buffer.truncate buffer (Buffer.length buffer / 2);
    Buffer.add_string buffer (String.uppercase_ascii text);
    show (fun () -> early ^ Buffer.sub buffer n 3);
    show (fun () -> string_of_bool (compare (string_of_int n) (Obj.magic (if n = 2 then Obj.repr "2" else Obj.repr show)) = 0))
  done
