// The JavaScript side of rules/interop.txt. This function's text is put into each program.

/**
 * `note` is OCaml's, and gives the trace so far, so one trace holds the effects of both languages in order.
 * `complain` reports what is wrong at any level.
 */
export function installRecorders(note, complain) {
  const ids = new WeakMap();
  const numbers = [1.5, -2.75, 2 ** 32 + 5, 2 ** 31, NaN, -0];
  // The runtime is free to read other properties, such as `apply` and `length`.
  const isRecorded = (key) => typeof key === "string" && /^(p|q|m|own|number|flag|two words|\d)$/.test(key);
  const isCallback = (value) => typeof value === "function" && !ids.has(value);
  const isAbsent = (receiver) => receiver == null || receiver === globalThis;

  const describe = (value) => {
    if (ids.has(value)) return `#${ids.get(value)}`;
    if (isCallback(value)) return "callback";
    return typeof value === "object" ? `{${Object.entries(value).map(([key, part]) => `${key}:${describe(part)}`)}}` : String(value);
  };

  const record = (...words) => {
    const event = words.join(" ");
    if (process.env.SHOW_EVENTS) console.error(event);
    return note([...event].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) & 0xffffff, 0));
  };

  const recorder = (id, owner, readAs) => {
    const proxy = new Proxy(function (_argument) {}, {
      get(target, key) {
        if (!isRecorded(key)) return target[key];
        const trace = record("get", id, key);
        return key === "number" ? numbers[trace % numbers.length] : key === "flag" ? trace % 2 === 0 : recorder(trace, proxy, key);
      },
      set: (target, key, value) => (isRecorded(key) ? record("set", id, key, describe(value)) >= 0 : Reflect.set(target, key, value)),
      deleteProperty: (_target, key) => record("delete", id, key) >= 0,
      construct: (_target, args) => recorder(record("new", id, args.map(describe))),
      apply(_target, receiver, args) {
        if (readAs === "own" && receiver !== owner) complain("a function lost its receiver");
        if (!isAbsent(receiver) && !ids.has(receiver)) complain(`a function got a ${typeof receiver} as its receiver`);
        // A property that reaches a call by a longer way may or may not keep its object.
        const isOptional = isAbsent(receiver) || (receiver === owner && readAs !== "m");
        const trace = record("call", id, isOptional ? "" : describe(receiver), args.map(describe));
        for (const callback of args.filter(isCallback)) record("result", describe(callback.call(proxy, recorder(trace))));
        return recorder(trace);
      },
    });
    ids.set(proxy, id);
    return proxy;
  };

  // Short names, which the compiler's own must not hide from a snippet.
  ["_", "$", "a", "b", "c", "e", "t"].forEach((name, index) => (globalThis[name] = recorder(index + 1)));
  return {
    root: recorder(0),
    idOf: (value) => ids.get(value),
    whole(number) {
      if (!Object.is(number, number | 0)) complain(`${number} was not truncated`);
      return number | 0;
    },
  };
}
