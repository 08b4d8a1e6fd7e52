// Every way to combine a loop, a value that closures capture in it, a use after it, a handler and a
// place. Random choice seldom lines all five up.
import { code, removable } from "./node.js";

/** `make` computes the value in round `i`, from the last round's `old`. `read` gives an int of it. */
const values = {
  index: { type: "int", first: "0", make: "i", read: (x) => x },
  computed: { type: "int", first: "0", make: "i * i", read: (x) => x },
  element: { type: "string", first: '""', make: "names.(i)", read: (x) => `of_string ${x}` },
  carried: { type: "int", first: "1", make: "old + i + 1", read: (x) => x, captured: "old" },
  pair: { type: "(int * int)", first: "(0, 0)", make: "(i, i + 5)", read: (x) => `(fst ${x} * snd ${x})` },
  ref: { type: "int ref", first: "(ref 0)", make: "ref (i * 10)", read: (x) => `(incr ${x}; !${x})` },
  closure: { type: "(unit -> int)", first: "(fun () -> 0)", make: "(fun () -> i + 3)", read: (x) => `${x} ()` },
};

/**
 * What follows the loop, which leaves `saved`, `last`, `derived` and `count`. `argument` is what the
 * closures get, `given` its type, and `seen` what they take from it.
 */
const uses = {
  nothing: () => ({}),
  value: ({ read }) => ({ after: `show (${read("last")})` }),
  derived: () => ({ after: "show derived", derives: true }),
  closure: ({ read }) => ({ after: `show (opaque (fun () -> ${read("last")} + count) ())` }),
  "record of the count": () => ({ argument: '{ total = count; item = "kg" }', given: "string totals", seen: "t.total" }),
  "record of the value": ({ type, read }) => ({ argument: "{ total = 1; item = last }", given: `${type} totals`, seen: `(let y = t.item in ${read("y")})` }),
};

/** `within` wraps the making of a closure, `around` the whole, and `stop` leaves the loop early. */
const handlers = {
  none: {},
  around: { around: (text) => `try ${text} with Not_found -> show 0` },
  within: { within: (closure) => `(try check i; ${closure} with Exit -> note i; ${closure})` },
  "left by raise": { stop: (exception) => `if i = 2 then raise ${exception}` },
  "left by a callee's raise": { stop: (exception) => `opaque (fun e -> if i = 2 then raise e) ${exception}` },
};

/** The state is in refs. `loop` repeats a body with `i` from 0 to `n`. */
const imperative = (loop) => ({ first, round, stop, after }) => {
  const body = `let old = !last in ${round} saved := f :: !saved; last := x; derived := next; incr count${stop ? `; ${stop("Exit")}` : ""}`;
  return `let saved = ref [] and last = ref ${first} and derived = ref 0 and count = ref 0 in
    ${stop ? `(try ${loop(body)} with Exit -> ())` : loop(body)};
    let saved = !saved and last = !last and derived = !derived and count = !count in ${after}`;
};

/** The state is in parameters. `define` gives the function `go`, which either finishes the program or returns the state. */
const recursive = (define) => ({ first, round, stop, after }) => {
  const state = "(saved, x, next, i + 1)";
  const leave = stop ? `${stop(`(Stop ${state})`)};` : "";
  const step = `${round} let saved = f :: saved in ${leave}`;
  const finish = (result) => `(let (saved, last, derived, count) = ${result} in ${after})`;
  const { functions, returnsState } = define({ step, state, finish });
  const call = `go [] ${first} 0 0`;
  const whole = returnsState ? finish(call) : call;
  return `let rec ${functions} in\n    ${stop ? `try ${whole} with Stop (saved, last, derived, count) -> ${after}` : whole}`;
};

