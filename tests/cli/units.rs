//! Linking .cmo and .cma files, with `ocamlc` and `ocamlrun` as the oracle.

use insta::assert_snapshot;

use crate::support::Sandbox;

/// Links `inputs` both ways, and gives what both programs print.
#[track_caller]
fn run_both(sandbox: &Sandbox, ocamlc_flags: &str, flags: &str, inputs: &str) -> String {
    let expected = sandbox
        .ocaml(&format!("byte2js {flags} {inputs} -o out.js; ocamlc {ocamlc_flags} {inputs} -o out.byte; ./out.byte"));
    assert_eq!(sandbox.shell("node out.js"), expected, "{flags} {inputs}");
    expected
}

#[test]
fn the_same_units_run_as_under_ocamlc() {
    for sandbox in Sandbox::for_each_ocaml() {
        sandbox.add_fixture("units");
        sandbox.ocaml(
            "ocamlc -c deep.ml used.ml unused.ml only_external.ml
            ocamlc -c -linkall forced.ml
            ocamlc -c -for-pack Pack first.ml second.ml
            ocamlc -pack first.cmo second.cmo -o pack.cmo
            ocamlc -a {deep,used,unused,only_external,forced,pack}.cmo -o library.cma
            ocamlc -c main.ml",
        );
        let inputs = "library.cma main.cmo";
        let needed = "deep used only_external forced first second main 42";
        assert_eq!(run_both(&sandbox, "", "", inputs), needed);
        let all = needed.replace("used", "used unused");
        assert_eq!(run_both(&sandbox, "-linkall", "--linkall", inputs), all);
        assert_eq!(run_both(&sandbox, "", "", "unused.cmo deep.cmo"), "unused deep ");
    }
}

#[test]
fn constants_have_the_same_values_as_under_ocamlrun() {
    for sandbox in Sandbox::for_each_ocaml() {
        sandbox.add_fixture("units");
        let numbers: Vec<_> = (0..5000).map(|number| number.to_string()).collect();
        let long = format!("let () = print_int (List.fold_left (+) 0 [{}])", numbers.join(";"));
        sandbox.write("long.ml", long);
        sandbox.ocaml("ocamlc -c constants.ml long.ml");
        let printed = run_both(&sandbox, "", "", "constants.cmo long.cmo");
        assert!(printed.ends_with("\n12497500"), "{printed}");
        assert_eq!(sandbox.shell("byte2js out.byte; node out.js"), printed);
    }
}

#[test]
fn an_executable_with_its_own_runtime_is_read() {
    let sandbox = Sandbox::with_hello();
    sandbox.ocaml("ocamlc -custom hello.ml -o custom.exe");
    assert_eq!(sandbox.shell("byte2js custom.exe; node custom.js"), "hello\n");
}

#[test]
fn units_that_do_not_fit_together() {
    let sandbox = Sandbox::new();
    sandbox.add_fixture("units");
    sandbox.ocaml(
        "cp $(ocamlc -where)/{stdlib.cma,std_exit.cmo} .; ocamlc -c deep.ml used.ml
        mkdir changed; echo 'let extra = 0 let number = 1' > changed/deep.ml
        cd changed; ocamlc -c deep.ml",
    );
    let commands = [
        "byte2js stdlib.cma used.cmo -o out.js",
        "byte2js stdlib.cma used.cmo deep.cmo -o out.js",
        "byte2js stdlib.cma changed/deep.cmo used.cmo -o out.js",
        "PATH=/absent $BYTE2JS deep.cmo -o out.js",
    ];
    assert_snapshot!(sandbox.failures(1, &commands));

    let mut unit = sandbox.read("deep.cmo");
    let (digits, version) = if &unit[9..12] == b"031" { (b"030", "4.13") } else { (b"031", "4.14") };
    unit[9..12].copy_from_slice(digits);
    sandbox.write("other.cmo", unit);
    let message = sandbox.failures(1, &["byte2js stdlib.cma other.cmo -o out.js"]);
    let expected = format!("other.cmo: this file comes from OCaml {version}, but stdlib.cma comes");
    assert!(message.contains(&expected), "{message}");
}

#[test]
fn a_missing_unit_that_only_declares_externals_gets_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.write("only.mli", r#"external parse : string -> int = "caml_int_of_string""#);
    sandbox.write("main.ml", r#"let () = print_int (Only.parse "7")"#);
    let printed = sandbox.ocaml("ocamlc -c only.mli main.ml; byte2js main.cmo 2>&1");
    assert!(printed.starts_with("warning: main.cmo: module Main uses externals of module Only"), "{printed}");
    assert_eq!(sandbox.shell("node main.js"), "7");
}
