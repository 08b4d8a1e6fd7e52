// The CodeMirror editor, with a history of what was run.

import { HighlightStyle, StreamLanguage, bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { oCaml } from "@codemirror/legacy-modes/mode/mllike";
import { setDiagnostics } from "@codemirror/lint";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import { minimalSetup } from "codemirror";

const colours = HighlightStyle.define([
  { tag: tags.keyword, color: "var(--keyword)" },
  { tag: [tags.string, tags.number], color: "var(--literal)" },
  { tag: tags.comment, color: "var(--faint)", fontStyle: "italic" },
]);

export class Editor {
  /** @type {string[]} */
  #history = [];
  #place = 0;
  #draft = "";
  /** @type {import("./worker.js").Mark[]} */
  #marks = [];
  #view;

  /**
   * @param {HTMLElement} parent
   * @param {string} text
   * @param {() => void} onRun
   */
  constructor(parent, text, onRun) {
    const keys = keymap.of([
      { key: "Mod-Enter", run: () => (onRun(), true) },
      { key: "Alt-ArrowUp", run: () => this.#recall(-1) },
      { key: "Alt-ArrowDown", run: () => this.#recall(1) },
    ]);
    const language = [StreamLanguage.define(oCaml), syntaxHighlighting(colours), bracketMatching()];
    const label = EditorView.contentAttributes.of({ "aria-label": "OCaml phrases" });
    const extensions = [keys, minimalSetup, lineNumbers(), EditorView.lineWrapping, placeholder("Type OCaml here"), language, label];
    this.#view = new EditorView({ parent, doc: text, selection: { anchor: text.length }, extensions });
  }

  get text() {
    return this.#view.state.doc.toString();
  }

  set text(insert) {
    this.#clearMarks();
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert }, selection: { anchor: insert.length } });
  }

  focus() {
    this.#view.focus();
  }

  /** Gives the text, and adds it to the history. */
  submit() {
    if (this.#history.at(-1) !== this.text) this.#history.push(this.text);
    this.#place = this.#history.length;
    this.#clearMarks();
    return this.text;
  }

  /** @param {import("./worker.js").Mark} mark */
  addMark(mark) {
    this.#marks.push(mark);
    this.#view.dispatch(setDiagnostics(this.#view.state, this.#marks));
  }

  #clearMarks() {
    if (this.#marks.length) this.#view.dispatch(setDiagnostics(this.#view.state, (this.#marks = [])));
  }

  /** @param {number} step */
  #recall(step) {
    const place = this.#place + step;
    if (place < 0 || place > this.#history.length) return true;
    if (this.#place === this.#history.length) this.#draft = this.text;
    this.#place = place;
    this.text = this.#history[place] ?? this.#draft;
    return true;
  }
}
