//! The text form of the IR, as `--dump-ir` shows it.

use super::{Constant, Edge, Exit, ExitKind, FuncId, Instr, Op, Program, Value};
use std::fmt::Write;

pub fn to_text(program: &Program) -> String {
    let functions = program.functions().into_iter().map(|func| function_text(program, func));
    functions.collect::<Vec<_>>().join("\n")
}

pub fn function_text(program: &Program, id: FuncId) -> String {
    let func = &program.funcs[id];
    let mut text = format!("function {id}({}):\n", list(&func.params, ToString::to_string));
    for (id, block) in func.blocks.iter_enumerated() {
        let _ = writeln!(text, "  {id}({}):", list(&block.params, ToString::to_string));
        if !block.per_iteration.is_empty() {
            let _ = writeln!(text, "    per_iteration {}", list(&block.per_iteration, ToString::to_string));
        }
        for instr in &block.instrs {
            let _ = writeln!(text, "    {} = {}", instr.result, operation(program, instr));
        }
        let _ = writeln!(text, "    {}", exit(program, &block.exit));
    }
    text
}

fn list<T>(items: &[T], show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(", ")
}

fn operation(program: &Program, instr: &Instr) -> String {
    let name = match instr.op {
        Op::Closure(func) => return format!("closure {func}"),
        Op::Call { exact } => (if exact { "call" } else { "apply" }).to_owned(),
        Op::Block { tag, frozen, layout } => format!("{}{}.{tag}", if frozen { "frozen_" } else { "" }, layout.word()),
        Op::Field(index, access) => format!("{}.{index}", access.word()),
        Op::SetField(index, access) => format!("set_{}.{index}", access.word()),
        Op::Prim(prim) => format!("{prim:?}").replace('(', ".").replace(')', ""),
        Op::Extern(id) => format!("{:?}", program.externals[id].name),
    };
    format!("{name}({})", list(&instr.args, |&arg| value(program, arg, 0)))
}

fn exit(program: &Program, exit: &Exit) -> String {
    let edge = |edge: &Edge| format!("{}({})", edge.target, list(&edge.args, |&arg| value(program, arg, 0)));
    let (operand, edges) = (value(program, exit.value, 0), list(&exit.edges, edge));
    match exit.kind {
        ExitKind::Return => format!("return {operand}"),
        ExitKind::Raise => format!("raise {operand}"),
        ExitKind::Jump => format!("jump {edges}"),
        ExitKind::Branch => format!("branch {operand}: {edges}"),
        ExitKind::Switch => format!("switch {operand}: {edges}"),
        ExitKind::PushTrap => format!("push_trap {edges}"),
        ExitKind::PopTrap => format!("pop_trap {edges}"),
        ExitKind::Unreachable => "unreachable".to_owned(),
    }
}

fn value(program: &Program, operand: Value, depth: u32) -> String {
    const DEEPEST_SHOWN: u32 = 4;
    let id = match operand {
        Value::Var(var) => return var.to_string(),
        Value::Int(n) => return n.to_string(),
        Value::Unused => return "_".to_owned(),
        Value::Const(id) => id,
    };
    match &program.constants[id] {
        Constant::Float(bits) => format!("{:?}", f64::from_bits(*bits)),
        Constant::String(bytes) => format!("\"{}\"", bytes.escape_ascii()),
        Constant::Int64(n) => format!("{n}L"),
        Constant::Truncated { original, .. } => format!("truncated({original})"),
        Constant::Block { .. } if depth == DEEPEST_SHOWN => "[...]".to_owned(),
        Constant::Block { tag, fields } => {
            format!("[{tag}: {}]", list(fields, |&field| value(program, field, depth + 1)))
        }
        Constant::Element(id, index) => format!("@{}[{index}]", program.externals[*id].name),
        Constant::Text(text) => format!("js{text:?}"),
        Constant::Runtime(id) | Constant::Exception(id) => format!("@{}", program.externals[*id].name),
    }
}
