// Conversions between text and byte arrays as a browser runs them, without Node's Buffer.
import assert from "node:assert/strict";
import { test } from "node:test";

const { Buffer } = globalThis;
delete globalThis.Buffer;
const { caml_uint8_array_of_string, stringOfByteArray } = await import("../../runtime-js/byte-array.js");
const { caml_bytes_get, caml_bytes_set, caml_create_bytes, caml_uint8_array_of_bytes } =
  await import("../../runtime-js/bytes.js");
globalThis.Buffer = Buffer;

test("every byte survives at every size", () => {
  const all = Buffer.from(Array.from({ length: 300_000 }, (_, i) => (i * 7) >> 2));
  for (const length of [0, 1, 2, 64, 65, 4096, 4097, 299_000]) {
    const text = all.toString("latin1", 5, 5 + length);
    assert.ok(stringOfByteArray(all, 5, length) === text, `${length} bytes to text`);
    assert.ok(all.subarray(5, 5 + length).equals(caml_uint8_array_of_string(text)), `${length} bytes from text`);
  }
});

test("JavaScript is given an array that shares with the bytes, and with nothing else", () => {
  for (const length of [8, 100, 5000]) {
    const bytes = caml_create_bytes(length);
    caml_bytes_set(bytes, 3, 7);
    const array = caml_uint8_array_of_bytes(bytes);
    assert.deepEqual([array.byteOffset, array.buffer.byteLength, array[3]], [0, length, 7]);
    array[4] = 9;
    assert.equal(caml_bytes_get(bytes, 4), 9);
  }
});
