// An external without a `@blocks` tag is taken to keep, make and call nothing. Its types must bear that out.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import ts from "typescript";
import { repository } from "../support/index.js";

// As in src/link/runtime/builtins.rs, where the lack of a tag means the opposite.
const facingJavaScript = /\/(interop|for-stubs|graphics|loading)\//;

const files = ["runtime-js", "stdlib-stubs"].flatMap((folder) => ts.sys.readDirectory(path.join(repository, folder), [".js"]));
const program = ts.createProgram(files, { allowJs: true, strict: true, target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ES2022, types: [] });
const checker = program.getTypeChecker();

function mayBeBlockOrClosure(type) {
  if (type.isUnionOrIntersection()) return type.types.some(mayBeBlockOrClosure);
  const isUnknown = type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown | ts.TypeFlags.TypeParameter);
  return Boolean(isUnknown) || checker.isArrayType(type) || checker.isTupleType(type) || type.getCallSignatures().length > 0;
}

function isTagged(symbol) {
  if (symbol.flags & ts.SymbolFlags.Alias) return isTagged(checker.getAliasedSymbol(symbol));
  const { initializer } = symbol.valueDeclaration;
  if (symbol.getJsDocTags().some(({ name }) => name === "blocks")) return true;
  return Boolean(initializer && ts.isIdentifier(initializer) && isTagged(checker.getSymbolAtLocation(initializer)));
}

test("each external that may handle a block or a closure says what it does with it", () => {
  const modules = files.filter((file) => !facingJavaScript.test(file)).map((file) => checker.getSymbolAtLocation(program.getSourceFile(file)));
  const externals = modules.flatMap((module) => checker.getExportsOfModule(module)).filter(({ name }) => /^[a-z]+_/.test(name));
  const handlers = externals.filter((symbol) => {
    const [signature] = checker.getTypeOfSymbol(symbol).getCallSignatures();
    return signature && [signature.getReturnType(), ...signature.parameters.map(checker.getTypeOfSymbol)].some(mayBeBlockOrClosure);
  });
  assert.ok(handlers.length > 150);
  assert.deepEqual(handlers.filter((symbol) => !isTagged(symbol)).map(({ name }) => name), []);
});
