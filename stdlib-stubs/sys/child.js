// Running another program to its end, which is the only way that Node can wait for one.

import { ifLinked, nodeRequire } from "../../runtime-js/config.js";
import { nodeFs } from "../../runtime-js/host.js";
import { caml_jsstring_of_string } from "../../runtime-js/string.js";
import { CHANNEL_BUFFER_SIZE } from "../io/channel.js";
import { readOpenFile, writeOpenFile } from "../io/descriptors.js";
import { failWithCode } from "../io/errors.js";
import { awaitPipe, pipeDevice } from "../io/pipe.js";

/** @typedef {import("../io/descriptors.js").OpenFile} OpenFile */

/**
 * A child can use only the host's descriptors, at the host's position. We copy to and from the others.
 * @param {OpenFile} file
 */
function isShareable(file) {
  return file.device === nodeFs && !file.positioned;
}

/** @param {OpenFile} file */
function readRest(file) {
  const parts = [];
  for (;;) {
    const bytes = new Uint8Array(CHANNEL_BUFFER_SIZE);
    const starved = file.device === ifLinked(pipeDevice) && !awaitPipe(file.handle.pipe);
    const count = starved ? 0 : readOpenFile(file, bytes, 0, bytes.length);
    if (!count) return nodeRequire("buffer").Buffer.concat(parts);
    parts.push(bytes.subarray(0, count));
  }
}

/**
 * @param {string} program
 * @param {string[]} args without the program's name
 * @param {OpenFile[]} files its standard input, output and error
 * @param {import("node:child_process").SpawnSyncOptions} options
 * @returns {import("node:child_process").SpawnSyncReturns<Uint8Array>}
 */
export function runChild(program, args, files, options) {
  const { spawnSync } = nodeRequire("child_process") ?? failWithCode("ENOSYS");
  const result = spawnSync(caml_jsstring_of_string(program), args.map(caml_jsstring_of_string), {
    stdio: files.map((file) => (isShareable(file) ? file.handle : "pipe")),
    input: isShareable(files[0]) ? undefined : readRest(files[0]),
    maxBuffer: Infinity,
    ...options,
  });
  // A child need not read its input.
  if (result.error && result.error.code !== "EPIPE") throw result.error;
  for (const fd of [1, 2]) {
    const bytes = result.output[fd];
    try {
      for (let done = 0; done < bytes?.length; ) {
        const { device, handle } = files[fd];
        if (device === ifLinked(pipeDevice) && !handle.pipe.readable) break;
        done += writeOpenFile(files[fd], bytes, done, bytes.length - done);
      }
    } catch {
      // It is the child's write that failed, not ours.
    }
  }
  return result;
}
