//! The commands other than compiling: `run`, `shim`, `dune`, `completions` and `man`.

use insta::assert_snapshot;

use crate::support::{Finished, Sandbox};

#[test]
fn run_passes_on_arguments_streams_and_the_exit_code() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "echo.ml",
        r#"let () =
          Array.iter (Printf.printf "[%s]") Sys.argv;
          print_string (read_line ());
          prerr_string "to stderr";
          exit 7"#,
    );
    sandbox.ocaml("ocamlc echo.ml -o echo.byte; mkdir temporary");
    let script = "echo input | TMPDIR=temporary byte2js run -O1 echo.byte --help -- -O2 'a b' '' x.js";
    let expected = Finished {
        code: Some(7),
        stdout: "[echo.byte][--help][--][-O2][a b][][x.js]input".into(),
        stderr: "to stderr".into(),
    };
    assert_eq!(sandbox.try_shell(script), expected);
    assert_eq!(sandbox.shell("ls -A temporary"), "");
}

#[test]
fn run_has_a_large_stack_that_still_overflows_cleanly() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "deep.ml",
        r#"let rec depth n = if n = 0 then 0 else 1 + depth (n - 1)
        let () = print_string
          (try string_of_int (depth (int_of_string Sys.argv.(1))) with Stack_overflow -> "overflow")"#,
    );
    sandbox.ocaml("ocamlc deep.ml -o deep.byte");
    assert_eq!(sandbox.shell("byte2js run deep.byte 1000000"), "1000000");
    assert_eq!(sandbox.shell("byte2js run deep.byte -1"), "overflow");
    // This lowers the hard limit, so the stack cannot grow.
    assert_eq!(sandbox.shell("ulimit -s 2048; byte2js run deep.byte -1"), "overflow");
}

#[test]
fn run_takes_stubs_that_require_packages_beside_the_program() {
    let sandbox = Sandbox::new();
    sandbox.write("app/node_modules/answer/index.js", "module.exports = 42;");
    sandbox.write("stubs.js", "//Provides: answer\nfunction answer() { return require('answer'); }");
    sandbox.write("main.ml", r#"external answer : unit -> int = "answer" let () = print_int (answer ())"#);
    sandbox.ocaml("ocamlc -no-check-prims main.ml -o app/main.byte");
    assert_eq!(sandbox.shell("byte2js run stubs.js app/main.byte"), "42");
}

#[test]
fn shim_makes_a_working_link_and_can_be_repeated() {
    let sandbox = Sandbox::with_hello();
    let script = "mkdir -p new; ln -s /moved/byte2js new/js_of_ocaml
        for folder in new new deeper/still; do
          byte2js shim $folder > /dev/null; $folder/js_of_ocaml hello.byte --opt 3 -o - | node -
        done; ls -A new";
    assert_eq!(sandbox.shell(script), "hello\nhello\nhello\njs_of_ocaml\n");
}

#[test]
fn dune_gets_its_arguments_and_a_path_with_the_link_first() {
    let sandbox = Sandbox::new();
    sandbox.write("bin/dune", "#!/bin/sh\nprintf '[%s]' \"$@\"; js_of_ocaml --version; exit 3\n");
    let finished = sandbox.try_shell("chmod +x bin/dune; PATH=$PWD/bin:$PATH byte2js dune --help -- 'a b'");
    assert_eq!(finished.code, Some(3));
    assert!(finished.stdout.starts_with("[--help][--][a b]6.0.1+byte2js"), "{finished:#?}");
}

#[test]
fn commands_that_cannot_go_ahead() {
    let sandbox = Sandbox::with_hello();
    sandbox.write("taken/js_of_ocaml", "the real one");
    sandbox.write(".cache/other", "");
    let commands = [
        "byte2js shim taken",
        "byte2js shim hello.ml",
        "PATH=/absent $BYTE2JS dune build",
        "PATH=/absent TMPDIR=. $BYTE2JS run hello.byte",
        "TMPDIR=absent byte2js run hello.byte",
        "byte2js run hello.ml",
    ];
    assert_snapshot!(sandbox.failures(1, &commands));
    assert_eq!(sandbox.read_text("taken/js_of_ocaml"), "the real one");
}

#[test]
fn completions_complete() {
    let script = "source <(byte2js completions bash); set +eu
        COMP_WORDS=(byte2js --deep); COMP_CWORD=1; _byte2js byte2js --deep byte2js
        echo ${COMPREPLY[@]}";
    assert_eq!(Sandbox::new().shell(script), "--deep-stack\n");
}

#[test]
fn every_flag_is_in_the_manual_page_and_the_docs() {
    let sandbox = Sandbox::new();
    let manual = sandbox.shell("byte2js man").replace("\\-", "-");
    let docs = include_str!("../../docs/cli.md");
    let help = sandbox.shell("byte2js -h");
    let flags: Vec<_> = help.split_whitespace().filter(|word| word.starts_with("--")).collect();
    assert!(flags.contains(&"--target-env"), "{help}");
    for flag in flags {
        assert!(manual.contains(flag), "the manual page lacks {flag}");
        assert!(docs.contains(flag), "docs/cli.md lacks {flag}");
    }
}
