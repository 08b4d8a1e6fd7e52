// What a test needs, in one import:
//
//   for (const ocaml of testedToolchains()) {
//     const bytecode = await ocaml.bytecode({ "main.ml": 'let () = print_string "hi"' });
//     assert.deepEqual(await runNode(await compile(bytecode)), await ocaml.oracle(bytecode));
//   }
export * from "./byte2js.js";
export * from "./command-line.js";
export * from "./files.js";
export * from "./ocaml.js";
export * from "./process.js";
