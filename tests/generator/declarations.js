// The types and exceptions that a program declares for itself.
import { ANY, basic, curried, DATA, KEY, makeType, randomType } from "./types.js";

function record(program) {
  const { random } = program;
  const allFloats = program.features.has("floats") && random.chance(0.2);
  const mutable = random.several(2, 4, () => random.chance(0.45));
  const parts = mutable.map((changes) => (allFloats ? basic.float : randomType(program, changes ? DATA : ANY, 1)));
  const labels = parts.map(() => program.fresh("field"));
  const type = makeType("record", program.fresh("record"), parts, mutable.includes(true) ? DATA : KEY, { labels, mutable });
  const fields = labels.map((label, i) => `${mutable[i] ? "mutable " : ""}${label} : ${parts[i].text}`);
  return [type, `type ${type.text} = { ${fields.join("; ")} }`];
}

const declared = ({ name, fields }) => (fields.length ? `${name} of ${fields.map((field) => field.text).join(" * ")}` : name);

function variant(program) {
  const { random } = program;
  const polymorphic = random.chance(0.25);
  const constructors = random.several(2, 5, () => ({
    name: program.fresh(polymorphic ? "`Tag" : "Case"),
    fields: random.chance(0.4) ? [] : random.several(1, 2, () => randomType(program, random.chance(0.8) ? DATA : ANY, random.between(0, 1))),
  }));
  const type = makeType("variant", program.fresh("variant"), constructors.flatMap(({ fields }) => fields), KEY, { constructors });
  const body = constructors.map(declared).join(" | ");
  return [type, `type ${type.text} = ${polymorphic ? `[ ${body} ]` : body}`];
}

function members(program, prefix) {
  const part = () => randomType(program, ANY, 0);
  const parts = program.random.several(1, 3, () => curried(program.random.several(0, 2, part), part()));
  return [parts, parts.map(() => program.fresh(prefix))];
}

function object(program) {
  const [parts, labels] = members(program, "ask");
  const type = makeType("object", program.fresh("object"), parts, ANY, { labels });
  return [type, `type ${type.text} = < ${labels.map((label, i) => `${label} : ${parts[i].text}`).join("; ")} >`];
}

function packedModule(program) {
  const [parts, labels] = members(program, "member");
  const signature = program.fresh("SIG");
  const type = makeType("module", `(module ${signature})`, parts, ANY, { labels, signature });
  return [type, `module type ${signature} = sig ${labels.map((label, i) => `val ${label} : ${parts[i].text}`).join(" ")} end`];
}

const standardExceptions = [
  ...["Division_by_zero", "Exit", "Not_found"].map((name) => ({ name, fields: [] })),
  ...["Failure", "Invalid_argument"].map((name) => ({ name, fields: [basic.string] })),
];

/** Fills in `program.namedTypes` and `program.exceptions`, and gives their declarations. */
export function declare(program) {
  const { random, features } = program;
  const optional = { floats: ["float"], strings: ["string", "char", "bytes"], boxed: ["int32", "int64", "int64"], interop: ["js", "js", "js", "js"] };
  const names = ["int", "bool", "unit", ...Object.entries(optional).flatMap(([feature, types]) => (features.has(feature) ? types : []))];
  program.namedTypes = names.map((name) => basic[name]);
  const kinds = [record, variant, ...(features.has("objects") ? [object] : []), ...(features.has("modules") ? [packedModule] : [])];
  const types = random.several(0, 3, () => {
    const [type, text] = random.pick(kinds)(program);
    program.namedTypes.push(type, type);
    return text;
  });
  const own = random.several(0, 2, () => ({ name: program.fresh("Error"), fields: random.several(0, 2, () => randomType(program, DATA, 0)) }));
  program.exceptions = [...standardExceptions, ...own];
  return [...types, ...own.map((exception) => `exception ${declared(exception)}`)];
}
