//! Keeps one of several functions of the initialiser that have the same code, as the copies of a functor
//! and generated code often do. The engine then also compiles that code once.
//!
//! Only a function that is never used as a value gives way to another, so `==` cannot tell.

use crate::ir::*;
use crate::workers;
use fixedbitset::FixedBitSet;
use index_vec::IndexVec;
use rustc_hash::{FxHashMap, FxHasher};
use std::hash::{Hash, Hasher};

/// In instructions, with inner functions. Larger ones are seldom alike.
const LARGEST_COMPARED: usize = 200;

/// A function's code is a row of these, in which its own variables are numbered as they are met.
#[derive(PartialEq, Eq, Hash)]
enum Token {
    Function { params: u32, blocks: u32, is_constructible: bool },
    Block { params: u32, instrs: u32 },
    Instr(Op, u32),
    Exit(ExitKind, u32),
    Target(BlockId),
    Own(u32),
    Outer(Value),
}

pub fn merge_functions(program: &mut Program) {
    let (values, has_twin) = workers::join(|| used_as_values(program), || with_likely_twins(program));
    let main = &program.funcs[MAIN];
    let predecessors = Predecessors::of(main);
    let (dominators, loops) = (Dominators::of(main, &predecessors), Loops::of(main, &predecessors));
    let mut kept: FxHashMap<Vec<Token>, (Var, BlockId)> = FxHashMap::default();
    let mut reader = Reader { program, merged: Substitution::default(), numbers: FxHashMap::default(), room: 0 };
    let mut dropped = Vec::new();
    for (at, block) in main.blocks.iter_enumerated().filter(|&(at, _)| loops.innermost[at].is_none()) {
        for (_, var, func) in block.closures().filter(|&(.., func)| has_twin[func]) {
            let Some(code) = reader.code(var, func) else { continue };
            let first = kept.entry(code).or_insert((var, at));
            if !dominators.dominates(first.1, at) {
                *first = (var, at);
            } else if first.0 != var && !values.contains(var.index()) {
                reader.merged.replace(var, first.0.into());
                dropped.extend(program.functions_under(func));
            }
        }
    }
    let merged = reader.merged;
    dropped.into_iter().for_each(|func| program.funcs[func] = Function::default());
    program.funcs[MAIN].blocks.iter_mut().for_each(|block| block.instrs.retain(|it| !merged.replaces(it.result)));
    merged.apply(program);
}

/// Among the closures of the initialiser.
fn used_as_values(program: &Program) -> FixedBitSet {
    let mut closures = program.vars.set();
    closures.extend(program.funcs[MAIN].closures().map(|(var, _)| var.index()));
    let mentions = gather(&program.funcs, |_, func, mentions| {
        let mut note = |value: Value| mentions.extend(value.var().map(Var::index).filter(|&it| closures.contains(it)));
        for block in &func.blocks {
            for instr in &block.instrs {
                let is_call = matches!(instr.op, Op::Call { exact: true } | Op::Prim(Prim::CallInChain));
                instr.args.iter().skip(is_call.into()).for_each(|&arg| note(arg));
            }
            block.exit.for_each_value(&mut note);
        }
    });
    mentions.into_iter().collect()
}

/// A quick look at the operations and constants alone rules most functions out.
fn with_likely_twins(program: &Program) -> IndexVec<FuncId, bool> {
    let mut outlines = gather(&program.funcs, |id, func, outlines| {
        let mut outline = FxHasher::default();
        func.instrs().filter(|instr| !matches!(instr.op, Op::Closure(_))).for_each(|instr| instr.op.hash(&mut outline));
        func.for_each_value(|value| value.var().map_or(Some(value), |_| None).hash(&mut outline));
        outlines.push((outline.finish(), id));
    });
    outlines.sort_unstable();
    let mut has_twin = program.func_table(false);
    let groups = outlines.chunk_by(|a, b| a.0 == b.0).filter(|group| group.len() > 1);
    groups.flatten().for_each(|&(_, id)| has_twin[id] = true);
    has_twin
}

struct Reader<'a> {
    program: &'a Program,
    merged: Substitution,
    numbers: FxHashMap<Var, u32>,
    /// How many more instructions and blocks the function in hand may have.
    room: usize,
}

impl Reader<'_> {
    fn code(&mut self, own: Var, func: FuncId) -> Option<Vec<Token>> {
        let mut code = Vec::new();
        self.numbers.clear();
        self.numbers.insert(own, 0);
        self.room = LARGEST_COMPARED;
        self.read(func, &mut code)?;
        Some(code)
    }

    fn read(&mut self, id: FuncId, code: &mut Vec<Token>) -> Option<()> {
        let func @ Function { params, blocks, is_constructible, .. } = &self.program.funcs[id];
        self.room = self.room.checked_sub(blocks.iter().map(|block| 1 + block.instrs.len()).sum())?;
        func.for_each_definition(|var| _ = self.numbers.insert(var, self.numbers.len() as u32));
        let (params, is_constructible) = (params.len() as u32, *is_constructible);
        code.push(Token::Function { params, blocks: blocks.len() as u32, is_constructible });
        for block in blocks {
            code.push(Token::Block { params: block.params.len() as u32, instrs: block.instrs.len() as u32 });
            for instr in &block.instrs {
                match instr.op {
                    Op::Closure(inner) => self.read(inner, code)?,
                    op => code.push(Token::Instr(op, instr.args.len() as u32)),
                }
            }
            code.push(Token::Exit(block.exit.kind, block.exit.edges.len() as u32));
            code.extend(block.exit.targets().map(Token::Target));
            block.for_each_value(|value| {
                let own = value.var().and_then(|var| self.numbers.get(&var));
                code.push(own.map_or_else(|| Token::Outer(self.merged.resolve(value)), |&number| Token::Own(number)));
            });
        }
        Some(())
    }
}
