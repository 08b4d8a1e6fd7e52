// Long cycles of tail calls inside deep recursion. Tail calls must leave the stack to the recursion.
import { code, removable } from "./node.js";
import { Random } from "./random.js";

// Node's stack holds some 10,000 small frames. A level takes up to six of a large known cycle, and up to ten through closures.
const DEEPEST = { known: 1200, throughClosures: 600 };

/** Ways to call the function `name`, which is number `index` of the cycle, in tail position. */
const knownCall = (name, _index, depth, rest) => `${name} ${depth} ${rest}`;
const closureCalls = [
  (_name, index, depth, rest) => `table.(${index}) ${depth} ${rest}`,
  (name, _index, depth, rest) => `opaque ${name} ${depth} ${rest}`,
  (name, _index, depth, rest) => `apply ${name} ${depth} ${rest}`,
  (name, _index, depth, rest) => `(let part = opaque (${name} ${depth}) in part ${rest})`,
];

export function cycleProgram(seed) {
  const random = new Random(seed);
  const length = random.pickByWeight([[2, 2], [4, 12], [3, 50], [0.5, 200]], ([weight]) => weight)[1] + random.between(0, 30);
  const throughClosures = random.pick([0, 0, 0.1, 0.5, 1]);
  const branching = random.pick([0, 0.2, 1]);
  const takesExtra = random.several(length, length, () => random.chance(0.15));

  /** `depth` counts the levels of recursion left, and `steps` the tail calls left at this level. */
  const call = (index, steps, sum, depth = "depth") => {
    const rest = `${steps} ${sum}`;
    if (takesExtra[index]) return `f${index} ${depth} ${rest} ${random.between(0, 9)}`;
    return (random.chance(throughClosures) ? random.pick(closureCalls) : knownCall)(`f${index}`, index, depth, rest);
  };
  const onwards = (index) => call(index, "(steps - 1)", random.pick(["sum", `(mix sum ${index})`, "(sum lxor steps)"]));
  const anyFunction = () => random.between(0, length - 1);

  const stepsAtEachLevel = random.pick([1, 7, 49, 51, 130, length + 1]);
  const deeper = () => call(anyFunction(), stepsAtEachLevel, "sum", "(depth - 1)");
  const descend = random.pick([
    () => `mix (${deeper()}) depth`,
    () => `(try mix (${deeper()}) 1 with Exit when depth land 255 = 0 -> depth)`,
    () => `(let below = ${deeper()} in note below; mix below sum)`,
  ]);
  const bottom = random.pick(["sum", "sum", "(note sum; raise Exit)"]);
  const turn = () => `if depth = 0 then ${bottom} else ${descend()}`;
  const turnsInPlace = random.chance(0.3);

  const functions = takesExtra.map((extra, index) => {
    const next = onwards((index + 1) % length);
    const body = random.chance(branching) ? `if sum land 3 = 0 then ${onwards(anyFunction())} else ${next}` : next;
    const effect = extra ? "note extra; " : random.chance(0.2) ? `note ${index}; ` : "";
    return `f${index} depth steps sum${extra ? " extra" : ""} = ${effect}if steps = 0 then (${turnsInPlace ? turn() : "turn depth sum"}) else ${body}`;
  });
  const entries = takesExtra.flatMap((extra, index) => (extra || throughClosures === 0 ? [] : [`table.(${index}) <- f${index}; `]));
  const deepest = throughClosures ? DEEPEST.throughClosures : DEEPEST.known;
  const observe = (depth, steps) => removable(code`  let () = observe (fun () -> ${call(anyFunction(), steps, 1, depth)})\n`);
  return removable(code`
let () = start ${seed}
module P${seed} = struct
  let table : (int -> int -> int -> int) array = Array.make ${length} (fun _ _ _ -> 0)
  let apply f depth steps sum = f depth steps sum
  let rec turn depth sum = ${turn()}
  and ${functions.join("\n  and ")}
  let () = ${entries}()
${observe(random.between(deepest / 4, deepest), 1)}${observe(random.between(0, 3), random.between(20_000, 40_000))}end
`);
}
