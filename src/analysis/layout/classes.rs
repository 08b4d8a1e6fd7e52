//! Chooses layouts from inferred types.
//!
//! The code of a polymorphic function serves every copy of its type. So a node whose blocks that code makes or
//! reads is in one *class* with all its copies, and a class is read either by name or by index.

use super::graph::*;
use super::infer::Inference;
use super::{Class, Obstacle};
use index_vec::{IndexVec, index_vec};
use petgraph::unionfind::UnionFind;

/// A class that holds both arrays and records, as far as inference can tell, keeps to arrays unless it has
/// this many places that make blocks. Above that, it is many types that were taken for one, and mostly records.
const FEWEST_SITES_WHEN_MIXED: u32 = 12;

/// What the layout of a node's blocks depends on.
#[derive(Clone, Copy, Default)]
pub struct Verdict {
    /// Its class is read by name.
    pub has_names: bool,
    /// Such a read may meet its blocks, here or in a copy.
    pub meets_names: bool,
    /// Some copy is used only as an array, or only as a record.
    seen_as_array: bool,
    seen_as_record: bool,
}

impl Verdict {
    pub fn is_likely_an_array(self) -> bool {
        self.seen_as_array && !self.seen_as_record
    }
}

#[derive(Clone, Copy, Default)]
struct Tally {
    facts: Facts,
    is_mixed: bool,
    sites: u32,
    numeric_sites: u32,
    reason: u32,
}

pub struct Classes {
    members: UnionFind<u32>,
    tallies: Vec<Tally>,
    /// By leader.
    pub verdicts: IndexVec<Node, Verdict>,
    /// Some part of the data that the runtime makes is read by name.
    pub names_data: bool,
    pub names_unmarshalled: bool,
}

impl Classes {
    pub fn of(inference: &mut Inference) -> Classes {
        let Inference { graph, schemes, sites, .. } = inference;
        let count = graph.summaries.len();
        let mut members = UnionFind::new(count);
        let mut is_exposed: IndexVec<Node, bool> = graph.summaries.iter().map(|it| it.facts & OUTSIDE != 0).collect();
        for (copy, original) in schemes.copies.iter_mut().rev() {
            *copy = graph.leader(*copy);
            is_exposed[*original] |= is_exposed[*copy];
        }
        for &(copy, original) in &schemes.copies {
            // An array with names serves every copy, unless JavaScript sees one of them.
            let binding = READ | BUILT | if is_exposed[original] { ALLOCATED } else { 0 };
            if graph.summaries[original].facts & binding != 0 {
                members.union(copy.raw(), original.raw());
            }
        }
        let leaders: Vec<Node> = graph.summaries.indices().filter(|&node| graph.leader(node) == node).collect();
        // The runtime cannot tell which class a part of what it unmarshals is in.
        let unmarshalled = leaders.iter().copied().filter(|&node| graph.summaries[node].facts & UNMARSHALLED != 0);
        let unmarshalled = unmarshalled.reduce(|first, node| (members.union(first.raw(), node.raw()), first).1);
        let mut tallies = vec![Tally::default(); count];
        for &node in &leaders {
            let (Summary { facts, reason, .. }, tally) =
                (graph.summaries[node], &mut tallies[members.find_mut(node.raw()) as usize]);
            tally.reason = if facts & !tally.facts & OUTSIDE != 0 { reason } else { tally.reason };
            tally.facts |= facts;
            tally.is_mixed |= facts & (READ | CHECKED) == READ | CHECKED;
        }
        let mut verdicts = index_vec![Verdict::default(); count];
        let mut classes =
            Classes { members, tallies, verdicts: IndexVec::new(), names_data: false, names_unmarshalled: false };
        for &site in sites.iter() {
            let site = graph.leader(site);
            let tally = &mut classes.tallies[classes.members.find_mut(site.raw()) as usize];
            tally.sites += 1;
            tally.numeric_sites += u32::from(holds_only_numbers(graph, site));
        }
        for &node in &leaders {
            let (facts, has_names) = (graph.summaries[node].facts, classes.obstacle(node).is_none());
            let meets_names = has_names && facts & READ != 0;
            let (seen_as_array, seen_as_record) =
                (facts & (READ | INDEXED) == INDEXED, facts & (READ | INDEXED) == READ);
            verdicts[node] = Verdict { has_names, meets_names, seen_as_array, seen_as_record };
            classes.names_data |= meets_names && facts & DATA != 0;
        }
        for &(copy, original) in schemes.copies.iter().rev() {
            let (copy, original) = (verdicts[copy], &mut verdicts[original]);
            original.meets_names |= copy.meets_names;
            original.seen_as_array |= copy.seen_as_array;
            original.seen_as_record |= copy.seen_as_record;
        }
        classes.names_unmarshalled = unmarshalled.is_some_and(|node| verdicts[node].has_names);
        Classes { verdicts, ..classes }
    }

    /// What keeps the class of a leader from having names.
    pub fn obstacle(&self, leader: Node) -> Option<Obstacle> {
        let tally = &self.tallies[self.members.find(leader.raw()) as usize];
        if tally.facts & OUTSIDE != 0 {
            Some(Obstacle::Outside(tally.reason))
        } else if tally.numeric_sites * 2 > tally.sites {
            Some(Obstacle::Floats)
        } else if tally.is_mixed && tally.sites < FEWEST_SITES_WHEN_MIXED {
            Some(Obstacle::Mixed)
        } else {
            (tally.facts & READ == 0 && tally.facts & (INDEXED | ALLOCATED | DATA) != 0).then_some(Obstacle::Indexed)
        }
    }

    pub fn class(&self, leader: Node) -> Class {
        Class(self.members.find(leader.raw()))
    }
}

/// With a float among them. An engine keeps those unboxed in an array, and boxes each one in the fields of our objects.
fn holds_only_numbers(graph: &mut Graph, leader: Node) -> bool {
    let mut facts = 0;
    for index in 0..graph.parts[leader].len() {
        facts |= graph.summary(graph.parts[leader][index].1).facts;
        if facts & (BUILT | ALLOCATED | READ | INDEXED | CLOSURE | CALLED) != 0 {
            return false;
        }
    }
    facts & FLOAT != 0
}
