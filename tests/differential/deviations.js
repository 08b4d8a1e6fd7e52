// Where a case may differ from ocamlrun, and the comparison that allows for it.
import assert from "node:assert/strict";

/**
 * By case: the parts of lines that JavaScript cannot always get right, each with words of its entry
 * in docs/deviations.md. The first group of `varies` is what may differ. The rest of the line must
 * match, so `found=true` is still checked on a line whose hash is not.
 */
export const deviations = {
  compare_physical: [
    { varies: /^(?:nan itself|memq nan|assq nan) (true|false)$/, entry: "`nan == nan` is false" },
    { varies: /^(?:signed zeros|fresh floats|fresh strings) (true|false)$/, entry: "strings by value" },
    { varies: /^fresh (?:int64|closures) (true|false)$/, entry: "Shared values" },
    { varies: /^empty arrays (true|false)$/, entry: "Empty arrays" },
  ],
  exn_backtraces: [{ varies: /^call stack at least \d+: (true|false)$/, entry: "`Printexc.get_callstack`" }],
  exn_to_string: [
    { varies: /^Exn_to_string.Real\((2\.?|inf|Infinity)\)$/, entry: "shows as JavaScript prints the number" },
    { varies: /^Exn_to_string.Boxed\((_|1), _\)$/, entry: "shows as JavaScript prints the number" },
  ],
  float_nan_payloads: [{ varies: / array=([7f]ff[89a-f]\w{12}) /, entry: "may change its sign and payload" }],
  gc_finalisers: [
    { varies: /^\d+: finalise (\d+),/, entry: "`Gc.finalise`" },
    { varies: / finalise_last (\d+),/, entry: "`Gc.finalise_last`" },
    { varies: /^allocation counted (true|false)$/, entry: "Every figure in words is 0" },
  ],
  hash_floats: [
    { varies: /^(?:-?0x0p\+0|0x1p\+0|-0x1.8p\+1|0x1.dcd65p\+29|pair|record) (\d+)$/, entry: "hashes as the `int` would" },
    { varies: / hash=(\d+) /, entry: "Float arrays" },
  ],
  hash_structures: [{ varies: /^int32 ([\d ]+)$/, entry: "hashes as the `int` would" }],
  marshal_bytes_and_errors: [{ varies: /^closure allowed: (5|Invalid_argument)$/, entry: "refuses them even with `Closures`" }],
  marshal_encodings: [{ varies: /^32 bits(.*)$/, entry: "`Compat_32`" }],
  marshal_float_encoding: [
    { varies: /^(?:0x0p\+0|0x1p\+1|-0x1.5ep\+9|pair|int32|native) (\w+) /, entry: "Are written as ints" },
    { varies: /^(?:record|literal|made|mapped) (\w+) /, entry: "Float arrays" },
  ],
  obj_tags: [
    { varies: /^(?:whole float|float|int32|nativeint): (int=\w+ tag=\d+ copy=(?:-|\d+))$/, entry: "`Obj.is_int` is true of every float" },
    { varies: /^float (?:record|literal|make|map): int=false (tag=(0|254) copy=\2)$/, entry: "Float arrays" },
  ],
  weak_collection: [{ varies: /^\w+ kept: (slots [x.]+ table \d set \d) /, entry: "never in a program that runs straight through" }],
};

function withoutDeviations(name, { stdout, stderr, status }) {
  const blank = (line, { varies }) => {
    const range = new RegExp(varies, "d").exec(line)?.indices[1];
    return range ? `${line.slice(0, range[0])}<may differ>${line.slice(range[1])}` : line;
  };
  const lines = stdout.split("\n").map((line) => (deviations[name] ?? []).reduce(blank, line));
  return { stdout: lines, stderr: stderr.split("\n"), status: [status] };
}

/** Fails with the first lines that differ, unless both runs printed and returned the same. */
export function assertAgrees(name, ourRun, oracleRun, command) {
  const [ours, oracle] = [ourRun, oracleRun].map((run) => withoutDeviations(name, run));
  const show = (line) => (line === undefined ? "(nothing)" : JSON.stringify(line).slice(0, 300));
  const differences = Object.keys(oracle).flatMap((stream) =>
    Array.from({ length: Math.max(ours[stream].length, oracle[stream].length) }, (_, index) => index)
      .filter((index) => ours[stream][index] !== oracle[stream][index])
      .slice(0, 4)
      .map((index) => `${stream}:${index + 1}\n  ocamlrun ${show(oracle[stream][index])}\n  byte2js  ${show(ours[stream][index])}`),
  );
  if (differences.length > 0) assert.fail([command, ...differences].join("\n"));
}
