// examples/playground in Chromium, once with our toplevel and once with js_of_ocaml's in its place.
import fs from "node:fs";
import path from "node:path";
import { startBrowser } from "../tests/browser/chromium.js";
import { repository, scratchFolder } from "../tests/support/index.js";
import { buildPlayground, evaluate, untilState } from "../tests/toplevel/playground.js";
import { bestOf, sizeOf } from "./measure.js";
import { ocaml } from "./prepare.js";

const example = (name) => fs.readFileSync(path.join(repository, "examples/playground", name), "utf8");

const FIRST_ANSWER = "- : int list = [0; 1; 1; 2; 3; 5; 8; 13; 21; 34]";

/** What someone learning OCaml might type, each with the end of its answer. */
const PHRASES = [
  ["1 + 2 * 3", "= 7"],
  ["let rec fact n = if n = 0 then 1 else n * fact (n - 1)", "int -> int = <fun>"],
  ["List.map fact [1; 2; 3; 4]", "[1; 2; 6; 24]"],
  ["type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree", "'a tree"],
  [
    `let rec insert v = function Leaf -> Node (Leaf, v, Leaf)
      | Node (l, w, r) -> if v < w then Node (insert v l, w, r) else Node (l, w, insert v r)`,
    "<fun>",
  ],
  ["List.fold_right insert [2; 1] Leaf", "Node (Leaf, 1, Node (Leaf, 2, Leaf))"],
  ['Printf.sprintf "%d and %.2f" 1 2.5', '"1 and 2.50"'],
  ['let module M = Map.Make (String) in M.bindings (M.singleton "a" 1)', '[("a", 1)]'],
  ["class counter = object val mutable n = 0 method next = n <- n + 1; n end", "end"],
  ["(new counter)#next", "= 1"],
  ["try List.assoc 3 [(1, 2)] with Not_found -> 0", "= 0"],
  ["let sum = ref 0. in for i = 1 to 1000 do sum := !sum +. float i done; !sum", "= 500500."],
  ["fib 25", "= 75025"],
];

/** The same program, on the peer's toplevel library, with the interfaces of the standard library. */
async function peerToplevel() {
  const files = {
    "start.ml": "let () = Js_of_ocaml_toplevel.JsooTop.initialize ()",
    "toplevel.ml": example("toplevel.ml"),
    "bridge.js": `${example("bridge.js")}\n//Provides: byte2js_last_javascript\nfunction byte2js_last_javascript() { return ""; }\n`,
  };
  const script = `ocamlfind ocamlc -package js_of_ocaml-toplevel -linkpkg -linkall -no-check-prims start.ml toplevel.ml -o toplevel.byte
    jsoo_listunits -o exported stdlib
    js_of_ocaml --toplevel --export exported --target-env browser bridge.js toplevel.byte -o toplevel.js`;
  return path.join(await ocaml.cachedShell(files, script), "toplevel.js");
}

/** Runs in the page, whose clock leaves out the time of driving it. */
function watchStates() {
  const { document, MutationObserver } = globalThis;
  const runs = (globalThis.runs = []);
  let start;
  document.addEventListener("keydown", () => (start = performance.now()), true);
  const note = (changes) => {
    if (changes.some(({ oldValue }) => oldValue === "running")) runs.push({ start, end: performance.now() });
  };
  new MutationObserver(note).observe(document, { subtree: true, attributeFilter: ["data-state"], attributeOldValue: true });
  document.addEventListener("DOMContentLoaded", () => document.getElementById("run").click());
}

function trialOf(browser, site) {
  const files = fs.readdirSync(site).map((name) => sizeOf(path.join(site, name)));
  const total = (key) => files.reduce((sum, size) => sum + size[key], 0);
  // The first address is not the page, so that the watcher is in place before anything loads.
  return () =>
    browser.visit(site, "style.css", async ({ page }) => {
      await page.addInitScript(watchStates);
      await page.goto(new URL("index.html", page.url()).href);
      await page.waitForFunction(() => globalThis.runs.length > 0 || globalThis.document.body.dataset.state === "failed");
      const transcript = await page.textContent("#transcript");
      if (!transcript.includes(FIRST_ANSWER)) return { failure: `its first answer is wrong: ${transcript}` };
      for (const [source, ending] of PHRASES) {
        const text = (await evaluate(page, source)).at(-1)?.[1];
        if (!text?.endsWith(`${ending}\n`)) return { failure: `it answers ${source} with ${text}` };
      }
      await untilState(page, "ready");
      const [first, ...later] = await page.evaluate(() => globalThis.runs);
      const phrase = later.reduce((sum, { start, end }) => sum + end - start, 0) / later.length;
      return { bytes: total("bytes"), gzip: total("gzip"), first: first.end / 1000, phrase };
    });
}

/** `{ ours, peer }`: the site's size, seconds from navigation to the first answer, and mean milliseconds a phrase. */
export async function comparePlaygrounds({ runs, quick }) {
  const sites = { ours: await buildPlayground(ocaml) };
  if (!quick) {
    fs.cpSync(sites.ours, (sites.peer = scratchFolder()), { recursive: true });
    fs.copyFileSync(await peerToplevel(), path.join(sites.peer, "toplevel.js"));
  }
  const browser = await startBrowser();
  try {
    return await bestOf(runs, Object.fromEntries(Object.entries(sites).map(([name, site]) => [name, trialOf(browser, site)])));
  } finally {
    await browser.close();
  }
}
