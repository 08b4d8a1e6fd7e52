// OCaml types. Two types are the same when their `text` is.
//
// A type has a `grade`, the worst of its parts':
//   KEY   immutable and free of floats, so fit to be hashed
//   DATA  free of code, so fit to be compared, and to be stored without tying a recursive knot
//   ANY   the rest
export const [KEY, DATA, ANY] = [0, 1, 2];

export function makeType(kind, text, parts = [], grade = KEY, details = {}) {
  const size = parts.reduce((sum, part) => sum + part.size, 1);
  return { kind, text, parts, size, grade: Math.max(grade, ...parts.map((part) => part.grade)), ...details };
}

const basicGrades = { int: KEY, bool: KEY, unit: KEY, char: KEY, string: KEY, int32: KEY, int64: KEY, float: DATA, bytes: DATA, exn: ANY, js: ANY };
export const basic = Object.fromEntries(Object.entries(basicGrades).map(([name, grade]) => [name, makeType(name, name, [], grade)]));
const containerGrades = { list: KEY, option: KEY, array: DATA, ref: DATA, lazy_t: ANY };

export function compose(kind, parts) {
  const texts = parts.map((part) => part.text);
  if (kind === "arrow") return makeType(kind, `(${texts.join(" -> ")})`, parts, ANY);
  if (kind === "tuple") return makeType(kind, `(${texts.join(" * ")})`, parts);
  return makeType(kind, `${texts[0]} ${kind}`, parts, containerGrades[kind]);
}

export const curried = (parameters, result) => parameters.reduceRight((rest, parameter) => compose("arrow", [parameter, rest]), result);

/** The worst grade that each type variable of the rules stands for. */
export const variableGrades = { "'a": ANY, "'b": ANY, "'c": ANY, "'d": DATA, "'e": DATA, "'k": KEY };

/** Reads a type of the rules, which may hold type variables. */
export function parseType(text) {
  const tokens = text.match(/'\w|\w+|->|\S/g);
  const accept = (token) => tokens[0] === token && tokens.shift();
  const atom = () => {
    const token = tokens.shift();
    let type = token === "(" ? arrow() : token in variableGrades ? makeType("variable", token) : basic[token];
    if (!type || (token === "(" && !accept(")"))) throw new Error(`cannot read the type "${text}"`);
    while (tokens[0] in containerGrades) type = compose(tokens.shift(), [type]);
    return type;
  };
  const arrow = () => {
    const parts = [atom()];
    while (accept("*")) parts.push(atom());
    const left = parts.length > 1 ? compose("tuple", parts) : parts[0];
    return accept("->") ? compose("arrow", [left, arrow()]) : left;
  };
  const type = arrow();
  if (tokens.length > 0) throw new Error(`cannot read the type "${text}"`);
  return type;
}

/** `bindings`, extended so that `pattern` stands for `type`, or undefined if it cannot. */
export function unify(pattern, type, bindings) {
  if (pattern.kind === "variable") {
    const bound = bindings[pattern.text];
    if (bound) return bound.text === type.text ? bindings : undefined;
    return type.grade <= variableGrades[pattern.text] ? { ...bindings, [pattern.text]: type } : undefined;
  }
  if (pattern.kind !== type.kind || pattern.parts.length !== type.parts.length) return undefined;
  return pattern.parts.reduce((sofar, part, index) => sofar && unify(part, type.parts[index], sofar), bindings);
}

export function substitute(pattern, typeOfVariable) {
  if (pattern.kind === "variable") return typeOfVariable(pattern.text);
  return pattern.parts.length ? compose(pattern.kind, pattern.parts.map((part) => substitute(part, typeOfVariable))) : pattern;
}

/** A type of at most that grade, made of the program's own basic and declared types. */
export function randomType(program, grade = ANY, depth = 2) {
  // Large types fill a program with constants, and leave no room for control flow.
  const limit = program.random.chance(0.85) ? 4 : 9;
  for (;;) {
    const type = anyType(program, grade, depth);
    if (type.size <= limit || (type.size <= 9 && program.namedTypes.includes(type))) return type;
  }
}

function anyType(program, grade, depth) {
  const { random } = program;
  const part = (worst = grade) => anyType(program, worst, depth - 1);
  if (depth === 0 || random.chance(0.5)) {
    return random.chance(0.45) ? basic.int : random.pick(program.namedTypes.filter((type) => type.grade <= grade));
  }
  const shapes = [
    [KEY, 4, () => compose("tuple", random.several(2, 3, () => part()))],
    [KEY, 2, () => compose("option", [part()])],
    [KEY, 2, () => compose("list", [part()])],
    [DATA, 3, () => compose("ref", [part(DATA)])],
    [DATA, 2, () => compose("array", [part(DATA)])],
    [ANY, 5, () => curried(random.several(1, 3, () => part()), part())],
    [ANY, program.features.has("lazy") ? 1 : 0, () => compose("lazy_t", [part()])],
  ];
  return random.pickByWeight(shapes.filter(([needs]) => needs <= grade), ([, weight]) => weight)[2]();
}
