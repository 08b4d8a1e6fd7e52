(* Digestif's OCaml back end: 32-bit and 64-bit arithmetic over bytes. *)
open Common

let algorithms : (string * (module Digestif.S)) list =
  [ ("md5", (module Digestif.MD5)); ("sha1", (module Digestif.SHA1));
    ("sha256", (module Digestif.SHA256)); ("sha512", (module Digestif.SHA512));
    ("sha3", (module Digestif.SHA3_256)); ("blake2b", (module Digestif.BLAKE2B));
    ("blake2s", (module Digestif.BLAKE2S)); ("rmd160", (module Digestif.RMD160)) ]

let () =
  let text = words 20_000 in
  algorithms
  |> List.iter (fun (name, (module Hash : Digestif.S)) ->
         let chained = ref (Hash.digest_string text) in
         for _ = 1 to 100 do
           chained := Hash.hmac_string ~key:"key" (Hash.to_raw_string !chained)
         done;
         Printf.printf "%s %s\n" name (Hash.to_hex !chained))
