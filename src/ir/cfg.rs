//! The shape of a function: block order, predecessors, dominators, loops and handlers.

use super::{Block, BlockId, ENTRY, Edge, Exit, ExitKind, Function};
use index_vec::{IndexVec, index_vec};

impl Function {
    /// Restores reverse postorder and drops unreachable blocks. A handler comes after all the
    /// blocks that it guards.
    pub fn sort_blocks(&mut self) {
        const UNSEEN: u32 = u32::MAX;
        if self.blocks.len() == 1 {
            return;
        }
        let mut position = vec![UNSEEN; self.blocks.len()];
        let mut postorder = Vec::with_capacity(self.blocks.len());
        let mut stack = vec![(ENTRY, self.blocks[ENTRY].exit.edges.len())];
        position[0] = 0;
        while let Some((block, remaining)) = stack.last_mut() {
            if *remaining == 0 {
                postorder.push(*block);
                stack.pop();
                continue;
            }
            *remaining -= 1;
            let next = self.blocks[*block].exit.edges[*remaining].target;
            if position[next.index()] == UNSEEN {
                position[next.index()] = 0;
                stack.push((next, self.blocks[next].exit.edges.len()));
            }
        }
        if postorder.iter().rev().copied().eq(self.blocks.indices()) {
            return;
        }
        for (new, old) in postorder.iter().rev().enumerate() {
            position[old.index()] = new as u32;
        }
        let blocks = postorder.iter().rev().map(|&old| {
            let mut block = std::mem::take(&mut self.blocks[old]);
            for edge in &mut block.exit.edges {
                edge.target = BlockId::from_raw(position[edge.target.index()]);
            }
            block
        });
        self.blocks = blocks.collect();
    }

    /// Leads the edges from switches to joins through blocks of their own, which can pass arguments.
    pub fn split_switch_edges(&mut self) {
        if !self.blocks.iter().any(|block| block.exit.kind == ExitKind::Switch) {
            return;
        }
        let predecessors = Predecessors::of(self);
        let mut detours = self.block_table((ENTRY, ENTRY));
        for at in self.blocks.indices() {
            if self.blocks[at].exit.kind != ExitKind::Switch {
                continue;
            }
            for index in 0..self.blocks[at].exit.edges.len() {
                let target = self.blocks[at].exit.edges[index].target;
                if predecessors[target].len() > 1 {
                    if detours[target].0 != at || detours[target].1 == ENTRY {
                        detours[target] = (at, self.blocks.push(Block::new(Vec::new(), Exit::jump(Edge::to(target)))));
                    }
                    self.blocks[at].exit.edges[index].target = detours[target].1;
                }
            }
        }
        self.sort_blocks();
    }

    /// How many edges lead to each block.
    pub fn edge_counts(&self) -> IndexVec<BlockId, u32> {
        let mut counts = self.block_table(0);
        for block in &self.blocks {
            block.exit.targets().for_each(|target| counts[target] += 1);
        }
        counts
    }

    pub fn loop_headers(&self) -> IndexVec<BlockId, bool> {
        let mut headers = self.block_table(false);
        for (at, block) in self.blocks.iter_enumerated() {
            block.exit.targets().filter(|&to| to <= at).for_each(|to| headers[to] = true);
        }
        headers
    }

    pub fn block_table<T: Clone>(&self, initial: T) -> IndexVec<BlockId, T> {
        index_vec![initial; self.blocks.len()]
    }
}

/// The blocks that lead to each block, in order and without repeats.
pub struct Predecessors {
    ranges: IndexVec<BlockId, (u32, u32)>,
    blocks: Vec<BlockId>,
}

impl Predecessors {
    pub fn of(func: &Function) -> Self {
        let mut total = 0;
        let starts = func.edge_counts().into_iter().map(|count| {
            total += count;
            (total - count, total - count)
        });
        let mut ranges: IndexVec<BlockId, (u32, u32)> = starts.collect();
        let mut blocks = vec![ENTRY; total as usize];
        for (id, block) in func.blocks.iter_enumerated() {
            for target in block.exit.targets() {
                let (start, end) = &mut ranges[target];
                if start == end || blocks[*end as usize - 1] != id {
                    blocks[*end as usize] = id;
                    *end += 1;
                }
            }
        }
        Predecessors { ranges, blocks }
    }
}

impl std::ops::Index<BlockId> for Predecessors {
    type Output = [BlockId];
    fn index(&self, block: BlockId) -> &[BlockId] {
        let (start, end) = self.ranges[block];
        &self.blocks[start as usize..end as usize]
    }
}

/// The dominator tree, after Cooper, Harvey and Kennedy. The graph is reducible and sorted, so
/// one pass over the forward edges finds it.
pub struct Dominators {
    pub parent: IndexVec<BlockId, BlockId>,
    /// The preorder number of each block in the tree, and the size of its subtree.
    span: IndexVec<BlockId, (u32, u32)>,
}

