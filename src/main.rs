//! The `byte2js` command, which also answers to the name `js_of_ocaml`.

mod cli;
mod host;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Each pass frees tables that the next allocates again. Handing them back to the system in between
/// costs a fifth of the time on very large programs.
fn keep_freed_memory() {
    // The bindings name neither the function, without a further feature, nor this option.
    const PURGE_DELAY: std::ffi::c_int = 15;
    unsafe extern "C" {
        fn mi_option_set(option: std::ffi::c_int, value: std::ffi::c_long);
    }
    // SAFETY: no other thread runs yet, and mimalloc checks the option's number.
    unsafe { mi_option_set(PURGE_DELAY, -1) };
}

fn main() -> std::process::ExitCode {
    keep_freed_memory();
    cli::main(std::env::args_os().collect()).into()
}
