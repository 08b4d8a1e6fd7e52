//! Works on calls of `Printf` and `Format` whose format is a constant. `sprintf` becomes a concatenation where it can. The
//! others' numbers and strings are marked as such, or they would meet all that the program prints, and share its layout.
//!
//! A format is a list of `CamlinternalFormatBasics.fmt` cells, whose tags are the same in every OCaml that we read.

use crate::ir::*;
use crate::lift::Printers;
use rustc_hash::FxHashMap;

enum Piece {
    Text(Vec<u8>),
    String,
    /// A function of the runtime gives its text, from a format of C if there is one, and the argument.
    Converted(&'static str, Option<String>),
}

pub fn compile_formats(program: &mut Program, printers: &Printers) {
    // Those functions of the two modules that give a function take their format last.
    let closures = program.funcs[MAIN].closures().filter(|&(var, _)| printers.all.contains(&var.into()));
    let format_at: FxHashMap<Value, usize> =
        closures.map(|(var, id)| (var.into(), program.funcs[id].params.len())).collect();
    let format_at = |instr: &Instr| {
        let at = *instr.is_call().then(|| format_at.get(&instr.args[0]))??;
        instr.args.get(at)?.constant().map(|_| at)
    };
    for id in functions_where(&program.funcs, |func| func.instrs().any(|instr| format_at(instr).is_some())) {
        let mut blocks = std::mem::take(&mut program.funcs[id].blocks);
        for block in &mut blocks {
            let mut additions = Vec::new();
            for (index, call) in block.instrs.iter_mut().enumerate() {
                let Some(at) = format_at(call) else { continue };
                let is_complete = |pieces: &Vec<Piece>| {
                    pieces.iter().filter(|piece| !matches!(piece, Piece::Text(_))).count() == call.args.len() - 2
                };
                let is_sprintf = printers.sprintf == Some(call.args[0]);
                let steps = match is_sprintf
                    .then(|| pieces_of(&program.constants, call.args[at]))
                    .flatten()
                    .filter(is_complete)
                {
                    Some(pieces) => concatenate(program, pieces, call),
                    None => mark_leaves(program, call, at),
                };
                additions.extend(steps.into_iter().map(|step| (index, step)));
            }
            block.insert_all(additions);
        }
        program.funcs[id].blocks = blocks;
    }
}

/// Gives the instructions that must go before the call.
fn mark_leaves(program: &mut Program, call: &mut Instr, format_at: usize) -> Vec<Instr> {
    let mut are_leaves = Vec::new();
    list_arguments(&program.constants, call.args[format_at], &mut are_leaves);
    let leaves =
        call.args[format_at + 1..].iter_mut().zip(are_leaves).filter(|(arg, is_leaf)| *is_leaf && arg.var().is_some());
    let mark = |(arg, _): (&mut Value, bool)| {
        let marked = program.vars.fresh();
        Instr::new(marked, Op::Prim(Prim::Leaf), &[std::mem::replace(arg, marked.into())], 0)
    };
    leaves.map(mark).collect()
}

/// Adds whether each argument is a number or a string, as far as the first conversion that is not understood.
fn list_arguments(constants: &Constants, format: Value, are_leaves: &mut Vec<bool>) -> Option<()> {
    let (0, &[mut rest, text]) = constants.block(format)? else { return None };
    constants.string(text)?;
    let star_width = |padding| usize::from(matches!(constants.block(padding), Some((1, _))));
    while rest != UNIT {
        let (tag, fields) = constants.block(rest)?;
        let (&next, details) = fields.split_last()?;
        let (count, is_leaf) = match (tag, details) {
            (0 | 1, []) => (1, true),
            (2 | 3 | 9, &[padding]) => (1 + star_width(padding), true),
            (4..=8, &[_, padding, precision]) => {
                (1 + star_width(padding) + usize::from(precision == Value::Int(1)), true)
            }
            (10..=12 | 17, _) => (0, false),
            (15, []) => (2, false),
            (16, []) => (1, false),
            // A box or a tag has a format of its own.
            (18, &[opening]) => {
                (list_arguments(constants, *constants.block(opening)?.1.first()?, are_leaves).map(|()| 0)?, false)
            }
            _ => return None,
        };
        are_leaves.extend(std::iter::repeat_n(is_leaf, count));
        rest = next;
    }
    Some(())
}

/// Turns the call into the last step, and gives those before it.
fn concatenate(program: &mut Program, pieces: Vec<Piece>, call: &mut Instr) -> Vec<Instr> {
    let mut steps = Vec::new();
    let mut add = |program: &mut Program, op, args: &[Value]| {
        let result = program.vars.fresh();
        steps.push(Instr::new(result, op, args, call.location));
        Value::Var(result)
    };
    let (mut arguments, mut whole) = (call.args[2..].iter().copied(), None);
    for piece in pieces {
        let text = match piece {
            Piece::Text(text) => program.constants.add_string(&text),
            Piece::String => arguments.next().unwrap_or(Value::Unused),
            Piece::Converted(name, format) => {
                let format = format.map(|format| program.constants.add_string(format.as_bytes()));
                let args = Values::from_iter(format.into_iter().chain(arguments.next()));
                let convert = program.externals.helper(name, Effect::Reads, Kinds::STRING);
                add(program, convert, &args)
            }
        };
        whole = Some(whole.map_or(text, |start| add(program, Op::Prim(Prim::StringConcat), &[start, text])));
    }
    let whole = whole.unwrap_or_else(|| program.constants.add_string(b""));
    (call.op, call.args) = (Op::Prim(Prim::Copy), Values::from_slice(&[whole]));
    steps
}

/// Gives `None` if any part of the format needs the library's interpreter.
fn pieces_of(constants: &Constants, format: Value) -> Option<Vec<Piece>> {
    use Value::Int;
    let (0, &[mut rest, _]) = constants.block(format)? else { return None };
    let mut pieces = Vec::new();
    while rest != UNIT {
        let (tag, fields) = constants.block(rest)?;
        let (&next, details) = fields.split_last()?;
        let piece = match (tag, details) {
            (0, []) => Piece::Converted("stringOfChar", None),
            (2, [UNIT]) => Piece::String,
            (3, [UNIT]) => Piece::Converted("quotedString", None),
            (4, [Int(0 | 3), UNIT, UNIT]) => Piece::Converted("decimalOfInt", None),
            (4, &[Int(kind), padding, UNIT]) => {
                let letter =
                    [(0, 'd'), (3, 'd'), (6, 'x'), (8, 'X'), (10, 'o'), (12, 'u')].iter().find(|it| it.0 == kind)?.1;
                Piece::Converted("caml_format_int", Some(format!("%{}{letter}", width_of(constants, padding)?)))
            }
            (8, &[kind, UNIT, precision]) => {
                let (0, &[UNIT, Int(kind)]) = constants.block(kind)? else { return None };
                let digits = match constants.block(precision) {
                    Some((0, &[Int(digits @ 0..100)])) => digits,
                    _ => (precision == UNIT).then_some(6)?,
                };
                Piece::Converted(
                    "caml_format_float",
                    Some(format!("%.{digits}{}", "feEgG".chars().nth(kind as usize)?)),
                )
            }
            (11, &[text]) => Piece::Text(constants.string(text)?.to_vec()),
            (12, &[Int(code)]) => Piece::Text(vec![code as u8]),
            _ => return None,
        };
        match (pieces.last_mut(), piece) {
            (Some(Piece::Text(text)), Piece::Text(more)) => text.extend(more),
            (_, piece) => pieces.push(piece),
        }
        rest = next;
    }
    Some(pieces)
}

/// As C writes it.
fn width_of(constants: &Constants, padding: Value) -> Option<String> {
    match constants.block(padding) {
        Some((0, &[Value::Int(side), Value::Int(width @ 1..100)])) => {
            Some(format!("{}{width}", ["-", "", "0"].get(side as usize)?))
        }
        _ => (padding == UNIT).then(String::new),
    }
}
