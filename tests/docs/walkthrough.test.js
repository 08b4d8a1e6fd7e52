// docs/walkthrough.md shows what its commands print today. UPDATE_DOCS=1 rewrites the page.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { quickStart, repository, requireBinary, scratchFolder, shellWords, testedToolchains, writeFiles } from "../support/index.js";

const file = path.join(repository, "docs/walkthrough.md");
const SESSION = /(?<=^```console\n)[^]*?(?=^```$)/gm;

/** Each console block of the page, with its commands run anew. */
async function replay(page) {
  const ocaml = testedToolchains().at(-1);
  const cwd = writeFiles(scratchFolder(), { "sum.ml": page.match(/^```ocaml\n([^]*?)^```$/m)[1] });
  const prelude = `byte2js() { ${shellWords([requireBinary()])} "$@"; }; exec 2>&1`;
  const sessions = [];
  for (const session of page.match(SESSION)) {
    let text = "";
    for (const [line, command] of session.matchAll(/^\$ (.*)\n/gm)) {
      const { stdout, status } = await ocaml.run("bash", ["-c", `${prelude}; ${command}`], { cwd, env: quickStart });
      assert.equal(status, 0, `${command}\n${stdout}`);
      text += line + stdout;
    }
    assert.match(text, /^[^$]/m, `this no longer prints anything:\n${text}`);
    sessions.push(text);
  }
  return page.replace(SESSION, () => sessions.shift());
}

test("the walkthrough shows real output, and its program ends as under ocamlrun", async () => {
  const current = await replay(fs.readFileSync(file, "utf8"));
  const exitCode = (command) => current.match(new RegExp(`^\\$ ${command} .*\\n(\\d+)$`, "m"))[1];
  assert.equal(exitCode("node"), exitCode("ocamlrun"));
  if (process.env.UPDATE_DOCS) fs.writeFileSync(file, current);
  assert.equal(fs.readFileSync(file, "utf8"), current);
});
