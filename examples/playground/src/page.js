// Joins the editor, the transcript and the session. Whatever OCaml gives is shown as text, never as HTML.

import { Editor } from "./editor.js";
import { Session, download } from "./session.js";

const EXAMPLE = `let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2);;

List.init 10 fib;;`;

const STATUS = { loading: "Loading OCaml", ready: "Ready", running: "Running", failed: "Not running" };

/** @type {(id: string) => any} */
const element = (id) => document.getElementById(id);
const [transcript, pane, progress] = ["transcript", "generated", "progress"].map(element);

/** @type {keyof typeof STATUS} */
let state = "loading";
/** @type {Session | undefined} */
let session;
let submitted = "";
let runsWhenReady = false;
let scrollRequest = 0;
const editor = new Editor(element("editor"), EXAMPLE, run);

/** @param {keyof typeof STATUS} next */
function enter(next) {
  state = document.body.dataset.state = next;
  element("status").textContent = STATUS[next];
  element("run").disabled = next === "running" || next === "failed";
  element("stop").disabled = next !== "running";
  progress.hidden = next !== "loading";
}

/**
 * @param {string} kind
 * @param {string} text
 */
function show(kind, text) {
  const continues = kind.startsWith("std") && transcript.lastElementChild?.className === kind;
  if (!continues) transcript.append(Object.assign(document.createElement("pre"), { className: kind }));
  transcript.lastElementChild.append(text);
  cancelAnimationFrame(scrollRequest);
  scrollRequest = requestAnimationFrame(() => (transcript.scrollTop = transcript.scrollHeight));
}

function run() {
  runsWhenReady = state === "loading";
  if (state !== "ready" || !editor.text.trim()) return;
  submitted = editor.submit();
  session?.run(submitted);
  show("input", submitted);
  enter("running");
}

/** @param {string} why */
function restart(why) {
  show("note", `${why} Definitions from earlier runs are kept.`);
  enter("loading");
  progress.removeAttribute("value");
  session?.restart();
  editor.focus();
}

function stop() {
  if (state === "running") restart("Stopped.");
}

/** @param {string} reason */
function fail(reason) {
  show("error", `OCaml could not start: ${reason}. Reload the page to try again.`);
  enter("failed");
}

/** @param {import("./worker.js").Reply} reply */
function receive(reply) {
  const isUnedited = () => editor.text === submitted;
  switch (reply.type) {
    case "ready":
      element("version").textContent = reply.version;
      enter("ready");
      return runsWhenReady && run();
    case "show":
      return show(reply.kind, reply.text);
    case "mark":
      return isUnedited() && editor.addMark(reply.mark);
    case "done":
      if (reply.succeeded && isUnedited()) editor.text = "";
      if (pane.open) session?.askForJavaScript();
      return enter("ready");
    case "javascript":
      return (element("javascript").textContent = reply.code);
    case "ended":
      return state === "running" ? restart(`OCaml ended: ${reply.reason}.`) : fail(reply.reason);
  }
}

element("run").addEventListener("click", () => (run(), editor.focus()));
element("stop").addEventListener("click", stop);
addEventListener("keydown", (event) => event.key === "Escape" && stop());
pane.addEventListener("toggle", () => pane.open && state === "ready" && session?.askForJavaScript());
editor.focus();
enter("loading");

download("toplevel.js", (received, total) => {
  element("status").textContent = `${STATUS.loading}: ${(received / 1e6).toFixed(1)} MB`;
  if (total) progress.value = received / total;
}).then(
  (url) => (session = new Session(url, receive)),
  (error) => fail(error.message),
);
