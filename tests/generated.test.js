// A share of each family of generated programs. tests/generator/run.js runs more, and cuts failures down.
import assert from "node:assert/strict";
import { test } from "node:test";
import { loopProgramCount } from "./generator/loops.js";
import { describeFault, sweep } from "./generator/sweep.js";
import { optimisationLevels, requireBinary, testedToolchains } from "./support/index.js";

const toolchains = testedToolchains();
// Each toolchain takes other seeds, and together they take the whole enumeration.
const counts = { random: 250, loops: Math.ceil(loopProgramCount / toolchains.length), "suspended-loops": 250, cycles: 20, interop: 150 };
const flagLists = [...optimisationLevels.map((level) => [level]), ["--pretty"]];

function agree(ocaml, family, from, count, flagLists) {
  test(`${count} programs of the family "${family}" from seed ${from} agree with their oracle on OCaml ${ocaml.version}`, async () => {
    requireBinary();
    const { checked, faults } = await sweep({ ocaml, family, from, count, flagLists, without: [] });
    assert.equal(faults.map(describeFault).join("\n"), "");
    assert.equal(checked, count);
  });
}

toolchains.forEach((ocaml, index) => {
  for (const [family, count] of Object.entries(counts)) agree(ocaml, family, 1 + index * count, count, flagLists);
  agree(ocaml, "random", 1 + index * 250, 150, [["--backtraces"]]);
  if (ocaml.atLeast("5")) agree(ocaml, "domains", 1, 70, flagLists);
  // One batch, since each costs a compilation of the OCaml compiler.
  agree(ocaml, "inside-large", 151 + index * 250, 100, [["-O1"], ["-O2"]]);
});
