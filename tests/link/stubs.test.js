// Stub files: annotations, scope, overriding, encodings and errors.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { answers, ocaml, printed, program, refused } from "../support/stubs.js";

describe("annotations", () => {
  test("only reached fragments are linked, each after those it requires", async () => {
    const stubs = `${answers("second", "//Requires: second")}
      // Provides : second const
      //Requires: first, caml_int64_of_int32
      //Requires: caml_int64_to_int32
      var second = first + caml_int64_to_int32(caml_int64_of_int32(2))
      //Provides: unused
      var unused = console.log("never");
      //Provides: first pure (const, shallow)
      let first = "";
      first += "one";`;
    assert.equal(await printed(stubs), "one2");
  });

  test("a fragment that is only required still runs first", async () => {
    const stubs = `//Provides: answer\n//Requires: setup\nvar seen = globalThis.ready, answer = () => seen;
      //Provides: setup\nvar setup = (globalThis.ready = "ready");`;
    assert.equal(await printed(stubs), "ready");
  });

  test("Version tests the release that wrote the bytecode", async () => {
    const stubs =
      answers('"same"', `//Version: >= 4.0, = ${ocaml.version}, <= ${ocaml.version}.0`) +
      answers('"older"', `//Version: < ${ocaml.version}`) +
      answers('"newer"', `//Version: > ${ocaml.version}`);
    assert.equal(await printed(stubs), "same");
  });

  test("If takes the variants for JavaScript strings and direct style", async () => {
    const variants = ["js-string\n//If: !effects", "!js-string", "effects", "wasm", "doubletranslate"];
    assert.equal(await printed(variants.map((flag, i) => answers(`"${i}"`, `//If: ${flag}`)).join("")), "0");
    assert.equal(await printed(answers('"kept"', "//If: sunny"), { warning: /`sunny` is not a condition/ }), "kept");
  });

  test("a fragment for the target beats the general one in either order", async () => {
    const [general, node] = [answers('"general"'), answers('"node"', "//If: nodejs")];
    assert.equal(await printed(node + general), "general");
    assert.equal(await printed(node + general, { flags: ["--target-env=nodejs"] }), "node");
    assert.equal(await printed(general + node, { flags: ["--target-env=nodejs"] }), "node");
  });

  test("Always, and code before the first annotation, run unasked", async () => {
    const stubs = `var hidden = 1; sloppy = this === globalThis;
      ${answers("[typeof hidden, sloppy, globalThis.order].join()")}
      //Always\n//Requires: answer\nglobalThis.order += " shared";
      //Always\nglobalThis.order = "own";`;
    assert.equal(await printed(stubs), "undefined,true,own shared");
  });

  test("Alias gives a fragment a second name", async () => {
    assert.equal(await printed(`//Provides: real\n//Alias: answer\nfunction real() { return "aliased" }`), "aliased");
  });

  test("Deprecated warns the fragments that require it", async () => {
    const stubs = `${answers("old", "//Requires: old")}//Provides: old\n//Deprecated: use young\nvar old = "old"`;
    assert.equal(await printed(stubs, { warning: /`old` is deprecated: use young[^]*stubs.js:2/ }), "old");
  });

  test("other comments open no fragment", async () => {
    const stubs = `//Provides: answer\nvar word = "fine";\n//Inline\n// Version: 1.2\n// If: in doubt, ask\n/*\n//Provides: x\n*/
      function answer() {\n//Provides: y\nreturn word + \`\n//Provides: z\`.length }`;
    assert.equal(await printed(stubs), "fine14");
  });

  test("an unused call is removed only if the stub is pure", async () => {
    const bytecode = await program(`external a : int -> int = "a" external b : int -> int = "b" let () = ignore (a 1); ignore (b 1)`);
    const stubs = `//Provides: a pure\nfunction a() { console.log("a") }\n//Provides: b\nfunction b() { console.log("b") }`;
    assert.equal(await printed(stubs, { bytecode }), "b\n");
  });
});

