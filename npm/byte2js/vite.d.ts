import type { Plugin } from "vite";

export interface PluginOptions {
  /** More flags and stub files for byte2js, such as `["--deep-stack"]`. Paths start from Vite's root. */
  flags?: string[];
  /** More flags for dune, such as `["--profile", "release"]`. */
  duneFlags?: string[];
}

/** Makes `import "./src/main.bc"` build that dune executable and give it as a module. */
export default function byte2js(options?: PluginOptions): Plugin;
