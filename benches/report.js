// Results as Markdown. Every figure has two significant digits, and is rounded against byte2js.
import { sections } from "./catalog.js";

export function geometricMean(values) {
  if (values.length === 0 || !values.every(Number.isFinite)) return NaN;
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

/** How many times as fast as the peer we are: NaN unless both sides have the figure. */
export const speedup = (pair, key = "seconds") => pair?.peer?.[key] / pair?.ours?.[key];
/** Our share of the peer's figure. */
export const share = (pair, key) => pair?.ours?.[key] / pair?.peer?.[key];

const orDash = (format) => (value) => (Number.isFinite(value) ? format(value) : "-");

/** `round` is Math.floor or Math.ceil. */
function twoDigits(value, round) {
  if (value === 0) return "0";
  const unit = 10 ** (Math.floor(Math.log10(Math.abs(value))) - 1);
  // Twelve digits keep 1.1 from becoming 1.2 through a last binary digit.
  const rounded = round(Number((value / unit).toPrecision(12))) * unit;
  return rounded.toLocaleString("en-US", { minimumSignificantDigits: 2, maximumSignificantDigits: 2 });
}

export const gain = orDash((value) => `${twoDigits(value, Math.floor)}x`);
/** A time, a size or a share of ours. */
export const cost = orDash((value) => twoDigits(value, Math.ceil));
const peerCost = orDash((value) => twoDigits(value, Math.floor));

/** What a pass saves. Two digits of a ratio near 1 would say nothing, so this is in whole percent. */
const increase = orDash((ratio) => {
  const percent = Math.floor((ratio - 1) * 100 + 1e-9);
  return `${percent > 0 ? "+" : ""}${percent < 100 ? percent : twoDigits(percent, Math.floor)}%`;
});

function table(header, rows) {
  const widths = header.map((_, i) => Math.max(3, ...[header, ...rows].map((row) => row[i].length)));
  const line = (row) => `| ${row.map((cell, i) => (i ? cell.padStart(widths[i]) : cell.padEnd(widths[i]))).join(" | ")} |`;
  const rule = widths.map((width, i) => (i ? `${"-".repeat(width - 1)}:` : "-".repeat(width)));
  return [header, rule, ...rows].map(line).join("\n");
}

/** One row a program. Each measure gives three columns: ours, the peer's, and their ratio. */
function comparison(programs, measures) {
  const header = ["Program", ...measures.flatMap(({ title, higherIsBetter }) => [title, "peer", higherIsBetter ? "speed" : "share"])];
  const ratioOf = ({ pair, key, higherIsBetter }, program) => (higherIsBetter ? speedup : share)(pair(program), key);
  const show = ({ higherIsBetter }, ratio) => (higherIsBetter ? gain : cost)(ratio);
  const cells = (measure, program) => {
    const side = (name) => measure.pair(program)?.[name];
    const figure = (name) => (side(name)?.failure ? "fails" : (name === "ours" ? cost : peerCost)(side(name)?.[measure.key]));
    return [figure("ours"), figure("peer"), show(measure, ratioOf(measure, program))];
  };
  const rows = programs.map((program) => [program.name, ...measures.flatMap((measure) => cells(measure, program))]);
  const mean = (measure) => show(measure, geometricMean(programs.map((program) => ratioOf(measure, program))));
  if (programs.length > 1) rows.push(["geometric mean", ...measures.flatMap((measure) => ["", "", mean(measure)])]);
  return table(header, rows);
}

function sectionTables(programs, { engines, measures }) {
  const time = (title, pair) => ({ title, pair, key: "seconds", higherIsBetter: true });
  const amount = (title, pair, key) => ({ title, pair, key });
  const compiler = [time("Compile, s", (p) => p.compile), amount("Memory, MB", (p) => p.compile, "megabytes")];
  if (programs.some((p) => p.compile.quick)) {
    compiler.push(time("At -O1, s", (p) => ({ ours: p.compile.quick, peer: p.compile.peer })));
  }
  if (programs.some((p) => p.compile.wasm)) {
    compiler.push(time("As WebAssembly, s", (p) => ({ ours: p.compile.wasm, peer: p.compile.peer })));
  }
  const sizes = [amount("Bytes", (p) => p.size, "bytes"), amount("gzip", (p) => p.size, "gzip")];
  const runs = Object.keys(engines).map((engine) => time(`Run on ${engine}, s`, (p) => p.run[engine]));
  runs.splice(1, 0, amount("Peak, MB", (p) => p.run[Object.keys(engines)[0]], "megabytes"));
  const start = programs.some((p) => p.start) ? [time("Start, s", (p) => p.start)] : [];
  const tables = [[...(measures.includes("run") ? runs : []), ...start, ...sizes], ...(measures.includes("compile") ? [compiler] : [])];
  return tables.map((columns) => comparison(programs, columns));
}

/** Ratios between two of our own figures. */
function relations({ programs, engines }) {
  const named = (name) => programs.find((program) => program.name === name);
  const rows = [];
  for (const find of ["hashtbl_find", "map_find"]) {
    for (const engine of Object.keys(engines)) {
      const time = (name) => named(name)?.run[engine]?.ours.seconds;
      rows.push([`${find} over ${find}_opt, run time on ${engine}`, time(find) / time(`${find}_opt`)]);
    }
  }
  const [large, compiler] = [named("tenfold"), named("ocamlc")];
  rows.push(["tenfold over ocamlc, bytecode size", large?.bytecodeBytes / compiler?.bytecodeBytes]);
  for (const [side, level] of [["ours", "by default"], ["quick", "at -O1"]]) {
    const growth = (key) => large?.compile[side]?.[key] / compiler?.compile[side]?.[key];
    rows.push([`tenfold over ocamlc, compile time ${level}`, growth("seconds")], [`tenfold over ocamlc, memory ${level}`, growth("megabytes")]);
  }
  const known = rows.filter(([, ratio]) => Number.isFinite(ratio)).map(([what, ratio]) => [what, cost(ratio)]);
  return known.length ? ["## byte2js against itself", table(["Figure", "Ratio"], known)] : [];
}

function duneTable(projects) {
  const pair = (project) => project;
  const time = (title, key) => ({ title, pair, key, higherIsBetter: true });
  const measures = [time("First build, s", "first"), time("Rebuild, s", "rebuild"), { title: "Bytes", pair, key: "bytes" }];
  return ["## Development builds with dune", comparison(projects, measures)];
}

function playgroundTable(playground) {
  const pair = () => playground;
  const times = [["First answer, s", "first"], ["A phrase, ms", "phrase"]].map(([title, key]) => ({ title, pair, key, higherIsBetter: true }));
  const sizes = [["Bytes", "bytes"], ["gzip", "gzip"]].map(([title, key]) => ({ title, pair, key }));
  return ["## The playground in Chromium", comparison([{ name: "playground" }], [...times, ...sizes])];
}

function passTable(programs) {
  const passes = [...new Set(programs.flatMap(({ variants }) => Object.keys(variants)))].filter((name) => name !== "default");
  const groups = [...new Set(programs.map(({ section }) => section))];
  const change = ({ variants }, pass, key) => variants[pass]?.[key] / variants.default[key];
  const rows = passes.map((pass) => {
    const means = groups.flatMap((group) => {
      const members = programs.filter(({ section }) => section === group);
      return ["ratio", "gzip"].map((key) => increase(geometricMean(members.map((program) => change(program, pass, key)))));
    });
    const worst = programs.reduce((a, b) => (change(b, pass, "ratio") > change(a, pass, "ratio") ? b : a));
    const slowdown = change(worst, pass, "ratio");
    return [pass, ...means, slowdown > 1 ? `${worst.name} ${increase(slowdown)}` : "-"];
  });
  const header = ["Pass switched off", ...groups.flatMap((group) => [`${group}: run time`, `${group}: gzip`]), "Most slowed"];
  return ["## Each pass switched off, beside the default", table(header, rows)];
}

/** What went wrong on our side, one line each. */
export function failures({ programs, withoutPasses, dune, playground }) {
  const outcomes = [
    ...programs.map(({ name, compile }) => [`compiling ${name}`, compile.ours]),
    ...programs.map(({ name, compile }) => [`compiling ${name} as WebAssembly`, compile.wasm]),
    ...programs.flatMap(({ name, run }) => Object.entries(run).map(([engine, { ours }]) => [`${name} on ${engine}`, ours])),
    ...withoutPasses.flatMap(({ name, variants }) => Object.entries(variants).map(([pass, result]) => [`${name} (${pass})`, result])),
    ...programs.map(({ name, compile }) => [`compiling ${name} at -O1`, compile.quick]),
    ...programs.map(({ name, start }) => [`starting ${name}`, start?.ours]),
    ...(dune ?? []).map(({ name, ours }) => [`the dune build of ${name}`, ours]),
    ["the playground", playground?.ours],
  ];
  return outcomes.filter(([, result]) => result?.failure).map(([what, { failure }]) => `${what}: ${failure}`);
}

export function markdown(results) {
  const { machine, peer, ocaml, engines, runs, clock, programs, withoutPasses, dune, playground } = results;
  const method = withoutPasses.length > 0 ? `Mean of ${runs} by processor time, side by side` : `Best of ${runs} by ${clock} time`;
  const parts = [
    `${method}, on ${machine}. The peer is js_of_ocaml ${peer}, on the same OCaml ${ocaml} bytecode. ` +
      `Engines: ${Object.entries(engines).map(([name, version]) => `${name} (${version})`).join(", ")}.`,
  ];
  for (const [section, title] of Object.entries(sections)) {
    const members = programs.filter((program) => program.section === section);
    if (members.length) parts.push(`## ${title}`, ...sectionTables(members, results));
  }
  parts.push(...relations(results), ...(dune ? duneTable(dune) : []), ...(withoutPasses.length ? passTable(withoutPasses) : []));
  if (playground) parts.push(...playgroundTable(playground));
  const failed = failures(results);
  if (failed.length) parts.push("## Failures", failed.map((line) => `- ${line}`).join("\n"));
  return `${parts.join("\n\n")}\n`;
}
