// What is measured of one program: byte2js beside the peer, or beside itself with a pass switched off.
import fs from "node:fs";
import path from "node:path";
import { scratchFolder } from "../tests/support/index.js";
import { startArgs } from "./large/catalog.js";
import { bestOf, compileTrial, relativeTo, runTrial, sizeOf, startTrial } from "./measure.js";

/** `{ compile, size, start, run: { engine } }`, each holding `{ ours, peer }`. `compile.quick` is ours at -O1. */
export async function compareWithPeer(program, settings) {
  const { binary, flags, runs, quick, measures, engines, wasm } = settings;
  const folder = scratchFolder();
  const ours = path.join(folder, "ours.js");
  const timesPeer = program.peer && !quick;

  const compilers = { ours: compileTrial(program, [binary, ...flags], ours, settings) };
  if (timesPeer && measures.has("compile")) {
    compilers.peer = compileTrial(program, ["js_of_ocaml", ...program.peerFlags], path.join(folder, "peer.js"), settings);
  }
  if (measures.has("compile") && ["large", "scale"].includes(program.section)) {
    compilers.quick = compileTrial(program, [binary, ...flags, "-O1"], path.join(folder, "quick.js"), settings);
  }
  const fromWasm = path.join(folder, "wasm.js");
  if (wasm) compilers.wasm = compileTrial(program, [...wasm, ...flags], fromWasm, settings);
  const compile = await bestOf(measures.has("compile") ? runs : 1, compilers);
  const result = { name: program.name, section: program.section, bytecodeBytes: fs.statSync(program.bytecode).size, compile, run: {} };
  if (compile.ours.failure) return result;
  if (wasm && !compile.wasm.failure && !fs.readFileSync(fromWasm).equals(fs.readFileSync(ours))) {
    compile.wasm = { failure: "its output is not the binary's" };
  }
  result.size = { ours: sizeOf(ours), peer: program.peer && sizeOf(program.peer) };

  for (const [name, engine] of measures.has("run") ? Object.entries(engines) : []) {
    const scripts = { ours: runTrial(program, engine, ours, settings) };
    if (timesPeer) scripts.peer = runTrial(program, engine, program.peer, settings);
    result.run[name] = await bestOf(runs, scripts);
  }
  if (measures.has("start") && program.section === "large") {
    const scripts = Object.entries(timesPeer ? { ours, peer: program.peer } : { ours });
    const trials = scripts.map(([side, script]) => [side, startTrial(startArgs, Object.values(engines)[0], script, settings)]);
    result.start = await bestOf(3 * runs, Object.fromEntries(trials));
  }
  return result;
}

/** `{ default, ...passes }`: the size of the program with each pass off in turn, and its run time as a `ratio` to the default's. */
export async function compareWithoutPasses(program, passes, settings) {
  const { binary, flags, runs, measures, engines } = settings;
  const folder = scratchFolder();
  const variants = {};
  const trials = {};
  for (const name of ["default", ...passes]) {
    const output = path.join(folder, `${name}.js`);
    const off = name === "default" ? [] : ["--disable-pass", name];
    const { failure } = await compileTrial(program, [binary, ...flags, ...off], output, settings)();
    variants[name] = failure ? { failure } : sizeOf(output);
    if (failure && name === "default") break;
    if (failure || !measures.has("run")) continue;
    variants[name].ratio = 1;
    // Timing the same script twice would only measure noise.
    if (name !== "default" && fs.readFileSync(output).equals(fs.readFileSync(path.join(folder, "default.js")))) continue;
    trials[name] = runTrial(program, Object.values(engines)[0], output, { clock: "cpu" });
  }
  const { default: reference, ...others } = trials;
  for (const [name, time] of Object.entries(await relativeTo(reference, runs, others))) Object.assign(variants[name], time);
  return { name: program.name, section: program.section, variants };
}
