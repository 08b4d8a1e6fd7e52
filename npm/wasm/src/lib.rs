//! byte2js for JavaScript. npm/byte2js/wasm/compiler.d.ts gives the types of these functions.

#[path = "../../../src/cli/mod.rs"]
mod cli;
mod request;
mod response;
mod system;
#[cfg(test)]
mod tests;

use serde::Serialize;
use wasm_bindgen::prelude::*;

use request::Request;
use response::Response;

#[cfg(target_family = "wasm")]
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

/// More than a program the size of ocamlc needs.
const LARGEST_RESERVE: usize = 256 << 20;

/// The allocator grows the memory by a page at a time, and each step is slow in V8. What is freed
/// here stays with the allocator, and takes no real memory until it is used.
fn reserve_heap(bytes: usize) {
    let mut room = Vec::<u8>::new();
    let _ = room.try_reserve_exact(bytes.min(LARGEST_RESERVE));
    std::hint::black_box(room);
}

/// Compiles `{ inputs, options }`. A request of the wrong shape and a failed compilation both give
/// `{ error }`, so an exception means that the instance must be replaced.
#[wasm_bindgen]
pub fn compile(request: JsValue) -> JsValue {
    #[cfg(not(test))]
    std::panic::set_hook(Box::new(|panic| wasm_bindgen::throw_str(&panic.to_string())));
    let result = Request::read(request).and_then(|request| request.compile());
    let serializer = serde_wasm_bindgen::Serializer::new().serialize_maps_as_objects(true);
    Response::from(result).serialize(&serializer).expect("a response is plain data")
}

/// Runs the `byte2js` command on `system` and gives its exit code. `words` start with its name.
#[wasm_bindgen]
pub fn command(words: Vec<String>, system: system::System) -> u8 {
    system::install(system);
    reserve_heap(LARGEST_RESERVE);
    std::panic::set_hook(Box::new(|panic| system::write_standard_error(&format!("{panic}\n"))));
    cli::main(words.into_iter().map(Into::into).collect())
}
