// What stubs see of values and of the runtime's inner functions. The expected answers are js_of_ocaml 6.4.1's.
import assert from "node:assert/strict";
import fs from "node:fs";
import { describe, test } from "node:test";
import { answers, build, printed, program } from "../support/stubs.js";

/** Checks pairs of an expression and its value, in one stub. */
async function check(pairs, requires = "", setup = "") {
  const expressions = pairs.map(([expression]) => expression).join(",\n");
  const values = `(() => { ${setup}; return [${expressions}]; })()`;
  const stub = answers(`caml_string_of_jsstring(JSON.stringify(${values}))`, `//Requires: caml_string_of_jsstring${requires}`);
  const found = JSON.parse(Buffer.from(await printed(stub), "latin1").toString());
  assert.deepEqual(
    pairs.map(([expression], i) => [expression, found[i]]),
    pairs,
  );
}

describe("Int64", () => {
  const setup = `const n = () => new MlInt64(0x060708, 0x030405, 0x8102), d = new MlInt64(1000, 1, 0);
    const limbs = ({ lo, mi, hi }) => [lo, mi, hi], after = (x, change) => (change(x), limbs(x));`;

  test("has limbs and methods", () =>
    check(
      [
        ["limbs(n())", [0x060708, 0x030405, 0x8102]],
        ["limbs(new MlInt64(-1, -1, -1))", [0xffffff, 0xffffff, 0xffff]],
        ["limbs(MlInt64.SIGNED_MIN)", [0, 0, 0x8000]],
        ["[n() instanceof MlInt64, caml_int64_of_int32(1) instanceof MlInt64, n().caml_custom]", [true, true, "_j"]],
        ["[n().ucompare(d), n().compare(d), d.ucompare(d), caml_int64_ult(d, n())]", [1, -1, 0, true]],
        ["[n().add(d), n().sub(d), n().mul(d)].map(limbs)", [[396016, 197638, 33026], [394016, 197636, 33026], [9140032, 13482663, 62432]]],
        ["[n().div(d), n().mod(d), n().neg()].map(limbs)", [[15928472, 16744707, 65535], [10278216, 16777215, 65535], [16382200, 16579578, 32509]]],
        ["[n().and(d), n().or(d), n().xor(d)].map(limbs)", [[776, 1, 0], [395240, 197637, 33026], [394464, 197636, 33026]]],
        ["[n().shift_left(4), n().shift_right(4), n().shift_right_unsigned(4)].map(limbs)", [[6320256, 3162192, 4128], [5267568, 2109504, 63504], [5267568, 2109504, 2064]]],
        ["[n().udivmod(d).quotient, n().udivmod(d).modulus].map(limbs)", [[728025, 33024, 0], [10567520, 0, 0]]],
        ["[n().isZero(), n().isNeg(), n().toInt(), n().lo32(), n().hi32(), d.toFloat()]", [false, true, 84281096, 84281096, -2130574588, 16778216]],
        ["[n().toArray(), limbs(caml_int64_of_bytes(caml_int64_to_bytes(n())))]", [[129, 2, 3, 4, 5, 6, 7, 8], [0x060708, 0x030405, 0x8102]]],
        ["caml_int64_hash(n())", -2080111604],
        ["after(n(), (x) => x.lsr1())", [8586116, 98818, 16513]],
        ["after(d, (x) => x.slice().lsl1())", [1000, 1, 0]],
        ["after(n(), (x) => (x.mi = 0xfedcba, x.hi = x.hi >>> 0))", [0x060708, 0xfedcba, 0x8102]],
        ["after(n(), (x) => (x.lo = 0xffffff, x.hi = 1))", [0xffffff, 0x030405, 1]],
      ],
      ", MlInt64, caml_int64_of_int32, caml_int64_ult, caml_int64_of_bytes, caml_int64_to_bytes, caml_int64_hash",
      setup,
    ));

  test("keeps its value between OCaml and a stub, also while stubs start", async () => {
    const bytecode = await program(`external swap : int64 -> int64 = "swap"
      let () = Printf.printf "%Lx" (Int64.succ (swap (Int64.of_string "0x8102030405060708")))`);
    const stubs = `//Provides: swap\n//Requires: MlInt64, caml_int64_of_int32
      var top = caml_int64_of_int32(-1)["hi"];
      function swap(n) { return new MlInt64(n.mi, n.lo, top) }`;
    assert.equal(await printed(stubs, { bytecode }), "ffff060708030406");
  });

  test("is marshalled inside a custom block", async () => {
    const bytecode = await program(`type t external wrap : int64 -> t = "wrap" external unwrap : t -> int64 = "unwrap"
      let () = Printf.printf "%Ld" (unwrap (Marshal.from_string (Marshal.to_string (wrap (-5000000000L)) []) 0))`);
    const stubs = `//Provides: wrap\n//Requires: caml_custom_ops, caml_int64_marshal, caml_int64_unmarshal
      function wrap(value) { return { caml_custom: "wide", value } }
      caml_custom_ops.wide = {
        serialize: (writer, wide, sizes) => caml_int64_marshal(writer, wide.value, sizes),
        deserialize: (reader, size) => wrap(caml_int64_unmarshal(reader, size)),
      };\n//Provides: unwrap\nfunction unwrap(wide) { return wide.value }`;
    assert.equal(await printed(stubs, { bytecode }), "-5000000000");
  });
});

