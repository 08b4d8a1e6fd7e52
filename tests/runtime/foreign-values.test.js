// What the runtime does with values that only JavaScript code can give it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { caml_custom_ops } from "../../runtime-js/custom.js";
import { caml_exn_Failure, caml_exn_Stack_overflow, caml_wrap_exception } from "../../runtime-js/exceptions.js";
import { caml_jsstring_of_string, caml_string_of_jsstring } from "../../runtime-js/string.js";
import { caml_compare, caml_equal, caml_lessthan } from "../../stdlib-stubs/compare.js";
import { caml_hash } from "../../stdlib-stubs/hash.js";
import { caml_input_value_from_string, caml_output_value_to_string } from "../../stdlib-stubs/marshal/index.js";

test("text converts to and from UTF-8, with replacements for what is malformed", () => {
  for (const text of ["", "100%", "\ufeffé€😀\0", "a\ud800b\udc00"]) {
    assert.equal(caml_string_of_jsstring(text), Buffer.from(text).toString("latin1"));
  }
  for (const bytes of [
    "%41",
    "\xef\xbb\xbf\xc3\xa9",
    "\xef\xbb\xbf\xff",
    "\xc3",
    "\xed\xa0\x80",
    "\xf0\x9f\x98\x80\xc0\x80",
  ]) {
    assert.equal(caml_jsstring_of_string(bytes), Buffer.from(bytes, "latin1").toString());
  }
});

test("whatever JavaScript throws becomes an exception", () => {
  const recurse = () => 1 + recurse();
  assert.throws(recurse, (error) => caml_wrap_exception(error) === caml_exn_Stack_overflow);
  assert.deepEqual([...caml_wrap_exception(null)], [0, caml_exn_Failure, "null"]);
  assert.deepEqual([...caml_wrap_exception(new TypeError("é"))], [0, caml_exn_Failure, "TypeError: \xc3\xa9"]);
});

test("JavaScript values are totally ordered, and equal only to themselves", () => {
  const values = [undefined, null, true, false, 5n, {}, Object.create(null), [], ["x"], ["y"], 1, "s", [0, 1]];
  for (const a of values) {
    assert.equal(typeof caml_hash(10, 100, 0, [0, a]), "number");
    for (const b of values) {
      assert.equal(caml_equal([0, a], [0, b]), a === b ? 1 : 0);
      assert.equal(caml_compare(a, b) + caml_compare(b, a), 0);
    }
  }
});

test("a custom block that is a BigInt compares with numbers, hashes and marshals", () => {
  Object.defineProperty(BigInt.prototype, "caml_custom", { value: "_big" });
  caml_custom_ops._big = {
    compare: (a, b) => Number(BigInt(a) - BigInt(b)),
    hash: (n) => Number(n) * 2 + 1,
    serialize(writer, n, sizes) {
      writer.write(16, Number(n));
      sizes.fill(2);
    },
    deserialize: (reader) => BigInt(reader.read16s()),
  };
  assert.deepEqual([caml_compare(7n, 9), caml_compare(9, 7n), caml_equal([0, 7n], [0, 7n])], [-1, 1, 1]);
  assert.equal(caml_lessthan(-5n, 2n), 1);
  assert.equal(caml_hash(10, 100, 0, 7n), caml_hash(10, 100, 0, 7));
  assert.deepEqual(caml_input_value_from_string(caml_output_value_to_string([0, -300n, 1, -300n], 0), 0), [
    0,
    -300n,
    1,
    -300n,
  ]);
});
