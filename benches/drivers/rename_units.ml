(* rename_units IN.cma SUFFIX OUT.cma: copies a library under new unit names, so that one program
   can link it several times. *)
open Cmo_format

let () =
  let archive = In_channel.with_open_bin Sys.argv.(1) In_channel.input_all in
  let index_at = Int32.to_int (String.get_int32_be archive (String.length Config.cma_magic_number)) in
  let library : library = Marshal.from_string archive index_at in
  let rename (Compunit name as unit) =
    if List.exists (fun own -> own.cu_name = unit) library.lib_units then Compunit (name ^ Sys.argv.(2)) else unit
  in
  let relocate = function
    | Reloc_getcompunit unit, at -> (Reloc_getcompunit (rename unit), at)
    | Reloc_setcompunit unit, at -> (Reloc_setcompunit (rename unit), at)
    | other -> other
  in
  let copy unit =
    { unit with
      cu_name = rename unit.cu_name;
      cu_reloc = List.map relocate unit.cu_reloc;
      cu_required_compunits = List.map rename unit.cu_required_compunits }
  in
  Out_channel.with_open_bin Sys.argv.(3) (fun out ->
      output_substring out archive 0 index_at;
      output_value out { library with lib_units = List.map copy library.lib_units })
