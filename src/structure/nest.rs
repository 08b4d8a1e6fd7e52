//! Builds the statement tree, with as few jumps and labels as fall-through allows.

use super::placement::Placement;
use super::skeleton::Skeleton;
use super::{Condition, Label, Node};
use crate::ir::*;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

/// Engines parse nested statements by recursion. Past these, the output goes flat instead.
const DEEPEST_ELSE: u32 = 60;
const MOST_NESTED_LABELS: usize = 150;

/// Where control goes on running off the end of a statement list.
#[derive(Clone, Copy, PartialEq)]
enum Next {
    Block(BlockId),
    FunctionEnd,
    /// Into the next case of a switch, which is never wanted.
    Nowhere,
}

/// A loop or a switch, which a `break` or a `continue` needs no label for.
struct Breakable {
    header: Option<BlockId>,
    after: Next,
    is_left: bool,
}

pub fn nest(skeleton: Skeleton) -> Vec<Node> {
    let mut nester = Nester {
        placement: Placement::of(&skeleton),
        breaks_to: skeleton.graph.block_table(false),
        continues_at: skeleton.graph.block_table(false),
        skeleton,
        dispatched: FxHashMap::default(),
        breakables: Vec::new(),
        depth: 0,
    };
    let mut body = Vec::new();
    nester.sequence(ENTRY, Next::FunctionEnd, &mut body);
    body
}

struct Nester {
    skeleton: Skeleton,
    placement: Placement,
    /// The blocks whose label is needed.
    breaks_to: IndexVec<BlockId, bool>,
    continues_at: IndexVec<BlockId, bool>,
    dispatched: FxHashMap<BlockId, (Label, u32)>,
    breakables: Vec<Breakable>,
    depth: u32,
}

/// How writing a statement ended.
enum Rest {
    /// Whether control can run off the end.
    Done(bool),
    /// With this block still to be written in the same list.
    Block(BlockId),
}

fn break_label(target: BlockId) -> Label {
    3 * target.raw()
}

fn loop_label(header: BlockId) -> Label {
    3 * header.raw() + 1
}

fn dispatch_label(first: BlockId) -> Label {
    3 * first.raw() + 2
}

impl Nester {
    /// Writes a block and all that is placed with it. Tells whether control can run off the end.
    fn sequence(&mut self, block: BlockId, next: Next, out: &mut Vec<Node>) -> bool {
        self.finish(Rest::Block(block), next, out)
    }

    fn finish(&mut self, mut rest: Rest, next: Next, out: &mut Vec<Node>) -> bool {
        loop {
            rest = match rest {
                Rest::Done(falls) => return falls,
                Rest::Block(block) if self.placement.is_header[block] => {
                    let followers = std::mem::take(&mut self.placement.after_loop[block]);
                    self.followed(&followers, next, out, |this, after, out| this.write_loop(block, after, out))
                }
                Rest::Block(block) => self.write_block(block, next, out),
            }
        }
    }

    fn write_loop(&mut self, header: BlockId, after: Next, out: &mut Vec<Node>) -> Rest {
        self.breakables.push(Breakable { header: Some(header), after, is_left: false });
        let mut body = Vec::new();
        let rest = self.write_block(header, Next::Block(header), &mut body);
        self.finish(rest, Next::Block(header), &mut body);
        let is_left = self.breakables.pop().is_some_and(|breakable| breakable.is_left);
        let label = self.continues_at[header].then(|| loop_label(header));
        out.push(Node::Loop { header: self.skeleton.original(header), label, body });
        Rest::Done(is_left)
    }

    fn write_block(&mut self, block: BlockId, next: Next, out: &mut Vec<Node>) -> Rest {
        let original = self.skeleton.original(block);
        if self.skeleton.has_code[original] {
            out.push(Node::Code(original));
        }
        let followers = std::mem::take(&mut self.placement.after_exit[block]);
        self.followed(&followers, next, out, |this, next, out| this.write_exit(block, next, out))
    }

    /// Writes a statement and then its followers, but for the last, which is left to the caller.
    fn followed(
        &mut self,
        followers: &[BlockId],
        next: Next,
        out: &mut Vec<Node>,
        first: impl FnOnce(&mut Self, Next, &mut Vec<Node>) -> Rest,
    ) -> Rest {
        let Some(&last) = followers.last() else { return first(self, next, out) };
        let dispatch = (followers.len() > MOST_NESTED_LABELS).then(|| dispatch_label(followers[0]));
        if let Some(label) = dispatch {
            self.dispatched.extend(followers.iter().zip(1..).map(|(&block, part)| (block, (label, part))));
            self.dispatched.remove(&last);
            self.breakables.push(Breakable { header: Some(ENTRY), after: Next::Nowhere, is_left: false });
        }
        let (mut body, mut parts) = (Vec::new(), Vec::new());
        let mut rest = first(self, Next::Block(followers[0]), &mut body);
        for &follower in followers {
            self.finish(rest, Next::Block(follower), &mut body);
            if let Some(label) = dispatch {
                parts.push(std::mem::take(&mut body));
                if follower == last {
                    self.breakables.pop();
                    body.push(Node::Dispatch(label, std::mem::take(&mut parts)));
                }
            }
            if self.breaks_to[follower] {
                body = vec![Node::Labelled(break_label(follower), body)];
            }
            rest = Rest::Block(follower);
        }
        out.append(&mut body);
        rest
    }

