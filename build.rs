//! Indexes the JavaScript runtime, so that a compilation parses only the declarations it reaches.

#[path = "src/link/indexer/mod.rs"]
mod indexer;
#[path = "src/link/minify.rs"]
mod minify;
#[path = "src/link/syntax.rs"]
mod syntax;

use std::path::PathBuf;
use std::{env, fs};

const FOLDERS: [&str; 2] = ["runtime-js", "stdlib-stubs"];

fn main() {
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
