//! Phi minimisation: a block parameter that only ever receives one value, apart from itself, is
//! that value. Repeating this is enough on reducible graphs.

use crate::ir::*;

pub fn remove_redundant_params(program: &mut Program) {
    let mut substitution = Substitution::default();
    for func in &mut program.funcs {
        if func.blocks.iter().any(|block| !block.params.is_empty()) {
            minimise(func, &mut substitution);
        }
    }
    substitution.apply(program);
}

fn minimise(func: &mut Function, substitution: &mut Substitution) {
    let mut incoming: Vec<(BlockId, &Edge)> = Vec::new();
    for block in &func.blocks {
        incoming.extend(block.exit.edges.iter().filter(|edge| !edge.args.is_empty()).map(|edge| (edge.target, edge)));
    }
    incoming.sort_by_key(|&(target, _)| target);
    let (has_loop, mut any_removed) = (func.has_loop(), false);
    loop {
        let mut removed = false;
        for edges in incoming.chunk_by(|a, b| a.0 == b.0) {
            for (index, &param) in func.blocks[edges[0].0].params.iter().enumerate() {
                if substitution.replaces(param) {
                    continue;
                }
                let args = edges.iter().map(|(_, edge)| substitution.resolve(edge.args[index]));
                let mut others = args.filter(|&arg| arg != param.into());
                if let Some(only) = others.next().filter(|&first| others.all(|arg| arg == first)) {
                    substitution.replace(param, only);
                    removed = true;
                }
            }
        }
        any_removed |= removed;
        if !(removed && has_loop) {
            break;
        }
    }
    if any_removed {
        func.retain_block_params(|param| !substitution.replaces(param));
    }
}