describe("overriding", () => {
  test("the last definition wins, silently only over a Weakdef", async () => {
    const [weak, first, second] = [answers('"weak"', "//Weakdef"), answers('"first"'), answers('"second"')];
    assert.equal(await printed({ "a.js": weak, "b.js": second }), "second");
    assert.equal(await printed({ "a.js": first, "b.js": weak }, { warning: /replaces the one in a.js[^]*b.js:1/ }), "weak");
  });

  test("a replaced built-in is replaced for the runtime too", async () => {
    const bytecode = await program(`let () = try ignore (int_of_string Sys.argv.(0)) with Failure text -> print_string text`);
    const stubs = `//Provides: caml_failwith
      function caml_failwith(text) { console.log("seen " + text); process.exit(0) }`;
    assert.equal(await printed(stubs, { bytecode, warning: /replaces the runtime's/ }), "seen int_of_string\n");
  });
});

describe("scope", () => {
  test("fragments share their top-level names, in strict mode", async () => {
    const stubs = `${answers("helper() + (function () { return typeof this })()", "//Requires: other")}
      //Provides: other\nvar other = 0;\nfunction helper() { return "shared " }`;
    assert.equal(await printed(stubs), "shared undefined");
  });

  test("a stub's names neither capture nor are captured by the runtime's", async () => {
    const letters = [..."ABCDEFGH$_", "$a", "$b"];
    const stubs = `${letters.map((name) => `globalThis.${name} = "${name}";`).join("")}
      ${answers(`[${letters}, Uint8Array, nodeRequire(), typeof arityOf].join("")`)}
      var Uint8Array = "u"; function nodeRequire() { return "r" }`;
    assert.equal(await printed(stubs), `${letters.join("")}urundefined`);
  });

  test("shorthand properties and patterns keep their keys", async () => {
    const stubs = `${answers("JSON.stringify({ left, right })")} const { left, right = 2 } = { left: 1 };`;
    assert.equal(await printed(stubs), '{"left":1,"right":2}');
  });

  test("a var inside a top-level statement is shared", async () => {
    const stubs = `${answers("[found, index, first, ...rest].join()")}
      try { var found = "found" } catch {} for (var index = 0; index < 3; index++); var [first, ...rest] = "ab";`;
    assert.equal(await printed(stubs), "found,3,a,b");
  });

  test("eval sees the names that its fragment sees", async () => {
    const stubs = `${answers('eval("word + caml_ml_string_length(word)")', "//Requires: caml_ml_string_length")} var word = "abc";`;
    assert.equal(await printed(stubs), "abc3");
  });

  test("the program's own JavaScript can name a stub", async () => {
    const bytecode = await program(`external js : string -> string = "caml_js_expr" let () = print_string (js "answer()")`);
    assert.equal(await printed(answers('"named"'), { bytecode }), "named");
  });

  test("js_of_ocaml's globals exist", async () => {
    const stubs = `joo_global_object.early = "early";
      ${answers('[joo_global_object.early, jsoo_exports === module.exports, require("path").sep].join()')}`;
    assert.equal(await printed(stubs), "early,true,/");
  });

  test("exports go to the object that a bundled library left", async () => {
    const stubs = `module.exports = { library: 1 };\n${answers("String(jsoo_exports === module.exports)")}`;
    assert.equal(await printed(stubs), "true");
  });

  test("functions keep their length", async () => {
    const stubs = answers("[(a, b) => 0, function (a, b, c) {}, ({ a }, [b]) => 0, (a, b = 1) => 0].map((f) => f.length).join()");
    assert.equal(await printed(stubs), "2,3,2,1");
  });
});

test("macros are expanded", async () => {
  const uses = `[TAG(b), FIELD(b, 1), 2 * LENGTH(b), ISBLOCK(b), ISBLOCK(0), FLAG("use-js-string"), FLAG("effects"), CONFIG("effects")]`;
  assert.equal(await printed(`${answers(`${uses}.join()`)} var b = BLOCK(3, "x", "y");`), "3,y,4,true,false,true,false,disabled");
  await refused(answers('FLAG("nonsense")'), /the macro FLAG cannot take these arguments[^]*stubs.js:3/);
});

test("modern syntax is accepted", async () => {
  const stubs = `${answers("`${new Box().value}${2n ** 64n}${null?.x ?? '!'}`")}
    class Box { #value; static { this.unit = 7 } get value() { return this.#value ??= Box.unit } async *each() {} }`;
  assert.equal(await printed(stubs), "718446744073709551616!");
});

describe("encodings", () => {
  const text = `// Café\n${answers('caml_string_of_jsstring(`é\n${/é/.test("é")}`)', "//Requires: caml_string_of_jsstring")}`;
  const forms = {
    "a byte-order mark": Buffer.from(`\ufeff${text.replace("// Café\n", "")}`),
    CRLF: Buffer.from(text.replaceAll("\n", "\r\n")),
    CR: Buffer.from(text.replaceAll("\n", "\r")),
    "UTF-16LE": Buffer.from(`\ufeff${text}`, "utf16le"),
    "UTF-16BE with no mark": Buffer.from(text, "utf16le").swap16(),
    "Latin-1 in a comment": Buffer.from(text.replace("// Café", "// Caf\0").replaceAll("é", "\\xe9").replace("\0", "é"), "latin1"),
  };
  for (const [name, bytes] of Object.entries(forms)) {
    test(name, async () => assert.equal(await printed(bytes), "\xc3\xa9\ntrue"));
  }
  test("Latin-1 in code is refused", () => refused(Buffer.from(text, "latin1"), /0xE9 is not UTF-8[^]*stubs.js:4[^]*save the file as UTF-8/));
});

describe("errors", () => {
  test("a syntax error shows its file, line and text", () =>
    refused(answers("1 +* 2"), /syntax error[^]*stubs.js:3:31[^]*function answer\(\) \{ return 1 \+\* 2 \}/));
  test("an unknown requirement matters only where it is reached", async () => {
    await refused(answers("missing()", "//Requires: missing"), /provides `missing`[^]*stubs.js:2/);
    assert.equal(await printed(`${answers('"fine"')}//Provides: other\n//Requires: missing\nvar other = missing()`), "fine");
  });
  test("a fragment must declare what it provides", () => refused("//Provides: answer\nfunction anwser() {}", /does not declare it/));
  test("a fragment needs Provides or Always", () => refused("//Requires: answer\nanswer()", /nothing can link this fragment/));
  test("a stub cannot export", () => refused("export function answer() {}", /cannot export[^]*Provides/));
  test("code that is only valid outside strict mode is refused in a fragment", async () => {
    await refused("//Provides: answer\nfunction answer() { with (Math) return String(PI) }", /strict mode[^]*stubs.js:2/);
    assert.equal(await printed(`with (Math) globalThis.three = floor(PI) + 010;\n${answers("String(three)")}`), "11");
  });
  test("two fragments cannot both declare a constant", () => {
    const stubs = `${answers("other + size", "//Requires: other")}const size = 1;\n//Provides: other\nvar other = "";\nconst size = 2;`;
    return refused(stubs, /`size` is declared by two fragments/);
  });
});

describe("imports", () => {
  const stubs = {
    "a.js": `import word, { shout as loud } from "words"; import * as unused from "absent";\n${answers("loud(word) + other", "//Requires: other")}`,
    "b.js": `import { sep as word } from "node:path";\n//Provides: other\nconst other = word + require("node:path").delimiter;`,
  };
  const files = {
    "node_modules/words/package.json": '{ "type": "module", "exports": "./index.js" }',
    "node_modules/words/index.js": 'export default "hey"; export const shout = (text) => text.toUpperCase();',
  };
  test("an ES module keeps those that are reached, each private to its file", async () => {
    assert.equal(await printed(stubs, { files, flags: ["--format=esm"], output: "prog.mjs" }), "HEY/:");
  });
  test("other formats refuse them", () => refused(stubs, /only an ES module can import[^]*a.js:1[^]*--format esm/));
});
