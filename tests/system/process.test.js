// A compiled program as a process: exit codes, uncaught exceptions, pipes and terminals.
import assert from "node:assert/strict";
import fs from "node:fs";
import { describe, it } from "node:test";
import { compile, run, runNode, scratchFolder, shellWords, testedToolchains, writeFiles } from "../support/index.js";

const endings = {
  "exit with a code": 'let () = at_exit (fun () -> print_string "bye"); prerr_string "e"; exit 259',
  "a constant exception": 'let () = print_string "kept"; raise Not_found',
  "an exception with arguments": 'exception E of int * string * int list let () = raise (E (-1, "a\\"\\255", [1]))',
  "an exception holding a tuple": "exception E of (int * int) let () = raise (E (1, 2))",
  "a failed assertion": "let () = assert (Array.length Sys.argv = 0)",
  "an exception that Printexc prints": 'let () = ignore (Printexc.to_string Exit); failwith "a\\"b"',
  "an exception in at_exit": 'let () = at_exit (fun () -> failwith "late"); print_string "early"; raise Exit',
  "a stack overflow": "let rec f n = 1 + f n let () = print_int (f 0)",
  "output to a closed stream": 'let () = close_out stdout; print_string "lost"',
};

const lines = "let () = for i = 1 to 200_000 do print_int i; print_char '\\n' done";
const cat = `let () = let b = Bytes.create 999 in
  let rec copy () = let n = input stdin b 0 999 in output stdout b 0 n; if n > 0 then copy () in copy ()`;

/** Node makes a pipe non-blocking as soon as a script touches its stream. */
const nonBlocking = ["--import", "data:text/javascript,process.stdin;process.stdout"];

