//! Replaces the operations that JavaScript lacks by calls of the runtime.

use super::helpers::Helpers;
use crate::analysis::{CallGraph, Flow, Temperature, temperatures};
use crate::ir::*;
use index_vec::IndexVec;

/// What is done for speed alone.
#[derive(Clone, Copy)]
pub struct Tuning {
    /// Test arities and read lengths on the spot in hot code.
    pub in_place: bool,
    /// Give a closure that escapes its arity as it is made. Otherwise the runtime reads `length` at
    /// the first call, which costs more than most short-lived closures take to run.
    pub arities: bool,
    /// Make small blocks by the functions of `runtime-js/constructors.js`, which says why.
    pub constructors: bool,
}

/// What a function leaves to be done for the whole program.
enum Finding {
    Copy(Var, Value),
    CallsMissing(FuncId),
}

/// Gives the missing externals that the program calls, with the places that do.
pub fn call_the_runtime(
    program: &mut Program,
    flow: &Flow,
    calls: &CallGraph,
    chained: &IndexVec<FuncId, bool>,
    tuning: Tuning,
) -> Vec<(String, Location)> {
    let helpers = &Helpers::of(program);
    let trace = program.externals.trace();
    let arities = &program.funcs.iter().map(|func| func.params.len()).collect();
    let Program { funcs, vars, externals, constants, .. } = program;
    let findings = in_parallel_with_vars(funcs, vars, |id, func, vars, findings| {
        catch_in_every_handler(func, vars);
        func.blocks.iter_mut().for_each(|block| block.exit.value = block.trace_raise(vars, trace));
        // Whatever the level, a call by name needs no helper, which would take stack.
        let mut direct = calls.sites_in(id).iter().filter(|site| site.is_direct).peekable();
        for instr in func.instrs_mut() {
            if direct.next_if(|site| site.result == instr.result).is_some() && instr.is_call() {
                instr.op = Op::Call { exact: true };
            }
        }
        let temperatures = temperatures(func, calls.closures[id]);
        let mut lowering =
            Lowering { flow, constants, helpers, arities, chained, tuning, vars, additions: Vec::new(), index: 0 };
        for (block, temperature) in func.blocks.iter_mut().zip(temperatures) {
            block.instrs.retain(|instr| {
                match instr.op {
                    Op::Prim(Prim::Copy | Prim::FloatOfInt | Prim::Leaf) => {
                        findings.push(Finding::Copy(instr.result, instr.args[0]))
                    }
                    Op::Extern(called) if externals[called].missing => findings.push(Finding::CallsMissing(id)),
                    _ => {}
                }
                !matches!(instr.op, Op::Prim(Prim::Copy | Prim::FloatOfInt | Prim::Leaf))
            });
            for (index, instr) in block.instrs.iter_mut().enumerate() {
                lowering.index = index;
                lowering.lower(instr, temperature);
            }
            block.insert_all(std::mem::take(&mut lowering.additions));
        }
    });
    let (mut substitution, mut missing) = (Substitution::default(), Vec::new());
    for finding in findings {
        match finding {
            Finding::Copy(var, value) => substitution.replace(var, value),
            Finding::CallsMissing(id) => call_globals(program, id, &mut missing),
        }
    }
    substitution.apply(program);
    missing
}

/// A missing external may yet be a global function by the time it is called.
fn call_globals(program: &mut Program, id: FuncId, missing: &mut Vec<(String, Location)>) {
    let call_global = program.runtime_call("callGlobal");
    for instr in program.funcs[id].instrs_mut() {
        let Op::Extern(called) = instr.op else { continue };
        if let External { name, missing: true, .. } = &program.externals[called] {
            instr.op = call_global;
            instr.args.insert(0, program.constants.add_string(name.as_bytes()));
            missing.push((name.clone(), instr.location));
        }
    }
}

/// The runtime must see what was thrown even where the handler ignores it.
fn catch_in_every_handler(func: &mut Function, vars: &mut Vars) {
    for at in func.blocks.indices() {
        if let Exit { kind: ExitKind::PushTrap, edges, .. } = &func.blocks[at].exit {
            let handler = edges[1].target;
            let instrs = &mut func.blocks[handler].instrs;
            if instrs.first().is_none_or(|first| first.op != Op::Prim(Prim::Caught)) {
                instrs.insert(0, Instr::new(vars.fresh(), Op::Prim(Prim::Caught), &[], 0));
            }
        }
    }
}

