//! Replaces calls by the callee's body, and makes versions of recursive functions for the
//! function that they are given. `policy` says when.
//!
//! Callees are finished before their callers. A body that was just put in is looked at again,
//! since its parameters may now be known functions.

mod policy;
mod summary;

use crate::analysis::{Temperature, temperatures};
use crate::ir::*;
use index_vec::IndexVec;
use policy::{Action, CallSite};
pub use policy::{Frames, Policy};
use summary::Summary;

/// A callee that would need deeper recursion than this to finish first is left alone.
const DEEPEST_DETOUR: u32 = 200;

#[derive(Clone, Copy)]
enum State {
    Waiting,
    Started,
    Finished(Summary),
}

#[derive(Clone, Copy, Default)]
struct Knowledge {
    uses: u32,
    closure: Option<FuncId>,
    /// The initialiser makes the closure, so keeping it costs no allocation.
    is_global: bool,
    /// It is made from a string, or made into one.
    is_converted: bool,
}

struct Inliner<'a> {
    program: &'a mut Program,
    policy: &'a mut Policy,
    vars: IndexVec<Var, Knowledge>,
    states: IndexVec<FuncId, State>,
    substitution: Substitution,
    copier: Copier,
    detour: u32,
    changes: usize,
}

/// The function being changed.
struct Caller {
    id: FuncId,
    func: Function,
    size: u32,
    is_shared: bool,
    /// Blocks to look at, each with how many bodies were put in to get it.
    pending: Vec<(BlockId, Temperature, u32)>,
}

/// Gives the number of calls changed.
pub fn inline_calls(program: &mut Program, policy: &mut Policy) -> usize {
    let mut vars: IndexVec<Var, Knowledge> =
        program.use_counts().into_iter().map(|uses| Knowledge { uses, ..Knowledge::default() }).collect();
    for (var, func) in gather(&program.funcs, |_, func, found| found.extend(func.closures())) {
        vars[var].closure = Some(func);
    }
    for instr in program.funcs.iter().filter(|_| policy.for_strings && policy.budget > 0).flat_map(Function::instrs) {
        match (program.externals.known(instr.op), instr.args.first()) {
            (Some(Known::BytesOfString), _) => vars[instr.result].is_converted = true,
            (Some(Known::StringOfBytes), Some(&Value::Var(bytes))) => vars[bytes].is_converted = true,
            _ => {}
        }
    }
    program.funcs[MAIN].closures().for_each(|(var, _)| vars[var].is_global = true);
    let states = program.func_table(State::Waiting);
    let (substitution, copier) = Default::default();
    let mut inliner = Inliner { program, policy, vars, states, substitution, copier, detour: 0, changes: 0 };
    inliner.visit(MAIN, None);
    inliner.substitution.apply(inliner.program);
    inliner.changes
}

