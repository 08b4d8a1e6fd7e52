// Patterns and the cases of a match.
import { expression } from "./expression.js";
import { constructed, hasLiterals, literal } from "./literals.js";
import { code, removable } from "./node.js";
import { basic } from "./types.js";

function constantPattern(random, type) {
  if (type.kind === "char" && random.chance(0.4)) return random.pick(["'a' .. 'm'", "'0' .. '9'", "'\\128' .. '\\255'"]);
  const constants = random.several(1, 3, () => literal(random, type)).filter((text) => !/^(nan|infinity)$/.test(text));
  return constants.length ? `(${constants.join(" | ")})` : "_";
}

/** A pattern as text. The variables that it binds are added to `bound`. */
function pattern(scope, type, bound, depth) {
  const { random, program } = scope;
  const variable = (of) => {
    bound.push({ text: program.fresh("p"), type: of, cost: 10 });
    return bound.at(-1).text;
  };
  if (depth === 0 || (depth < 2 && random.chance(0.55))) return random.chance(0.8) ? variable(type) : "_";
  const inner = (part) => pattern(scope, part, bound, depth - 1);
  const constructor = (choice) => `(${constructed(choice, choice.fields.map(inner)).join("")})`;
  const [first] = type.parts;
  // Mutable parts are only bound, never tested: OCaml's matching is unsound if a guard changes them.
  const shapes = {
    tuple: () => `(${type.parts.map(inner).join(", ")})`,
    option: () => (random.chance(0.3) ? "None" : `(Some ${inner(first)})`),
    list: () => random.pick([() => "[]", () => `[ ${inner(first)} ]`, () => `(${inner(first)} :: ${inner(type)})`])(),
    array: () => `[| ${random.several(0, 4, () => variable(first)).join("; ")} |]`,
    ref: () => `{ contents = ${variable(first)} }`,
    lazy_t: () => `(lazy ${inner(first)})`,
    record: () => `{ ${type.labels.map((label, i) => `${label} = ${(type.mutable[i] ? variable : inner)(type.parts[i])}`).join("; ")} }`,
    variant: () => constructor(random.pick(type.constructors)),
    exn: () => constructor(random.pickRecent(program.exceptions)),
  };
  const text = shapes[type.kind]?.() ?? (hasLiterals(type) ? constantPattern(random, type) : variable(type));
  return random.chance(0.1) ? `(${text} as ${variable(type)})` : text;
}

/** `| pattern -> result` several times. A `total` match nearly always ends with a case for the rest. */
export function cases(scope, matched, result, { total, prefix = "" }) {
  const { random } = scope;
  const oneCase = (depth) => {
    const bound = [];
    const text = pattern(scope, matched, bound, depth);
    const inside = scope.binding(bound);
    const guard = depth > 0 && random.chance(0.15) ? removable(code` when ${expression(inside.operand, basic.bool)}`) : "";
    return code` | ${prefix}${text}${guard} -> ${expression(inside, result)}`;
  };
  const isSwitch = ["variant", "int", "char"].includes(matched.kind);
  const all = random.several(1, isSwitch ? 4 : 2, () => oneCase(2));
  if (random.chance(total ? 0.97 : 0.5)) all.push(oneCase(0));
  return code`${all.slice(0, -1).map(removable)}${all.at(-1)}`;
}
