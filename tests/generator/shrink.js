// Cuts a failing batch down to a small program that fails in the same way.
import { scratchFolder } from "../support/index.js";
import { plainValue } from "./literals.js";
import { render } from "./node.js";
import { sourceFile } from "./program.js";
import { buildWithOracle, findFault, programsOf } from "./sweep.js";

const namesIn = (text) => text.match(/\b[A-Za-z]+_\d+\b/g) ?? [];
const namesInScope = ({ scope }) => new Set([...scope.variables, ...scope.goals].flatMap(({ text }) => namesIn(text)));

/** The nearest nodes below this one that can be cut or replaced. */
function children(node) {
  return node.parts.filter((part) => typeof part === "object").flatMap((part) => (part.removable || part.type ? [part] : children(part)));
}

const descendants = (node) => children(node).flatMap((child) => [child, ...descendants(child)]);

/** What an expression could be instead, smallest first: a constant, or an expression from inside it. */
function replacements(node) {
  const visible = namesInScope(node);
  const isMovable = (inner) => {
    const bound = namesInScope(inner);
    return namesIn(render(inner)).every((name) => visible.has(name) || !bound.has(name));
  };
  const inner = descendants(node).filter((other) => other.type?.text === node.type.text && render(other).length > 12 && isMovable(other));
  const largest = inner.sort((a, b) => render(b).length - render(a).length).slice(0, 3);
  return [plainValue(node.type), ...largest].filter((other) => render(other).length < render(node).length);
}

class Shrinker {
  constructor({ ocaml, binary, seconds }, { kind, flags, batch }) {
    Object.assign(this, { ocaml, binary, kind, flags, features: batch.features, deadline: Date.now() + seconds * 1000 });
  }

  async stillFails(root) {
    const folder = scratchFolder();
    if (await buildWithOracle(this.ocaml, render(root), folder, this.features)) return false;
    const fault = await findFault(folder, this.flags, { binary: this.binary, timeout: 20 });
    if (fault?.kind === this.kind) this.detail = fault.detail;
    return fault?.kind === this.kind;
  }

  /** Gives each node new parts, and keeps the change if the program still fails. */
  async attempt(root, nodes, parts) {
    if (Date.now() > this.deadline) return false;
    const before = nodes.map((node) => node.parts);
    for (const node of nodes) node.parts = parts;
    if (await this.stillFails(root)) return true;
    nodes.forEach((node, index) => (node.parts = before[index]));
    return false;
  }

  /** Removes what it can of `nodes`, in halves, and last first, since later code uses earlier code. */
  async remove(root, nodes) {
    if (nodes.length === 0 || (await this.attempt(root, nodes, [])) || nodes.length === 1) return;
    await this.remove(root, nodes.slice(nodes.length >> 1));
    await this.remove(root, nodes.slice(0, nodes.length >> 1));
  }

  async simplify(root, node) {
    await this.remove(root, children(node).filter((child) => child.removable && child.parts.length > 0));
    for (const child of children(node).reverse()) {
      for (const other of child.type ? replacements(child) : []) {
        if (await this.attempt(root, [child], [other])) break;
      }
      await this.simplify(root, child);
    }
  }
}

/** Drops the prelude's definitions that the rest does not mention, which needs no trial each. */
async function dropUnusedHelpers(shrinker, root, helpers) {
  const unused = [];
  let rest = render({ parts: root.parts.filter((part) => !helpers.includes(part)) });
  for (const helper of helpers.toReversed()) {
    const name = render(helper).match(/^(?:let|external) (\w+)/m)?.[1];
    if (name && !new RegExp(`\\b${name}\\b`).test(rest)) unused.push(helper);
    else rest += render(helper);
  }
  await shrinker.attempt(root, unused, []);
}

/** `{ source, detail }`: a small program with the fault, found within about `settings.seconds`. */
export async function shrink(fault, settings) {
  const { seeds, features } = fault.batch;
  const shrinker = new Shrinker(settings, fault);
  const programs = programsOf(fault.batch);
  const root = sourceFile(programs, features);
  const helpers = children(root).filter((child) => !programs.includes(child));

  // The fault may need other programs of the batch, which share the library with this one.
  const others = programs.filter((_, index) => seeds[index] !== fault.seeds[0]);
  await shrinker.remove(root, others);
  for (let size = Infinity; render(root).length < size; ) {
    size = render(root).length;
    for (const program of programs) await shrinker.simplify(root, program);
  }
  shrinker.deadline = Infinity;
  await dropUnusedHelpers(shrinker, root, helpers);
  return { source: render(root), detail: shrinker.detail ?? fault.detail };
}
