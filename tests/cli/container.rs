//! The files that pass between `js_of_ocaml`'s steps.

use insta::assert_snapshot;

use crate::support::Sandbox;

/// The fixtures are files of released formats. If this fails, keep them and add a format.
#[test]
fn every_format_still_links() {
    for format in ["format-1", "format-2"] {
        let sandbox = Sandbox::new();
        sandbox.add_fixture(format);
        let script = "js_of_ocaml link runtime.bin library.bin main.bin -o out.js --source-map
            head -1 out.js; node out.js";
        assert_eq!(sandbox.shell(script), format!("// {}\nlibrary\nmain\n", format.replace('-', " ")));
    }
}

#[test]
fn a_container_explains_itself_when_run() {
    let sandbox = Sandbox::with_hello();
    let finished = sandbox.try_shell("js_of_ocaml hello.cmo; node hello.js");
    assert_eq!(finished.code, Some(1));
    assert!(finished.stderr.contains("pass it to `js_of_ocaml link`"), "{finished:#?}");
}

#[test]
fn bad_containers() {
    let sandbox = Sandbox::with_hello();
    sandbox.ocaml(
        r#"js_of_ocaml hello.cmo -o good.js; command js_of_ocaml hello.cmo -o peer.cmo.js
        export LC_ALL=C
        sed '1s/container 2/container 3/' good.js > newer.js
        sed '3s/"settings":{/&"colour":1,/' good.js > unknown.js
        head -c 40 good.js > no-header.js; head -c -1 good.js > short.js; cat good.js good.js > long.js"#,
    );
    let files = ["newer", "unknown", "no-header", "short", "long", "peer.cmo", "good"];
    let commands = files.map(|file| format!("js_of_ocaml link {file}.js -o out.js"));
    assert_snapshot!(sandbox.failures(1, &commands.each_ref().map(String::as_str)));
}
