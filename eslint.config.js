import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target/", "**/_build/", "**/dist/", "npm/byte2js/wasm/"] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    linterOptions: { reportUnusedDisableDirectives: "error" },
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-unused-vars": ["error", { argsIgnorePattern: "^_" }],
      "prefer-const": "error",
    },
  },
  {
    // The runtime is copied into users' programs, which are ES2020 and run on any host.
    files: ["runtime-js/**", "stdlib-stubs/**"],
    languageOptions: { ecmaVersion: 2020, globals: { ...globals.es2021, ...globals.browser } },
    rules: { "no-restricted-globals": ["error", "process", "require", "Buffer", "window", "name"] },
  },
  {
    files: ["runtime-js/**"],
    rules: {
      "no-restricted-imports": [
        "error",
        { patterns: [{ regex: "stdlib-stubs/", message: "stdlib-stubs builds on runtime-js, never the reverse." }] },
      ],
    },
  },
  {
    files: ["examples/**", "npm/**", "tests/**"],
    languageOptions: { globals: globals.browser },
  },
  // Stub files are scripts.
  { files: ["examples/lights-out/**", "examples/playground/bridge.js", "tests/generator/stubs.js"], languageOptions: { sourceType: "script" } },
];
