(* Long strings that differ in one byte stay apart, and a repeated one is written once. *)
let page length place = String.init length (fun i -> if i = place then 'x' else ' ')
let () =
  List.iter (fun length ->
      let pages = List.map (page length) [length - 1; 0; 9000; -1; 8999; 1; length - 2] in
      let value = pages @ [page (length + 1) 0] @ List.rev pages in
      List.iter (fun flags ->
          let data = Marshal.to_string value flags in
          Printf.printf "%d %b\n" (String.length data) (Marshal.from_string data 0 = value))
        [[]; [Marshal.No_sharing]])
    [16383; 16384; 40_000]
