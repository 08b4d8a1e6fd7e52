//! The back end behind plain WebAssembly exports, so that a host needs no generated bindings.
//! stdlib-stubs/loading/back-end.js is the caller. Requests and answers share one buffer.

use std::cell::RefCell;

use byte2js::{BACK_END_STAMP, BackEnd};

#[cfg(target_family = "wasm")]
#[global_allocator]
static ALLOCATOR: talc::wasm::WasmDynamicTalc = talc::wasm::new_wasm_dynamic_allocator();

thread_local! {
    static BUFFER: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
    static BACK_END: RefCell<Option<BackEnd>> = const { RefCell::new(None) };
}

/// Gives the buffer's address.
#[unsafe(no_mangle)]
pub extern "C" fn resize(length: usize) -> *mut u8 {
    BUFFER.with_borrow_mut(|buffer| {
        buffer.resize(length, 0);
        buffer.as_mut_ptr()
    })
}

#[unsafe(no_mangle)]
pub extern "C" fn length() -> usize {
    BUFFER.with_borrow(Vec::len)
}

/// The request is the host's contract.
#[unsafe(no_mangle)]
pub extern "C" fn configure() -> bool {
    let back_end = str::from_utf8(&BUFFER.take()).ok().and_then(BackEnd::new);
    // The compiler looks for this stamp in the module.
    let outcome = back_end.is_some().then(String::new).ok_or(format!("the host does not suit {BACK_END_STAMP}"));
    BACK_END.set(back_end);
    answer(outcome)
}

/// The request is bytecode.
#[unsafe(no_mangle)]
pub extern "C" fn compile(pretty: bool) -> bool {
    answer(BACK_END.with_borrow_mut(|back_end| {
        let back_end = back_end.as_mut().ok_or("the back end is not configured")?;
        back_end.compile(&BUFFER.take(), pretty).map_err(|error| error.title().to_owned())
    }))
}

fn answer(outcome: Result<String, String>) -> bool {
    let succeeded = outcome.is_ok();
    BUFFER.set(outcome.unwrap_or_else(|message| message).into_bytes());
    succeeded
}
