//! Passes a tuple's fields instead of the tuple, to a join or to a private function that only
//! takes it apart. Folding then drops the allocation.

use crate::analysis::Flow;
use crate::ir::*;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

const MOST_FIELDS: u32 = 8;

#[derive(Default)]
struct Candidate {
    /// A bit for each field that is read.
    fields: u32,
    is_needed_whole: bool,
    /// It is read as an array, or as a record of floats.
    has_elements: bool,
    /// Some block is made just to be passed here.
    pays: bool,
    parts: Vec<(u32, Var)>,
}

type Candidates = FxHashMap<Var, Candidate>;

pub fn unbox_params(program: &mut Program, flow: &Flow, private: &IndexVec<FuncId, bool>) {
    let mut candidates = find_candidates(program, flow, private);
    if candidates.is_empty() {
        return;
    }
    let signatures: IndexVec<FuncId, Vec<Var>> = program.funcs.iter().map(|func| func.params.clone()).collect();
    let receivers = |call: &Instr| {
        let callee = call.is_call().then(|| flow.exact_callees(call)?.next()).flatten();
        callee.filter(|&callee| private.get(callee) == Some(&true)).map(|callee| &signatures[callee][..])
    };
    let involved = settle(program, &mut candidates, &receivers);
    let mut order: Vec<Var> = candidates.keys().copied().collect();
    order.sort_unstable();
    for param in order {
        candidates.entry(param).and_modify(|candidate| {
            let read = (0..u32::BITS).filter(|index| candidate.fields >> index & 1 == 1);
            candidate.parts = read.map(|index| (index, program.vars.fresh())).collect();
        });
    }
    let mut involved: Vec<FuncId> =
        involved.into_iter().filter(|(_, param)| candidates.contains_key(param)).map(|(id, _)| id).collect();
    involved.dedup();
    for id in involved {
        rewrite(&mut program.funcs[id], &mut program.vars, &candidates, &receivers);
    }
}

fn find_candidates(program: &Program, flow: &Flow, private: &IndexVec<FuncId, bool>) -> Candidates {
    let mut candidates = Candidates::default();
    for (id, func) in program.funcs.iter_enumerated() {
        let own = if private.get(id) == Some(&true) { &func.params[..] } else { &[] };
        for &param in own.iter().chain(func.blocks.iter().flat_map(|block| &block.params)) {
            let mut sites = flow.sites_of(param.into()).peekable();
            // The fields of a global might be read inside a loop, on an edge that leaves it.
            if !program.globals.contains(param.index())
                && flow.facts(param).kinds == Kinds::BLOCK
                && sites.peek().is_some()
                && sites.all(|site| site.never_changes())
            {
                candidates.insert(param, Candidate::default());
            }
        }
    }
    candidates
}

/// Keeps the candidates that are only read by field or passed to one another, and that pay. Gives the
/// candidates that each function has to do with.
fn settle<'a>(
    program: &Program,
    candidates: &mut Candidates,
    receivers: &impl Fn(&Instr) -> Option<&'a [Var]>,
) -> Vec<(FuncId, Var)> {
    let mut is_candidate = program.vars.table(false);
    candidates.keys().for_each(|&param| is_candidate[param] = true);
    let mut is_new_block = program.vars.table(false);
    let (mut flows, mut involved) = (Vec::new(), Vec::new());
    for (id, func) in program.funcs.iter_enumerated() {
        func.instrs().for_each(|instr| is_new_block[instr.result] = matches!(instr.op, Op::Block { .. }));
        involved.extend(func.params.iter().filter(|&&param| is_candidate[param]).map(|&param| (id, param)));
        let mut note = |value: Value, field: Option<(u32, Access)>, receiver: Option<Var>| {
            let receiver = receiver.filter(|&receiver| is_candidate[receiver]);
            involved.extend(
                receiver.into_iter().chain(value.var().filter(|&var| is_candidate[var])).map(|param| (id, param)),
            );
            let Value::Var(var) = value else { return };
            if let Some(to) = receiver.filter(|_| is_new_block[var]).and_then(|to| candidates.get_mut(&to)) {
                to.pays = true;
            }
            let Some(candidate) = is_candidate[var].then(|| candidates.get_mut(&var)).flatten() else { return };
            match (field, receiver) {
                (Some((index @ ..u32::BITS, access)), _) => {
                    candidate.fields |= 1 << index;
                    candidate.has_elements |= access == Access::Element;
                }
                (_, Some(receiver)) => flows.push((var, receiver)),
                _ => candidate.is_needed_whole = true,
            }
        };
        for block in &func.blocks {
            for instr in &block.instrs {
                let field = if let Op::Field(index, access) = instr.op { Some((index, access)) } else { None };
                let params = receivers(instr).unwrap_or_default();
                for (index, &arg) in instr.args.iter().enumerate() {
                    note(arg, field, params.get(index.wrapping_sub(1)).copied());
                }
            }
            note(block.exit.value, None, None);
            for edge in &block.exit.edges {
                edge.args
                    .iter()
                    .zip(&func.blocks[edge.target].params)
                    .for_each(|(&arg, &param)| note(arg, None, Some(param)));
            }
        }
    }
    let state = |candidates: &Candidates, var| {
        (candidates[&var].fields, candidates[&var].is_needed_whole, candidates[&var].pays)
    };
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &(from, to) in &flows {
            let (before, onward) = (state(candidates, from), state(candidates, to));
            let fields = before.0 | onward.0;
            let after = (fields, before.1 || onward.1 || fields.count_ones() > MOST_FIELDS, before.2 || onward.2);
            changed |= after != before || after.2 != onward.2;
            candidates.entry(from).and_modify(|from| (from.fields, from.is_needed_whole, from.pays) = after);
            candidates.entry(to).and_modify(|to| to.pays = after.2);
            if candidates[&to].has_elements && !candidates[&from].has_elements {
                candidates.entry(from).and_modify(|from| from.has_elements = true);
                changed = true;
            }
        }
    }
    candidates.retain(|_, candidate| {
        candidate.pays && !candidate.is_needed_whole && candidate.fields.count_ones() <= MOST_FIELDS
    });
    involved
}

