// What ocamlrun cannot show of threads: deadlocks, and threads among JavaScript's own calls and events.
import assert from "node:assert/strict";
import { test } from "node:test";
import { compile, runNode, testedToolchains } from "../support/index.js";
import { buildLibrary, printed, runHost } from "./support.js";

const stuck = `let a = Mutex.create () and b = Mutex.create ()
let both x y = Mutex.lock x; Thread.yield (); Mutex.lock y
let stick () = try List.iter Thread.join [ Thread.create (both a) b; Thread.create (both b) a ] with _ -> print_endline "caught"`;

const packages = ["unix", "threads.posix"];

for (const ocaml of testedToolchains()) {
  test(`a deadlock ends the program on OCaml ${ocaml.version}`, async () => {
    const flags = ["-I", "+unix", "-I", "+threads", "unix.cma", "threads.cma"];
    const bytecode = await ocaml.bytecode({ "main.ml": `${stuck}\nlet () = print_string "begun"; stick ()` }, { flags });
    const stderr = "Fatal error: deadlock: every thread and domain is waiting for another\n";
    assert.deepEqual(await runNode(await compile(bytecode)), { stdout: "begun", stderr, status: 2 });
  });
}

test("a library throws it instead, and can go on", async () => {
  const source = `${stuck} let () = Js.export "stick" stick; Js.export "run" (fun () -> Thread.join (Thread.create print_endline "ran"))`;
  const host = 'const lib = require("./lib.js"); try { lib.stick(); } catch (e) { console.log(e.message.slice(0, 8)); } lib.run();';
  assert.deepEqual(await runHost(await buildLibrary(source, { packages }), host), printed("deadlock", "ran"));
});

test("a thread may wait inside a callback, and goes on between the host's events", async () => {
  const source = `let ticks = ref 0 and sum = ref 0
    let add x _ _ = Thread.join (Thread.create (fun () -> Thread.delay 0.001; sum := !sum + x) ())
    let () =
      Thread.join (Thread.create (fun () -> (Js.array [| 1; 2; 3 |])##forEach (Js.wrap_callback add)) ());
      ignore (Thread.create (fun () -> while true do Thread.delay 0.002; incr ticks done) ());
      Js.export "sum" !sum; Js.export "ticks" (fun () -> !ticks)`;
  const host = 'const lib = require("./lib.js"); (function wait() { lib.ticks() > 3 ? console.log(lib.sum) : setTimeout(wait, 5); })();';
  assert.deepEqual(await runHost(await buildLibrary(source, { packages }), host, { timeout: 30 }), printed("6"));
});

test("work that the host asks for keeps it alive", async () => {
  const source = 'let () = Js.export "submit" (fun f -> ignore (Thread.create (fun () -> Thread.delay 0.02; Js.Unsafe.fun_call f [||]) ()))';
  const host = 'require("./lib.js").submit(() => console.log("done"));';
  assert.deepEqual(await runHost(await buildLibrary(source, { packages }), host), printed("done"));
});

test("threads that share a mutex inside callbacks do not get in each other's way", async () => {
  const source = `let m = Mutex.create () and count = Atomic.make 0
    let add x _ _ = Mutex.lock m; Atomic.set count (Atomic.get count + x); Mutex.unlock m
    let work () = (Js.array (Array.make 1000 1))##forEach (Js.wrap_callback add)
    let () = let all = List.init 2 (fun _ -> Thread.create work ()) in work (); List.iter Thread.join all; Printf.printf "%d\\n" (Atomic.get count)`;
  assert.deepEqual(await runHost(await buildLibrary(source, { packages }), 'require("./lib.js")'), printed("3000"));
});

test("a program that starts no thread has no scheduler", async () => {
  const source = "let () = let m = Mutex.create () in Mutex.lock m; while Sys.time () < 0. do Thread.yield () done; Mutex.unlock m";
  const host = 'console.log(/suspending|poll|runnable/.test(require("fs").readFileSync("lib.js", "utf8")))';
  assert.deepEqual(await runHost(await buildLibrary(source, { packages, flags: ["--pretty"] }), host), printed("false"));
  const starting = `${source}; ignore (Thread.create ignore ())`;
  assert.deepEqual(await runHost(await buildLibrary(starting, { packages, flags: ["--pretty"] }), host), printed("true"));
});
