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

/// How much of the code that looks hot is likely to be so. A larger program does not have a larger
/// kernel, only more that seldom runs, and every copy made there is more for the engine to compile.
#[derive(Clone, Copy, Default)]
pub struct HotShare(f64);

impl HotShare {
    /// For a program of so many instructions.
    pub fn new(size: usize) -> Self {
        const LARGEST_ALL_HOT: f64 = 4000.0;
        HotShare((LARGEST_ALL_HOT / size.max(1) as f64).min(1.0).powi(2))
    }

    /// Code that is only warm is worth bytes while a good part of it may run often.
    pub fn coldest_that_matters(self) -> Temperature {
        if self.0 > 0.03 { Temperature::Warm } else { Temperature::Hot }
    }

    pub fn of(self, amount: u32) -> u32 {
        (f64::from(amount) * self.0).round() as u32
    }
}
