//! The `byte2js` command, which also answers to the name `js_of_ocaml`.

mod cli;
mod system;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Each pass frees tables that the next allocates again. Handing them back to the system in between
/// costs a fifth of the time on very large programs.
fn keep_freed_memory() {
    unsafe extern "C" {
        fn byte2js_keep_freed_memory();
    }
    // SAFETY: it is in system/allocator.c and only sets an option, and no other thread runs yet.
    unsafe { byte2js_keep_freed_memory() };
}

fn main() -> std::process::ExitCode {
    keep_freed_memory();
    cli::main(std::env::args_os().collect()).into()
}
