// A few hundred generated programs. tests/generator/run.js runs more, and cuts failures down.
import assert from "node:assert/strict";
import { test } from "node:test";
import { describeFault, sweep } from "./generator/sweep.js";
import { optimisationLevels, requireBinary, testedToolchains } from "./support/index.js";

const count = 250;
const flagLists = [...optimisationLevels.map((level) => [level]), ["--pretty"]];

testedToolchains().forEach((ocaml, index) => {
  const from = 1 + index * count;
  test(`${count} generated programs from seed ${from} agree with ocamlrun ${ocaml.version}`, async () => {
    requireBinary();
    const { checked, faults } = await sweep({ ocaml, from, count, flagLists, without: [] });
    assert.equal(faults.map(describeFault).join("\n"), "");
    assert.equal(checked, count);
  });
});
