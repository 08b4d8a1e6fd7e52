//! Decides where the code of each block goes: at the one edge that leads to it, or after some
//! statement that its predecessors break out of.

use super::skeleton::Skeleton;
use crate::ir::*;
use index_vec::IndexVec;

/// An exit from a loop that weighs no more than this stays inside the loop's braces.
const HEAVIEST_INNER_EXIT: u32 = 60;

/// A statement whose braces hold other blocks.
#[derive(Clone, Copy)]
enum Region {
    Loop(BlockId),
    /// By the block that pushes the handler.
    Try(BlockId),
}

pub struct Placement {
    pub is_header: IndexVec<BlockId, bool>,
    /// The blocks that follow a block's exit statement, in order.
    pub after_exit: IndexVec<BlockId, Vec<BlockId>>,
    /// The blocks that follow the loop that a block heads, in order.
    pub after_loop: IndexVec<BlockId, Vec<BlockId>>,
    /// It is in one of those lists.
    pub is_follower: IndexVec<BlockId, bool>,
    /// The weight of all that is written with a block.
    pub weight: IndexVec<BlockId, u32>,
}

impl Placement {
    pub fn of(skeleton: &Skeleton) -> Placement {
        let graph = &skeleton.graph;
        let predecessors = Predecessors::of(graph);
        let dominators = Dominators::of(graph, &predecessors);
        let loops = graph.has_loop().then(|| Loops::of(graph, &predecessors));
        let traps = enclosing_traps(graph);
        let mut placement = Placement {
            is_header: graph.loop_headers(),
            after_exit: graph.block_table(Vec::new()),
            after_loop: graph.block_table(Vec::new()),
            is_follower: graph.block_table(false),
            weight: graph.blocks.indices().map(|at| skeleton.weights[skeleton.original(at)]).collect(),
        };
        for at in graph.blocks.indices().skip(1).rev() {
            // Loops are never small: they should not pile up inside one another.
            placement.weight[at] += if placement.is_header[at] { HEAVIEST_INNER_EXIT } else { 0 };
            placement.weight[dominators.parent[at]] += placement.weight[at];
        }
        // The regions form a tree, kept as each one's parent. `inside` is where a block's exit is.
        let mut regions: Vec<(Region, Option<usize>)> = Vec::new();
        let mut inside: IndexVec<BlockId, Option<usize>> = graph.block_table(None);
        for at in graph.blocks.indices().skip(1) {
            let above = dominators.parent[at];
            let mut sources = predecessors[at].iter().filter(|&&from| from < at);
            let exit = &graph.blocks[above].exit;
            let both_sides = exit.kind == ExitKind::Branch && exit.edges[0] == exit.edges[1];
            let is_join = sources.nth(1).is_some() || both_sides;
            let is_loop_test = placement.is_header[above] && !skeleton.has_code[skeleton.original(above)];
            let leaves_loops = is_join || is_loop_test || placement.weight[at] > HEAVIEST_INNER_EXIT;
            let mut left = None;
            let is_trap_edge =
                traps[at] == Some(above) || (exit.kind == ExitKind::PushTrap && exit.edges[1].target == at);
            for index in std::iter::successors(inside[above], |&index| regions[index].1).take_while(|_| !is_trap_edge) {
                let holds = |header, block| loops.as_ref().is_some_and(|loops| loops.contains(header, block));
                match regions[index].0 {
                    Region::Try(pusher) if traps[at] == Some(pusher) => break,
                    Region::Loop(header) if holds(header, at) => break,
                    Region::Loop(header) if !(leaves_loops && holds(header, above)) => {}
                    _ => left = Some(index),
                }
            }
            inside[at] = left.map_or(inside[above], |index| regions[index].1);
            placement.is_follower[at] = is_join || left.is_some();
            match left.map(|index| regions[index].0) {
                Some(Region::Loop(header)) => placement.after_loop[header].push(at),
                Some(Region::Try(pusher)) => placement.after_exit[pusher].push(at),
                None if is_join => placement.after_exit[above].push(at),
                None => {}
            }
            let starts_try = exit.kind == ExitKind::PushTrap && exit.edges[0].target == at;
            let opened =
                [starts_try.then_some(Region::Try(above)), placement.is_header[at].then_some(Region::Loop(at))];
            for region in opened.into_iter().flatten() {
                regions.push((region, inside[at]));
                inside[at] = Some(regions.len() - 1);
            }
        }
        placement
    }
}
