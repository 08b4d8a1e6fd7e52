// A compiled program where there is no Node: only the language, and a console.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { describe, it } from "node:test";
import vm from "node:vm";
import { compile, repository, runNode, scratchFolder, testedToolchains, writeFiles } from "../support/index.js";

/** Gives the console's messages, each after its method's name, and then what the script threw. */
function runBare(script) {
  const messages = [];
  const record = (method) => (text) => messages.push(`${method} ${text}`);
  try {
    vm.runInNewContext(fs.readFileSync(script, "utf8"), { console: { log: record("log"), error: record("error") } });
  } catch (error) {
    messages.push(`threw ${error.message}`);
  }
  return messages;
}

for (const ocaml of testedToolchains()) {
  const build = (source) => ocaml.bytecode({ "main.ml": source });
  const messagesOf = async (source, flags) => runBare(await compile(await build(source), { flags }));

  describe(`without Node, on OCaml ${ocaml.version}`, () => {
    it("logs whole lines, decoded", async () => {
      const source = String.raw`let () = print_string "caf\195"; flush stdout; print_endline "\169";
        prerr_endline "\255"; print_newline (); print_string "last"`;
      assert.deepEqual(await messagesOf(source), ["log café", "error ÿ", "log ", "log last"]);
    });

    it("stops at exit, even under a handler for any exception", async () => {
      const source =
        'let () = print_string "a"; (try exit 0 with e -> print_string (Printexc.to_string e)); print_endline "b"';
      assert.deepEqual(await messagesOf(source), ["log a"]);
    });

    it("reports an uncaught exception and fails the script", async () => {
      const expected = ["log a", 'error Fatal error: exception Failure("b")', 'threw Failure("b")'];
      assert.deepEqual(await messagesOf('let () = print_endline "a"; failwith "b"'), expected);
    });

    it("has an empty standard input", async () => {
      assert.deepEqual(await messagesOf('let () = print_string (try read_line () with End_of_file -> "end")'), [
        "log end",
      ]);
    });

    for (const name of ["sys_files", "channel_positions", "channel_error_text"]) {
      it(`runs ${name} in memory as ocamlrun does on disk`, async () => {
        const bytecode = await build(fs.readFileSync(path.join(repository, "tests/cases", `${name}.ml`), "utf8"));
        const printed = runBare(await compile(bytecode)).map((message) => message.replace(/^log /, "") + "\n");
        assert.equal(printed.join(""), (await ocaml.oracle(bytecode)).stdout);
      });
    }

    it("sees embedded files, as Node does beside its own", async () => {
      const source = `let show name = print_endline (try String.escaped (input_line (open_in name)) with Sys_error _ -> "none")
        let () = List.iter show ["/static/a.txt"; "/data/b.txt"; "a.txt"]; print_endline (Sys.readdir "/static").(0)`;
      const folder = writeFiles(scratchFolder(), { "a.txt": Buffer.from([0, 255]), "b.txt": "b" });
      const flags = ["-I", folder, "--file", "a.txt", "--file", "b.txt:/data/b.txt"];
      const script = await compile(await build(source), { flags });
      assert.deepEqual(runBare(script), ["log \\000\\255", "log b", "log \\000\\255", "log a.txt"]);
      const cwd = writeFiles(scratchFolder(), { "a.txt": "on disk" });
      assert.equal((await runNode(script, { cwd })).stdout, "\\000\\255\nb\non disk\na.txt\n");
    });

    it("links no file system into a program that only prints", async () => {
      const output = async (source) => fs.readFileSync(await compile(await build(source)), "utf8");
      assert.doesNotMatch(await output('let () = Printf.printf "%d\\n" 1'), /openSync|fstatSync|ENOENT/);
      assert.match(await output('let () = close_in (open_in "a")'), /openSync/);
    });
  });
}
