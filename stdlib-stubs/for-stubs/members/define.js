// Adding js_of_ocaml's fields and methods to the runtime's classes.
//
// The linker keeps the export `Class$name` of this folder when that class is linked and a stub names that property.

/**
 * @template T
 * @param {new (...args: any[]) => T} type
 * @param {string} key
 * @param {(self: T) => any} read
 * @param {(self: T, value: any) => unknown} write
 */
export function defineField(type, key, read, write) {
  return Object.defineProperty(type.prototype, key, {
    configurable: true,
    get() {
      return read(this);
    },
    set(value) {
      write(this, value);
    },
  });
}

/**
 * @template T
 * @param {new (...args: any[]) => T} type
 * @param {string} key
 * @param {(self: T, a: any, b: any) => any} call
 */
export function defineMethod(type, key, call) {
  /** @type {(this: T, a: any, b: any) => any} */
  const value = function (a, b) {
    return call(this, a, b);
  };
  return Object.defineProperty(type.prototype, key, { configurable: true, writable: true, value });
}

/**
 * A constructor with other parameters, which `instanceof` takes for the class itself.
 * @param {Function} type
 * @param {(a: any, b: any, c: any) => any} make
 */
export function constructorFor(type, make) {
  /** @type {(a: any, b: any, c: any) => any} */
  const Constructor = function (a, b, c) {
    return make(a, b, c);
  };
  Constructor.prototype = type.prototype;
  return Constructor;
}
