/** One input. Its name is used only in messages and source maps. */
export interface File<Contents> {
  name: string;
  contents: Contents;
}

export type Bytes = Uint8Array | ArrayBuffer;

/** Most of these are the command's flags of the same name. */
export interface Options {
  /** JavaScript that provides externals. Later files override earlier ones. */
  stubs?: File<string | Bytes>[];
  /** Default: "script". */
  format?: "script" | "esm" | "cjs" | "iife";
  /** Default: "isomorphic". */
  targetEnv?: "isomorphic" | "browser" | "nodejs";
  /** Default: 2. */
  optLevel?: 0 | 1 | 2;
  pretty?: boolean;
  minify?: boolean;
  deepStack?: boolean;
  /** Give backtraces just as ocamlrun does, with no source map, at some cost in size and speed. */
  backtraces?: boolean;
  /** Link every module of a .cma file, needed or not. */
  linkAll?: boolean;
  wrapWithFun?: string;
  customHeader?: string;
  /** The program's in-memory files, by absolute path. */
  files?: Record<string, string | Bytes>;
  /** Environment variables to build in. */
  env?: Record<string, string>;
  /** Also give `declarations`. */
  dts?: boolean;
  /** Also give `sourceMap`, to which the code points by this URL. */
  sourceMapUrl?: string;
  /** Put a source map at the end of the code instead. */
  sourceMapInline?: boolean;
  /** The text of OCaml sources for the map, by the names that ocamlc was given. */
  sources?: Record<string, string>;
}

export interface Message {
  /** All of it, as the command prints it. */
  text: string;
  title: string;
  file?: string;
  /** Counted from 1, as `column` is. */
  line?: number;
  column?: number;
  hints: string[];
}

export interface Output {
  code: string;
  /** JSON. */
  sourceMap?: string;
  declarations?: string;
  warnings: Message[];
}

/** A fault in the inputs or the options. */
export class CompileError extends Error {
  private constructor();
  readonly details: Message;
}

/**
 * Compiles a bytecode executable, or else .cmo and .cma files in link order, the standard library
 * included. Rejects with a `CompileError`.
 */
export function compile(bytecode: Bytes | File<Bytes>[], options?: Options): Promise<Output>;

/**
 * Loads the compiler, by default from beside the package's own files. The first `compile` does so
 * too: call this to load it sooner, or from elsewhere.
 */
export function initialize(wasm?: string | URL | Bytes | WebAssembly.Module): Promise<void>;
