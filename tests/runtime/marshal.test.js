// Marshalled data crossing between ocamlrun and the runtime, and damaged data.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { caml_bytes_of_string } from "../../runtime-js/bytes.js";
import { MlInt64 } from "../../runtime-js/int64.js";
import {
  caml_input_value_from_string as read,
  caml_output_value_to_string as write,
  caml_zstd_initialize,
} from "../../stdlib-stubs/marshal/index.js";
import { compile, runNode, testedToolchains } from "../support/index.js";

const failure = (message) => (exception) => exception[1]?.[1] === "Failure" && message.test(exception[2]);

// Each value is written plainly and compressed. Together they reach every kind of zstd block and literal.
const compressing = `
let seed = ref 1
let rand n = seed := (!seed * 1103515245 + 12345) land 0x3FFFFFFF; (!seed lsr 10) mod n
let save name value =
  Out_channel.with_open_bin (name ^ ".plain") (fun out -> output_value out value);
  Out_channel.with_open_bin (name ^ ".zstd") (fun out -> Compression.output_value out value)
let () =
  save "tiny" 1;
  save "constant" (String.make 400_000 'x');
  save "noise" (String.init 200_000 (fun _ -> Char.chr (rand 256)));
  save "nibbles" (String.init 300_000 (fun _ -> Char.chr (rand (1 + rand 12))));
  save "short" (String.init 200 (fun _ -> Char.chr (97 + rand 5)));
  save "regular" (Array.init 60_000 (fun i -> (i, "same", 0.5)));
  let interface = Cmi_format.read_cmi (Filename.concat Config.standard_library "camlinternalFormat.cmi") in
  save "interface" interface.cmi_sign;
  Out_channel.with_open_bin "supported" (fun out -> output_string out (string_of_bool Compression.compression_supported))
`;

for (const ocaml of testedToolchains()) {
  test(`OCaml ${ocaml.version} reads what the runtime writes`, async () => {
    const texts = [3, 40, 300].map((length) => caml_bytes_of_string("b".repeat(length)));
    const shared = [0, 7];
    const value = [0, [0, ...texts], shared, shared, [254, 1, 2.5], new MlInt64(-1, 1), -0x7fffffff, 0.25];
    const bytecode = await ocaml.bytecode({
      "main.ml": `let () =
        let texts, a, b, floats, wide, n, x = input_value stdin in
        Array.iter (fun t -> Printf.printf "%d " (Bytes.rindex t 'b')) texts;
        incr a; Printf.printf "%d %g %Lx %d %g" !b (floats.(0) +. floats.(1)) wide n x`,
    });
    const { stdout } = await ocaml.run("ocamlrun", [bytecode], { input: Buffer.from(write(value, 0), "latin1") });
    assert.equal(stdout, "2 39 299 8 3.5 1ffffffff -2147483647 0.25");
  });

  test(`OCaml ${ocaml.version} reads past the list of long bytes that Compat_32 adds`, async () => {
    const data = write([0, caml_bytes_of_string("b".repeat(300)), 0x7fffffff], [0, 2, 0]);
    const bytecode = await ocaml.bytecode({
      "main.ml": `let () = for _ = 1 to 2 do
        let b, n = input_value stdin in Printf.printf "%d %d " (Bytes.rindex b 'b') n done`,
    });
    assert.equal((await ocaml.oracle(bytecode, { input: data + data })).stdout, "299 2147483647 ".repeat(2));
  });

  test(`data from the first release still reads, on OCaml ${ocaml.version}`, async () => {
    const file = (name) => fs.readFileSync(new URL(name, import.meta.url), "latin1");
    const bytecode = await ocaml.bytecode({ "main.ml": file("released-data.ml") });
    const ours = await runNode(await compile(bytecode), { input: file("released-data.bin") });
    assert.deepEqual(ours, await ocaml.oracle(bytecode, { args: ["fresh"] }));
  });

  if (!ocaml.atLeast("5.2")) continue;
  test(`compressed data from OCaml ${ocaml.version} reads as the plain data does`, async (t) => {
    const script = "ocamlc -I +compiler-libs ocamlcommon.cma main.ml -o main && ./main";
    const folder = await ocaml.cachedShell({ "main.ml": compressing }, script);
    const file = (name) => fs.readFileSync(path.join(folder, name), "latin1");
    if (file("supported") !== "true") return t.skip("this OCaml was built without zstd");
    caml_zstd_initialize();
    for (const name of ["tiny", "constant", "noise", "nibbles", "short", "regular", "interface"]) {
      assert.equal(file(`${name}.zstd`).charCodeAt(3), 0xbd);
      assert.ok(write(read(file(`${name}.zstd`), 0), 0) === write(read(file(`${name}.plain`), 0), 0), name);
    }
    const good = file("short.zstd");
    assert.throws(() => read(good.slice(0, 20) + "\xff".repeat(good.length - 20), 0), failure(/decompression error/));
  });
}

test("damaged data raises Failure or reads as some other value", () => {
  const shared = [3, "shared text", 1e100];
  const good = write([0, shared, [254, 0.5], new MlInt64(1, 2), shared, [20, 70000]], 0);
  let refused = 0;
  for (let position = 0; position < good.length; position++) {
    for (let byte = 0; byte < 256; byte++) {
      try {
        read(good.slice(0, position) + String.fromCharCode(byte) + good.slice(position + 1), 0);
      } catch (exception) {
        assert.ok(failure(/./)(exception), `byte ${byte} at ${position}: ${exception}`);
        refused++;
      }
    }
  }
  assert.ok(refused > 2000);
});
