//! Indexes the JavaScript runtime, so that a compilation parses only the declarations it reaches.

#[path = "src/link/runtime/indexer/mod.rs"]
mod indexer;
#[path = "src/js/minify.rs"]
mod minify;
#[path = "src/js/syntax.rs"]
mod syntax;

use std::path::PathBuf;
use std::{env, fs};

const FOLDERS: [&str; 2] = ["runtime-js", "stdlib-stubs"];

fn main() {
    index_runtime();
    // Only a native build has mimalloc.
    if let Some(headers) = env::var_os("DEP_MIMALLOC_INCLUDE_DIR") {
        println!("cargo::rerun-if-changed=src/system/allocator.c");
        cc::Build::new().file("src/system/allocator.c").include(headers).compile("allocator");
    }
}

fn index_runtime() {
    for folder in FOLDERS {
        println!("cargo::rerun-if-changed={folder}");
    }
    let (index, errors) = indexer::index(&FOLDERS);
    for error in errors {
        println!("cargo::error={error}");
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for (name, text) in [("index.tsv", index.table), ("minified.js", index.minified), ("readable.js", index.readable)] {
        fs::write(out.join(name), text).expect("OUT_DIR is writable");
    }
}