impl Inliner<'_> {
    fn visit(&mut self, id: FuncId, own: Option<Var>) {
        if !matches!(self.states[id], State::Waiting) {
            return;
        }
        self.states[id] = State::Started;
        self.detour += 1;
        let func = std::mem::take(&mut self.program.funcs[id]);
        let pending = temperatures(&func, own).into_iter_enumerated().rev().map(|(at, heat)| (at, heat, 0)).collect();
        let is_shared = own.is_some_and(|own| self.vars[own].uses > 1);
        let mut caller = Caller { id, size: summary::own_size(&func), func, is_shared, pending };
        let block_count = caller.func.blocks.len();
        while let Some((at, temperature, depth)) = caller.pending.pop() {
            self.visit_block(&mut caller, at, temperature, depth);
        }
        if caller.func.blocks.len() > block_count {
            caller.func.sort_blocks();
        }
        self.program.funcs[id] = caller.func;
        let mut summary = self.summarise(id, own);
        if let Some(own) = own.filter(|_| self.policy.unrolls(&summary)) {
            self.unroll(id, own);
            summary = self.summarise(id, Some(own));
        }
        self.states[id] = State::Finished(summary);
        self.detour -= 1;
    }

    fn visit_block(&mut self, caller: &mut Caller, mut at: BlockId, temperature: Temperature, depth: u32) {
        let tail_call = caller.func.blocks[at].returned_instr().map(|instr| instr.result);
        let mut instrs = std::mem::take(&mut caller.func.blocks[at].instrs);
        // Most blocks do not change, and keep their list.
        let first_change = instrs
            .iter_mut()
            .enumerate()
            .find_map(|(index, instr)| Some((index, self.examine(instr, caller, temperature, depth)?)));
        let rest = instrs.split_off(first_change.as_ref().map_or(instrs.len(), |&(index, _)| index));
        caller.func.blocks[at].instrs = instrs;
        let mut decided = first_change.map(|(_, change)| change);
        for mut instr in rest {
            let is_tail = tail_call == Some(instr.result);
            match decided.take().or_else(|| self.examine(&mut instr, caller, temperature, depth)) {
                Some((Action::Inline, callee)) => {
                    let body = self.take_body(&instr, callee);
                    caller.size += summary::own_size(&body);
                    at = splice(caller, at, body, (!is_tail).then_some(instr.result), temperature, depth + 1);
                    continue;
                }
                Some((Action::Specialise(param), callee)) => {
                    let version = self.specialise(&mut instr, callee, param);
                    caller.func.blocks[at].instrs.push(version);
                }
                None => {}
            }
            caller.func.blocks[at].instrs.push(instr);
        }
    }

    fn examine(
        &mut self,
        instr: &mut Instr,
        caller: &Caller,
        temperature: Temperature,
        depth: u32,
    ) -> Option<(Action, FuncId)> {
        match instr.op {
            Op::Closure(inner) => self.visit(inner, Some(instr.result)),
            Op::Call { .. } => return self.decide(instr, caller, temperature, depth),
            _ => {}
        }
        None
    }

    /// Puts one copy of a function in place of each of its calls of itself.
    fn unroll(&mut self, id: FuncId, own: Var) {
        let model = self.program.funcs[id].clone();
        let mut caller = Caller { id, func: model.clone(), size: 0, is_shared: true, pending: Vec::new() };
        for (mut at, block) in model.blocks.iter_enumerated() {
            caller.func.blocks[at].instrs.clear();
            for (index, instr) in block.instrs.iter().enumerate() {
                if instr.op != (Op::Call { exact: true }) || instr.args[0] != own.into() || block.is_tail(index) {
                    caller.func.blocks[at].instrs.push(instr.clone());
                    continue;
                }
                let body = self.copy(&model);
                for (&param, &arg) in body.params.iter().zip(&instr.args[1..]) {
                    self.bind(param, self.substitution.resolve(arg));
                }
                at = splice(&mut caller, at, body, Some(instr.result), Temperature::Hot, 0);
            }
        }
        caller.func.sort_blocks();
        self.program.funcs[id] = caller.func;
    }

    fn closure(&self, value: Value) -> Option<FuncId> {
        self.vars[value.var()?].closure
    }

    fn decide(
        &mut self,
        call: &mut Instr,
        caller: &Caller,
        temperature: Temperature,
        depth: u32,
    ) -> Option<(Action, FuncId)> {
        call.args.iter_mut().for_each(|arg| self.substitution.update(arg));
        let (own, callee) = (call.args[0].var()?, self.closure(call.args[0])?);
        if self.detour < DEEPEST_DETOUR {
            self.visit(callee, Some(own));
        }
        let State::Finished(summary) = self.states[callee] else { return None };
        if self.program.funcs[callee].params.len() + 1 != call.args.len() {
            return None;
        }
        let mask = |test: &dyn Fn(Value) -> bool| {
            let passing = call.args[1..].iter().zip(0..u32::BITS).filter(|&(&arg, _)| test(arg));
            passing.fold(0, |mask, (_, index)| mask | 1 << index)
        };
        let site = CallSite {
            temperature,
            depth,
            in_main: caller.id == MAIN,
            caller_size: caller.size,
            caller_is_shared: caller.is_shared,
            callee_is_global: self.vars[own].is_global,
            callee_uses: self.vars[own].uses,
            arguments: call.args.len() as u32 - 1,
            function_arguments: mask(&|arg| self.closure(arg).is_some()),
            converted_arguments: mask(&|arg| arg.var().is_some_and(|var| self.vars[var].is_converted)),
            is_result_converted: self.vars[call.result].is_converted,
            constant_arguments: mask(&|arg| arg.var().is_none()),
        };
        let action = self.policy.decide(&site, &summary)?;
        self.changes += 1;
        Some((action, callee))
    }

    fn count(&mut self, value: Value, change: i32) {
        if let Value::Var(var) = value {
            self.vars[var].uses = self.vars[var].uses.saturating_add_signed(change);
        }
    }

    /// The callee's blocks with the call's arguments for parameters. Its last use takes the original.
    fn take_body(&mut self, call: &Instr, callee: FuncId) -> Function {
        let model = std::mem::take(&mut self.program.funcs[callee]);
        let mut body = if call.args[0].var().is_some_and(|own| self.vars[own].uses == 1) {
            self.program.funcs[callee].hollow_out();
            self.states[callee] = State::Started;
            model
        } else {
            let copy = self.copy(&model);
            self.program.funcs[callee] = model;
            copy
        };
        if call.location > self.policy.library_end {
            attribute_to_caller(&mut body, self.policy.library_end, call.location);
        }
        self.count(call.args[0], -1);
        body.params.iter().zip(&call.args[1..]).for_each(|(&param, &arg)| self.bind(param, arg));
        body
    }

    fn bind(&mut self, param: Var, arg: Value) {
        self.count(arg, self.vars[param].uses as i32 - 1);
        self.substitution.replace(param, arg);
    }

    fn copy(&mut self, model: &Function) -> Function {
        let first_new = self.program.funcs.len();
        let copy = self.copier.copy(self.program, model, &self.substitution);
        self.vars.resize(self.program.vars.count(), Knowledge::default());
        self.states.resize(self.program.funcs.len(), State::Waiting);
        for func in self.program.funcs.raw[first_new..].iter().chain([&copy]) {
            func.for_each_value(|value| value.var().into_iter().for_each(|var| self.vars[var].uses += 1));
            func.closures().for_each(|(var, inner)| self.vars[var].closure = Some(inner));
        }
        copy
    }

    /// Makes a copy of the callee in which one parameter, which it passes to itself unchanged, is
    /// the call's argument. Gives the instruction that makes its closure, which the call then uses.
    fn specialise(&mut self, call: &mut Instr, callee: FuncId, param: usize) -> Instr {
        let (general, arg) = (call.args[0], call.args[param + 1]);
        let model = std::mem::take(&mut self.program.funcs[callee]);
        let mut copy = self.copy(&model);
        self.program.funcs[callee] = model;
        let removed = copy.params.remove(param);
        let id = self.program.funcs.push(copy);
        self.states.push(State::Waiting);
        let version = general.var().map_or(self.program.vars.fresh(), |model| self.program.vars.fresh_like(model));
        self.vars.resize(self.program.vars.count(), Knowledge::default());
        self.vars[version].closure = Some(id);
        let mut redirected = 0;
        let mut redirect = |instr: &mut Instr| {
            if instr.is_call() && instr.args[0] == general {
                instr.args[0] = version.into();
                instr.args.remove(param + 1);
                instr.op = Op::Call { exact: true };
                redirected += 1;
            }
        };
        for func in self.program.functions_under(id) {
            self.program.funcs[func].instrs_mut().for_each(&mut redirect);
        }
        redirect(call);
        self.count(general, -redirected);
        self.count(version.into(), redirected);
        self.count(removed.into(), 1 - redirected);
        self.bind(removed, arg);
        self.visit(id, Some(version));
        Instr::new(version, Op::Closure(id), &[], call.location)
    }
}

