// Running another program to its end, which is the only way that Node can wait for one.

import { nodeRequire } from "../../runtime-js/config.js";
import { nodeProcess } from "../../runtime-js/host.js";
import { caml_jsstring_of_string, caml_string_of_jsstring } from "../../runtime-js/string.js";
import { failWithCode } from "../io/errors.js";
import { withChildStreams } from "./child-streams.js";

/**
 * Every text is an OCaml string.
 * @typedef {object} Command
 * @property {string} program
 * @property {string[]} args starting with the name that the program sees
 * @property {string[]} environment each "NAME=value"
 * @property {(import("../io/descriptors.js").OpenFile | undefined)[]} files its standard streams, unless closed
 * @property {string} [directory] if it is not the current one
 */

/** @param {string} s */
function isUtf8(s) {
  return caml_string_of_jsstring(caml_jsstring_of_string(s)) === s;
}

/** @param {string} word */
function quoted(word) {
  return `'${word.replace(/'/g, "'\\''")}'`;
}

/**
 * Node passes on only UTF-8 and open descriptors. For anything else a shell starts the program, from a script that
 * reaches it in the octal escapes of `printf`.
 * @param {Command} command
 * @returns {Command}
 */
function throughShell({ program, args, environment, files, directory }) {
  const steps = environment.filter((entry) => !isUtf8(entry)).map((entry) => "export " + quoted(entry));
  if (directory) steps.push("cd " + quoted(directory));
  const closings = files.map((file, fd) => (file ? "" : fd + ">&-"));
  steps.push(["exec", ...[program, ...args.slice(1)].map(quoted), ...closings].join(" "));
  const script = steps.join(" && ").replace(/[%\\\x80-\xff]/g, (c) => "\\" + c.charCodeAt(0).toString(8).padStart(3, "0"));
  const shellArgs = ["sh", "-c", 'eval "$(printf "$1")"', "sh", script];
  return { program: "/bin/sh", args: shellArgs, environment: environment.filter(isUtf8), files };
}

/** @param {Command} command */
export function runChild(command) {
  const { spawnSync } = nodeRequire("child_process") ?? failWithCode("ENOSYS");
  const texts = [command.program, ...command.args, ...command.environment, command.directory ?? ""];
  if (texts.some((text) => text.includes("\0"))) failWithCode("EINVAL");
  const isWindows = nodeProcess?.platform === "win32";
  const isPlain = isWindows || (texts.every(isUtf8) && command.files.every(Boolean));
  const { program, args, environment, files, directory } = isPlain ? command : throughShell(command);
  const [argv0 = "", ...rest] = args.map(caml_jsstring_of_string);
  const result = withChildStreams(files, (streams) =>
    spawnSync(caml_jsstring_of_string(program), rest, {
      argv0,
      env: Object.fromEntries(environment.map((entry) => caml_jsstring_of_string(entry).split(/=(.*)/s, 2))),
      cwd: directory && caml_jsstring_of_string(directory),
      // Without even a name in `args`, the program is a line for the shell of Windows.
      shell: isWindows && !args.length,
      ...streams,
      maxBuffer: Infinity,
    }),
  );
  // A child need not read its input.
  if (result.error && /** @type {any} */ (result.error).code !== "EPIPE") throw result.error;
  return result;
}
