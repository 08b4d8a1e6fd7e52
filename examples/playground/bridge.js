// The externals of toplevel.ml. They lead to `playground`, which src/worker.js defines.
/* global playground, caml_callback */
/* exported playground_serve, playground_show, playground_mark */

//Provides: playground_serve
//Requires: caml_callback
function playground_serve(evaluate, javascript, version) {
  playground.serve({
    evaluate: (source) => caml_callback(evaluate, [source]) === 1,
    javascript: () => caml_callback(javascript, [0]),
    version,
  });
  return 0;
}

//Provides: playground_show
function playground_show(kind, text) {
  playground.show(kind, text);
  return 0;
}

//Provides: playground_mark
function playground_mark(kind, start, stop, text) {
  playground.mark(kind, start, stop, text);
  return 0;
}