/// A stack trace has one line for a function and all that is inlined in it. That should be the user's own, and not the
/// inside of `failwith` or `List.iter`.
fn attribute_to_caller(body: &mut Function, library_end: Location, call: Location) {
    for Block { instrs, exit, .. } in &mut body.blocks {
        let calls = instrs.iter_mut().filter(|instr| instr.is_call()).map(|instr| &mut instr.location);
        let places = calls.chain((exit.kind == ExitKind::Raise).then_some(&mut exit.location));
        places.filter(|place| **place <= library_end).for_each(|place| *place = call);
    }
}

/// Ends block `at` by a jump into `body`. Unless the call was in tail position, its returns lead to
/// a new block with `result` for parameter and the old exit. Gives the block that the rest goes in.
fn splice(
    caller: &mut Caller,
    at: BlockId,
    body: Function,
    result: Option<Var>,
    temperature: Temperature,
    depth: u32,
) -> BlockId {
    let blocks = &mut caller.func.blocks;
    let (first, after) = (blocks.len(), BlockId::new(blocks.len() + body.blocks.len()));
    let own = if temperature == Temperature::Cold && !body.has_loop() { None } else { Some(temperatures(&body, None)) };
    let old_exit = std::mem::replace(&mut blocks[at].exit, Exit::jump(Edge::to(BlockId::new(first))));
    for (inner, mut block) in body.blocks.into_iter_enumerated() {
        block.exit.edges.iter_mut().for_each(|edge| edge.target += first);
        if block.exit.kind == ExitKind::Return && result.is_some() {
            block.exit = Exit::jump(Edge::with(after, &[block.exit.value]));
        }
        let in_loop = own.as_ref().is_some_and(|own| own[inner] == Temperature::Hot);
        caller.pending.push((blocks.push(block), if in_loop { Temperature::Hot } else { temperature }, depth));
    }
    match result {
        Some(result) => blocks.push(Block { params: [result][..].into(), exit: old_exit, ..Block::default() }),
        None => at,
    }
}