struct Lowering<'a> {
    flow: &'a Flow,
    constants: &'a Constants,
    helpers: &'a Helpers,
    arities: &'a IndexVec<FuncId, usize>,
    /// The functions that must be marked as taking part in chains of tail calls.
    chained: &'a IndexVec<FuncId, bool>,
    tuning: Tuning,
    vars: &'a mut Vars,
    additions: Vec<(usize, Instr)>,
    index: usize,
}

impl Lowering<'_> {
    fn add_before(&mut self, prim: Prim, args: &[Value]) -> Value {
        let result = self.vars.fresh();
        self.additions.push((self.index, Instr::new(result, Op::Prim(prim), args, 0)));
        result.into()
    }

    fn lower(&mut self, instr: &mut Instr, temperature: Temperature) {
        let helpers = self.helpers;
        let (repeats, hot) =
            (temperature != Temperature::Cold, self.tuning.in_place && temperature == Temperature::Hot);
        instr.op = match instr.op {
            Op::Call { exact: false } => return self.curry(instr, hot),
            Op::Closure(inner) => return self.mark_closure(instr, inner, repeats),
            Op::Block { layout, .. } if layout.has_names() => return helpers.objects.lower(instr),
            Op::Block { tag: tag @ ..FIRST_SPECIAL_TAG, .. } if repeats && self.tuning.constructors => {
                return self.construct(instr, tag);
            }
            Op::Prim(Prim::Mul) if instr.args[1].int().is_none_or(|n| n.unsigned_abs() > EXACT_FACTOR) => {
                helpers.multiply
            }
            Op::Prim(Prim::NonZero) => helpers.non_zero,
            // The length is read on the spot, where the engine sees only one kind of array.
            Op::Prim(Prim::Slot) if hot => {
                instr.args[0] = self.add_before(Prim::SlotCount, &instr.args[..1]);
                helpers.slot_below
            }
            Op::Prim(Prim::Slot) => helpers.slot_of,
            Op::Prim(Prim::Int64Make) => return instr.args.insert(0, helpers.int64_class),
            Op::Prim(Prim::Caught) => {
                instr.args.push(self.add_before(Prim::Caught, &[]));
                helpers.caught
            }
            _ => return,
        };
    }

    fn curry(&mut self, call: &mut Instr, hot: bool) {
        call.op = match self.helpers.call.get(call.args.len() - 1) {
            None => {
                let array = self.add_before(Prim::JsArray, &call.args[1..]);
                call.args = Values::from_slice(&[call.args[0], array]);
                self.helpers.apply
            }
            // A shared helper hides the callee from the engine, which then cannot inline it.
            Some((_, helper)) if hot => {
                call.args.insert(0, helper);
                Op::Prim(Prim::CallChecked)
            }
            Some((helper, _)) => helper,
        };
    }

    fn mark_closure(&mut self, instr: &mut Instr, func: FuncId, repeats: bool) {
        let (helpers, arity) = (self.helpers, self.arities[func]);
        let helper = if self.chained[func] {
            Some(helpers.chains.get(arity).unwrap_or(helpers.chains_any))
        } else {
            helpers.takes.get(arity).filter(|_| repeats && self.tuning.arities && self.flow.may_be_tested(func))
        };
        if let Some(helper) = helper {
            let plain = self.vars.fresh();
            self.additions.push((self.index, Instr { result: plain, ..instr.clone() }));
            instr.op = helper;
            instr.args.push(plain.into());
        }
    }

    fn construct(&mut self, instr: &mut Instr, tag: u8) {
        let family = if tag == 0 { &self.helpers.block } else { &self.helpers.tagged };
        // A literal holds floats in place.
        let has_float = instr.args.iter().any(|&field| self.flow.kinds(field, self.constants) == Kinds::FLOAT);
        if let Some(constructor) = family.get(instr.args.len()).filter(|_| !has_float) {
            instr.args.reverse();
            instr.args.insert_many(0, (tag != 0).then_some(Value::Int(tag.into())));
            instr.op = constructor;
        }
    }
}
