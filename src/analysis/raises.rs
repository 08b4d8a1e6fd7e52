//! Which exceptions each function may raise, and which each handler is there for.
//!
//! This only guides a choice between two correct ways of raising, so it is a plain estimate.

use super::CallGraph;
use crate::ir::*;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

/// A set of exception constructors, hashed to a bit each. Those that report a bug are in none.
pub type Exceptions = u64;
const ALL: Exceptions = !0;

const BUGS: [&str; 6] = [
    "Assert_failure",
    "Match_failure",
    "Invalid_argument",
    "Undefined_recursive_module",
    "Stack_overflow",
    "Out_of_memory",
];

/// The handlers around a call.
#[derive(Clone, Copy, Default)]
pub struct Guard {
    pub is_present: bool,
    pub stops: Exceptions,
}

pub struct Raises<'a> {
    program: &'a Program,
    definitions: IndexVec<Var, Option<&'a Instr>>,
    /// What may come out of each function, through known callees too.
    pub of_function: IndexVec<FuncId, Exceptions>,
    /// By the number of the call site.
    pub guards: Vec<Guard>,
}

impl<'a> Raises<'a> {
    pub fn of(program: &'a Program, calls: &CallGraph) -> Self {
        let definitions = program.definitions();
        let guards = vec![Guard::default(); calls.sites.len()];
        let mut raises = Raises { program, definitions, of_function: program.func_table(0), guards };
        calls.functions.iter().for_each(|&id| raises.look_inside(id, calls));
        let mut callers: IndexVec<FuncId, Vec<u32>> = program.func_table(Vec::new());
        for (site, number) in calls.sites.iter().zip(0..) {
            site.callees.iter().for_each(|&callee| callers[callee].push(number));
        }
        let mut pending: Vec<FuncId> =
            calls.functions.iter().copied().filter(|&id| raises.of_function[id] != 0).collect();
        while let Some(callee) = pending.pop() {
            for &number in &callers[callee] {
                let caller = calls.sites[number as usize].caller;
                let passing = raises.of_function[callee] & !raises.guards[number as usize].stops;
                if passing & !raises.of_function[caller] != 0 {
                    raises.of_function[caller] |= passing;
                    pending.push(caller);
                }
            }
        }
        raises
    }

    /// What raising this value may raise.
    pub fn exceptions(&self, value: Value) -> Exceptions {
        let with_arguments = || match self.definitions[value.var()?]? {
            Instr { op: Op::Block { tag: 0, .. }, args, .. } => self.constructor(*args.first()?),
            _ => None,
        };
        self.constructor(value).or_else(with_arguments).unwrap_or(ALL)
    }

    fn constructor(&self, value: Value) -> Option<Exceptions> {
        match (value, self.program.constants.get(value)) {
            (_, Some(&Constant::Exception(id))) => {
                let name = &self.program.externals[id].name;
                Some(if BUGS.iter().any(|bug| name.ends_with(bug)) { 0 } else { 1 << (name.len() % 8) })
            }
            (Value::Var(var), _) => matches!(self.definitions[var]?.op, Op::Block { tag: CONSTRUCTOR_TAG, .. })
                .then(|| 1 << (8 + var.index() % 53)),
            _ => None,
        }
    }

    fn look_inside(&mut self, id: FuncId, calls: &CallGraph) {
        let func = &self.program.funcs[id];
        // The variables that hold a caught exception or its constructor, each with its handler.
        let mut caught: FxHashMap<Value, BlockId> = FxHashMap::default();
        let mut handlers: FxHashMap<BlockId, (Exceptions, bool)> = FxHashMap::default();
        let has_handler = func.has_handler();
        for (at, block) in func.blocks.iter_enumerated() {
            for instr in block.instrs.iter().filter(|_| has_handler) {
                match (instr.op, &instr.args[..]) {
                    (Op::Prim(Prim::Caught), _) => caught.extend([(instr.result.into(), at)]),
                    (Op::Field(0, _), [whole]) => {
                        caught.extend(caught.get(whole).map(|&handler| (instr.result.into(), handler)))
                    }
                    (Op::Prim(Prim::Compare(_)), &[a, b]) => {
                        if let Some((handler, tested)) =
                            caught.get(&a).map(|at| (*at, b)).or(caught.get(&b).map(|at| (*at, a)))
                        {
                            handlers.entry(handler).or_default().0 |= self.constructor(tested).unwrap_or(ALL);
                        }
                    }
                    _ => {}
                }
            }
            for edge in block.exit.edges.iter().filter(|_| has_handler) {
                for (arg, &param) in edge.args.iter().zip(&func.blocks[edge.target].params) {
                    caught.extend(caught.get(arg).map(|&handler| (param.into(), handler)));
                }
            }
            match (block.exit.kind, caught.get(&block.exit.value)) {
                (ExitKind::Raise, Some(&handler)) => handlers.entry(handler).or_default().1 = true,
                (ExitKind::Raise, None) => self.of_function[id] |= self.exceptions(block.exit.value),
                _ => {}
            }
        }
        if !has_handler {
            return;
        }
        let guards = enclosing_handlers(func);
        for number in calls.site_numbers(id) {
            for handler in std::iter::successors(guards[calls.sites[number].block], |&handler| guards[handler]) {
                let (tested, raises_again) = handlers.get(&handler).copied().unwrap_or_default();
                self.guards[number].is_present = true;
                self.guards[number].stops |= if raises_again { tested } else { ALL };
            }
        }
    }
}
