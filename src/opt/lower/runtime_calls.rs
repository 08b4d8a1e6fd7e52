//! Replaces the operations that JavaScript lacks by calls of the runtime.

use crate::analysis::{Temperature, temperatures};
use crate::ir::*;

/// The runtime has a currying helper for each number of arguments up to this.
const MOST_HELPER_ARGUMENTS: usize = 8;

/// Gives the missing externals that the program calls, each with the first place that does.
pub fn call_the_runtime(program: &mut Program, tune_hot_code: bool) -> Vec<(String, Location)> {
    let mut lowering = Lowering {
        program,
        additions: Vec::new(),
        index: 0,
        missing: Vec::new(),
        substitution: Substitution::default(),
    };
    for (own, id) in lowering.program.functions_with_closures() {
        let mut func = std::mem::take(&mut lowering.program.funcs[id]);
        catch_in_every_handler(&mut func, &mut lowering.program.vars);
        let temperatures = temperatures(&func, own);
        for (block, temperature) in func.blocks.iter_mut().zip(temperatures) {
            for (index, instr) in block.instrs.iter_mut().enumerate() {
                lowering.index = index;
                lowering.lower(instr, tune_hot_code && temperature == Temperature::Hot);
            }
            block.insert_all(std::mem::take(&mut lowering.additions));
            block.instrs.retain(|instr| !lowering.substitution.replaces(instr.result));
        }
        lowering.program.funcs[id] = func;
    }
    lowering.substitution.apply(lowering.program);
    lowering.missing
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
    program: &'a mut Program,
    additions: Vec<(usize, Instr)>,
    index: usize,
    missing: Vec<(String, Location)>,
    substitution: Substitution,
}

impl Lowering<'_> {
    fn add_before(&mut self, prim: Prim, args: &[Value]) -> Value {
        let result = self.program.vars.fresh();
        self.additions.push((self.index, Instr::new(result, Op::Prim(prim), args, 0)));
        result.into()
    }

    fn lower(&mut self, instr: &mut Instr, hot: bool) {
        let externals = &mut self.program.externals;
        instr.op = match instr.op {
            Op::Call { exact: false } => return self.curry(instr, hot),
            Op::Prim(Prim::Copy | Prim::FloatOfInt) => return self.substitution.replace(instr.result, instr.args[0]),
            Op::Prim(Prim::Mul) if instr.args[1].int().is_none_or(|n| n.unsigned_abs() > EXACT_FACTOR) => {
                externals.helper("caml_mul", Effect::None, Kinds::INT)
            }
            Op::Prim(Prim::NonZero) => externals.helper("nonZero", Effect::Raises, Kinds::INT),
            // The length is read on the spot, where the engine sees only one kind of array.
            Op::Prim(Prim::Slot) if hot => {
                instr.args[0] = self.add_before(Prim::SlotCount, &instr.args[..1]);
                self.program.externals.helper("slotBelow", Effect::ChecksBounds, Kinds::INT)
            }
            Op::Prim(Prim::Slot) => externals.helper("slotOf", Effect::ChecksBounds, Kinds::INT),
            Op::Prim(Prim::Int64Make) => return instr.args.insert(0, self.program.runtime_value("MlInt64")),
            Op::Prim(Prim::Caught) => {
                instr.args.push(self.add_before(Prim::Caught, &[]));
                self.program.runtime_call("caught")
            }
            Op::Extern(id) if externals[id].missing => {
                let name = externals[id].name.clone();
                instr.args = Values::from_slice(&[self.program.constants.add_string(name.as_bytes())]);
                if !self.missing.iter().any(|(reported, _)| *reported == name) {
                    self.missing.push((name, instr.location));
                }
                self.program.runtime_call("caml_missing_primitive")
            }
            _ => return,
        };
    }

    fn curry(&mut self, call: &mut Instr, hot: bool) {
        let count = call.args.len() - 1;
        if !(1..=MOST_HELPER_ARGUMENTS).contains(&count) {
            let array = self.add_before(Prim::JsArray, &call.args[1..]);
            call.args = Values::from_slice(&[call.args[0], array]);
            call.op = self.program.runtime_call("apply");
        } else if hot {
            // A shared helper hides the callee from the engine, which then cannot inline it.
            call.args.insert(0, self.program.runtime_value(&format!("call{count}")));
            call.op = Op::Prim(Prim::CallChecked);
        } else {
            call.op = self.program.runtime_call(&format!("call{count}"));
        }
    }
}
