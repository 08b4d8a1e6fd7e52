// The quick share of OCaml's test suite. `node tests/conformance/run.js` runs the whole.
import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { jobs, testedToolchains } from "../support/index.js";
import { SUITE_VERSION, isQuick, judge, programs } from "./suite.js";

const ocaml = testedToolchains().find((candidate) => candidate.atLeast(SUITE_VERSION));

describe("OCaml's test suite", { concurrency: jobs, skip: !ocaml && `needs OCaml ${SUITE_VERSION} or later` }, () => {
  for (const program of programs().filter(isQuick)) {
    it(`${program.group} ${program.name}`.trim(), async () => assert.equal((await judge(ocaml, program)).fault, undefined));
  }
});
