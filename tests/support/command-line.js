// Arguments of the commands under tests/ and benches/.
import { parseArgs } from "node:util";

/**
 * `parseArgs` with --help. Also gives `refuse(message)`, which ends the process, and
 * `count(option, fallback)`, which reads a whole number.
 */
export function commandLine(usage, options) {
  const refuse = (message) => {
    console.error(`error: ${message}\nTry --help.`);
    process.exit(2);
  };
  let parsed;
  try {
    parsed = parseArgs({ options: { ...options, help: { type: "boolean", short: "h" } }, allowPositionals: true });
  } catch (error) {
    refuse(error.message);
  }
  if (parsed.values.help) {
    console.log(usage);
    process.exit(0);
  }
  const count = (option, fallback) => {
    const text = parsed.values[option];
    if (text !== undefined && !/^[1-9]\d*$/.test(text)) refuse(`--${option} needs a positive number, not "${text}"`);
    return text === undefined ? fallback : Number(text);
  };
  return { ...parsed, refuse, count };
}
