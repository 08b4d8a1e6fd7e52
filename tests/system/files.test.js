// Files and variables that come from outside the host's own: other scripts, /static, and a Node that says it is on Windows.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { describe, it } from "node:test";
import vm from "node:vm";
import { byte2js, compile, mustRun, runNode, scratchFolder, testedToolchains, writeFiles } from "../support/index.js";

const prelude = `let read p = let c = open_in_bin p in let s = really_input_string c (in_channel_length c) in close_in c; s
  let write p s = let c = open_out_bin p in output_string c s; close_out c
  let show f = print_endline (try f () with e -> Printexc.to_string e)
  `;
const everyByte = String.fromCharCode(...Array(256).keys()) + "</script>";
const peer = (cwd, ...args) => mustRun(byte2js, ["js_of_ocaml", ...args], { cwd });

/** Drive C: is the folder `drive`, and other drives and servers are folders in it. */
const windows = String.raw`const fs = require("fs"), { win32 } = require("path"), drive = process.cwd() + "/drive/";
  const source = fs.readFileSync("main.js", "utf8");
  let current = "C:\\proj";
  Object.defineProperty(process, "platform", { value: "win32" });
  process.cwd = () => current;
  process.chdir = (folder) => { current = win32.resolve(current, folder); };
  for (const name of ["openSync", "statSync", "existsSync", "unlinkSync", "readdirSync"]) {
    const real = fs[name];
    fs[name] = (p, ...rest) => real(drive + win32.resolve(current, String(p)).replace(/^c:/i, "").replaceAll("\\", "/"), ...rest);
  }
  new Function("require", "module", source)(require, module);`;

