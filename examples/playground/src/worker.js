// Runs the compiled toplevel off the page's thread. OCaml's strings hold UTF-8, one character a byte.

/**
 * @typedef {{ evaluate: (source: string) => boolean, javascript: () => string, version: string }} Toplevel
 * @typedef {{ type: "load", url: string } | { type: "run", source: string, quiet?: boolean } | { type: "javascript" }} Request
 * @typedef {{ severity: "error" | "warning", from: number, to: number, message: string }} Mark
 * @typedef {{ type: "ready", version: string } | { type: "show", kind: string, text: string } | { type: "mark", mark: Mark }
 *   | { type: "done", succeeded: boolean } | { type: "javascript", code: string } | { type: "ended", reason: string }} Reply
 */

/** Printing without end must not flood the page, or Stop would never get its turn. */
const MOST_WRITES = 2000;
const MOST_BYTES = 200_000;

/** @type {Toplevel} */
let toplevel;
let run = { source: "", quiet: false, writes: 0, bytes: 0, decoder: new TextDecoder() };

/** @param {Reply} message */
const reply = (message) => postMessage(message);
/** @param {string} bytes */
const toArray = (bytes) => Uint8Array.from(bytes, (byte) => byte.charCodeAt(0));
/** @param {string} bytes */
const decode = (bytes) => new TextDecoder().decode(toArray(bytes));
/** @param {string} text */
const encode = (text) => Array.from(new TextEncoder().encode(text), (byte) => String.fromCharCode(byte)).join("");

/**
 * @param {string} kind
 * @param {string} bytes
 */
function showOutput(kind, bytes) {
  const isFull = () => run.writes > MOST_WRITES || run.bytes > MOST_BYTES;
  if (isFull()) return;
  // A character may be split between two writes.
  reply({ type: "show", kind, text: run.decoder.decode(toArray(bytes), { stream: true }) });
  run.writes += 1;
  run.bytes += bytes.length;
  if (isFull()) reply({ type: "show", kind: "note", text: "The rest of the output is left out.\n" });
}

const playground = {
  /** @param {Toplevel} started */
  serve(started) {
    toplevel = started;
    reply({ type: "ready", version: toplevel.version });
  },

  /** @type {(kind: string, bytes: string) => void} */
  show(kind, bytes) {
    if (run.quiet) return;
    if (kind.startsWith("std")) showOutput(kind, bytes);
    else reply({ type: "show", kind, text: decode(bytes) });
  },

  /** @type {(severity: Mark["severity"], start: number, stop: number, bytes: string) => void} */
  mark(severity, start, stop, bytes) {
    const [from, to] = [start, Math.max(start, stop)].map((offset) => decode(run.source.slice(0, offset)).length);
    if (!run.quiet) reply({ type: "mark", mark: { severity, from, to, message: decode(bytes) } });
  },
};
Object.assign(globalThis, { playground });

/** @param {Request} request */
function answer(request) {
  if (request.type === "load") return /** @type {any} */ (globalThis).importScripts(request.url);
  if (request.type === "javascript") return reply({ type: "javascript", code: toplevel.javascript() });
  run = { source: encode(request.source), quiet: request.quiet ?? false, writes: 0, bytes: 0, decoder: new TextDecoder() };
  const succeeded = toplevel.evaluate(run.source);
  if (!run.quiet) reply({ type: "done", succeeded });
}

addEventListener("message", ({ data }) => {
  try {
    answer(data);
  } catch (error) {
    // Such as a phrase that calls `exit`.
    reply({ type: "ended", reason: error instanceof Error ? error.message : String(error) });
  }
});
