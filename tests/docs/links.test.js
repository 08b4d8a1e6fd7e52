// Every relative link in the manual leads somewhere, and every path that it names exists.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { repository } from "../support/index.js";

const inRepository = (file) => path.join(repository, file);
const read = (file) => fs.readFileSync(inRepository(file), "utf8");
const exists = (file) => fs.existsSync(inRepository(file));
const entries = (folder) => fs.readdirSync(inRepository(folder)).map((name) => path.join(folder, name));
const withoutBlocks = (text) => text.replace(/^```[^]*?^```$/gm, "");

const manual = entries("docs").filter((file) => file.endsWith(".md"));
const pages = ["README.md", ...manual, ...entries("examples").map((folder) => `${folder}/README.md`).filter(exists)];

/** The anchors that GitHub gives to a page's headings. */
function anchors(page) {
  const headings = withoutBlocks(read(page)).match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) => heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-"));
}

function brokenLinks(page) {
  const prose = withoutBlocks(read(page)).replace(/`[^`]*`/g, "");
  const links = (prose.match(/(?<=\]\()[^)\s]+/g) ?? []).filter((link) => !/^\w+:/.test(link));
  return links.filter((link) => {
    const [relative, anchor] = link.split("#");
    const target = relative ? path.join(path.dirname(page), relative) : page;
    return !exists(target) || (anchor && !anchors(target).includes(anchor));
  });
}

const PATH = /(?<![\w./@-])(?:\.ci|benches|docs|examples|npm|runtime-js|scripts|src|stdlib-stubs|tests)\/(?:[\w./*-]|\{[\w,-]+\})*/g;

function withoutBraces(pattern) {
  const [braces, choices] = pattern.match(/\{(.*?)\}/) ?? [];
  return braces ? choices.split(",").flatMap((choice) => withoutBraces(pattern.replace(braces, choice))) : [pattern];
}

/** The last part of `pattern` may hold a star. */
function matchesAFile(pattern) {
  if (!pattern.includes("*")) return exists(pattern);
  const [start, end] = pattern.split("*");
  const folder = path.dirname(pattern);
  return exists(folder) && entries(folder).some((file) => file.startsWith(start) && file.endsWith(end));
}

function missingPaths(page) {
  const named = (read(page).match(PATH) ?? []).flatMap((word) => withoutBraces(word.replace(/\.+$/, "")));
  return named.filter((file) => !matchesAFile(file) && !matchesAFile(path.join(path.dirname(page), file)));
}

for (const page of pages) {
  test(`the links and paths of ${page}`, () => assert.deepEqual([...brokenLinks(page), ...missingPaths(page)], []));
}

test("the README lists every page of the manual", () => {
  assert.deepEqual(manual.filter((page) => !read("README.md").includes(`](${page})`)), []);
});
