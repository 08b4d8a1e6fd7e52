// Expressions that build a value of a type.
import { expression } from "./expression.js";
import { constructed, literal } from "./literals.js";
import { code, separated } from "./node.js";
import { basic } from "./types.js";

/** A function that takes some of its type's arguments at once, and may do work before taking the rest. */
function lambda(scope, type) {
  const { random, program } = scope;
  const bound = [];
  const parameter = (of) => {
    if (of.kind === "tuple" && random.chance(0.6)) return `(${of.parts.map(parameter).join(", ")})`;
    bound.push({ text: program.fresh("a"), type: of, cost: 10 });
    return bound.at(-1).text;
  };
  const parameters = [];
  let result = type;
  do {
    parameters.push(parameter(result.parts[0]));
    result = result.parts[1];
  } while (result.kind === "arrow" && random.chance(0.75));
  const inside = scope.with({ goals: [], depth: scope.depth - (random.chance(0.3) ? 1 : 0) }).binding(bound);
  const work = result.kind === "arrow" && scope.depth > 0 ? code`${expression(inside.operand, basic.unit)}; ` : "";
  return code`(fun ${parameters.join(" ")} -> ${work}${expression(inside, result)})`;
}

export function construct(scope, type) {
  const { random, program } = scope;
  const part = (of) => expression(scope.operand, of);
  const [first] = type.parts;
  const items = (low, high) => separated(random.several(low, scope.depth < 0 ? Math.max(low, 2) : high, () => part(first)), "; ");
  const members = (show) => type.labels.map((label, index) => show(label, part(type.parts[index])));
  const constructor = (choice) => code`(${constructed(choice, choice.fields.map(part))})`;
  const record = () => {
    const fields = members((label, value) => code`${label} = ${value}; `);
    return scope.depth > 0 && random.chance(0.3) ? code`{ (${part(type)}) with ${random.pick(fields)}}` : code`{ ${fields}}`;
  };
  const builders = {
    arrow: () => lambda(scope, type),
    tuple: () => code`(${separated(type.parts.map(part), ", ")})`,
    option: () => (random.chance(0.25) ? "None" : code`(Some ${part(first)})`),
    list: () => code`[${items(random.chance(0.1) ? 0 : 1, 4)}]`,
    array: () => (first.parts.length || random.chance(0.3) ? code`(Array.make ${random.between(3, 5)} ${part(first)})` : code`[|${items(4, 5)}|]`),
    ref: () => code`(ref ${part(first)})`,
    lazy_t: () => code`(lazy ${part(first)})`,
    bytes: () => code`(Bytes.of_string (${part(basic.string)} ^ "wxyz"))`,
    js: () => "root",
    record,
    variant: () => constructor(random.pick(type.constructors)),
    exn: () => constructor(random.pickRecent(program.exceptions)),
    object: () => code`(object ${members((label, value) => code`method ${label} = ${value} `)}end)`,
    module: () => code`(module struct ${members((label, value) => code`let ${label} = ${value} `)}end : ${type.signature})`,
  };
  if (type.kind in builders) return builders[type.kind]();
  const constant = literal(random, type);
  return type.kind !== "unit" && random.chance(program.opacity) ? `(opaque ${constant})` : constant;
}