fn rewrite<'a>(
    func: &mut Function,
    vars: &mut Vars,
    candidates: &Candidates,
    receivers: &impl Fn(&Instr) -> Option<&'a [Var]>,
) {
    let part = |whole: Value, index: u32| {
        let parts = &candidates.get(&whole.var()?)?.parts;
        parts.iter().find(|part| part.0 == index).map(|part| Value::Var(part.1))
    };
    let mut spread = |args: &[Value], params: &[Var], before: usize, loads: &mut Vec<(usize, Instr)>| {
        let mut spread = Vec::new();
        for (&arg, param) in args.iter().zip(params) {
            let Some(candidate) = candidates.get(param) else {
                spread.push(arg);
                continue;
            };
            spread.extend(candidate.parts.iter().map(|&(index, _)| match part(arg, index) {
                Some(known) => known,
                None if arg == Value::Unused => arg,
                None => {
                    let loaded = vars.fresh();
                    let access = if candidate.has_elements { Access::Element } else { Access::Field };
                    loads.push((before, Instr::new(loaded, Op::Field(index, access), &[arg], 0)));
                    loaded.into()
                }
            }));
        }
        spread
    };
    let changes = |params: &[Var]| params.iter().any(|param| candidates.contains_key(param));
    for at in func.blocks.indices() {
        let mut block = Block { params: func.blocks[at].params.clone(), ..std::mem::take(&mut func.blocks[at]) };
        func.blocks[at].params = block.params.clone();
        let mut loads = Vec::new();
        for (position, instr) in block.instrs.iter_mut().enumerate() {
            if let Op::Field(index, _) = instr.op
                && let Some(known) = part(instr.args[0], index)
            {
                (instr.op, instr.args[0]) = (Op::Prim(Prim::Copy), known);
            } else if let Some(params) = receivers(instr).filter(|params| changes(params)) {
                let args = spread(&instr.args[1..], params, position, &mut loads);
                instr.args.truncate(1);
                instr.args.extend(args);
            }
        }
        for edge in block.exit.edges.iter_mut().filter(|edge| changes(&func.blocks[edge.target].params)) {
            edge.args = spread(&edge.args, &func.blocks[edge.target].params, block.instrs.len(), &mut loads).into();
        }
        block.insert_all(loads);
        func.blocks[at] = block;
    }
    let replaced = |params: &[Var]| -> Vec<Var> {
        let parts = |param: &Var| {
            candidates.get(param).map_or(vec![*param], |candidate| candidate.parts.iter().map(|part| part.1).collect())
        };
        params.iter().flat_map(parts).collect()
    };
    if changes(&func.params) {
        func.params = replaced(&func.params);
    }
    func.blocks
        .iter_mut()
        .filter(|block| changes(&block.params))
        .for_each(|block| block.params = replaced(&block.params).into());
}
