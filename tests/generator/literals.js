// Constants, with the edges of each type well represented.

const edges = {
  int: ["(-1)", "255", "256", "(-128)", "65535", "65536", "46341", "1073741823", "1073741824", "(-1073741824)",
    "2147483647", "2147483646", "(-2147483647)", "(-2147483648)", "123456789", "(-987654321)", "31", "32"],
  float: ["0.", "(-0.)", "1.", "(-1.)", "0.5", "2.5", "0.1", "(-3.75)", "3.", "1e9", "4294967296.", "1e100", "1e-310", "nan", "infinity"],
  string: ['""', '"a"', '"ab"', '"abcd"', '"hello"', '"12"', '"-7"', '"1.5"', '"a,b,c"', '"\\000\\255\\128z"', '"q\\"\\\\\\n"', '"</script>"', '"length"'],
  char: ["'a'", "'b'", "'z'", "'0'", "','", "'\\000'", "'\\255'", "'\\n'"],
  int32: ["0l", "1l", "(-1l)", "7l", "65537l", "0x7FFFFFFFl", "0x80000000l", "0xDEADBEEFl"],
  int64: ["0L", "1L", "(-1L)", "10L", "0x7FFFFFFFL", "0x80000000L", "0xFFFFFFFFL", "0x100000000L", "(-0x100000000L)",
    "0x20000000000001L", "0x7FFFFFFFFFFFFFFFL", "0x8000000000000000L", "0x9E3779B97F4A7C15L"],
  bool: ["true", "false"],
  unit: ["()"],
};

export const hasLiterals = (type) => type.kind in edges;

export function literal(random, { kind }) {
  return kind === "int" && random.chance(0.8) ? String(random.between(0, 9)) : random.pick(edges[kind]);
}

/** The plainest value of a type, to stand in for an expression. */
export function plainValue(type) {
  const { kind, parts, labels } = type;
  const members = (show) => labels.map((label, index) => show(label, plainValue(parts[index]))).join(" ");
  const plain = {
    int: () => "1",
    bytes: () => "(Bytes.make 4 'a')",
    exn: () => "Exit",
    js: () => "root",
    list: () => "[]",
    option: () => "None",
    array: () => "[||]",
    ref: () => `(ref ${plainValue(parts[0])})`,
    lazy_t: () => `(lazy ${plainValue(parts[0])})`,
    arrow: () => `(fun _ -> ${plainValue(parts[1])})`,
    tuple: () => `(${parts.map(plainValue).join(", ")})`,
    record: () => `{ ${members((label, value) => `${label} = ${value};`)} }`,
    object: () => `(object ${members((label, value) => `method ${label} = ${value}`)} end)`,
    module: () => `(module struct ${members((label, value) => `let ${label} = ${value}`)} end : ${type.signature})`,
    variant: () => `(${constructed(type.constructors[0], type.constructors[0].fields.map(plainValue)).join("")})`,
  };
  return plain[kind]?.() ?? edges[kind][0];
}

/** The pieces of a constructor applied to expressions or patterns. */
export function constructed({ name }, fields) {
  return fields.length ? [name, " (", ...fields.flatMap((field, index) => (index ? [", ", field] : [field])), ")"] : [name];
}