const again = "saved x next (i + 1)";
const loops = {
  for: imperative((body) => `for i = 0 to n do ${body} done`),
  while: imperative((body) => `while !count <= n do let i = !count in ${body} done`),
  "test last": imperative((body) => `while (let i = !count in ${body}; i < n) do () done`),
  nested: imperative((body) => `for j = 0 to 1 do for k = 0 to n - 2 do let i = (2 * j) + k in ${body} done done`),
  iterator: imperative((body) => `(let repeat f = for i = 0 to n do f i done in repeat (fun i -> ${body}))`),
  "recursion that tests first": recursive(({ step, finish }) => ({
    functions: `go saved old derived i = if i > n then ${finish("(saved, old, derived, i)")} else (${step} go ${again})`,
  })),
  "recursion that tests last": recursive(({ step, state }) => ({
    functions: `go saved old _ i = ${step} if i >= n then ${state} else go ${again}`,
    returnsState: true,
  })),
  "mutual recursion": recursive(({ step, state, finish }) => ({
    functions: `go saved old _ i = ${step} if i >= n then ${finish(state)} else back ${again}
    and back saved old derived i = if i = 2 then note i; if i > 9 then back saved old derived 0 else go saved old derived i`,
  })),
  "recursion from a handler": recursive(({ step, state }) => ({
    functions: `go saved old _ i = ${step} match if i < n then raise Not_found with () -> ${state} | exception Not_found -> go ${again}`,
    returnsState: true,
  })),
};

const places = {
  initialiser: (text) => `let n = opaque 3\n  let () = ${text}`,
  "function called once": (text) => `let run n = ${text}\n  let () = run 3`,
  "function called twice": (text) => `let run n = ${text}\n  let () = opaque run 3; run 4`,
};

const dimensions = [loops, values, uses, handlers, places];
export const loopProgramCount = dimensions.reduce((product, choices) => product * Object.keys(choices).length, 1);

// A prime that does not divide the count, so that the seeds reach every program and any range of them is a fair share.
const STRIDE = 1013;

function choicesOf(seed) {
  let rest = (seed * STRIDE) % loopProgramCount;
  return dimensions.map((choices) => {
    const entries = Object.entries(choices);
    const chosen = entries[rest % entries.length];
    rest = Math.floor(rest / entries.length);
    return chosen;
  });
}

/** By feature, a way to suspend each round, so that the loop goes on in a new call of its function. */
const suspensions = {
  effects: { pause: "Effect.perform Tick; ", run: (text) => `answering (fun () -> ${text})` },
  deep: { pause: "note (let rec dive n = if n = 0 then 0 else 1 + dive (n - 1) in dive 1500); " },
};

export function loopProgram(seed, features) {
  const choices = choicesOf(seed);
  const [loop, value, use, handler, place] = choices.map(([, choice]) => choice);
  const { first, make, read, captured = "x" } = value;
  const { after = "()", argument = "()", given = "unit", seen, derives } = use(value);
  const { within = (text) => text, around = (text) => text, stop } = handler;
  const { pause = "", run = (text) => text } = features.map((name) => suspensions[name]).find(Boolean) ?? {};
  const closure = `(fun t -> ${seen ? `mix ${seen} ` : ""}(${read(captured)}))`;
  const [early, late] = [seed % 4 === 0 ? "" : pause, seed % 4 === 1 ? "" : pause];
  const round = `let x = ${make} in let next = ${derives ? `${read("x")} + 1` : "0"} in ${early}let f = ${within(closure)} in ${late}`;
  // Each program has its own `each`: one that all shared would hide from the analysis what the closures are given.
  const ending = `(${after}; let t = ${argument} in let rec each = function [] -> () | f :: rest -> show (f t); each rest in each saved)`;
  return removable(code`
(* ${choices.map(([name]) => name).join(", ")} *)
let () = start ${seed}
module P${seed} = struct
  type 'a totals = { total : int; item : 'a }
  let names = [| "a"; "b"; "c"; "d"; "e"; "f" |]
  let check i = if i = 1 then raise Exit
  exception Stop of (${given} -> int) list * ${value.type} * int * int
  ${place(run(around(loop({ first, round, stop, after: ending }))))}
end
`);
}
