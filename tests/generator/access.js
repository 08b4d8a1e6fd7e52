// Expressions that take a value apart: calls, reads, writes, and digests of what it holds.
import { expression } from "./expression.js";
import { constructed, plainValue } from "./literals.js";
import { code, separated } from "./node.js";
import { basic } from "./types.js";

/** An index that is usually in range. */
export function index(scope) {
  const { random } = scope;
  if (random.chance(0.4)) return String(random.between(0, 2));
  const value = expression(scope.operand, basic.int);
  return random.pickByWeight([[12, code`(${value} land 1)`], [6, code`(${value} land 3)`], [1, code`(${value} mod 3)`], [1, value]], ([weight]) => weight)[1];
}

/** `value` must be an atom, or an application that more arguments may follow. */
function takePart(scope, value, type, position) {
  const name = scope.program.fresh(type.kind === "module" ? "M" : "t");
  const label = type.labels?.[position];
  const otherwise = () => plainValue(type.parts[0]);
  switch (type.kind) {
    case "arrow": {
      const argument = expression(scope.operand, type.parts[0]);
      // OCaml merges nested applications, so only a binding makes one partial.
      const partial = type.parts[1].kind === "arrow" && scope.random.chance(0.15);
      return partial ? code`(let ${name} = ${value} ${argument} in ${name})` : code`${value} ${argument}`;
    }
    case "tuple": return code`(let (${type.parts.map((_, i) => (i === position ? name : "_")).join(", ")}) = ${value} in ${name})`;
    case "record": return code`(${value}).${label}`;
    case "object": return code`(${value})#${label}`;
    case "module": return code`(let module ${name} = (val (${value}) : ${type.signature}) in ${name}.${label})`;
    case "ref": return code`(!(${value}))`;
    case "array": return code`(${value}).(${index(scope)})`;
    case "lazy_t": return code`Lazy.force (${value})`;
    case "option": return code`(match ${value} with Some ${name} -> ${name} | None -> ${otherwise()})`;
    default: return code`(match ${value} with ${name} :: _ -> ${name} | [] -> ${otherwise()})`;
  }
}

const positionsIn = ({ kind, parts }) => (kind === "arrow" ? [1] : kind === "variant" ? [] : parts.map((_, position) => position));

/** Every way from a value of this type to a part or result that is `wanted`, as lists of positions. */
export function pathsTo(type, wanted) {
  const deeper = positionsIn(type).flatMap((position) => pathsTo(type.parts[position], wanted).map((path) => [position, ...path]));
  return wanted(type) ? [[], ...deeper] : deeper;
}

/** `[expression, its type]` for the end of a path. */
export function follow(scope, value, type, path) {
  for (const position of path) [value, type] = [takePart(scope, value, type, position), type.parts[position]];
  return [typeof value === "string" && /^\w+$/.test(value) ? value : code`(${value})`, type];
}

/** A part of some variable that is `wanted`, as `follow` gives it, or undefined if there is none. */
export function reach(scope, wanted) {
  const candidates = scope.usableVariables().map((variable) => [variable, pathsTo(variable.type, wanted)])
    // Arguments are expressions too, so calls must stop somewhere.
    .map(([variable, paths]) => [variable, scope.depth < -1 ? paths.filter((path) => path.length === 0) : paths])
    .filter(([, paths]) => paths.length > 0);
  if (candidates.length === 0) return undefined;
  const [variable, paths] = scope.random.pickRecent(candidates);
  return follow(scope, scope.use(variable), variable.type, scope.random.pick(paths));
}

/** A write to something mutable that a variable leads to, or undefined if there is none. */
export function assignment(scope) {
  const found = reach(scope, ({ kind, mutable }) => ["ref", "array", "bytes"].includes(kind) || mutable?.includes(true));
  if (!found) return undefined;
  const [target, type] = found;
  const value = (of) => expression(scope.operand, of);
  if (type.kind === "ref") return code`(${target} := ${value(type.parts[0])})`;
  if (type.kind === "array") return code`(${target}.(${index(scope)}) <- ${value(type.parts[0])})`;
  if (type.kind === "bytes") return code`(Bytes.set ${target} ${index(scope)} ${value(basic.char)})`;
  const position = scope.random.pick(positionsIn(type).filter((at) => type.mutable[at]));
  return code`(${target}.${type.labels[position]} <- ${value(type.parts[position])})`;
}

/** An int that depends on the value. Some parts are left out, to give the optimiser dead fields. */
export function digest(scope, value, type) {
  const { random, program } = scope;
  const { kind, parts } = type;
  const name = program.fresh("d");
  const mixed = (digests) => (digests.length ? digests.reduce((sum, next) => code`(mix ${sum} ${next})`) : "0");
  const ofPart = (whole, position) => digest(scope, takePart(scope, whole, type, position), parts[position]);
  if (kind === "int") return code`(${value})`;
  if (kind in basic) return code`(of_${kind} (${value}))`;
  if (kind === "option") return code`(match ${value} with Some ${name} -> ${digest(scope, name, parts[0])} | None -> 77)`;
  if (kind === "list" || (kind === "array" && random.chance(0.7))) {
    const element = digest(scope.repeated(3), name, parts[0]);
    return code`(${kind === "list" ? "List" : "Array"}.fold_left (fun sum ${name} -> mix sum ${element}) 1 (${value}))`;
  }
  if (kind === "variant") {
    const cases = type.constructors.map((choice, number) => {
      const names = choice.fields.map(() => program.fresh("d"));
      return code`${constructed(choice, names)} -> ${mixed([number, ...choice.fields.map((field, i) => digest(scope, names[i], field))])}`;
    });
    return code`(match ${value} with ${separated(cases, " | ")})`;
  }
  const kept = positionsIn(type).filter(() => random.chance(0.7));
  if (kept.length < 2) return ofPart(value, kept[0] ?? random.pick(positionsIn(type)));
  return code`(let ${name} = ${value} in ${mixed(kept.map((position) => ofPart(name, position)))})`;
}
