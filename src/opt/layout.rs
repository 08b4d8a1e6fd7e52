//! Makes objects of the blocks that only our own code can see, and reads them by name. See docs/layout.md.

pub mod report;

use crate::analysis::layout::{Layouts, Term};
use crate::analysis::{Flow, temperatures};
use crate::ir::*;

/// Without a loop that makes objects, fewer places that do are not worth the runtime's support.
const FEWEST_WORTH_OBJECTS: usize = 8;

/// An array literal looks like a tuple. Where types cannot tell them apart either, the flow analysis often can, and an array
/// that was taken for a tuple would be slow to index.
pub fn recognise_array_literals(program: &mut Program, flow: &Flow) {
    let mut literals = program.vars.set();
    literals.extend(gather(&program.funcs, |_, func, found| {
        let indexings = func.instrs().filter(|instr| matches!(instr.op, Op::Prim(Prim::Slot | Prim::Load)));
        found.extend(indexings.flat_map(|instr| flow.sites_of(instr.args[0])).map(|site| site.var.index()));
    }));
    in_parallel_with_vars::<()>(&mut program.funcs, &mut program.vars, |_, func, _, _| {
        for instr in func.instrs_mut().filter(|instr| literals.contains(instr.result.index())) {
            if let Op::Block { layout, .. } = &mut instr.op {
                *layout = Layout::Vector;
            }
        }
    });
}

pub fn is_worth_objects(program: &Program, nesting: &Nesting, layouts: &Layouts) -> bool {
    let mut places = 0;
    nesting.order.iter().any(|&id| {
        let blocks = program.funcs[id].blocks.iter().zip(temperatures(&program.funcs[id], nesting.closures[id]));
        for (block, temperature) in blocks {
            let count = block.instrs.iter().filter(|instr| layout_of(instr, layouts) == Some(Layout::Object)).count();
            places += count * [0, 1, FEWEST_WORTH_OBJECTS][temperature as usize];
        }
        places >= FEWEST_WORTH_OBJECTS
    })
}

fn layout_of(instr: &Instr, layouts: &Layouts) -> Option<Layout> {
    let Op::Block { tag, layout, .. } = instr.op else { return None };
    Some(layouts.layout(instr.result.into(), tag, instr.args.len(), layout == Layout::Vector))
}

/// The runtime's functions that give names to what the rest of it makes.
struct Adapters {
    dual: Op,
    dual_copy: Op,
    dual_throughout: Op,
    object_of: Op,
    allocate: Value,
    dual_class: Value,
}

pub fn use_objects(program: &mut Program, layouts: &Layouts) {
    let helper = |name| program.externals.helper(name, Effect::Reads, Kinds::ANY);
    let [dual, dual_copy, dual_throughout, object_of] = ["dual", "dualCopy", "dualThroughout", "objectOf"].map(helper);
    let [allocate, dual_class] = ["newNamedBlock", "DualArray"].map(|name| program.runtime_value(name));
    let adapters = &Adapters { dual, dual_copy, dual_throughout, object_of, allocate, dual_class };
    let Program { funcs, vars, externals, .. } = program;
    let copied = in_parallel_with_vars(funcs, vars, |_, func, vars, copied| {
        for block in &mut func.blocks {
            let mut additions = Vec::new();
            for (index, instr) in block.instrs.iter_mut().enumerate() {
                if externals.known(instr.op) == Some(Known::ObjDup) {
                    copied.extend(instr.args.first().and_then(|original| original.constant()));
                }
                if let Some(adapter) = revise(instr, layouts, adapters, externals) {
                    let made = Instr { result: vars.fresh(), ..instr.clone() };
                    *instr = Instr::new(instr.result, adapter, &[made.result.into()], instr.location);
                    additions.push((index, made));
                }
            }
            block.insert_all(additions);
        }
    });
    lay_out_constants(&mut program.constants, layouts, copied);
    if layouts.names_exceptions() {
        let start = Instr::new(program.vars.fresh(), program.runtime_call("nameExceptions"), &[], 0);
        program.funcs[MAIN].blocks[ENTRY].instrs.insert(0, start);
    }
}

/// Gives the function that its result must go through, if any.
fn revise(instr: &mut Instr, layouts: &Layouts, adapters: &Adapters, externals: &Externals) -> Option<Op> {
    let chosen = layout_of(instr, layouts);
    match &mut instr.op {
        Op::Block { layout, .. } => *layout = chosen?,
        Op::Field(_, access) | Op::SetField(_, access)
            if *access == Access::Field && layouts.has_names(instr.args[0]) =>
        {
            *access = Access::Named;
        }
        Op::Prim(prim @ Prim::Tag) if layouts.has_names(instr.args[0]) => *prim = Prim::NamedTag,
        Op::Extern(id) => match &layouts.signatures[*id].result {
            Term::Array(_) if layouts.meets_names(instr.result.into()) => {
                if externals[*id].known != Some(Known::MakeArray) {
                    return Some(adapters.dual_copy);
                }
                instr.args.push(adapters.dual_class);
            }
            kept @ Term::Name(..) if kept.is_made_by_runtime() && layouts.meets_names(instr.result.into()) => {
                return Some(adapters.dual);
            }
            Term::Block(_) if layouts.meets_names(instr.result.into()) => return Some(adapters.object_of),
            Term::Data if layouts.names_data() && !layouts.is_outside(instr.result.into()) => {
                return Some(adapters.dual_throughout);
            }
            Term::Unmarshalled if layouts.names_unmarshalled() => instr.args.push(adapters.allocate),
            _ => {}
        },
        _ => {}
    }
    None
}

/// Only array literals are `copied` from constants.
fn lay_out_constants(constants: &mut Constants, layouts: &Layouts, mut copied: Vec<ConstId>) {
    copied.sort_unstable();
    let layout = |(id, constant): (ConstId, &Constant)| match constant {
        Constant::Block { tag, fields } if !fields.is_empty() => {
            layouts.layout(Value::Const(id), *tag, fields.len(), copied.binary_search(&id).is_ok())
        }
        _ => Layout::Array,
    };
    constants.layouts = constants.all.iter_enumerated().map(layout).collect();
}
