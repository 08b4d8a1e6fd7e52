// What only the linker knows. It replaces every declaration here, so these values are seen only
// when the runtime's modules are loaded on their own.

/**
 * The release that wrote the bytecode, as 100 * major + minor.
 * @type {number}
 */
export const OCAML_VERSION = 503;

/** @type {"isomorphic" | "browser" | "nodejs"} */
export const TARGET_ENV = "isomorphic";

/**
 * The files given with `--file`: a path and its contents, both as byte strings.
 * @type {[string, string][]}
 */
export const EMBEDDED_FILES = [];

/**
 * When other scripts may give the program files.
 * @type {"always" | "with files" | "never"}
 */
export const EXTERNAL_FILES = "with files";

/**
 * Whether handlers get what JavaScript throws as it is, under `--disable excwrap`.
 * @type {boolean}
 */
export const RAW_EXCEPTIONS = false;

/**
 * The variables given with `--setenv`: a name and its value, both as byte strings.
 * @type {[string, string][]}
 */
export const EMBEDDED_ENV = [];

/**
 * The program's js_of_ocaml library, as 100 * major + minor, or 0 if it uses none.
 * @type {number}
 */
export const JSOO_LIBRARY_VERSION = 0;

/**
 * Whether the program has the js_of_ocaml library or stubs, through which other JavaScript can call it and throw at it.
 * @type {boolean}
 */
export const MEETS_JAVASCRIPT = true;

/**
 * Whether the program was built to record backtraces.
 * @type {boolean}
 */
export const STARTS_RECORDING = false;

/** @type {boolean} */
export const IS_ES_MODULE = false;

/**
 * Whether the host was surely started to run this program, rather than having loaded it as a library.
 * @type {boolean}
 */
export const isMainScript = true;

/**
 * Loads one of Node's built-in modules. Outside Node it gives `undefined`.
 * @param {string} name
 * @returns {any}
 */
export function nodeRequire(name) {
  return /** @type {any} */ (globalThis).process?.getBuiltinModule?.(name);
}

/**
 * Gives a declaration if something else links it, and `undefined` otherwise. The argument must be
 * a plain name. Code that runs only when the result is defined is linked only then.
 * @template T
 * @param {T} declaration
 * @returns {T | undefined}
 */
export function ifLinked(declaration) {
  return declaration;
}
