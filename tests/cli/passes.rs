//! What the passes make of small programs. Each is run too, so a snapshot shows only code that is right.

use crate::support::Sandbox;

const PRELUDE: &str = r#"
external print : int -> unit = "print"
external input : unit -> int = "input"
external raise : exn -> 'a = "%raise"
external ( + ) : int -> int -> int = "%addint"
external ( - ) : int -> int -> int = "%subint"
external ( < ) : int -> int -> bool = "%lessthan"
external ( && ) : bool -> bool -> bool = "%sequand"
external length : 'a array -> int = "%array_length"
external get : 'a array -> int -> 'a = "%array_safe_get"
external keep : 'a -> unit = "keep"
"#;

const STUBS: &str = "
//Provides: print
function print(n) { console.log(n); return 0; }
//Provides: input
function input() { return 5; }
//Provides: keep
function keep() { return 0; }
";

fn compile(source: &str, flags: &str, expected_output: &str) -> (String, String) {
    let sandbox = Sandbox::new();
    sandbox.write("main.ml", format!("{PRELUDE}{source}"));
    sandbox.write("stubs.js", STUBS);
    sandbox.write("primitives", "print\ninput\nkeep\ncaml_array_get\ncaml_array_get_addr\ncaml_fresh_oo_id\n");
    sandbox.ocaml("ocamlc -g -nopervasives -w -a -use-prims primitives main.ml -o main.byte");
    let dump = sandbox.shell(&format!("byte2js stubs.js main.byte -o main.js --pretty --verify-ir {flags} 2>&1"));
    assert_eq!(sandbox.shell("node main.js"), expected_output);
    let script = sandbox.read_text("main.js");
    let (_, program) = script.rsplit_once("caml_run_program(").unwrap();
    (dump, program.to_owned())
}

#[test]
fn a_self_tail_call_becomes_a_loop_with_few_parameters() {
    let source = "let rec sum limit i total = if i < limit then sum limit (i + 1) (total + i) else total
        let () = keep sum; print (sum (input ()) 0 0)";
    let (dump, program) = compile(source, "--dump-ir tail-calls", "10\n");
    insta::assert_snapshot!(format!("{dump}\n{program}"));
}

#[test]
fn a_functor_leaves_only_what_is_used() {
    let source = "module Make (X : sig val step : int -> int end) = struct
          let twice x = X.step (X.step x)
          let unused x = print 999; x
        end
        module A = Make (struct let step x = x + 1 end)
        let () = print (A.twice (input ()))";
    insta::assert_snapshot!(compile(source, "", "7\n").1);
}

#[test]
fn tuples_options_and_bound_checks_go() {
    let source = "type 'a ref = { mutable contents : 'a }
        let positive x = if 0 < x && x < 100 then Some (x, x + 1) else None
        let total a =
          let sum = { contents = 0 } in
          for i = 0 to length a - 1 do
            match positive (get a i) with Some (x, y) -> sum.contents <- sum.contents + x + y | None -> ()
          done;
          sum.contents
        let () = keep total; print (total [| input (); 0 - input () |])";
    insta::assert_snapshot!(compile(source, "", "11\n").1);
}

#[test]
fn a_returned_tuple_is_an_object() {
    let source = "let rec fibs n = if n < 1 then (n, 1) else let a, b = fibs (n - 1) in (b, a + b)
        let () = let a, b = fibs (input ()) in print a; print b";
    insta::assert_snapshot!(compile(source, "", "5\n8\n").1);
}

#[test]
fn a_function_that_nothing_mentions_is_not_translated() {
    let source = "let helper () = print 777
        let unused () = helper ()
        let used () = print 888
        let () = used ()";
    let (dump, _) = compile(source, "--dump-ir lift", "888\n");
    assert!(dump.contains("888") && !dump.contains("777"), "{dump}");
}

#[test]
fn a_hot_raise_returns() {
    let source = "let rec depth = function [] -> raise Not_found | x :: rest -> if x < 0 then 0 else 1 + depth rest
        let check items = try depth items with Not_found -> 0 - 1
        let () = keep check; print (check [ input (); 0 - 2 ]); print (check [ input () ])";
    insta::assert_snapshot!(compile(source, "", "1\n-1\n").1);
}

#[test]
fn only_tail_calls_on_a_cycle_are_counted() {
    let source = "let rec count n k = if n < 1 then k 0 else count (n - 1) (fun total -> k (total + 1))
        let show n = print n
        let () = keep count; keep show; count (input () + 1_000_000) show";
    insta::assert_snapshot!(compile(source, "", "1000005\n").1);
}

#[test]
fn a_deep_stack_saves_frames() {
    let source = "let rec height n = if n < 1 then 0 else 1 + height (n - 1)
        let () = print (height (input () + 1_000_000))";
    insta::assert_snapshot!(compile(source, "--deep-stack", "1000005\n").1);
}
