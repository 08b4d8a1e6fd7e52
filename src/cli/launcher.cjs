// What `byte2js run` gives to `node -e`. Node has replaced byte2js, so it deletes the compiled file.
// The code runs under the bytecode's name, which Sys.argv.(0) and the stubs' imports go by.
{
  const fs = require("fs");
  const Module = require("module");
  const [kind, compiled] = process.argv.splice(1, 2);
  const source = fs.readFileSync(compiled, "utf8");
  fs.unlinkSync(compiled);
  process.execArgv.splice(-2);
  const file = require("path").resolve(process.argv[1]);
  const url = require("url").pathToFileURL(file).href;
  for (const name of ["module", "exports", "require"]) delete globalThis[name];

  if (kind === "module") {
    const hooksFor = ({ url, source }) => ({
      resolve: (name, context, next) => (name === url ? { url, shortCircuit: true } : next(name, context)),
      load: (name, context, next) => (name === url ? { format: "module", source, shortCircuit: true } : next(name, context)),
    });
    if (Module.registerHooks) {
      Module.registerHooks(hooksFor({ url, source }));
    } else {
      // Before Node 22.15, hooks are a module that runs in a thread of its own.
      const hooks = `let hooks;
        export const initialize = (data) => { hooks = (${hooksFor})(data); };
        export const resolve = (...all) => hooks.resolve(...all), load = (...all) => hooks.load(...all);`;
      Module.register(`data:text/javascript,${encodeURIComponent(hooks)}`, { data: { url, source } });
    }
    import(url);
  } else {
    const main = new Module(file);
    main.filename = file;
    main.paths = Module.createRequire(file).resolve.paths("any-package");
    process.mainModule = main;
    main._compile(source, file);
  }
}
