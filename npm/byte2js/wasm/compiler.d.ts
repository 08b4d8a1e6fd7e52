// The types of compiler.js, which scripts/build-wasm generates from npm/wasm.
import type { Message, Output } from "../index.js";

export interface Request {
  inputs: { name: string; contents: Uint8Array; stubs?: boolean; linkAll?: boolean }[];
  /** The fields of `Settings` in npm/wasm/src/request.rs, in camel case. */
  options?: object;
  files?: [path: string, contents: Uint8Array][];
}

export default function init(source: { module_or_path: WebAssembly.Module }): Promise<unknown>;
export function initSync(source: { module: BufferSource | WebAssembly.Module }): unknown;
export function compile(request: Request): Output | { error: Message };
export function command(words: string[], system: object): number;
/** Replaces the instance. */
export function __wbg_reset_state(): void;