    fn write_exit(&mut self, block: BlockId, next: Next, out: &mut Vec<Node>) -> Rest {
        let exit = &self.skeleton.graph.blocks[block].exit;
        let target = |index: usize| exit.edges[index].target;
        match exit.kind {
            ExitKind::Return if exit.value == Value::Unused => Rest::Done(self.jump(Next::FunctionEnd, next, out)),
            ExitKind::Return | ExitKind::Raise => {
                out.push(Node::Leave(self.skeleton.original(block)));
                Rest::Done(false)
            }
            ExitKind::Unreachable => Rest::Done(false),
            ExitKind::Jump | ExitKind::PopTrap => self.edge(block, target(0), next, out),
            ExitKind::Branch => self.write_if(block, [target(0), target(1)], next, out),
            ExitKind::Switch => self.write_switch(block, next, out),
            ExitKind::PushTrap => {
                let [(body, body_falls), (handler, handler_falls)] =
                    [target(0), target(1)].map(|to| self.arm(block, to, next));
                out.push(Node::Try(body, handler));
                Rest::Done(body_falls || handler_falls)
            }
        }
    }

    fn is_written_at_edge(&self, from: BlockId, to: BlockId) -> bool {
        to > from && !self.placement.is_follower[to]
    }

    fn edge(&mut self, from: BlockId, to: BlockId, next: Next, out: &mut Vec<Node>) -> Rest {
        if self.is_written_at_edge(from, to) {
            Rest::Block(to)
        } else {
            Rest::Done(self.jump(Next::Block(to), next, out))
        }
    }

    fn arm(&mut self, from: BlockId, to: BlockId, next: Next) -> (Vec<Node>, bool) {
        let mut body = Vec::new();
        self.depth += 1;
        let rest = self.edge(from, to, next, &mut body);
        let falls = self.finish(rest, next, &mut body);
        self.depth -= 1;
        (body, falls)
    }

    /// Tells whether running off the end does it.
    fn jump(&mut self, to: Next, next: Next, out: &mut Vec<Node>) -> bool {
        if to == next {
            return true;
        }
        let Next::Block(block) = to else {
            out.push(Node::End);
            return false;
        };
        if let Some(innermost) = self.breakables.last_mut().filter(|breakable| breakable.after == to) {
            innermost.is_left = true;
            out.push(Node::Break(None));
            return false;
        }
        let mut loops = self.breakables.iter().rev().filter_map(|breakable| breakable.header);
        out.push(match loops.position(|header| header == block) {
            Some(0) => Node::Continue(None),
            Some(_) => {
                self.continues_at[block] = true;
                Node::Continue(Some(loop_label(block)))
            }
            None => match self.dispatched.get(&block) {
                Some(&(label, part)) => Node::GoTo(label, part),
                None => {
                    self.breaks_to[block] = true;
                    Node::Break(Some(break_label(block)))
                }
            },
        });
        false
    }

    /// The lighter side goes inside the `if`. The other follows it, unless it must be an `else`.
    fn write_if(&mut self, block: BlockId, sides: [BlockId; 2], next: Next, out: &mut Vec<Node>) -> Rest {
        let original = self.skeleton.original(block);
        let condition = self.skeleton.conditions[original].take();
        let condition = condition.unwrap_or(Condition::Test { block: original, with_code: false });
        let weights = sides.map(|to| match self.is_written_at_edge(block, to) {
            true => 2 + self.placement.weight[to],
            false => u32::from(Next::Block(to) == next),
        });
        let (condition, light, heavy) = if weights[1] < weights[0] {
            (condition.negated(), sides[1], sides[0])
        } else {
            (condition, sides[0], sides[1])
        };
        let (mut inside, mut falls) = self.arm(block, light, next);
        if falls && self.depth > DEEPEST_ELSE {
            falls = self.jump(next, Next::Nowhere, &mut inside);
        }
        if !falls {
            out.push(Node::If(condition, inside, Vec::new()));
            return self.edge(block, heavy, next, out);
        }
        let (otherwise, other_falls) = self.arm(block, heavy, next);
        if other_falls {
            out.push(Node::If(condition, inside, otherwise));
        } else {
            out.push(Node::If(condition.negated(), otherwise, Vec::new()));
            out.append(&mut inside);
        }
        Rest::Done(true)
    }

    fn write_switch(&mut self, block: BlockId, next: Next, out: &mut Vec<Node>) -> Rest {
        let blocks = &self.skeleton.graph.blocks;
        let mut groups: Vec<(BlockId, Vec<u32>)> = Vec::new();
        let mut group_of = FxHashMap::default();
        for (to, value) in blocks[block].exit.targets().zip(0..) {
            let is_impossible =
                blocks[to].exit.kind == ExitKind::Unreachable && !self.skeleton.has_code[self.skeleton.original(to)];
            if !is_impossible {
                let index = *group_of.entry(to).or_insert_with(|| {
                    groups.push((to, Vec::new()));
                    groups.len() - 1
                });
                groups[index].1.push(value);
            }
        }
        // The default needs no values listed, and if it only leaves the switch it needs nothing.
        let leaves = groups.iter().position(|&(to, _)| Next::Block(to) == next);
        let largest = (0..groups.len()).max_by_key(|&index| groups[index].1.len());
        if let Some(index) = largest.filter(|&index| leaves.is_none() || groups[index].1.len() > 4).or(leaves) {
            let (to, _) = groups.remove(index);
            groups.extend((Next::Block(to) != next).then_some((to, Vec::new())));
        }
        self.breakables.push(Breakable { header: None, after: next, is_left: false });
        let count = groups.len();
        let mut falls = leaves.is_some();
        let mut cases = Vec::with_capacity(count);
        for (index, (to, values)) in groups.into_iter().enumerate() {
            let (body, last_falls) = self.arm(block, to, if index + 1 == count { next } else { Next::Nowhere });
            falls |= last_falls;
            cases.push((values, body));
        }
        let broken = self.breakables.pop().is_some_and(|breakable| breakable.is_left);
        out.push(Node::Switch { block: self.skeleton.original(block), cases });
        Rest::Done(falls || broken)
    }
}