impl Dominators {
    pub fn of(func: &Function, predecessors: &Predecessors) -> Self {
        let mut parent = func.block_table(ENTRY);
        for block in func.blocks.indices().skip(1) {
            // Latest first: the common ancestor then only climbs, which keeps long chains linear.
            let forward = predecessors[block].iter().rev().copied().filter(|&from| from < block);
            let common = forward.reduce(|mut a, mut b| {
                while a != b {
                    if a > b { a = parent[a] } else { b = parent[b] }
                }
                a
            });
            parent[block] = common.unwrap_or(ENTRY);
        }
        let mut span = func.block_table((0, 1));
        for block in func.blocks.indices().skip(1).rev() {
            span[parent[block]].1 += span[block].1;
        }
        let mut next_free = func.block_table(1);
        for block in func.blocks.indices().skip(1) {
            span[block].0 = next_free[parent[block]];
            next_free[parent[block]] += span[block].1;
            next_free[block] = span[block].0 + 1;
        }
        Dominators { parent, span }
    }

    pub fn dominates(&self, above: BlockId, below: BlockId) -> bool {
        let (first, size) = self.span[above];
        self.span[below].0.wrapping_sub(first) < size
    }
}

/// The natural loops, each named by its header. A block whose handler is in a loop is in it too.
pub struct Loops {
    /// The innermost loop of each block. A header is in its own.
    pub innermost: IndexVec<BlockId, Option<BlockId>>,
    /// For a header, the loop around its own.
    pub outer: IndexVec<BlockId, Option<BlockId>>,
}

impl Loops {
    pub fn of(func: &Function, predecessors: &Predecessors) -> Self {
        let mut loops = Loops { innermost: func.block_table(None), outer: func.block_table(None) };
        let mut guarded = guarded_blocks(func);
        let mut pending: Vec<BlockId> = Vec::new();
        for header in func.blocks.indices().rev() {
            pending.extend(predecessors[header].iter().filter(|&&from| from >= header));
            if !pending.is_empty() {
                loops.innermost[header] = Some(header);
            }
            while let Some(block) = pending.pop() {
                let entered = match loops.around(block).last() {
                    Some(outermost) if outermost == header => continue,
                    Some(outermost) => {
                        loops.outer[outermost] = Some(header);
                        outermost
                    }
                    None => {
                        loops.innermost[block] = Some(header);
                        block
                    }
                };
                pending.extend(predecessors[entered].iter().filter(|&&from| from < entered));
                pending.append(&mut guarded[entered]);
            }
        }
        loops
    }

    /// The same, without the work when there is no loop.
    pub fn find(func: &Function) -> Option<Self> {
        func.has_loop().then(|| Loops::of(func, &Predecessors::of(func)))
    }

    /// The loops that hold a block, from the inside out.
    pub fn around(&self, block: BlockId) -> impl Iterator<Item = BlockId> {
        std::iter::successors(self.innermost[block], |&header| self.outer[header])
    }

    pub fn contains(&self, header: BlockId, block: BlockId) -> bool {
        self.around(block).any(|around| around == header)
    }

    /// The innermost loop that is or holds both.
    pub fn common(&self, mut a: Option<BlockId>, mut b: Option<BlockId>) -> Option<BlockId> {
        while a? != b? {
            if a > b { a = self.outer[a?] } else { b = self.outer[b?] }
        }
        a
    }

    pub fn is_header(&self, block: BlockId) -> bool {
        self.innermost[block] == Some(block)
    }
}

/// For each block, the block that pushed the innermost handler guarding it.
pub fn enclosing_traps(func: &Function) -> IndexVec<BlockId, Option<BlockId>> {
    let mut traps: IndexVec<BlockId, Option<BlockId>> = func.block_table(None);
    for (id, block) in func.blocks.iter_enumerated() {
        for (index, target) in block.exit.targets().enumerate().filter(|&(_, to)| to > id) {
            traps[target] = match block.exit.kind {
                ExitKind::PushTrap if index == 0 => Some(id),
                ExitKind::PopTrap => traps[id].and_then(|pusher| traps[pusher]),
                _ => traps[id],
            };
        }
    }
    traps
}

/// For each block, the innermost handler guarding it.
pub fn enclosing_handlers(func: &Function) -> IndexVec<BlockId, Option<BlockId>> {
    let handler = |pusher: Option<BlockId>| Some(func.blocks[pusher?].exit.edges[1].target);
    enclosing_traps(func).into_iter().map(handler).collect()
}

/// For each handler, the blocks whose innermost handler it is.
pub fn guarded_blocks(func: &Function) -> IndexVec<BlockId, Vec<BlockId>> {
    let mut guarded = func.block_table(Vec::new());
    for (block, handler) in enclosing_handlers(func).into_iter_enumerated() {
        handler.into_iter().for_each(|handler| guarded[handler].push(block));
    }
    guarded
}
