//! A copy of the graph without empty blocks, in which `&&` and `||` are single branches again.

use super::{Condition, Content};
use crate::ir::*;
use index_vec::IndexVec;

const MOST_TESTS_IN_CONDITION: u32 = 64;

pub struct Skeleton {
    /// Only exits. The location of each is the number of the original block.
    pub graph: Function,
    /// This and the next two are by original block.
    pub conditions: IndexVec<BlockId, Option<Condition>>,
    pub weights: IndexVec<BlockId, u32>,

    pub has_code: IndexVec<BlockId, bool>,
}

impl Skeleton {
    pub fn of(func: &Function, contents: &IndexVec<BlockId, Content>) -> Skeleton {
        let bare =
            |(at, block): (BlockId, &Block)| Block::new(Vec::new(), Exit { location: at.raw(), ..block.exit.clone() });
        let mut skeleton = Skeleton {
            graph: Function { blocks: func.blocks.iter_enumerated().map(bare).collect(), ..Function::default() },
            conditions: func.block_table(None),
            weights: contents.iter().map(|content| content.weight).collect(),
            has_code: contents.iter().map(|content| content.statements > 0).collect(),
        };
        if func.blocks.len() > 1 {
            skeleton.skip_empty_blocks();
            skeleton.graph.sort_blocks();
            skeleton.join_conditions(contents);
            skeleton.graph.sort_blocks();
        }
        skeleton
    }

    pub fn original(&self, block: BlockId) -> BlockId {
        BlockId::from_raw(self.graph.blocks[block].exit.location)
    }

    fn skip_empty_blocks(&mut self) {
        let headers = self.graph.loop_headers();
        let mut onward: IndexVec<BlockId, BlockId> = self.graph.blocks.indices().collect();
        for (at, block) in self.graph.blocks.iter_mut_enumerated().rev() {
            let exit = &mut block.exit;
            if exit.kind != ExitKind::PushTrap {
                exit.edges.iter_mut().for_each(|edge| edge.target = onward[edge.target]);
            }
            if exit.kind == ExitKind::Jump && !self.has_code[at] && !headers[at] {
                onward[at] = exit.edges[0].target;
            }
        }
    }

    fn join_conditions(&mut self, contents: &IndexVec<BlockId, Content>) {
        let mut edge_counts = self.graph.edge_counts();
        let mut tests = self.graph.block_table(1);
        let branch = |graph: &Function, at: BlockId| {
            let exit = &graph.blocks[at].exit;
            (exit.kind == ExitKind::Branch).then(|| [exit.edges[0].target, exit.edges[1].target])
        };
        for at in self.graph.blocks.indices().rev() {
            let block = self.original(at);
            let mut condition = Condition::Test { block, with_code: false };
            while let Some(sides) = branch(&self.graph, at) {
                let joinable = (0..2).find_map(|side| {
                    let (second, shared) = (sides[side], sides[1 - side]);
                    let fits = edge_counts[second] == 1
                        && contents[self.original(second)].fits_in_condition
                        && tests[at] + tests[second] <= MOST_TESTS_IN_CONDITION;
                    let onward = branch(&self.graph, second).filter(|_| fits)?;
                    let shared_side = onward.iter().position(|&to| to == shared)?;
                    Some((side, shared_side, onward[1 - shared_side]))
                });
                let Some((side, shared_side, other)) = joinable else { break };
                let (second, second_block) = (sides[side], self.original(sides[side]));
                let Some(mut rest) = self.conditions[second_block].take() else { break };
                include_first_code(&mut rest);
                let rest = Box::new(if shared_side == side { rest.negated() } else { rest });
                let combine = if side == 0 { Condition::And } else { Condition::Or };
                condition = combine(Box::new(condition), rest);
                self.graph.blocks[at].exit.edges[side].target = other;
                edge_counts[sides[1 - side]] -= 1;
                tests[at] += tests[second];
                self.weights[block] += self.weights[second_block];
            }
            self.conditions[block] = Some(condition);
        }
    }
}

fn include_first_code(condition: &mut Condition) {
    match condition {
        Condition::Test { with_code, .. } => *with_code = true,
        Condition::Not(first) | Condition::And(first, _) | Condition::Or(first, _) => include_first_code(first),
    }
}
