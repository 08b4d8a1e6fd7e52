//! What the tests on the way to a read have shown of its block.

use crate::ir::*;
use index_vec::IndexVec;

/// Further tests than these above a read are seldom about its block.
const MOST_TESTS_SEARCHED: usize = 16;

#[derive(Clone, Copy, PartialEq)]
pub enum Case {
    Tag(u8),
    /// A caught exception that holds only a string. Taking that as read keeps all the strings of a program from meeting all its
    /// exceptions, which JavaScript may see.
    Message,
}

struct Test {
    block: Value,
    case: Case,
    earlier: Option<u32>,
}

#[derive(Default)]
pub struct KnownCases {
    latest: IndexVec<BlockId, Option<u32>>,
    tests: Vec<Test>,
}

pub fn takes_a_message(program: &Program, constructor: Value) -> bool {
    let Some(&Constant::Exception(id)) = program.constants.get(constructor) else { return false };
    ["caml_exn_Failure", "caml_exn_Invalid_argument", "caml_exn_Sys_error"]
        .contains(&program.externals[id].name.as_str())
}

fn catches(code: &Block, value: Value) -> bool {
    code.instrs.first().is_some_and(|first| first.op == Op::Prim(Prim::Caught) && value == first.result.into())
}

/// The value that this block of code ends by testing.
fn tested(program: &Program, code: &Block) -> Option<Value> {
    let made = |value: Value| code.instrs.iter().rev().take(2).find(|instr| value == instr.result.into());
    let test = made(code.exit.value)?;
    match (code.exit.kind, test.op, &test.args[..]) {
        (ExitKind::Switch, Op::Prim(Prim::Tag), &[block]) => Some(block),
        (ExitKind::Branch, Op::Prim(Prim::Compare(Cmp::Eq)), &[first, other]) if takes_a_message(program, other) => {
            made(first).filter(|read| matches!(read.op, Op::Field(0, _))).map(|read| read.args[0])
        }
        _ => None,
    }
}

impl KnownCases {
    pub fn of_all(program: &Program) -> IndexVec<FuncId, KnownCases> {
        let found = gather(&program.funcs, |id, func, found| {
            let has_tests = func.blocks.iter().any(|code| tested(program, code).is_some());
            found.extend(has_tests.then(|| (id, KnownCases::of(program, func))));
        });
        let mut all: IndexVec<FuncId, KnownCases> = program.funcs.iter().map(|_| KnownCases::default()).collect();
        found.into_iter().for_each(|(id, cases)| all[id] = cases);
        all
    }

    fn of(program: &Program, func: &Function) -> KnownCases {
        let predecessors = Predecessors::of(func);
        let dominators = Dominators::of(func, &predecessors);
        let mut known = KnownCases { latest: func.block_table(None), tests: Vec::new() };
        for at in func.blocks.indices().skip(1) {
            let earlier = known.latest[dominators.parent[at]];
            known.latest[at] = earlier;
            let &[from] = &predecessors[at] else { continue };
            let (exit, Some(block)) = (&func.blocks[from].exit, tested(program, &func.blocks[from])) else { continue };
            let mut edges = exit.targets().zip(0..=u8::MAX).filter(|&(target, _)| target == at);
            let case = match (exit.kind, edges.next(), edges.next()) {
                (ExitKind::Switch, Some((_, tag)), None) => Case::Tag(tag),
                // Any other block may be a pair that starts with the constructor.
                (ExitKind::Branch, Some((_, 0)), None) if func.blocks.iter().any(|code| catches(code, block)) => {
                    Case::Message
                }
                _ => continue,
            };
            known.latest[at] = Some(known.tests.len() as u32);
            known.tests.push(Test { block, case, earlier });
        }
        known
    }

    pub fn get(&self, at: BlockId, block: Value) -> Option<Case> {
        let test = |number: Option<u32>| Some(&self.tests[number? as usize]);
        let tests = std::iter::successors(test(*self.latest.get(at)?), |later| test(later.earlier));
        tests.take(MOST_TESTS_SEARCHED).find(|test| test.block == block).map(|test| test.case)
    }
}
