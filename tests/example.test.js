// The README's example command.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { mustRun, repository, requireBinary } from "./support/index.js";

test("scripts/example compiles and runs the queens example", async () => {
  const { stdout } = await mustRun(path.join(repository, "scripts/example"), [], { env: { BYTE2JS: requireBinary() } });
  const [summary, ...board] = stdout.trimEnd().split("\n");
  assert.equal(summary, "8 queens: 92 solutions");
  assert.equal(new Set(board.map((row) => row.indexOf("Q"))).size, 8);
});
