// Where a case may differ from ocamlrun, and the comparison that allows for it.
import assert from "node:assert/strict";

/**
 * By case: the parts of lines that JavaScript cannot always get right, each with words of its entry
 * in docs/deviations.md. The first group of `varies` is what may differ. The rest of the line must
 * match, so `found=true` is still checked on a line whose hash is not.
 */
export const deviations = {};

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
      .slice(0, 8)
      .map((index) => `${stream}:${index + 1}\n  ocamlrun ${show(oracle[stream][index])}\n  byte2js  ${show(ours[stream][index])}`),
  );
  if (differences.length > 0) assert.fail([command, ...differences].join("\n"));
}
