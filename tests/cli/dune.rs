//! Projects written for js_of_ocaml, built by the real dune of each toolchain.

use crate::support::Sandbox;

/// The frames of a stack trace, such as "bin/main.ml:3", that lie in dune's build folder.
fn frames(trace: &str) -> Vec<&str> {
    let lines = trace.lines().filter(|line| line.trim_start().starts_with("at "));
    let places = lines.filter_map(|line| line.rsplit_once("/_build/default/"));
    places.filter_map(|(_, place)| Some(place.rsplit_once(':')?.0)).collect()
}

/// The version of dune's language and the field for it. dune asks for no map in the release profile unless it is told to.
fn asking_for_a_map(sandbox: &Sandbox) -> (&'static str, &'static str) {
    match sandbox.ocaml("dune --version").starts_with("2.") {
        true => ("2.0", "(flags --source-map-inline)"),
        false => ("3.17", "(sourcemap file)"),
    }
}

fn check_app(profile: &str) {
    for sandbox in Sandbox::for_each_ocaml() {
        sandbox.add_fixture("app");
        if profile == "release" {
            let (language, field) = asking_for_a_map(&sandbox);
            sandbox.write("dune-project", format!("(lang dune {language})"));
            let with_map = format!("(modes js) (js_of_ocaml {field})");
            sandbox.write("bin/dune", sandbox.read_text("bin/dune").replace("(modes js)", &with_map));
        }
        let build = format!("byte2js dune build --root . --profile {profile} bin/main.bc.js 2>&1");
        let run = "node --enable-source-maps _build/default/bin/main.bc.js";
        assert_eq!(sandbox.ocaml(&build), "");
        assert_eq!(sandbox.shell(run), "HÉLLO DUNE\n6\nA,B\n3\n");

        let failed = sandbox.try_shell(&format!("{run} extra"));
        assert_ne!(failed.code, Some(0));
        let expected = ["lib/stubs.js:12", "lib/greeting.ml:10", "bin/main.ml:6", "bin/main.ml:11", "bin/main.ml:19"];
        assert!(frames(&failed.stderr).starts_with(&expected), "{}", failed.stderr);

        let output = sandbox.read_text("_build/default/bin/main.bc.js");
        let code = output.split("//# sourceMappingURL").next().unwrap();
        assert!(code.len() < 400_000, "{} bytes", code.len());

        sandbox.shell("sed -i.old s/héllo/goodbye/ lib/greeting.ml; sed -i.old s/toUpper/toLower/ lib/stubs.js");
        assert_eq!(sandbox.ocaml(&build), "");
        assert_eq!(sandbox.shell(run), "goodbye dune\n6\nA,B\n3\n");
    }
}

#[test]
fn an_app_builds_in_the_dev_profile() {
    check_app("dev");
}

#[test]
fn an_app_builds_in_the_release_profile() {
    check_app("release");
}

#[test]
fn an_uncaught_exception_names_its_lines_in_both_profiles() {
    let source = "let third n = if n > 0 then failwith \"deep\" else n
        let second n = 1 + third n
        let first n = 2 * second n
        let () = print_int (first (Array.length Sys.argv))";
    for sandbox in Sandbox::for_each_ocaml() {
        let (language, with_map) = asking_for_a_map(&sandbox);
        sandbox.write("dune-project", format!("(lang dune {language})"));
        sandbox.write("main.ml", source);
        let report = |profile: &str, field: &str| {
            sandbox.write("dune", format!("(executable (name main) (modes js) (js_of_ocaml {field}))"));
            assert_eq!(sandbox.ocaml(&format!("byte2js dune build --root . --profile {profile} main.bc.js 2>&1")), "");
            sandbox.try_shell("OCAMLRUNPARAM=b node --enable-source-maps _build/default/main.bc.js").stderr
        };
        for (profile, field) in [("dev", ""), ("release", with_map)] {
            let mapped = report(profile, field);
            let own: Vec<_> = frames(&mapped).into_iter().filter_map(|frame| frame.strip_prefix("main.ml:")).collect();
            assert_eq!(own, ["1", "2", "3", "4"], "{mapped}");
            // `third` is missing, as under ocamlrun: its call of `failwith` is a tail call.
            let exact = report(profile, "(flags :standard --backtraces)");
            let lines: Vec<_> = exact.split("\"main.ml\", line ").skip(1).map(|rest| &rest[..1]).collect();
            assert_eq!(lines, ["2", "3", "4"], "{exact}");
        }
    }
}

#[test]
fn test_frameworks_pass_and_report_a_planted_failure() {
    let installed = "dune --version | grep -q '^3'; ocamlfind query alcotest ppx_expect";
    let mut sandboxes = Sandbox::for_each_ocaml();
    let sandbox = sandboxes.find(|sandbox| sandbox.try_ocaml(installed).code == Some(0));
    let sandbox = sandbox.expect("no tested toolchain has dune 3, alcotest and ppx_expect");
    sandbox.add_fixture("tests");
    let test = |profile: &str, folder: &str| {
        sandbox.try_ocaml(&format!(
            "byte2js dune runtest {folder} --root . --profile {profile} --build-dir _{profile} 2>&1"
        ))
    };
    for profile in ["dev", "release"] {
        let passed = test(profile, ".");
        assert_eq!(passed.code, Some(0), "{}", passed.stdout);
        assert!(passed.stdout.contains("1 test run"), "{}", passed.stdout);
        assert!(!passed.stdout.contains("warning"), "{}", passed.stdout);
    }
    sandbox.shell("sed -i.old 's/( + ) 0/( + ) 1/' inline/sums.ml alcotest/suite.ml");
    for profile in ["dev", "release"] {
        for (folder, report) in [("inline", "+  [%expect {| 7 |}]"), ("alcotest", "Received: `7'")] {
            let failed = test(profile, folder);
            assert_eq!(failed.code, Some(1), "{}", failed.stdout);
            assert!(failed.stdout.contains(report), "{}", failed.stdout);
        }
    }
}
