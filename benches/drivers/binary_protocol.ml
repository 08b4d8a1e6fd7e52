(* bin_prot: size, write and read back a batch of trades. *)
open Common
open Bin_prot

type trade = { id : int; symbol : string; price : float; stamp : int64; fills : int list; note : string option }

let size { id; symbol; price; stamp; fills; note } =
  Size.(
    bin_size_int id + bin_size_string symbol + bin_size_float price + bin_size_int64 stamp
    + bin_size_list bin_size_int fills + bin_size_option bin_size_string note)

let write buffer ~pos { id; symbol; price; stamp; fills; note } =
  let open Write in
  let pos = bin_write_int buffer ~pos id in
  let pos = bin_write_string buffer ~pos symbol in
  let pos = bin_write_float buffer ~pos price in
  let pos = bin_write_int64 buffer ~pos stamp in
  let pos = bin_write_list bin_write_int buffer ~pos fills in
  bin_write_option bin_write_string buffer ~pos note

let read buffer ~pos_ref =
  let open Read in
  let id = bin_read_int buffer ~pos_ref in
  let symbol = bin_read_string buffer ~pos_ref in
  let price = bin_read_float buffer ~pos_ref in
  let stamp = bin_read_int64 buffer ~pos_ref in
  let fills = bin_read_list bin_read_int buffer ~pos_ref in
  { id; symbol; price; stamp; fills; note = bin_read_option bin_read_string buffer ~pos_ref }

let trade id =
  { id; symbol = pick vocabulary; price = float (random 100_000) /. 8.;
    stamp = Int64.mul 1_000_003L (Int64.of_int (random 4_000_000));
    fills = List.init (random 8) (fun _ -> random 100_000 - 500);
    note = (if random 3 = 0 then Some (words 3) else None) }

let () =
  let trades = Array.init 5000 trade and sum = ref 0 in
  for _ = 1 to 40 do
    let buffer = Common.create_buf (Size.bin_size_array size trades) in
    let length = Write.bin_write_array write buffer ~pos:0 trades in
    let copy = Read.bin_read_array read buffer ~pos_ref:(ref 0) in
    let add sum t = List.fold_left mix (mix (mix sum (truncate t.price)) (Int64.to_int t.stamp)) t.fills in
    sum := Array.fold_left add (mix !sum length) copy;
    assert (copy.(!sum mod 5000) = trades.(!sum mod 5000))
  done;
  report "trades" !sum
