//! Phi minimisation: a block parameter that only ever receives one value, apart from itself, is
//! that value. Repeating this is enough on reducible graphs.

use crate::ir::*;
use rustc_hash::FxHashMap;

pub fn remove_redundant_params(program: &mut Program) {
    in_parallel(&mut program.funcs, |_, func, replacements| minimise(func, replacements)).apply(program);
}

fn minimise(func: &mut Function, replacements: &mut Replacements) {
    if func.blocks.iter().all(|block| block.params.is_empty()) {
        return;
    }
    let mut replaced: FxHashMap<Value, Value> = FxHashMap::default();
    let mut incoming: Vec<(BlockId, &Edge)> = Vec::new();
    for block in &func.blocks {
        incoming.extend(block.exit.edges.iter().filter(|edge| !edge.args.is_empty()).map(|edge| (edge.target, edge)));
    }
    incoming.sort_by_key(|&(target, _)| target);
    let has_loop = func.has_loop();
    loop {
        let mut removed = false;
        for edges in incoming.chunk_by(|a, b| a.0 == b.0) {
            for (index, &param) in func.blocks[edges[0].0].params.iter().enumerate() {
                if replaced.contains_key(&param.into()) {
                    continue;
                }
                let resolve =
                    |arg| std::iter::successors(Some(arg), |arg| replaced.get(arg).copied()).last().unwrap_or(arg);
                let args = edges.iter().map(|(_, edge)| resolve(edge.args[index]));
                let mut others = args.filter(|&arg| arg != param.into());
                if let Some(only) = others.next().filter(|&first| others.all(|arg| arg == first)) {
                    replaced.insert(param.into(), only);
                    replacements.push((param, only));
                    removed = true;
                }
            }
        }
        if !(removed && has_loop) {
            break;
        }
    }
    if !replaced.is_empty() {
        func.retain_block_params(|param| !replaced.contains_key(&param.into()));
    }
}
