// Reads the files of rules/. Each file is a feature that a program may have or lack, and each rule
// is a way to write an expression:
//
//   WEIGHT TYPE :: OCaml text, continued on indented lines
//
// In the text, $x and $X are fresh names, 'a is a type chosen for this use (see variableGrades),
// and these are filled in:
//
//   <<TYPE>>                   an expression
//   <<^TYPE>>                  the same in tail position
//   <<TYPE x5>>                one that runs about five times
//   <<TYPE simple>>            one without nesting, for a loop of thousands of rounds
//   <<TYPE | TEXT : TYPE, ...>>  one that may use these variables. Before a variable, ^ makes it the
//                              call to end with, and ? a recursive call, to be used sparingly
//   <<cases TYPE -> TYPE>>     the cases of a match; also `handlers` and `exception-cases`
//   <<digest TEXT : TYPE>>     an int that depends on a value
//   <<index>>                  an int that is usually a valid index
//   <<one ?? another>>         one of these texts
import fs from "node:fs";
import { parseType } from "./types.js";

const folder = new URL("rules/", import.meta.url);

function parseVariable(text) {
  const [, mark, name, type] = text.trim().match(/^([\^?]?)(.*) : (.*)$/);
  return { mark, text: name, type: parseType(type) };
}

function parseHole(text) {
  if (text.includes(" ?? ")) return { form: "choice", choices: text.split(" ?? ") };
  if (text === "index") return { form: "index" };
  if (text.startsWith("digest ")) return { form: "digest", ...parseVariable(text.slice("digest ".length)) };
  const syntax = /^(\^)?(cases |handlers |exception-cases )?(.*?)(?: x(\d+))?( simple)?(?: \| (.*))?$/;
  const [, tail, form = "expression", type, times = 1, simple, variables] = text.match(syntax);
  // A variable's text may hold commas, but only before its colon.
  const declared = variables?.match(/[^:]*(?::=[^:]*)* : [^,]*,?/g).map((item) => parseVariable(item.replace(/,$/, ""))) ?? [];
  return { form: form.trim(), tail: Boolean(tail), type: parseType(type), times: Number(times), simple: Boolean(simple), variables: declared };
}

function parseRule(line, feature) {
  const [, weight, type, template] = line.match(/^([\d.]+) +(.*?) +:: (.*)$/) ?? [];
  if (!template) throw new Error(`rules/${feature}.txt: cannot read "${line}"`);
  const pieces = template.split(/<<(.*?)>>(?!>)/).map((piece, position) => (position % 2 ? parseHole(piece) : piece));
  const holes = pieces.filter((piece) => typeof piece === "object");
  const times = Math.max(1, ...holes.map((hole) => hole.times ?? 1));
  return { feature, weight: Number(weight), type: parseType(type), pieces, holes, times, hasTail: holes.some((hole) => hole.tail) };
}

function readRules(feature) {
  const text = fs.readFileSync(new URL(`${feature}.txt`, folder), "utf8").replace(/^#.*/gm, "").replace(/\n +/g, " ");
  return text.split("\n").filter(Boolean).map((line) => parseRule(line, feature));
}

export const features = fs.readdirSync(folder).sort().map((file) => file.replace(/\.txt$/, ""));
export const rules = features.flatMap(readRules);
