//! Where the output goes, and what happens when it cannot.

use insta::assert_snapshot;

use crate::support::Sandbox;

#[test]
fn outputs_that_cannot_be_written() {
    let sandbox = Sandbox::with_hello();
    sandbox.shell("mkdir folder out.map; ln -s loop.js loop.js; echo '// mine' > hello.js");
    let commands = [
        "byte2js hello.byte -o absent/out.js",
        "byte2js hello.byte -o folder",
        "byte2js hello.byte -o loop.js",
        "byte2js hello.byte -o /dev/full",
        "byte2js hello.byte -o - > /dev/full",
        "byte2js hello.byte -o out.js --source-map",
        "trap '' XFSZ; ulimit -f 1; byte2js hello.byte -o out.js",
        "byte2js hello.byte -o ./hello.byte",
        "byte2js hello.js hello.byte",
    ];
    assert_snapshot!(sandbox.failures(1, &commands));
    assert_eq!(sandbox.read_text("hello.js"), "// mine\n");
}

#[test]
fn the_default_name_follows_the_input_and_the_format() {
    let sandbox = Sandbox::with_hello();
    let script = "mkdir sub; mv hello.byte sub/a.bc
        byte2js sub/a.bc; byte2js sub/a.bc --format esm; byte2js sub/a.bc --format cjs
        node sub/a.js; node sub/a.mjs; node sub/a.cjs; ls -A sub";
    assert_eq!(sandbox.shell(script), "hello\nhello\nhello\na.bc\na.cjs\na.js\na.mjs\n");
}

#[test]
fn streams_get_the_same_bytes_as_files() {
    let sandbox = Sandbox::with_hello();
    let expected = sandbox.shell("byte2js hello.byte; cat hello.js");
    for script in [
        "byte2js hello.byte -o -",
        "byte2js - < hello.byte",
        "byte2js hello.byte -o /dev/stdout",
        "byte2js hello.byte -o /dev/fd/3 3>&1",
        "mkfifo pipe; byte2js hello.byte -o pipe & cat pipe; wait $!; test -p pipe",
    ] {
        assert_eq!(sandbox.shell(script), expected, "{script}");
    }
    let appended = "echo first > log; byte2js hello.byte -o /dev/stdout >> log; cat log";
    assert_eq!(sandbox.shell(appended), format!("first\n{expected}"));
    assert_eq!(sandbox.shell("byte2js hello.byte --source-map -o /dev/null; test -c /dev/null"), "");
}

#[test]
fn links_and_permissions_survive() {
    let sandbox = Sandbox::with_hello();
    let script = "mkdir real; ln -s real/second.js first.js; ln -s out.js real/second.js
        umask 027; byte2js hello.byte -o first.js; ls -l real/out.js | cut -c1-10
        chmod 755 real/out.js; byte2js hello.byte -o first.js; ls -l real/out.js | cut -c1-10
        test -L first.js; test -L real/second.js; node real/out.js; ls -A real";
    assert_eq!(sandbox.shell(script), "-rw-r-----\n-rwxr-xr-x\nhello\nout.js\nsecond.js\n");
}
