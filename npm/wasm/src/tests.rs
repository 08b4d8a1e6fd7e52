//! `scripts/build-wasm --test` runs these in Node, with the bytecode of examples/queens.ml.

use js_sys::{Function, JSON, Reflect, Uint8Array};
use wasm_bindgen::JsValue;
use wasm_bindgen_test::wasm_bindgen_test;

const QUEENS: &[u8] = include_bytes!(env!("BYTE2JS_TEST_BYTECODE"));
/// What ocamlrun printed.
const EXPECTED: &str = include_str!(env!("BYTE2JS_TEST_OUTPUT"));

fn field(object: &JsValue, name: &str) -> JsValue {
    Reflect::get(object, &name.into()).unwrap()
}

fn compile(bytecode: &[u8], options: &str) -> JsValue {
    let request = JSON::parse(&format!(r#"{{"inputs": [{{"name": "queens.byte"}}], "options": {options}}}"#)).unwrap();
    let input = field(&field(&request, "inputs"), "0");
    Reflect::set(&input, &"contents".into(), &Uint8Array::from(bytecode)).unwrap();
    crate::compile(request)
}

fn code(options: &str) -> String {
    field(&compile(QUEENS, options), "code").as_string().unwrap()
}

fn error(response: &JsValue) -> String {
    field(&field(response, "error"), "text").as_string().unwrap()
}

fn printed_by(code: &str) -> String {
    let body = "return process.getBuiltinModule('child_process').execFileSync(process.execPath, { input }).toString()";
    let printed = Function::new_with_args("input", body).call1(&JsValue::NULL, &code.into());
    printed.unwrap().as_string().unwrap()
}

#[wasm_bindgen_test]
fn output_prints_what_ocamlrun_does() {
    for options in ["{}", r#"{"optLevel": 0}"#, r#"{"minify": true}"#, r#"{"pretty": true, "deepStack": true}"#] {
        assert_eq!(printed_by(&code(options)), EXPECTED, "{options}");
    }
}

#[wasm_bindgen_test]
fn one_compilation_does_not_affect_the_next() {
    let first = code("{}");
    assert_ne!(code(r#"{"format": "esm"}"#), first);
    assert_eq!(code("{}"), first);
}

#[wasm_bindgen_test]
fn a_source_map_holds_the_sources_that_were_given() {
    let response = compile(QUEENS, r#"{"sourceMapUrl": "q.map", "sources": {"queens.ml": "(* the text *)"}}"#);
    assert!(field(&response, "code").as_string().unwrap().contains("sourceMappingURL=q.map"));
    assert!(field(&response, "sourceMap").as_string().unwrap().contains("(* the text *)"));
}

#[wasm_bindgen_test]
fn damaged_bytecode_gives_an_error_that_names_it() {
    assert!(error(&compile(&QUEENS[..QUEENS.len() / 2], "{}")).contains("queens.byte"));
}

#[wasm_bindgen_test]
fn bad_options_are_named() {
    assert!(error(&compile(QUEENS, r#"{"fromat": "esm"}"#)).contains("fromat"));
    assert!(error(&compile(QUEENS, r#"{"format": "amd"}"#)).contains("amd"));
    assert!(error(&compile(QUEENS, r#"{"optLevel": 3}"#)).contains("optLevel"));
}