for (const ocaml of testedToolchains()) {
  const build = (source) => ocaml.bytecode({ "main.ml": source });

  /** Runs a bash script in which `prog` is the compiled program. */
  async function inShell(source, script, nodeFlags = []) {
    const command = shellWords([process.execPath, ...nodeFlags, await compile(await build(source))]);
    const { stdout, stderr } = await run("bash", ["-c", `prog() { ${command} "$@"; }; ${script}`], {
      cwd: scratchFolder(),
    });
    return stdout + stderr;
  }

  describe(`a process, on OCaml ${ocaml.version}`, () => {
    for (const [ending, source] of Object.entries(endings)) {
      it(`ends as under ocamlrun after ${ending}`, async () => {
        const bytecode = await build(source);
        assert.deepEqual(await runNode(await compile(bytecode)), await ocaml.oracle(bytecode));
      });
    }

    it("flushes standard output before standard error", async () => {
      assert.equal(await inShell('let () = prerr_string "err"; print_string "out"', "prog 2>&1"), "outerr");
    });

    it("gets its arguments and environment as bytes", async () => {
      const source = 'let () = print_string (String.escaped (Sys.argv.(1) ^ Sys.argv.(2) ^ Sys.getenv "V"))';
      assert.equal(await inShell(source, "V=ü prog é --help"), "\\195\\169--help\\195\\188");
    });

    it("passes every byte through its standard streams", async () => {
      const input = Array.from({ length: 300_000 }, (_, i) => String.fromCharCode((i * 7) % 256)).join("");
      assert.deepEqual(await runNode(await compile(await build(cat)), { input }), {
        stdout: input,
        stderr: "",
        status: 0,
      });
    });

    it("waits for a slow reader of a non-blocking pipe", async () => {
      assert.equal(await inShell(lines, "prog | (sleep 1; cmp - <(seq 200000) && echo same)", nonBlocking), "same\n");
    });

    it("waits for a slow writer of a non-blocking pipe", async () => {
      assert.equal(await inShell(cat, "(sleep 1; echo a; sleep 0.1; echo b) | prog", nonBlocking), "a\nb\n");
    });

    it("ends quietly when its reader goes away", async () => {
      assert.equal(await inShell(lines, "prog | head -1; echo ${PIPESTATUS[0]}"), "1\n141\n");
    });

    it("raises Sys_error instead if it ignores SIGPIPE", async () => {
      const source = `let () = Sys.set_signal Sys.sigpipe Sys.Signal_ignore;
        try while true do print_endline "y" done with Sys_error m -> prerr_string m`;
      assert.equal(await inShell(source, "prog | head -1"), "y\nBroken pipe");
    });

    it("reports a full disk", async () => {
      const expected = 'Fatal error: exception Sys_error("No space left on device")\n2\n';
      assert.equal(await inShell('let () = print_endline "x"', "prog 2>&1 >/dev/full; echo $?"), expected);
    });

    it("shares a redirected file's position with the shell", async () => {
      assert.equal(
        await inShell(cat, "printf 'a\\nb\\n' >in; { echo 0; read; prog; echo c; } <in >out; cat out"),
        "0\nb\nc\n",
      );
    });

    it("counts positions from where the shell left a file, and leaves it at the end of its own output", async () => {
      const source = `let () = let start = pos_out stdout in print_string "?? body\\n";
        let finish = pos_out stdout in seek_out stdout start; print_string "OK"; seek_out stdout finish; print_int start`;
      assert.equal(await inShell(source, "{ echo first; prog; echo last; } >out; cat out"), "first\nOK body\n6last\n");
      assert.equal(await inShell(source, "echo first >out; prog >>out; cat out"), "first\n?? body\nOK0");
    });

    it("leaves standard input where it sought to", async () => {
      const source = "let () = print_int (pos_in stdin); seek_in stdin (pos_in stdin + 2)";
      assert.equal(await inShell(source, "printf 'a\\nb\\nc\\n' >in; { read; prog; cat; } <in"), "2c\n");
    });

    it("has no position in a pipe", async () => {
      const bytecode = await build('let () = print_string "abc"; print_int (pos_out stdout); print_int (pos_in stdin)');
      assert.deepEqual(await runNode(await compile(bytecode)), await ocaml.oracle(bytecode));
    });

    it("stops saying that a child is running when it is polled and given no input", async () => {
      const source = `let () = let r, _ = Unix.pipe () in
        let pid = Unix.create_process "echo" [|"echo"; "ran"|] r Unix.stdout Unix.stderr in
        while fst (Unix.waitpid [WNOHANG] pid) = 0 do Unix.sleepf 0.05 done`;
      const bytecode = await ocaml.bytecode({ "main.ml": source }, { flags: ["-I", "+unix", "unix.cma"] });
      assert.deepEqual(await runNode(await compile(bytecode)), await ocaml.oracle(bytecode));
    });

    it("gives a child its input where no temporary file can be made", async () => {
      const source = `let () = let out = Unix.open_process_out "cat" in
        output_string out "data"; ignore (Unix.close_process_out out)`;
      const bytecode = await ocaml.bytecode({ "main.ml": source }, { flags: ["-I", "+unix", "unix.cma"] });
      const env = { TMPDIR: `${scratchFolder()}/missing` };
      assert.deepEqual(await runNode(await compile(bytecode), { env }), await ocaml.oracle(bytecode));
    });

    it("knows a terminal from a pipe", async () => {
      const source =
        'external isatty : out_channel -> bool = "caml_sys_isatty" let () = print_string (string_of_bool (isatty stdout))';
      assert.equal(
        await inShell(source, "prog; export -f prog; SHELL=/bin/bash script -qc prog /dev/null"),
        "falsetrue",
      );
    });

    it("runs threads", async () => {
      const source = fs.readFileSync(new URL("threads.ml", import.meta.url), "utf8");
      const flags = ["-I", "+unix", "-I", "+threads", "unix.cma", "threads.cma"];
      const bytecode = await ocaml.bytecode({ "main.ml": source }, { flags });
      assert.deepEqual(await runNode(await compile(bytecode)), await ocaml.oracle(bytecode));
    });

    it("treats a later callback like the main program", async () => {
      const source =
        'external later : (unit -> unit) -> unit = "later" let () = later (fun () -> print_string "late"; raise Exit)';
      const folder = writeFiles(scratchFolder(), {
        "stubs.js": "//Provides: later\nfunction later(f) { setTimeout(f, 0, 0); return 0; }\n",
      });
      const bytecode = await ocaml.bytecode({ "main.ml": source }, { flags: ["-no-check-prims"] });
      const result = await runNode(await compile(bytecode, { stubs: [`${folder}/stubs.js`] }));
      assert.deepEqual(result, { stdout: "late", stderr: "Fatal error: exception Stdlib.Exit\n", status: 2 });
    });
  });
}
