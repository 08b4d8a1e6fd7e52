//! Types as a graph, in which values that meet share a node.

use index_vec::{IndexVec, define_index_type};
use smallvec::SmallVec;

use crate::ir::FIRST_SPECIAL_TAG;

define_index_type! { pub struct Node = u32; DISABLE_MAX_INDEX_CHECK = true; }

/// What is known of the values of a node, as a set of the constants below.
pub type Facts = u16;

/// It is one node for the whole program, and no use of a function gets a copy of it.
pub const SHARED: Facts = 1;
/// JavaScript that is not ours may see or make its values.
pub const OUTSIDE: Facts = 1 << 1;
/// The runtime makes its blocks, as part of some larger data.
pub const DATA: Facts = 1 << 2;
pub const UNMARSHALLED: Facts = 1 << 3;
/// These hold for all that its values hold, take or give.
const DEEP: Facts = SHARED | OUTSIDE | DATA | UNMARSHALLED;
/// The program makes blocks of it.
pub const BUILT: Facts = 1 << 4;
/// The runtime makes arrays of it.
pub const ALLOCATED: Facts = 1 << 5;
/// The program reads or writes a field, or reads the tag.
pub const READ: Facts = 1 << 6;
/// The program or the runtime treats it as an array.
pub const INDEXED: Facts = 1 << 7;
pub const CLOSURE: Facts = 1 << 8;
pub const CALLED: Facts = 1 << 9;
/// The program checks an index against its length, so some of its blocks are surely arrays in the source.
pub const CHECKED: Facts = 1 << 10;
/// Some of its values are floats.
pub const FLOAT: Facts = 1 << 11;

/// Bit n is set if a closure may wait for n arguments.
pub type Arities = u16;
/// For more arguments than have a bit, and for closures that the runtime makes or calls.
pub const ANY_ARITY: Arities = 1;

/// Leads from a node to that of a part of its values.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Key(u32);

impl Key {
    /// A closure takes one argument at a time.
    pub const ARGUMENT: Key = Key(0);
    pub const RESULT: Key = Key(1);
    /// It stands for every field, since an index that is not known may reach any.
    pub const ELEMENT: Key = Key(2);

    /// With no tag, it stands for that field under every tag. Special tags change, and so count as none.
    pub fn field(index: u32, tag: Option<u8>) -> Key {
        let tag = tag.filter(|&tag| tag < FIRST_SPECIAL_TAG).map_or(0, |tag| u32::from(tag) + 1);
        Key((index.min(1 << 23) + 1) << 8 | tag)
    }

    /// Where the keys that it stands for end. They follow it directly.
    fn last_covered(self) -> Key {
        match self {
            Key::ELEMENT => Key(u32::MAX),
            Key(field @ 256..) if field & 255 == 0 => Key(field | 255),
            _ => self,
        }
    }
}

#[derive(Clone, Copy, Default)]
pub struct Summary {
    pub facts: Facts,
    pub arities: Arities,
    /// If it is `OUTSIDE`, the number of a reason.
    pub reason: u32,
}

pub type Parts = SmallVec<[(Key, Node); 2]>;

#[derive(Default)]
pub struct Graph {
    leaders: IndexVec<Node, Node>,
    /// These two are up to date only for leaders.
    pub summaries: IndexVec<Node, Summary>,
    /// Sorted, and no key stands for another.
    pub parts: IndexVec<Node, Parts>,
    to_unify: Vec<(Node, Node)>,
    to_mark: Vec<Node>,
}

impl Graph {
    pub fn with_capacity(nodes: usize) -> Graph {
        let (leaders, summaries) = (IndexVec::with_capacity(nodes), IndexVec::with_capacity(nodes));
        Graph { leaders, summaries, parts: IndexVec::with_capacity(nodes), ..Graph::default() }
    }

    pub fn add(&mut self, summary: Summary) -> Node {
        self.summaries.push(summary);
        self.parts.push(Parts::new());
        self.leaders.push(self.leaders.next_idx())
    }

    pub fn fresh(&mut self, facts: Facts) -> Node {
        self.add(Summary { facts, ..Summary::default() })
    }

    pub fn leader(&mut self, mut node: Node) -> Node {
        while self.leaders[node] != node {
            self.leaders[node] = self.leaders[self.leaders[node]];
            node = self.leaders[node];
        }
        node
    }

    pub fn summary(&mut self, node: Node) -> &mut Summary {
        let leader = self.leader(node);
        &mut self.summaries[leader]
    }

    pub fn note(&mut self, node: Node, facts: Facts) {
        self.note_because(node, facts, 0);
    }

    pub fn note_because(&mut self, node: Node, facts: Facts, reason: u32) {
        let summary = self.summary(node);
        summary.facts |= facts & !DEEP;
        if facts & !summary.facts == 0 {
            return;
        }
        self.to_mark.push(node);
        while let Some(node) = self.to_mark.pop() {
            let node = self.leader(node);
            let summary = &mut self.summaries[node];
            let news = facts & DEEP & !summary.facts;
            if news != 0 {
                summary.facts |= news;
                summary.reason = if news & OUTSIDE != 0 { reason } else { summary.reason };
                self.to_mark.extend(self.parts[node].iter().map(|&(_, part)| part));
            }
        }
    }

    /// The part at a key, or at one that stands for it.
    fn find_part(&self, leader: Node, key: Key) -> Result<Node, usize> {
        let parts = &self.parts[leader];
        let after = parts.partition_point(|&(other, _)| other <= key);
        match parts[..after].last() {
            Some(&(other, part)) if key <= other.last_covered() => Ok(part),
            _ => Err(after),
        }
    }

    pub fn part(&mut self, node: Node, key: Key) -> Node {
        let leader = self.leader(node);
        self.find_part(leader, key).unwrap_or_else(|_| {
            let part = self.fresh(0);
            self.set_part(leader, key, part);
            part
        })
    }

    pub fn set_part(&mut self, node: Node, key: Key, part: Node) {
        let leader = self.leader(node);
        self.attach(leader, key, part);
        self.settle();
    }

    pub fn unify(&mut self, a: Node, b: Node) {
        self.to_unify.push((a, b));
        self.settle();
    }

    fn attach(&mut self, leader: Node, key: Key, part: Node) {
        match self.find_part(leader, key) {
            Ok(present) => self.to_unify.push((present, part)),
            Err(place) => {
                let parts = &mut self.parts[leader];
                let covered = parts[place..].partition_point(|&(other, _)| other <= key.last_covered());
                if covered > 0 {
                    self.to_unify.extend(parts.drain(place..place + covered).map(|(_, other)| (other, part)));
                }
                parts.insert(place, (key, part));
                let Summary { facts, reason, .. } = self.summaries[leader];
                self.note_because(part, facts & DEEP, reason);
            }
        }
    }

    fn settle(&mut self) {
        while let Some((a, b)) = self.to_unify.pop() {
            let (mut kept, mut gone) = (self.leader(a), self.leader(b));
            if kept == gone {
                continue;
            }
            if (self.parts[kept].len(), gone) < (self.parts[gone].len(), kept) {
                std::mem::swap(&mut kept, &mut gone);
            }
            self.leaders[gone] = kept;
            let Summary { facts, arities, reason } = self.summaries[gone];
            self.summaries[kept].arities |= arities;
            self.note_because(kept, facts, reason);
            for (key, part) in std::mem::take(&mut self.parts[gone]) {
                self.attach(kept, key, part);
            }
        }
    }
}
