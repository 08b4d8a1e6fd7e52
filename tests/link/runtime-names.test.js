// Every name of js_of_ocaml's runtime is provided, or docs/stubs.md says why not.
// The fixture lists the names after `//Provides` and `//Alias` in the runtime files that js_of_ocaml installs.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { answers, build, printed, program } from "../support/stubs.js";

const read = (file) => fs.readFileSync(new URL(file, import.meta.url), "utf8");
const names = read("fixtures/js_of_ocaml-6.4.1.txt").trim().split("\n");

const section = read("../../docs/stubs.md").split("## Names that are not provided")[1].split("\n## ")[0];
const patterns = [...section.matchAll(/^\|(.*)\| \w.* \|$/gm)].flatMap(([, cell]) => cell.match(/[\w*]+(?=`)/g) ?? []);
const matches = (pattern, name) => new RegExp(`^${pattern.replaceAll("*", ".*")}$`).test(name);

const { stderr, status } = await build(answers('""', `//Requires: ${names.join(", ")}`));
assert.equal(status, 0, stderr);
const absent = [...stderr.matchAll(/nothing provides `(\w+)`/g)].map(([, name]) => name);

test("each name that is not provided has a reason", () => {
  const unexplained = absent.filter((name) => !patterns.some((pattern) => matches(pattern, name)));
  assert.deepEqual(unexplained, []);
});

test("each reason is for a name that is not provided", () => {
  assert.ok(patterns.length > 0);
  const stale = patterns.filter((pattern) => !absent.some((name) => matches(pattern, name)));
  assert.deepEqual(stale, []);
});

test("the others can be linked together, and have values", async () => {
  const present = names.filter((name) => !absent.includes(name));
  const undefinedNames = `Object.entries({ ${present} }).filter(([, value]) => value === undefined).join()`;
  assert.equal(await printed(answers(undefinedNames, `//Requires: ${present.join(", ")}`)), "");
});

test("the Unix library of Windows can list a folder", async () => {
  const bytecode = await program(`type handle external start : unit -> unit = "caml_unix_startup"
    external first : string -> string * handle = "caml_unix_findfirst" external next : handle -> string = "win_findnext"
    external close : handle -> unit = "caml_unix_findclose"
    let rec rest handle = match next handle with name -> name :: rest handle | exception End_of_file -> close handle; []
    let () = start (); let folder = Filename.temp_file "list" "" in Sys.remove folder; Sys.mkdir folder 0o700;
      close_out (open_out (folder ^ "/file"));
      let name, handle = first (Filename.concat folder "*.*") in
      print_string (String.concat " " (List.sort compare (name :: rest handle)));
      Sys.remove (folder ^ "/file"); Sys.rmdir folder`);
  assert.equal(await printed({}, { bytecode }), ". .. file");
});
