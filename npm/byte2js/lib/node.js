import { readFile } from "node:fs/promises";
import { createApi } from "./api.js";

export { CompileError } from "./api.js";

export const { compile, initialize } = createApi((file = new URL("../wasm/compiler_bg.wasm", import.meta.url)) =>
  readFile(file),
);
