// Builds examples/playground, and drives it from the keyboard.
import path from "node:path";
import { byte2js, mustRun, repository, scratchFolder } from "../support/index.js";

/** Gives the folder of the site. */
export async function buildPlayground(ocaml) {
  const site = scratchFolder();
  await mustRun(path.join(repository, "scripts/playground"), ["--build", site], { env: { BYTE2JS: byte2js, OCAML_VERSION: ocaml.version } });
  return site;
}

export const untilState = (page, state) => page.waitForSelector(`body[data-state=${state}]`, { timeout: 120_000 });

/** Replaces the editor's text. */
export async function type(page, source) {
  await page.keyboard.press("Control+a");
  await page.keyboard.insertText(source);
}

/** Runs `source`, and gives what the transcript gained after the echo, as pairs of a kind and its text. */
export async function evaluate(page, source) {
  await untilState(page, "ready");
  await type(page, source);
  await page.keyboard.press("Control+Enter");
  await untilState(page, "ready");
  const entries = await page.$$eval("#transcript > *", (all) => all.map((entry) => [entry.className, entry.textContent]));
  return entries.slice(entries.findLastIndex(([kind]) => kind === "input") + 1);
}
