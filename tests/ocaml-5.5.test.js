// No OCaml 5.5 is packaged, so this is bytecode of 5.2 or later, whose formats it shares, with the magic number changed.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { it } from "node:test";
import { compile, runNode, scratchFolder, testedToolchains, writeFiles } from "./support/index.js";

const source = `
  external self : unit -> string option = "caml_sys_proc_self_exe"
  external library : unit -> string = "caml_sys_const_standard_library_default"
  external dirs : string -> string * string option = "caml_sys_get_stdlib_dirs"
  external ld_conf : string -> string list = "caml_dynlink_parse_ld_conf"
  external count : unit -> int = "caml_domain_count"
  external sampling : unit -> bool = "caml_memprof_is_sampling"
  external tweak : string -> int = "caml_gc_tweak_get"
  external set_tweak : string -> int -> unit = "caml_gc_tweak_set"
  external tweaks : unit -> (string * int) list = "caml_gc_tweak_list_active"

  type state = Running | Finished of (int, exn * Printexc.raw_backtrace) result
  type sync = { mutable state : state; mutex : Mutex.t; condition : Condition.t }
  external spawn : (unit -> int) -> sync -> int = "caml_domain_spawn"

  let refused f = try f (); false with Invalid_argument _ -> true
  let () =
    assert (self () = None && dirs (library ()) = (library (), None) && ld_conf "" = [] && tweaks () = []);
    assert (refused (fun () -> ignore (tweak "x")) && refused (fun () -> set_tweak "x" 1));
    assert (not (sampling ()));
    ignore (Gc.Memprof.start ~sampling_rate:0.1 Gc.Memprof.null_tracker);
    assert (sampling ());
    let sync = { state = Running; mutex = Mutex.create (); condition = Condition.create () } in
    ignore (spawn (fun () -> failwith (string_of_int (count ()))) sync);
    Mutex.lock sync.mutex; Condition.wait sync.condition sync.mutex;
    match sync.state with
    | Finished (Error (Failure during, trace)) ->
      Printf.printf "%s %d %d %d" during (count ()) (Printexc.raw_backtrace_length trace) (Obj.size (Obj.repr (Gc.stat ())))
    | _ -> assert false`;

function as55(file) {
  const bytes = fs.readFileSync(file, "latin1").replace(/(Caml1999[XOA])03\d/g, "$1037");
  return path.join(writeFiles(scratchFolder(), { [path.basename(file)]: Buffer.from(bytes, "latin1") }), path.basename(file));
}

for (const ocaml of testedToolchains().filter(({ version }) => Number(version) >= 5.2)) {
  const expected = { stdout: "2 1 0 18", stderr: "", status: 0 };

  it(`runs an executable of ${ocaml.version} as one of 5.5, with its primitives and records`, async () => {
    const bytecode = await ocaml.bytecode({ "main.ml": source }, { flags: ["-g", "-no-check-prims"] });
    assert.deepEqual(await runNode(await compile(as55(bytecode), { flags: ["--source-map"] })), expected);
  });

  it(`links units of ${ocaml.version} as those of 5.5`, async () => {
    const folder = await ocaml.cachedShell({ "main.ml": source }, "ocamlc -w -a -c main.ml; cp $(ocamlc -where)/std{lib.cma,_exit.cmo} .");
    const [stdlib, main, exit] = ["stdlib.cma", "main.cmo", "std_exit.cmo"].map((name) => as55(path.join(folder, name)));
    assert.deepEqual(await runNode(await compile(exit, { stubs: [stdlib, main] })), expected);
  });
}
