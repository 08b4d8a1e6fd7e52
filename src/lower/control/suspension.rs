//! Finds the calls that may come back suspended, by an effect, a switch of threads or running out of stack, and
//! lowers them. `frames` does the work within a function.

use super::frames::{FrameRuntime, make_resumable};
use super::sealing::{add_guard, spare_sealed_functions};
use super::{append, branch_on_signal, split_block};
use crate::analysis::{CallGraph, Scopes};
use crate::ir::*;
use rustc_hash::FxHashSet;

/// This many variables count as one more frame of the engine's stack.
const VARIABLES_PER_FRAME: usize = 40;

#[derive(Default)]
pub struct Suspension {
    /// By the result of the call.
    sites: FxHashSet<Var>,
    /// With `--deep-stack`, the functions that measure the stack.
    recursive: FxHashSet<FuncId>,
    /// Some function measures it, here or in code that is compiled separately.
    may_run_deep: bool,
    /// The ways into sealed code.
    guarded: FxHashSet<FuncId>,
}

/// Resuming suspends the caller too when fibers nest deeply.
fn performs(externals: &Externals, instr: &Instr) -> bool {
    matches!(externals.known(instr.op), Some(Known::Perform | Known::Reperform | Known::Resume))
        || matches!(instr.op, Op::Extern(id) if externals[id].suspends)
}

pub fn may_suspend(program: &Program, deep_stack: bool) -> bool {
    let performs_any = |func: &Function| func.instrs().any(|instr| performs(&program.externals, instr));
    deep_stack || program.openness == Openness::Suspending || !functions_where(&program.funcs, performs_any).is_empty()
}

/// JavaScript that calls back into OCaml cannot be suspended, so it runs outside every fiber.
/// Gives the functions that it changed.
pub fn guard_foreign_calls(program: &mut Program, nesting: &Nesting) -> Vec<FuncId> {
    let mut changed = Vec::new();
    let barrier = program.runtime_call("outsideFibers");
    for &id in &nesting.order {
        let mut blocks = std::mem::take(&mut program.funcs[id].blocks);
        for block in &mut blocks {
            let mut thunks = Vec::new();
            for (index, instr) in block.instrs.iter_mut().enumerate() {
                let is_foreign = match instr.op {
                    Op::Prim(Prim::JsCall | Prim::JsMethodCall | Prim::JsNew) => true,
                    Op::Extern(id) => program.externals[id].may_call_javascript(),
                    _ => false,
                };
                if is_foreign {
                    let (thunk, location) = (program.vars.fresh(), instr.location);
                    let call = std::mem::replace(instr, Instr::new(instr.result, barrier, &[thunk.into()], location));
                    let body = Function::returning(Vec::new(), vec![Instr { result: program.vars.fresh(), ..call }]);
                    thunks.push((index, Instr::new(thunk, Op::Closure(program.funcs.push(body)), &[], location)));
                }
            }
            changed.extend((!thunks.is_empty() && changed.last() != Some(&id)).then_some(id));
            block.insert_all(thunks);
        }
        program.funcs[id].blocks = blocks;
    }
    changed
}

impl Suspension {
    pub fn find(program: &Program, calls: &CallGraph, deep_stack: bool) -> Suspension {
        let mut suspension = Suspension::default();
        if deep_stack {
            let cycles = calls.cycles(|_| true);
            suspension.recursive.extend(calls.sites.iter().filter(|site| cycles.holds(site)).map(|site| site.caller));
        }
        let mut sources: Vec<FuncId> = suspension.recursive.iter().copied().collect();
        for &id in &calls.functions {
            for instr in program.funcs[id].instrs().filter(|instr| performs(&program.externals, instr)) {
                suspension.sites.insert(instr.result);
                sources.push(id);
            }
        }
        let is_open = program.openness == Openness::Suspending;
        suspension.may_run_deep = !suspension.recursive.is_empty() || (deep_stack && is_open);
        let sources = sources.into_iter().map(Some).chain(is_open.then_some(None));
        suspension.sites.extend(calls.sites_reaching(sources).map(|site| site.result));
        suspension.guarded = spare_sealed_functions(program, calls, &mut suspension.sites);
        suspension
    }

