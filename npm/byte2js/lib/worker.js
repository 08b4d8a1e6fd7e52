// Runs the command's WebAssembly build, and tells command.js how it ended.
import fs from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import { System } from "./system.js";

const system = new System();
const wasm = new URL("../wasm/compiler_bg.wasm", import.meta.url);

async function run() {
  if (!fs.existsSync(wasm)) {
    fs.writeSync(2, "error: this copy of byte2js has no WebAssembly build, and no binary for this platform\n");
    return 1;
  }
  const { command, initSync } = await import("../wasm/compiler.js");
  try {
    initSync({ module: fs.readFileSync(wasm) });
    return command(workerData, system);
  } catch (error) {
    fs.writeSync(2, `error: byte2js's WebAssembly build stopped: ${error}\n`);
    return undefined;
  }
}

const code = await run();
parentPort?.postMessage({ code, successor: system.successor, temporaries: system.temporaries });
