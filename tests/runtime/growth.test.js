// Work and memory that must grow no faster than the data. Nothing is timed: bytes and calls are counted.
import assert from "node:assert/strict";
import { test } from "node:test";
import v8 from "node:v8";
import vm from "node:vm";
import * as bytes from "../../runtime-js/bytes.js";
import { caml_md5_string } from "../../stdlib-stubs/digest/md5.js";
import { finishConsoleLines, writeToConsole } from "../../stdlib-stubs/io/console.js";
import { caml_output_value_to_string } from "../../stdlib-stubs/marshal/index.js";
import { re_replacement_text } from "../../stdlib-stubs/str.js";

v8.setFlagsFromString("--expose-gc");
const collect = vm.runInNewContext("gc");

/** Adds up `measure(receiver, args)` over the calls of a method during an action. */
function total(owner, method, measure, action) {
  const original = owner[method];
  let sum = 0;
  owner[method] = function (...args) {
    sum += measure(this, args);
    return original.apply(this, args);
  };
  try {
    action();
  } finally {
    owner[method] = original;
  }
  return sum;
}

function retainedBytes(make) {
  const used = () => (collect(), collect(), process.memoryUsage().heapUsed + process.memoryUsage().external);
  const before = used();
  const kept = make();
  return [used() - before, kept][0];
}

const edits = {
  set: (b, i) => bytes.caml_bytes_set(b, i, 120),
  "set at both ends": (b, i) => [0, i, b.l - 1].forEach((place) => bytes.caml_bytes_unsafe_set(b, place, i)),
  fill: (b, i) => bytes.caml_fill_bytes(b, i, 8, 120),
  blit: (b, i) => bytes.caml_blit_string("abcdefgh", 0, b, i, 8),
};

const reads = {
  "String.sub": (s, i) => bytes.copyOfString(s, i, 20),
  "String.blit": (s, i) => bytes.caml_blit_string(s, i, bytes.caml_bytes_of_uint8_array(new Uint8Array(20)), 0, 20),
  "Digest.substring": (s, i) => caml_md5_string(s, i, 20),
};

for (const [editName, edit] of Object.entries(edits)) {
  for (const [readName, read] of Object.entries(reads)) {
    test(`${editName} and ${readName} in turn do not go over the whole value`, () => {
      const [size, rounds] = [1 << 18, 500];
      const b = bytes.caml_create_bytes(size);
      // Reading any of a joined string makes the engine copy all of it.
      const isWhole = (s) => +(s.length === size);
      let [converted, wholeReads] = [0, 0];
      for (let i = 0; i < rounds; i++) {
        const round = () => {
          edit(b, 500 * i);
          read(bytes.caml_string_of_bytes(b), 500 * i);
        };
        const counted = () => (converted += total(Buffer.prototype, "latin1Slice", (_array, [from, to]) => to - from, round));
        let sliced;
        const indexed = total(String.prototype, "charCodeAt", isWhole, () => (sliced = total(String.prototype, "slice", isWhole, counted)));
        if (sliced + indexed) wholeReads++;
      }
      assert.ok(converted >= size && converted < 10 * size, `${converted} bytes converted`);
      assert.ok(wholeReads <= 3, `${wholeReads} rounds read the whole`);
    });
  }
}

const parts = {
  "String.sub": (s) => bytes.copyOfString(s, 5, 300),
  "Bytes.sub_string": (s) => bytes.copyOfBytes(bytes.caml_bytes_of_string(s), 5, 20),
  "Buffer.add_substring": (s) => {
    const buffer = bytes.caml_create_bytes(1000);
    bytes.caml_blit_string(s, 5, buffer, 0, 300);
    return buffer;
  },
  "Str.replace_matched": (s) => re_replacement_text("\\0", [0, 5, 50], s),
};

for (const [name, part] of Object.entries(parts)) {
  test(`the result of ${name} does not keep its source alive`, () => {
    const source = (i) => Buffer.alloc(200_000, i).toString("latin1");
    const retained = retainedBytes(() => Array.from({ length: 100 }, (_, i) => part(source(i))));
    assert.ok(retained < 2e6, `${retained} of 20,000,000 bytes`);
  });
}

test("Marshal keys no Map by strings that V8 hashes by length alone", () => {
  const pages = Array.from({ length: 50 }, (_, i) => String(i).padStart(16384));
  let data;
  const isLong = (_map, [key]) => +(typeof key === "string" && key.length > 16383);
  const lookups = total(Map.prototype, "get", isLong, () => (data = caml_output_value_to_string([0, ...pages, ...pages], 0)));
  assert.equal(lookups, 0);
  assert.equal(Math.floor(data.length / 16384), pages.length);
});

test("a console line that is flushed often is searched once", (t) => {
  const log = t.mock.method(console, "log", () => {});
  const searched = total(String.prototype, "lastIndexOf", (s) => s.length, () => {
    for (let i = 0; i < 1000; i++) writeToConsole(1, Uint8Array.of(46), 0, 1);
    writeToConsole(1, Uint8Array.of(33, 10, 63), 0, 3);
  });
  finishConsoleLines();
  assert.deepEqual(log.mock.calls.map((call) => call.arguments[0]), [".".repeat(1000) + "!", "?"]);
  assert.ok(searched <= 1003, `${searched} bytes`);
});
