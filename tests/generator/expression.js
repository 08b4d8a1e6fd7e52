// Chooses how to write an expression of a given type, and fills in rules.
import { assignment, digest, follow, index, pathsTo, reach } from "./access.js";
import { construct } from "./construct.js";
import { plainValue } from "./literals.js";
import { code, expressionNode, render } from "./node.js";
import { cases } from "./patterns.js";
import { ANY, basic, randomType, substitute, unify, variableGrades } from "./types.js";

const sameAs = (type) => (other) => other.text === type.text;

/** Binds a rule's type variables, where it can, so that its holes fit variables in scope. */
function bindToScope(scope, rule, bindings) {
  const { random } = scope;
  for (const { type, form } of rule.holes) {
    if (!type || !random.chance(0.5)) continue;
    const wanted = form === "cases" ? type.parts[0] : type;
    const fits = scope.variables.map((variable) => variable.type.size <= 6 && unify(wanted, variable.type, bindings)).filter(Boolean);
    if (fits.length > 0) bindings = random.pickRecent(fits);
  }
  return bindings;
}

/** `guard` may wrap each expression and digest that fills a hole. */
function expand(scope, rule, type, guard = (node) => node) {
  const { program, random } = scope;
  const bindings = { ...bindToScope(scope, rule, unify(rule.type, type, {})) };
  const typeOf = (variable) => (bindings[variable] ??= randomType(program, variableGrades[variable], random.chance(0.3) ? 2 : 1));
  const names = {};
  const fill = (text) => text.replace(/\$(\w+)|'[a-ek]\b(?!')/g, (whole, name) => (name ? (names[name] ??= program.fresh(name)) : typeOf(whole).text));
  const stepsBefore = program.steps;

  const scopeOf = ({ tail, times, simple, variables }) => {
    const inside = (tail ? scope.branch : scope.operand).repeated(times);
    // What a rule binds may run any code that the rule has made so far.
    const cost = (program.steps - stepsBefore) / scope.repeats;
    const made = variables.map(({ mark, text, type: pattern }) => {
      const variable = { mark, text: fill(text), type: substitute(pattern, typeOf) };
      return mark === "?" ? { ...variable, usesLeft: 2, repeats: inside.repeats } : { ...variable, cost: variable.type.grade === ANY ? cost : 0 };
    });
    const goals = made.filter(({ mark }) => mark === "^");
    const changes = { ...(goals.length > 0 && { goals }), ...(simple && { depth: 0 }) };
    return inside.binding(made.filter(({ mark }) => mark !== "^")).with(changes);
  };

  const fillHole = (hole) => {
    if (hole.form === "choice") return fill(random.pick(hole.choices));
    if (hole.form === "index") return index(scope);
    const holeType = substitute(hole.type, typeOf);
    if (hole.form === "digest") return guard(digest(scope.operand, fill(hole.text), holeType), basic.int);
    const inside = scopeOf(hole);
    if (hole.form === "expression") return guard(expression(inside, holeType), holeType);
    if (hole.form === "cases") return cases(inside, ...holeType.parts, { total: true });
    return cases(inside, basic.exn, holeType, { total: false, prefix: hole.form === "handlers" ? "" : "exception " });
  };
  return code`(${rule.pieces.map((piece) => (typeof piece === "string" ? fill(piece) : fillHole(piece)))})`;
}

/** A rule, either one made for this kind of type or one that suits any. */
function byRule(scope, type, { specific }) {
  const fits = (rule) => scope.affords(rule.times) && (scope.goals.length === 0 || rule.hasTail) && unify(rule.type, type, {});
  const candidates = scope.program.rulesByKind.get(specific ? type.kind : "variable")?.filter(fits) ?? [];
  return candidates.length > 0 ? expand(scope, scope.random.pickByWeight(candidates, ({ weight }) => weight), type) : undefined;
}

function digestOfVariable(scope) {
  const variables = scope.usableVariables();
  if (variables.length === 0 || scope.depth < -1) return undefined;
  const variable = scope.random.pickRecent(variables);
  return digest(scope, scope.use(variable), variable.type);
}

function towardsGoal(scope, type) {
  const { random } = scope;
  if (scope.depth > 0 && random.chance(0.7)) return byRule(scope, type, { specific: false });
  if (scope.depth > 0 && random.chance(0.1)) return undefined;
  const goal = random.pick(scope.goals);
  const path = pathsTo(goal.type, sameAs(type)).find((steps) => steps.length > 0) ?? [];
  return follow(scope.with({ goals: [] }), scope.use(goal), goal.type, path)[0];
}

function choose(outer, type) {
  const { random } = outer;
  const towards = outer.goals.length > 0 && towardsGoal(outer, type);
  if (towards) return towards;
  const scope = outer.goals.length > 0 ? outer.with({ goals: [] }) : outer;
  const nests = scope.depth > 0;
  const ways = [
    [nests ? 18 * scope.depth ** 1.5 : 0, () => byRule(scope, type, { specific: false })],
    [nests ? (type.parts.length ? 20 : 60) : 0, () => byRule(scope, type, { specific: true })],
    [type.kind === "unit" ? 3 : 22, () => reach(scope, sameAs(type))?.[0]],
    [type.kind === "int" ? 8 : 0, () => digestOfVariable(scope)],
    [type.kind === "unit" && scope.depth > -3 ? 22 : 0, () => assignment(scope)],
    [type.kind === "unit" ? 15 : 0, () => code`(note ${digestOfVariable(scope) ?? random.between(1, 99)})`],
    [type.parts.length ? (nests ? 30 : 10) : type.kind === "unit" ? 1 : 6, () => construct(scope, type)],
  ];
  for (;;) {
    const made = random.pickByWeight(ways, ([weight]) => weight)[1]();
    if (made !== undefined) return made;
  }
}

/** An int that depends on one use of the rule. */
export function exercise(scope, rule) {
  const type = substitute(rule.type, (variable) => randomType(scope.program, variableGrades[variable], 1));
  return digest(scope.with({ depth: 0 }), expressionNode(expand(scope, rule, type), type, scope), type);
}

/** One use of a rule that raises nothing itself, with a handler in each hole so that the whole needs none. */
export function withoutRaising(scope, rule, type) {
  const guard = (node, of) => (/^[\w.]+$/.test(render(node)) ? node : code`(try ${node} with _ -> ${plainValue(of)})`);
  return expand(scope, rule, type, guard);
}

/** An expression of that type, in parentheses unless it is an atom. */
export function expression(scope, type) {
  const { program } = scope;
  const excess = ++program.size - program.sizeLimit;
  program.steps += scope.repeats;
  // Past the size limit, first rules stop, and then calls.
  const depth = excess < 0 ? scope.depth : Math.min(scope.depth, excess < 15 ? 0 : -2);
  return expressionNode(choose(depth === scope.depth ? scope : scope.with({ depth }), type), type, scope);
}
