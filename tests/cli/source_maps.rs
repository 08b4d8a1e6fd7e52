//! Where maps go, and how their sources are found.

use serde_json::Value;

use crate::support::Sandbox;

const SOURCE: &str = "let rec count_up remaining step =
  if remaining > 0 then (count_up (remaining - step) step; print_int remaining)
let () = count_up (Array.length Sys.argv) 1; count_up 2 2
";

fn with_program() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("main.ml", SOURCE);
    sandbox.ocaml("ocamlc -g main.ml -o main.byte");
    sandbox
}

fn read_map(sandbox: &Sandbox, name: &str) -> Value {
    serde_json::from_slice(&sandbox.read(name)).unwrap()
}

/// The path and the text of the source whose path ends with `name`.
#[track_caller]
fn source<'a>(map: &'a Value, name: &str) -> (&'a str, Option<&'a str>) {
    let paths = map["sources"].as_array().unwrap().iter().map(|path| path.as_str().unwrap());
    let found = paths.enumerate().find(|(_, path)| path.ends_with(name));
    let (index, path) = found.unwrap_or_else(|| panic!("no {name} in {}", map["sources"]));
    (path, map["sourcesContent"][index].as_str())
}

#[test]
fn maps_hold_the_sources_of_the_program_and_of_the_standard_library() {
    for sandbox in Sandbox::for_each_ocaml() {
        sandbox.write("src/main.ml", SOURCE);
        // It has the name of a file of the standard library, but is no part of the program.
        sandbox.write("stdlib.ml", "decoy");
        sandbox.ocaml("mkdir out; ocamlc -g src/main.ml -o main.byte");
        for input in ["main.byte", "src/main.cmo"] {
            sandbox.ocaml(&format!("byte2js {input} --source-map -o 'out/a b.bc.js'"));
            let code = sandbox.read_text("out/a b.bc.js");
            assert!(code.trim_end().ends_with("\n//# sourceMappingURL=a%20b.bc.map"));
            let map = read_map(&sandbox, "out/a b.bc.map");
            assert_eq!(map["file"], "a b.bc.js");
            assert_eq!(source(&map, "main.ml"), ("../src/main.ml", Some(SOURCE)));
            let (_, text) = source(&map, "stdlib.ml");
            assert!(text.unwrap().contains("let print_int"), "{input}");
            assert!(map["names"].as_array().unwrap().contains(&"remaining".into()), "{input}");
        }
    }
}

#[test]
fn flags_choose_the_form_of_the_map() {
    let sandbox = with_program();
    let last_line = |flags: &str| sandbox.shell(&format!("byte2js main.byte {flags} | tail -1"));
    for flags in ["--source-map-inline -o -", "--source-map -o -"] {
        assert!(last_line(flags).starts_with("//# sourceMappingURL=data:"), "{flags}");
    }
    assert!(!last_line("--no-source-map --source-map-inline -o -").contains("sourceMappingURL"));

    sandbox.shell("byte2js main.byte --source-map --source-map-no-source --source-map-root /src/");
    let map = read_map(&sandbox, "main.map");
    assert_eq!(map["sourceRoot"], "/src/");
    assert_eq!(source(&map, "main.ml"), ("main.ml", None));
}

#[test]
fn a_source_that_has_moved_is_found_through_an_include_folder() {
    let sandbox = with_program();
    sandbox.shell("mkdir moved; mv main.ml moved; byte2js main.byte --source-map");
    assert_eq!(source(&read_map(&sandbox, "main.map"), "main.ml"), ("main.ml", None));
    sandbox.shell("byte2js main.byte --source-map -I moved");
    let text = sandbox.read_text("moved/main.ml");
    assert_eq!(source(&read_map(&sandbox, "main.map"), "main.ml"), ("moved/main.ml", Some(&*text)));
}
