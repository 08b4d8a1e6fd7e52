//! A guess at which code runs often, for passes that trade size for speed.

use crate::ir::*;
use index_vec::IndexVec;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Temperature {
    /// Runs once, or only on the way to an exception.
    Cold,
    Warm,
    /// In a loop, or in a function that calls itself.
    Hot,
}

/// The temperature of each block of a function. `own` is the variable that holds its closure.
pub fn temperatures(func: &Function, own: Option<Var>) -> IndexVec<BlockId, Temperature> {
    let base = match own {
        None => Temperature::Cold,
        Some(own) if func.instrs().any(|instr| instr.is_call() && instr.args[0] == own.into()) => Temperature::Hot,
        Some(_) => Temperature::Warm,
    };
    let loops = Loops::find(func);
    let mut temperatures = func.block_table(Temperature::Cold);
    for (at, block) in func.blocks.iter_enumerated().rev() {
        let goes_on = block.exit.kind == ExitKind::Return
            || block.exit.targets().any(|to| to <= at || temperatures[to] != Temperature::Cold);
        if loops.as_ref().is_some_and(|loops| loops.innermost[at].is_some()) {
            temperatures[at] = Temperature::Hot;
        } else if goes_on {
            temperatures[at] = base;
        }
    }
    temperatures
}
