// Lexers and parsers from ocamllex and ocamlyacc, compared with ocamlrun.
import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { compile, runNode, testedToolchains } from "../support/index.js";

const files = {
  "parser.mly": `
%token <int> INT
%token <string> NAME
%token <float> REAL
%token PLUS OPEN CLOSE SEMI EOF
%left PLUS
%start main
%type <string list> main
%%
main: items EOF { List.rev $1 };
items: { [] }
  | items sum SEMI { Printf.sprintf "%s@%d-%d" $2 (Parsing.rhs_start 2) (Parsing.symbol_end ()) :: $1 }
  | items error SEMI { "error" :: $1 };
sum: INT { if $1 = 13 then raise Parsing.Parse_error else string_of_int $1 }
  | NAME { $1 } | REAL { string_of_float $1 }
  | sum PLUS sum { $1 ^ "+" ^ $3 }
  | OPEN sum CLOSE { $2 };
`,
  "lexer.mll": `
{ open Parser }
rule token = parse
  | [' ' '\\n']+ { token lexbuf }
  | '#' { comment lexbuf }
  | ['0'-'9']+ { INT (int_of_string (Lexing.lexeme lexbuf)) }
  | ['0'-'9']+ '.' ['0'-'9']+ { REAL (float_of_string (Lexing.lexeme lexbuf)) }
  | (['a'-'z' '\\128'-'\\255']+ as stem) ('_' (['a'-'z']* as suffix) '_')? (['0'-'9'] as digit)?
    { NAME (stem ^ "/" ^ Option.value suffix ~default:"none" ^ if digit = None then "" else "#") }
  | '+' { PLUS } | '(' { OPEN } | ')' { CLOSE } | ';' { SEMI } | eof { EOF }
and comment = parse
  | [^ '\\n']* '\\n' { token lexbuf }
  | [^ '\\n']* eof { EOF }
`,
  "main.ml": `
let trickle size text =
  let position = ref 0 in
  Lexing.from_function (fun buffer room ->
      let count = min (min size room) (String.length text - !position) in
      Bytes.blit_string text !position buffer 0 count;
      position := !position + count;
      count)
let parse lexbuf =
  print_endline (try String.concat " " (Parser.main Lexer.token lexbuf) with error -> Printexc.to_string error)
let () =
  List.iter (fun text -> List.iter (fun source -> parse (source text)) [Lexing.from_string ~with_positions:true; trickle 1; trickle 700])
    [""; "1 + 2.5; ab_cd_7 + caf\\233; x__;"; "1 + + 2; 3; 13; 4;"; "ab_c"; "1. ;"; "(1"; "7; # note\\n8; # end";
     String.make 300 '(' ^ String.make 3000 'w' ^ String.make 300 ')' ^ ";"];
  ignore (Parsing.set_trace true);
  parse (Lexing.from_string "1 + a; 2.5 ) 3; (");
  print_string (string_of_bool (Parsing.set_trace false))
`,
};

for (const ocaml of testedToolchains()) {
  test(`lexing, parsing, recovery and tracing on OCaml ${ocaml.version}`, async () => {
    const script =
      "ocamlyacc parser.mly; ocamllex -q lexer.mll; ocamlc parser.mli parser.ml lexer.ml main.ml -o prog.byte";
    const bytecode = path.join(await ocaml.cachedShell(files, script), "prog.byte");
    const expected = await ocaml.oracle(bytecode);
    assert.match(expected.stderr, /Recovering in state/);
    // The engines are given arrays at one level, and objects at the other.
    for (const level of ["-O1", "-O2"]) assert.deepEqual(await runNode(await compile(bytecode, { flags: [level] })), expected);
  });
}