    /// This leaves SSA form, and must follow every pass that moves or copies variables.
    pub fn lower(mut self, program: &mut Program) {
        program.form = Form::Assigned;
        let scopes = Scopes::of(program);
        let runtime = FrameRuntime::of(program);
        for &id in &scopes.functions[1..] {
            let mut func = std::mem::take(&mut program.funcs[id]);
            let prologue =
                if self.recursive.contains(&id) { self.measure_stack(&mut func, program) } else { Vec::new() };
            make_resumable(&mut func, &mut program.vars, &scopes, &self.sites, &runtime);
            func.blocks[ENTRY].instrs.splice(..0, prologue);
            if self.guarded.contains(&id) {
                add_guard(&mut func, program);
            }
            program.funcs[id] = func;
        }
        // The initialiser is under no handler, and waits for other threads in place, so only a deep stack suspends its calls.
        if self.may_run_deep {
            self.drive_from_main(program, &runtime);
        }
    }

    /// Each call is told how deep it is, and one that starts too deep is suspended at once. Gives
    /// the instructions that find the depth, which run again on resuming.
    fn measure_stack(&mut self, func: &mut Function, program: &mut Program) -> Vec<Instr> {
        let (room, overflow) = (program.runtime_value("stackRoom"), program.runtime_call("moveStackToHeap"));
        let vars = &mut program.vars;
        let weight = 1 + func.instrs().count().min(400) / VARIABLES_PER_FRAME;
        let mut prologue = Block::default();
        let given = append(&mut prologue, vars, Op::Prim(Prim::RuntimeGet), &[room]);
        let left = append(&mut prologue, vars, Op::Prim(Prim::SubExact), &[given, Value::Int(weight as i32)]);
        for block in &mut func.blocks {
            // Ahead of the call's own operands, which cannot call anything.
            let calls = block.instrs.iter().enumerate().filter(|(_, instr)| self.sites.contains(&instr.result));
            let resets = calls
                .map(|(index, _)| (index, Instr::new(vars.fresh(), Op::Prim(Prim::RuntimeSet), &[room, left], 0)))
                .collect();
            block.insert_all(resets);
        }
        let body = split_block(func, ENTRY, 0);
        let mut too_deep = Block::new(Vec::new(), Exit::jump(Edge::to(body)));
        self.sites.extend(append(&mut too_deep, vars, overflow, &[]).var());
        let too_deep = func.blocks.push(too_deep);
        let entry = &mut func.blocks[ENTRY];
        let is_full = append(entry, vars, Op::Prim(Prim::Compare(Cmp::Lt)), &[left, UNIT]);
        entry.exit = Exit::branch(is_full, Edge::to(too_deep), Edge::to(body));
        func.sort_blocks();
        prologue.instrs
    }

    fn drive_from_main(&self, program: &mut Program, runtime: &FrameRuntime) {
        let (finish, set_driver) = (program.runtime_call("finishDeepCall"), program.runtime_call("allowDeepCalls"));
        let (main, vars) = (&mut program.funcs[MAIN], &mut program.vars);
        for at in main.blocks.indices() {
            if main.blocks[at].exit.kind == ExitKind::Return {
                append(&mut main.blocks[at], vars, set_driver, &[Value::Int(0)]);
            }
            for index in (0..main.blocks[at].instrs.len()).rev() {
                let result = main.blocks[at].instrs[index].result;
                if self.sites.contains(&result) {
                    let rest = split_block(main, at, index + 1);
                    let finishing = main
                        .blocks
                        .push(Block::new(vec![Instr::new(result, finish, &[], 0)], Exit::jump(Edge::to(rest))));
                    branch_on_signal(&mut main.blocks[at], vars, runtime.suspending, finishing, rest);
                }
            }
        }
        main.blocks[ENTRY].instrs.insert(0, Instr::new(vars.fresh(), set_driver, &[Value::Int(1)], 0));
        main.sort_blocks();
    }
}
