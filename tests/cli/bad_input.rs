//! Files that cannot be compiled: each names the file and the cause, and changes nothing.

use insta::assert_snapshot;

use crate::support::{Sandbox, sections};

fn compile_each(sandbox: &Sandbox, files: &[&str]) -> String {
    let commands = files.iter().map(|file| format!("byte2js {file} -o out.js"));
    let commands: Vec<_> = commands.collect();
    sandbox.failures(1, &commands.iter().map(String::as_str).collect::<Vec<_>>())
}

fn with_magic(file: &[u8], digits: &[u8; 3]) -> Vec<u8> {
    [&file[..file.len() - 3], digits].concat()
}

fn with_crlf(file: &[u8]) -> Vec<u8> {
    file.split(|byte| *byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..])
}

/// `file`, with the start of one section overwritten.
fn with_section(file: &[u8], name: &str, contents: &[u8]) -> Vec<u8> {
    let (_, place) = sections(file).into_iter().find(|(found, _)| found == name).unwrap();
    let mut file = file.to_vec();
    file[place][..contents.len()].copy_from_slice(contents);
    file
}

/// A marshalled value with the given items.
fn marshalled(items: &[u8]) -> Vec<u8> {
    let size = (items.len() as u32).to_be_bytes();
    [&[0x84, 0x95, 0xA6, 0xBE], &size[..], &[0xFF; 12], items].concat()
}

#[test]
fn files_that_are_not_bytecode() {
    let sandbox = Sandbox::with_hello();
    sandbox.ocaml("ocamlopt hello.ml -o hello.exe; ocamlopt -a hello.cmx -o hello.cmxa");
    sandbox.write("empty.byte", "");
    sandbox.write("picture.png", b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR");
    sandbox.write("folder/stubs.js", "");
    let files = [
        "empty.byte",
        "hello.ml",
        "hello.exe",
        "hello.cmx",
        "hello.cmxa",
        "hello.cmi",
        "picture.png",
        "absent.byte",
        "folder",
        "folder/stubs.js",
        "absent.js hello.byte",
        "+absent/stubs.js hello.byte",
        "hello.byte hello.byte",
        "- < hello.ml",
    ];
    assert_snapshot!(compile_each(&sandbox, &files));
}

#[test]
fn bytecode_damaged_in_transit() {
    for sandbox in Sandbox::for_each_ocaml() {
        sandbox.write("hello.ml", "let () = print_endline \"hello\"\n");
        sandbox.ocaml("ocamlc -g hello.ml -o hello.byte; cp $(ocamlc -where)/stdlib.cma .");
        let (program, library) = (sandbox.read("hello.byte"), sandbox.read("stdlib.cma"));
        sandbox.write("first-half.byte", &program[..program.len() / 2]);
        sandbox.write("second-half.byte", &program[program.len() / 2..]);
        sandbox.write("crlf.byte", with_crlf(&program));
        sandbox.write("older.byte", with_magic(&program, b"029"));
        sandbox.write("newer.byte", with_magic(&program, b"099"));
        sandbox.write("odd.byte", with_magic(&program, b"\0zz"));
        sandbox.write("first-half.cma", &library[..library.len() / 2]);
        sandbox.write("crlf.cma", with_crlf(&library));
        let files = [
            "first-half.byte",
            "second-half.byte",
            "crlf.byte",
            "older.byte",
            "newer.byte",
            "odd.byte",
            "first-half.cma",
            "crlf.cma",
        ];
        assert_snapshot!("bytecode_damaged_in_transit", compile_each(&sandbox, &files));
    }
}

#[test]
fn damaged_sections() {
    let sandbox = Sandbox::with_hello();
    let program = sandbox.read("hello.byte");
    let data = |name: &str, contents: &[u8]| sandbox.write(name, with_section(&program, "DATA", contents));
    data("no-header.byte", b"junk");
    // A block whose one field is a block whose one field is the latter.
    data("cycle.byte", &marshalled(&[0x90, 0x90, 0x04, 1]));
    data("stray-reference.byte", &marshalled(&[0x90, 0x04, 9]));
    data("huge-block.byte", &marshalled(&[0x13, 0x7F, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0, 0]));
    data("huge-string.byte", &marshalled(&[0x0A, 0xFF, 0xFF, 0xFF, 0xFF]));
    // One compressed byte that claims to hold 32 GiB.
    data("bomb.byte", &[0x84, 0x95, 0xA6, 0xBD, 15, 1, 0x81, 0x80, 0x80, 0x80, 0x80, 0, 1, 1, 1, 0]);
    sandbox.write("debug.byte", with_section(&program, "DBUG", &[0xFF; 4]));
    let files = [
        "no-header.byte",
        "cycle.byte",
        "stray-reference.byte",
        "huge-block.byte",
        "huge-string.byte",
        "bomb.byte",
        "debug.byte --source-map",
    ];
    assert_snapshot!(compile_each(&sandbox, &files));
    // Debug data is not read unless it is wanted.
    assert_eq!(sandbox.shell("byte2js debug.byte; node debug.js"), "hello\n");
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let sandbox = Sandbox::new();
    let sparse = std::fs::File::create(sandbox.path("huge.byte")).unwrap();
    sparse.set_len(3 << 30).unwrap();
    assert_snapshot!(compile_each(&sandbox, &["huge.byte"]));
}

#[test]
fn bad_flags() {
    let sandbox = Sandbox::with_hello();
    let usage = ["byte2js hello.byte -O3", "byte2js hello.byte --setenv X", "byte2js -o out.js"];
    let others =
        ["byte2js hello.byte --file absent.txt -o out.js", "byte2js hello.byte --file hello.ml:relative -o out.js"];
    assert_snapshot!(sandbox.failures(2, &usage) + &sandbox.failures(1, &others));
    for flag in ["--disable-pass", "--dump-ir"] {
        let message = sandbox.failures(1, &[&format!("byte2js hello.byte {flag} nonesuch -o out.js")]);
        assert_eq!(message.matches("nonesuch").count(), 2, "{message}");
    }
}
