//! The command line under the name `js_of_ocaml`.

use insta::assert_snapshot;

use crate::support::Sandbox;

#[test]
fn the_version_is_one_line_that_dune_reads_as_6_0() {
    let printed = Sandbox::new().shell("js_of_ocaml --version");
    assert_eq!(printed, format!("6.0.1+byte2js.{}\n", env!("CARGO_PKG_VERSION")));
}

#[test]
fn harmless_flags_change_nothing() {
    let sandbox = Sandbox::with_hello();
    let expected = sandbox.shell("byte2js hello.byte -o -");
    let flags = "--opt 3 --opt=2 --no-inline --noinline --debug-info --debuginfo --Werror \
        -w no-missing-primitive --set tc=trampoline --debug times --extern-fs --no-extern-fs \
        --no-runtime --noruntime --include-runtime --no-cmis --enable es6 --disable with-js-error --enable=use-js-string --disable=inline \
        --disable effects --effects=disabled --apply-build-config effects=disabled \
        --source-map --no-sourcemap -q +nat.js +js_of_ocaml-compiler/weak.js +toplevel.js";
    let after = "--load-shape a.js --load-shape b.js --linkall";
    for command in ["js_of_ocaml", "js_of_ocaml compile", "byte2js js_of_ocaml"] {
        let script = format!("{command} {flags} -o - hello.byte {after}");
        assert!(sandbox.shell(&script) == expected, "{script}");
    }
}

#[test]
fn what_we_cannot_do_is_refused_by_name() {
    let sandbox = Sandbox::with_hello();
    let flags = [
        "--disable use-js-string",
        "--enable nonesuch",
        "--apply-build-config effects=cps+use-js-string=false",
        "--apply-build-config colour=blue",
    ];
    let commands = flags.map(|flags| format!("js_of_ocaml {flags} hello.byte -o out.js"));
    let mut commands: Vec<_> = commands.iter().map(String::as_str).collect();
    commands.extend([
        "js_of_ocaml link -a hello.byte -o out.js",
        "js_of_ocaml -a hello.cmo -o out.js",
        "js_of_ocaml --keep-unit-names hello.cmo -o out.js",
        "js_of_ocaml --ofs ./out.js hello.byte -o out.js",
        "js_of_ocaml build-fs nonesuch -o out.js",
        "js_of_ocaml check-runtime",
        "js_of_ocaml -o out.js",
        "js_of_ocaml hello.ml -o out.js",
        "js_of_ocaml --nonesuch hello.byte",
    ]);
    let bad_values = ["js_of_ocaml --opt 9 hello.byte", "js_of_ocaml --effects=yes hello.byte"];
    assert_snapshot!(sandbox.failures(1, &commands) + &sandbox.failures(124, &bad_values));
}

#[test]
fn a_build_config_can_be_printed_and_applied() {
    let script = "js_of_ocaml --build-config --pretty +nat.js
        js_of_ocaml --build-config --enable effects
        js_of_ocaml --build-config --apply-build-config effects=double-translation";
    let expected = "effects=disabled\neffects=cps\neffects=double-translation\n";
    assert_eq!(Sandbox::new().shell(script), expected);
}

#[test]
fn settings_and_stubs_of_earlier_steps_reach_the_link() {
    for sandbox in Sandbox::for_each_ocaml() {
        sandbox.write("packages/maths/twice.js", "//Provides: twice\nfunction twice(n) { return 2 * n; }\n");
        sandbox.write("assets/deep/note.txt", "embedded\n");
        sandbox.write("side.ml", r#"let () = print_endline "side""#);
        sandbox.write(
            "main.ml",
            r#"external twice : int -> int = "twice"
            let () = Printf.printf "%d %s %s %s" (twice 21) (Sys.getenv "FIRST") (Sys.getenv "SECOND")
              (input_line (open_in "/data/assets/deep/note.txt"))"#,
        );
        sandbox.ocaml(
            "ocamlc -g -a side.ml -o side.cma; ocamlc -g -c main.ml; export OCAMLPATH=$PWD/packages
            js_of_ocaml build-runtime --setenv FIRST=1 --setenv=SECOND=old --file assets:/data/ \
              --custom-header '#!/usr/bin/env node' -o runtime.js +maths/twice.js
            js_of_ocaml -o stdlib.cma.js $(ocamlc -where)/stdlib.cma
            js_of_ocaml -o std_exit.cmo.js $(ocamlc -where)/std_exit.cmo
            js_of_ocaml -o side.cma.js side.cma
            js_of_ocaml --linkall -o forced.cma.js side.cma
            js_of_ocaml --setenv SECOND=a=b +maths/twice.js main.cmo -o main.cmo.js
            rm -r assets packages *.cm?",
        );
        let link = |library: &str, flags: &str| {
            sandbox.shell(&format!(
                "js_of_ocaml link -o out.js runtime.js stdlib.cma.js {library} main.cmo.js \
                std_exit.cmo.js {flags} 2>&1; chmod +x out.js; ./out.js"
            ))
        };
        assert_eq!(link("side.cma.js", ""), "42 1 a=b embedded");
        assert_eq!(link("side.cma.js", "--linkall"), "side\n42 1 a=b embedded");
        assert_eq!(link("forced.cma.js", ""), "side\n42 1 a=b embedded");
    }
}

#[test]
fn embedded_files_land_where_js_of_ocaml_puts_them() {
    let sandbox = Sandbox::new();
    sandbox.write("assets/data/inner/note.txt", "found\n");
    sandbox.write("main.ml", "let () = print_string (input_line (open_in Sys.argv.(1)))");
    sandbox.ocaml("ocamlc main.ml -o main.byte");
    for (request, path) in [
        ("data/inner/note.txt", "/static/note.txt"),
        ("data/inner/note.txt:/t/", "/t/note.txt"),
        ("data/inner/note.txt:/t/other", "/t/other"),
        ("data", "/static/data/inner/note.txt"),
        ("data:/t", "/t/inner/note.txt"),
        ("data:/t/", "/t/data/inner/note.txt"),
    ] {
        let script = format!("js_of_ocaml -I assets --file {request} main.byte; node main.js {path}");
        assert_eq!(sandbox.shell(&script), "found", "{request}");
    }
}
