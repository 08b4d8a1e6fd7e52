//! The `byte2js` command, which also answers to the name `js_of_ocaml`.

mod cli;
mod host;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    cli::main(std::env::args_os().collect()).into()
}