describe("bytes", () => {
  test("show their form and content at any size and after any history", async () => {
    const bytecode = await program(`external stamp : bytes -> unit = "stamp" external fill : bytes -> unit = "fill"
      external text : bytes -> string = "text"
      let () = List.iter (fun size -> List.iter (fun conversions ->
        let b = Bytes.make size '.' in
        let wear () = for _ = 1 to conversions do
          Bytes.set b 0 '<'; ignore (Sys.opaque_identity (Bytes.unsafe_to_string b)) done in
        wear (); stamp b; Bytes.set b 2 '>';
        assert (text b = Bytes.to_string b && Bytes.sub_string b 1 2 = "!>");
        wear (); fill b;
        assert (Bytes.to_string b = String.make size 'x');
        print_char '+') [0; 1; 4]) [3; 100; 5000]`);
    const stubs = `//Provides: stamp\n//Requires: caml_convert_bytes_to_array
      function stamp(b) { if (b.t !== 4) caml_convert_bytes_to_array(b); b.c[1] = 33; return 0 }
      //Provides: text\n//Requires: caml_convert_string_to_bytes
      function text(b) { if (b.t & 6) caml_convert_string_to_bytes(b); return b.c }
      //Provides: fill\nfunction fill(b) { b.c = new Uint8Array(b.l).fill(120); b.t = 4; return 0 }`;
    assert.equal(await printed(stubs, { bytecode }), "+".repeat(9));
  });

  test("have a constructor and methods", () =>
    check(
      [
        ['caml_string_of_bytes(new MlBytes(2, "a", 3))', "a\0\0"],
        ["new MlBytes(4, Uint8Array.of(97, 195, 169), 3).toUtf16()", "aé"],
        ['new MlBytes(0, "abc", 3).slice() instanceof MlBytes', true],
        ['[...caml_ml_bytes_content(new MlBytes(4, Uint8Array.of(1, 2), 2))]', [1, 2]],
        ['caml_bytes_of_utf16_jsstring("é").l', 2],
      ],
      ", MlBytes, caml_string_of_bytes, caml_ml_bytes_content, caml_bytes_of_utf16_jsstring",
    ));
});

test("objects with a compare method are ordered by it", async () => {
  const bytecode = await program(`type t external make : int -> t = "make"
    let () = Printf.printf "%d %b %b" (compare (make 9) (make 2)) (make 3 = make 3) ([make 1] < [make 2])`);
  const stubs = `//Provides: make\nfunction make(n) { return new Counted(n) }
    class Counted { constructor(n) { this.n = n } compare(other) { return Math.sign(this.n - other.n) } }`;
  assert.equal(await printed(stubs, { bytecode }), "1 true true");
});

test("a field is linked only if a linked stub names it", async () => {
  const stub = (body) => `${answers(`"" + ${body}`, "//Requires: caml_int64_of_int32")}//Provides: unused\nvar unused = (n) => n.hi + n.c;`;
  const text = async (body) => fs.readFileSync((await build(stub(body))).output, "utf8");
  assert.doesNotMatch(await text("caml_int64_of_int32(1)"), /defineProperty/);
  const code = await text("caml_int64_of_int32(1).mi");
  assert.match(code, /"mi"/);
  assert.doesNotMatch(code, /"(lo|hi|c|udivmod)"/);
});

test("inner functions", () => {
  const pairs = [
    ["[caml_marshal_constants.PREFIX_SMALL_INT, caml_marshal_constants.CODE_DOUBLE_ARRAY32_LITTLE]", [64, 7]],
    ["caml_float_of_bytes([64, 9, 33, 251, 84, 68, 45, 24])", Math.PI],
    ["[47, 48, 57, 65, 90, 95, 122].map((c) => caml_parse_digit(c))", [-1, 0, 9, 10, 35, -1, 35]],
    ['["-0x1", "0u1", "12"].map((s) => caml_parse_sign_and_base(s))', [[3, -1, 16, 0], [2, 1, 10, 0], [0, 1, 10, 1]]],
    ['["%#08x", "%-+5d", "% 06d", "%4X"].map((f) => caml_finish_formatting(caml_parse_format(f), "1f"))', ["0x00001f", "+1f  ", " 0001f", "  1F"]],
    ["[caml_compare_val([0, 1], [0, 9], true), isNaN(caml_compare_val(NaN, 1, false))]", [-1, true]],
    ['caml_format_exception([0, [248, "A", 1], 3, "x", [0]])', 'A(3, "x", _)'],
    ["caml_maybe_attach_backtrace([0, 1])", [0, 1]],
    ['typeof caml_named_values["Pervasives.do_at_exit"]', "function"],
    ["caml_input_value_from_reader(new UInt8ArrayReader(caml_output_val([0, 1, 'a'], 0), 0))", [0, 1, "a"]],
    ["((c) => (caml_MD5Update(c, Uint8Array.of(97, 0), 1), [...caml_MD5Final(c)].slice(0, 3)))(caml_MD5Init())", [0x0c, 0xc1, 0x75]],
    ['caml_hash_mix_bytes_arr(7, [97, 98]) === caml_hash_mix_jsstring(7, "ab")', true],
    ["caml_subarray_to_jsbytes([96, 97, 98, 99], 1, 2)", "ab"],
    ["caml_double_of_float16(caml_float16_of_double(0.1))", 0.0999755859375],
    ["((a) => (a.fill(2), [a.get(1), a.compare(a, true), caml_ba_compare(a, a, true)]))(new Ml_Bigarray(3, 0, [2], new Uint8Array(2)))", [2, 0, 0]],
    ['(caml_set_static_env("ASKED", "é"), jsoo_sys_getenv("ASKED"))', "é"],
    ["[fs_node_supported(), jsoo_is_ascii('é'), caml_argv.length]", [true, false, 2]],
    ['make_unix_err_args("ENOENT", "open", "p")', [20, "open", "p"]],
  ];
  const names = new Set(pairs.flatMap(([expression]) => expression.match(/\b(caml_|jsoo_|fs_|make_|Ml_|UInt)\w+/g)));
  return check(pairs, `, ${[...names].join(", ")}`);
});
