// The Vite plugin. A module's id is the path that its bytecode would have in the source tree.
import fs from "node:fs";
import path from "node:path";
import { buildModule, findRoot } from "./dune.js";

/** @import { Plugin, ResolvedConfig, ViteDevServer } from "vite" */

const OCAML_SOURCE = /\.(ml[ily]?|rei?)$|(^|[\\/])dune(-project|-workspace|\.inc)?$/;
const STUB_FILE = /\.[cm]?js$/i;
/** dune skips these folders too. */
const SKIPPED_FOLDER = /^([._]|node_modules$)/;

/**
 * The files whose change calls for a build: OCaml's and dune's, and the stubs that dune files name.
 * @param {string} folder
 * @returns {string[]}
 */
function sourcesIn(folder) {
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    if (entry.isDirectory()) return SKIPPED_FOLDER.test(entry.name) ? [] : sourcesIn(file);
    return isSource(file) ? [file] : [];
  });
}

/** @param {string} file */
function isSource(file) {
  if (!STUB_FILE.test(file)) return OCAML_SOURCE.test(file);
  const dune = path.join(path.dirname(file), "dune");
  return fs.existsSync(dune) && fs.readFileSync(dune, "utf8").split(/[\s()"]+/).includes(path.basename(file));
}

/**
 * @param {import("../vite.js").PluginOptions} [options]
 * @returns {Plugin}
 */
export default function byte2js({ flags = [], duneFlags = [] } = {}) {
  /** @type {ResolvedConfig} */
  let config;
  /** @type {ViteDevServer | undefined} */
  let server;
  /** @type {Set<string>} */
  const executables = new Set();
  /** @type {Promise<unknown>} Only one dune can work in a project at a time. */
  let lastBuild = Promise.resolve();

  /** @type {Set<string>} dune copies the sources there, whatever the folders are called. */
  const buildFolders = new Set();

  const isBuilt = (/** @type {string} */ file) => [...buildFolders].some((folder) => file.startsWith(folder + path.sep));
  const stubsInFlags = () => flags.filter((word) => STUB_FILE.test(word)).map((word) => path.resolve(config.root, word));

  /** @param {string} file */
  function reloadIfSource(file) {
    if (!server || executables.size === 0 || isBuilt(file) || !(isSource(file) || stubsInFlags().includes(file))) return;
    // A module that failed to build is in no page's graph, so this does not wait for Vite to find it.
    for (const { moduleGraph, hot } of Object.values(server.environments)) {
      for (const id of executables) {
        const module = moduleGraph.getModuleById(id);
        if (module) moduleGraph.invalidateModule(module);
      }
      hot.send({ type: "full-reload" });
    }
  }

  return {
    name: "byte2js",
    enforce: "pre",

    config: () => ({ server: { watch: { ignored: ["**/_build/**", "**/_opam/**"] } } }),

    configResolved(resolved) {
      config = resolved;
    },

    configureServer(started) {
      server = started;
      for (const event of ["add", "change", "unlink"]) started.watcher.on(event, reloadIfSource);
    },

    resolveId(source, importer) {
      const name = source.replace(/\?(import|t=\d+|&)*$/, "").replace(/^\/@fs(?=\/)/, "");
      if (!name.endsWith(".bc") || !(name.startsWith(".") || path.isAbsolute(name))) return null;
      const inRoot = path.join(config.root, name);
      const candidates = path.isAbsolute(name) ? [inRoot, name] : [path.resolve(importer ? path.dirname(importer) : config.root, name)];
      const found = candidates.find((file) => fs.existsSync(path.join(path.dirname(file), "dune")));
      const id = found?.replaceAll(path.sep, "/");
      if (!id) return null;
      // A request to the dev server may name any path, so only an import can lead outside the root.
      const isRequest = server && (!importer || importer.endsWith(".html"));
      if (isRequest && !id.startsWith(`${config.root}/`) && !executables.has(id)) return null;
      executables.add(id);
      return id;
    },

    async load(id) {
      if (!executables.has(id)) return null;
      const root = findRoot(id);
      if (server) server.watcher.add([root, ...stubsInFlags()]);
      else if (config.build.watch) {
        for (const file of [...sourcesIn(root), ...stubsInFlags()]) if (!isBuilt(file)) this.addWatchFile(file);
      }

      const build = lastBuild.then(() => buildModule(id, { cwd: config.root, flags, duneFlags }));
      lastBuild = build.catch(() => {});
      const { code, map, warnings, buildFolder } = await build;
      buildFolders.add(buildFolder);
      for (const warning of warnings) this.warn(warning);
      return { code, map };
    },
  };
}
