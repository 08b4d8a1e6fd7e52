import { createApi } from "./api.js";

export { CompileError } from "./api.js";

export const { compile, initialize } = createApi(async (url = new URL("../wasm/compiler_bg.wasm", import.meta.url)) => {
  const response = await fetch(url);
  if (!response.ok) {
    throw new Error(`cannot fetch ${url} (${response.status}): serve byte2js/byte2js.wasm, and give its URL to initialize()`);
  }
  return response.arrayBuffer();
});
