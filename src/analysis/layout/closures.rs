//! Finds the calls that only closures of the right arity can reach, and the closures that only such calls can reach.

use super::graph::*;
use super::infer::Inference;
use crate::ir::*;
use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

/// The runtime makes a longer tail call itself, and looks at its callee's marks.
pub const MOST_ARGUMENTS: u32 = 6;

pub struct Closures {
    /// By their results.
    pub exact_calls: FixedBitSet,
    /// Nothing ever asks these for their arity.
    pub never_tested: Vec<FuncId>,
}

impl Closures {
    /// `copies` holds leaders.
    pub fn of(inference: &mut Inference) -> Closures {
        let Inference { program, graph, schemes, unsure_calls, functions, .. } = inference;
        let arities_of =
            |it: &Summary| it.arities | if it.facts & (OUTSIDE | DATA | UNMARSHALLED) != 0 { ANY_ARITY } else { 0 };
        let mut arities: IndexVec<Node, Arities> = graph.summaries.iter().map(arities_of).collect();
        let mut is_tested: IndexVec<Node, bool> = arities.iter().map(|arities| arities & ANY_ARITY != 0).collect();
        // The code of a polymorphic function calls the closures of all its callers.
        schemes.copies.iter().rev().for_each(|&(copy, original)| arities[original] |= arities[copy]);

        let mut exact_calls = FixedBitSet::with_capacity(program.vars.count());
        for &(result, callee, count) in unsure_calls.iter() {
            let mut callee = graph.leader(callee);
            if count <= MOST_ARGUMENTS && arities[callee] == 1 << count {
                exact_calls.insert(result.index());
                continue;
            }
            for _ in 0..count {
                is_tested[callee] = true;
                callee = graph.part(callee, Key::RESULT);
                callee = graph.leader(callee);
            }
        }
        // A test there may be of a caller's closure, and a caller may test one that it made.
        schemes.copies.iter().for_each(|&(copy, original)| is_tested[copy] |= is_tested[original]);
        schemes.copies.iter().rev().for_each(|&(copy, original)| is_tested[original] |= is_tested[copy]);
        let never_tested = functions.iter().filter(|(_, node)| !is_tested[graph.leader(*node)]);
        Closures { exact_calls, never_tested: never_tested.map(|&(func, _)| func).collect() }
    }
}