for (const ocaml of testedToolchains()) {
  const build = (source, options) => ocaml.bytecode({ "main.ml": prelude + source }, options);
  const output = async (script, options) => {
    const { stdout, stderr, status } = await runNode(script, options);
    assert.deepEqual({ stderr, status }, { stderr: "", status: 0 });
    return stdout;
  };

  describe(`files from elsewhere, on OCaml ${ocaml.version}`, () => {
    const reader = () => build('let () = show (fun () -> read "/static/é/all.bin")');

    it("takes a script from build-fs, as a stub file or loaded first", async () => {
      const cwd = writeFiles(scratchFolder(), { "assets/é/all.bin": Buffer.from(everyByte, "latin1") });
      await peer(cwd, "build-fs", "-I", "assets", "-o", "files.js", "é");
      assert.match(fs.readFileSync(path.join(cwd, "files.js"), "utf8"), /^[\n -;=-~]+$/);
      assert.equal(await output(await compile(await reader(), { stubs: [path.join(cwd, "files.js")] })), everyByte + "\n");
      const nodeFlags = ["--require", path.join(cwd, "files.js")];
      assert.equal(await output(await compile(await reader()), { nodeFlags }), everyByte + "\n");
      assert.match(await output(await compile(await reader(), { flags: ["--no-extern-fs"] }), { nodeFlags }), /No such file/);
    });

    it("moves embedded files to the script that --ofs names", async () => {
      const cwd = writeFiles(scratchFolder(), { "é/all.bin": "apart" });
      await peer(cwd, "--file", "é", "--ofs", "files.js", await reader(), "-o", "main.js");
      assert.match(await output("main.js", { cwd }), /No such file/);
      assert.equal(await output("main.js", { cwd, nodeFlags: ["--require", "./files.js"] }), "apart\n");
    });

    it("takes files after it has started, with no Node", async () => {
      const source = 'external later : (unit -> unit) -> unit = "later" let () = later (fun () -> show (fun () -> read "late"))';
      const cwd = writeFiles(scratchFolder(), { late: "arrived", "later.js": "//Provides: later\nfunction later(f) { globalThis.go = f; }" });
      await peer(cwd, "build-fs", "-o", "files.js", "late");
      const stubs = [path.join(cwd, "later.js")];
      const program = await compile(await build(source, { flags: ["-no-check-prims"] }), { stubs });
      const logged = [];
      const page = vm.createContext({ console: { log: (line) => logged.push(line) }, TextDecoder, TextEncoder });
      for (const file of [program, path.join(cwd, "files.js")]) vm.runInContext(fs.readFileSync(file, "utf8"), page);
      page.go(0);
      assert.deepEqual(logged, ["arrived"]);
    });

    it("links no file system for a program that only prints, unless asked to", async () => {
      const hello = await ocaml.bytecode({ "main.ml": 'let () = print_endline "hello"' });
      assert.doesNotMatch(fs.readFileSync(await compile(hello), "utf8"), /jsoo_create_file|static|openSync/);
      const page = vm.createContext({ console: { log() {} }, TextDecoder, TextEncoder });
      vm.runInContext(fs.readFileSync(await compile(hello, { flags: ["--extern-fs"] }), "utf8"), page);
      assert.equal(typeof page.jsoo_create_file, "function");
    });

    for (const target of ["isomorphic", "nodejs"]) {
      it(`keeps /static in memory, for ${target}`, { skip: fs.existsSync("/static") }, async () => {
        const bytecode = await build(`let () = write "/static/a" "kept"; write "static" "on disk"; Sys.chdir "/static";
          show (fun () -> read "a"); show Sys.getcwd`);
        const cwd = scratchFolder();
        assert.equal(await output(await compile(bytecode, { flags: ["--target-env", target] }), { cwd }), "kept\n/static\n");
        assert.deepEqual([fs.existsSync("/static"), fs.readdirSync(cwd)], [false, ["static"]]);
      });
    }

    it("reads jsoo_env beneath the process's variables", async () => {
      const cwd = writeFiles(scratchFolder(), { "env.js": 'globalThis.jsoo_env = { ONE: "script", TWO: "script" };' });
      const bytecode = await build('let () = List.iter (fun v -> show (fun () -> Sys.getenv v)) ["ONE"; "TWO"; "toString"]');
      const program = await compile(bytecode, { stubs: [path.join(cwd, "env.js")] });
      assert.equal(await output(program, { env: { TWO: "process" } }), "script\nprocess\nNot_found\n");
    });

    it("closes a descriptor twice as ocamlrun does", async () => {
      const bytecode = await build(`external sys_open : string -> open_flag list -> int -> int = "caml_sys_open"
        external sys_close : int -> unit = "caml_sys_close"
        external channel_of : int -> in_channel = "caml_ml_open_descriptor_in"
        let () = let fd = sys_open "f" [Open_creat] 0o600 in close_in (channel_of fd); sys_close fd; sys_close 99; print_string "closed"`);
      assert.deepEqual(await runNode(await compile(bytecode)), await ocaml.oracle(bytecode));
    });

    it("has Windows's name, paths and temporary folder there", async () => {
      const answers = [
        ['Printf.sprintf "%s %b %b" Sys.os_type Sys.win32 Sys.unix', "Win32 true false"],
        ["Filename.get_temp_dir_name ()", "C:\\Temp"],
        ['Filename.dirname (Filename.temp_file "t" "")', "C:\\Temp"],
        ['read (Filename.concat (Sys.getcwd ()) "a")', "on disk"],
        ["read {|c:/proj/../proj\\a|}", "on disk"],
        ["read {|\\\\server\\share\\b|}", "shared"],
        ['read (Filename.concat "/static" "note")', "embedded"],
        ['Sys.chdir "/static"; read "note" ^ read {|C:\\proj\\a|} ^ read {|\\\\server\\share\\b|}', "embeddedon diskshared"],
        ["Sys.chdir {|C:\\Temp|}; Sys.getcwd ()", "C:\\Temp"],
      ];
      const files = { "drive/proj/a": "on disk", "drive/Temp/keep": "", "drive/server/share/b": "shared", note: "embedded" };
      const cwd = writeFiles(scratchFolder(), { ...files, "windows.js": windows });
      const bytecode = await build(answers.map(([question]) => `let () = show (fun () -> ${question})\n`).join(""));
      await peer(cwd, "--file", "note", bytecode, "-o", "main.js");
      const printed = await output("windows.js", { cwd, env: { TEMP: "C:\\Temp" } });
      assert.deepEqual(printed.trimEnd().split("\n"), answers.map(([, answer]) => answer));
    });
  });
}
