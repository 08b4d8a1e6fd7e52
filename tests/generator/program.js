// Whole programs, and the batches that they are compiled in. A seed decides everything.
import fs from "node:fs";
import { digest } from "./access.js";
import { construct } from "./construct.js";
import { declare } from "./declarations.js";
import { exercise, expression, withoutRaising } from "./expression.js";
import { plainValue } from "./literals.js";
import { code, removable } from "./node.js";
import { Random } from "./random.js";
import { installRecorders } from "./recorder.js";
import { features, rules } from "./rules.js";
import { Scope } from "./scope.js";
import { ANY, basic, compose, curried, DATA, randomType } from "./types.js";

const readPrelude = (name) => fs.readFileSync(new URL(name, import.meta.url), "utf8");
const preludes = {
  core: readPrelude("prelude.ml"),
  effects: readPrelude("prelude_effects.ml"),
  domains: readPrelude("prelude_domains.ml"),
  interop: readPrelude("prelude_interop.ml").replace("RECORDERS", () => String(installRecorders).replaceAll("\n\n", "\n")),
};

// Large batches are cheap. Small ones let whole-program analysis see further, since fewer callers
// share each function of the library.
const batchSizes = [1, 4, 15, 50, 80, 100];
const cycle = batchSizes.reduce((sum, size) => sum + size);

/** `{ first, last }`: the batch that holds a seed. Seeds start at 1. */
export function batchOf(seed) {
  let first = seed - ((seed - 1) % cycle);
  for (const size of batchSizes) {
    if (seed < first + size) return { first, last: first + size - 1 };
    first += size;
  }
}

/** What a batch may use. Leaving features out makes the rest denser, and changes what is linked. */
export function batchFeatures(seed, without) {
  const random = new Random(-batchOf(seed).first);
  const odds = { core: 1, bigarrays: 0.2, deep: 0.12, domains: 0.15, effects: 0.45, printf: 0.3, objects: 0.5, interop: 0 };
  return features.filter((name) => random.chance(odds[name] ?? 0.85) && !without.includes(name));
}

function newProgram(seed, allowed) {
  const random = new Random(seed);
  const chosen = new Set(allowed.filter((name) => name === "core" || name === "interop" || random.chance(0.6)));
  const favourite = chosen.has("interop") ? "interop" : random.pick([...chosen]);
  const rulesByKind = new Map();
  for (const rule of rules.filter(({ feature }) => chosen.has(feature))) {
    if (!rulesByKind.has(rule.type.kind)) rulesByKind.set(rule.type.kind, []);
    rulesByKind.get(rule.type.kind).push(rule.feature === favourite ? { ...rule, weight: rule.weight * 4 } : rule);
  }
  // The share of constants to hide from the optimiser, which could otherwise fold most of a program away.
  const opacity = random.pick([0, 0.1, 0.3, 0.7]);
  let names = 0;
  return { random, features: chosen, rulesByKind, opacity, size: 0, sizeLimit: 0, steps: 0, fresh: (prefix) => `${prefix}_${++names}` };
}

/** `[item, variable]`: a function, or a value with its type, since a module may not export one that is still unknown. */
function definition(scope) {
  const { program, random } = scope;
  const text = program.fresh("top");
  if (random.chance(0.6)) {
    const part = () => (random.chance(0.3) ? basic.int : randomType(program, ANY, 1));
    const type = curried(random.several(1, random.chance(0.05) ? 7 : 2, part), part());
    const [body, cost] = scope.metered(() => construct(scope, type));
    return [code`let ${text} = ${body}`, { text, type, cost }];
  }
  const type = random.chance(0.5) ? compose(random.pick(["ref", "ref", "array"]), [randomType(program, DATA, 1)]) : randomType(program);
  if (random.chance(0.6) && type.grade <= DATA) {
    return [code`let ${text} : ${type.text} = ${construct(scope.with({ depth: -2, variables: [] }), type)}`, { text, type }];
  }
  const [value, cost] = scope.metered(() => expression(scope.operand, type));
  return [code`let ${text} : ${type.text} = try ${value} with _ -> ${plainValue(type)}`, { text, type, cost: type.grade === ANY ? cost : 0 }];
}

/** `[item, variable]`: code that stands in the initialiser itself, in no function and under no handler. */
function bareDefinition(scope, rule) {
  const text = scope.program.fresh("top");
  const type = rule.type.kind === "variable" ? randomType(scope.program, DATA, 1) : rule.type;
  return [code`let ${text} : ${type.text} = ${withoutRaising(scope, rule, type)}`, { text, type }];
}

/** An item that prints an int, or the exception that came instead. */
function observation({ program, random }, value) {
  const answered = program.features.has("effects") && random.chance(0.85) ? code`answering (fun () -> ${value})` : value;
  const handled = program.features.has("domains") && random.chance(0.7) ? code`in_domain (fun () -> ${answered})` : answered;
  return random.chance(0.5) ? code`let () = observe (fun () -> ${handled})` : code`let () = try show (${handled}) with error -> raised error`;
}

export function generateProgram(seed, allowed) {
  const program = newProgram(seed, allowed);
  const { random } = program;
  const items = declare(program);
  let scope = new Scope({ program });
  const nextItem = (size = random.between(20, 50)) => {
    program.sizeLimit = program.size + size;
    return scope.with({ depth: random.between(3, 4) });
  };
  for (let left = random.between(2, 3); left > 0; left--) {
    const [item, variable] = definition(nextItem());
    items.push(item);
    scope = scope.binding([variable]);
    if (left === 1 || random.chance(0.3)) items.push(observation(scope, expression(nextItem(), basic.int)));
  }
  const usable = [...program.rulesByKind.values()].flat();
  const rulesOf = (...names) => usable.filter(({ feature }) => names.includes(feature));
  const [algebra, interop, bare] = [rulesOf("algebra"), rulesOf("interop"), rulesOf("captures", "globals", "twins")];
  if (bare.length > 0 && random.chance(0.7)) {
    const [item, variable] = bareDefinition(nextItem(12).with({ depth: 2 }), random.pick(bare));
    items.push(item);
    scope = scope.binding([variable]);
  }
  // Weights alone would leave the rarer rules to dead branches, so a few are run for certain.
  for (const choices of [usable, usable, algebra, algebra, interop, interop, interop].filter(({ length }) => length > 0)) {
    items.push(observation(scope, exercise(nextItem(8).with({ depth: choices === algebra ? 1 : 2 }), random.pick(choices))));
  }
  for (const { text, type } of scope.variables) {
    for (let uses = type.kind === "arrow" ? random.between(1, 2) : 1; uses > 0; uses--) {
      items.push(observation(scope, digest(nextItem(0).with({ depth: 0 }), text, type)));
    }
  }
  const body = code`struct\n${items.map((item) => removable(code`  ${item}\n`))}end`;
  // Top-level code runs once, which the optimiser may rely on; a function's does not.
  const placed = random.pick([
    code`let () = let run () = let module P = ${body} in () in run (); run ()`,
    code`let () = let module P = ${body} in ()`,
    code`module P${seed} = ${body}`,
  ]);
  return removable(code`\nlet () = start ${seed}\n${placed}\n`);
}

/** One source file holding the programs. Each prints a line that starts with its seed. */
export function sourceFile(programs, allowed) {
  const helpers = Object.entries(preludes).flatMap(([feature, text]) => (allowed.includes(feature) ? text.split(/(?<=\n\n)/) : []));
  return code`${helpers.map(removable)}${programs}\nlet () = print_newline ()\n`;
}
