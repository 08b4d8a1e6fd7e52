//! Which variables of the initialiser may become globals: those that no loop has a hand in.
//!
//! A variable that a loop defines has many values. One that is made from it has only one, but a
//! pass may replace it by what it was made from, and a closure from inside the loop would then see
//! its own iteration's value.

use super::Scopes;
use crate::ir::*;
use fixedbitset::FixedBitSet;

pub fn steady_variables(program: &Program) -> FixedBitSet {
    let main = &program.funcs[MAIN];
    let mut steady = program.vars.set();
    main.for_each_definition(|var| steady.insert(var.index()));
    let Some(loops) = Loops::find(main) else { return steady };
    let looping = main.blocks.iter_enumerated().filter(|&(at, _)| loops.innermost[at].is_some());
    let mut varying = program.vars.set();
    varying.extend(looping.flat_map(|(_, block)| block.definitions()).map(Var::index));

    // Finding what closures capture is the costly part, and mostly nothing varying is captured.
    let mut scopes: Option<Scopes> = None;
    loop {
        let before = varying.count_ones(..);
        for block in &main.blocks {
            for instr in &block.instrs {
                let is_varying = |var: Var| varying.contains(var.index());
                let is_made_from_one = match &scopes {
                    // A read of a cell may become any value that it was set to.
                    _ if instr.op == Op::Prim(Prim::CellGet) => true,
                    Some(scopes) => scopes.needed_by(instr).any(is_varying),
                    None => instr.args.iter().filter_map(|arg| arg.var()).any(is_varying),
                };
                varying.extend(is_made_from_one.then_some(instr.result.index()));
            }
            follow_edges(main, block, &mut varying);
        }
        if varying.count_ones(..) == before {
            if scopes.is_some() || !is_captured(program, &varying) {
                break;
            }
            scopes = Some(Scopes::of(program));
        }
    }
    steady.difference_with(&varying);
    steady
}

fn follow_edges(main: &Function, block: &Block, varying: &mut FixedBitSet) {
    for edge in &block.exit.edges {
        for (arg, param) in edge.args.iter().zip(&main.blocks[edge.target].params) {
            if arg.var().is_some_and(|var| varying.contains(var.index())) {
                varying.insert(param.index());
            }
        }
    }
}

fn is_captured(program: &Program, vars: &FixedBitSet) -> bool {
    let users = gather(&program.funcs, |id, func, users| {
        let mut mentions_one = false;
        func.for_each_value(|value| mentions_one |= value.var().is_some_and(|var| vars.contains(var.index())));
        users.extend((mentions_one && id != MAIN).then_some(id));
    });
    !users.is_empty()
}
