//! Gives each use of a polymorphic function its own copy of the function's type, so that what one caller
//! keeps in a list does not meet what another does.
//!
//! Bytecode does not say which functions are polymorphic. Those that are have small types, so the type of a
//! function is copied if it is small, and shared otherwise.

use super::graph::*;
use smallvec::SmallVec;
use std::ops::Range;

/// A copy costs time at each use, of which a large program has many.
const MOST_NODES_COPIED: usize = 40;
const MOST_NODES_COPIED_IF_SMALL: usize = 200;
/// In instructions.
const LARGEST_SMALL_PROGRAM: usize = 20_000;
/// A node without these is only passed along by its function, whose code then does not depend on the copies.
const USED: Facts = BUILT | ALLOCATED | READ | CLOSURE | CALLED;

#[derive(Clone, Copy)]
enum Target {
    /// By its place in the scheme.
    Copied(u32),
    Shared(Node),
}

struct Template {
    original: Node,
    parts: Range<u32>,
}

/// An index into `Schemes::spans`.
#[derive(Clone, Copy)]
pub struct Scheme(u32);

#[derive(Default)]
pub struct Schemes {
    most_nodes: usize,
    /// Some of the templates, the whole type first.
    spans: Vec<Range<usize>>,
    templates: Vec<Template>,
    parts: Vec<(Key, Target)>,
    /// Each copy with its original, in the order in which they were made. An original is never unified again,
    /// and if it is itself a copy, it stands earlier.
    pub copies: Vec<(Node, Node)>,
}

type Nodes = SmallVec<[Node; MOST_NODES_COPIED]>;

/// The leaders that a type holds and that are not shared, unless they are too many.
fn own_nodes(graph: &mut Graph, root: Node, most: usize) -> Option<Nodes> {
    let mut nodes = Nodes::new();
    nodes.extend((graph.summary(root).facts & SHARED == 0).then(|| graph.leader(root)));
    let mut done = 0;
    while let Some(&node) = nodes.get(done) {
        for index in 0..graph.parts[node].len() {
            let part = graph.leader(graph.parts[node][index].1);
            graph.parts[node][index].1 = part;
            if graph.summaries[part].facts & SHARED == 0 && !nodes.contains(&part) {
                if nodes.len() == most {
                    return None;
                }
                nodes.push(part);
            }
        }
        done += 1;
    }
    Some(nodes)
}

impl Schemes {
    /// For a program of so many instructions.
    pub fn new(size: usize) -> Self {
        let most_nodes = if size > LARGEST_SMALL_PROGRAM { MOST_NODES_COPIED } else { MOST_NODES_COPIED_IF_SMALL };
        Schemes { most_nodes, ..Schemes::default() }
    }

    /// For functions that use each other, once all their code has been seen. A shared type has no scheme.
    pub fn generalise(&mut self, graph: &mut Graph, types: &[Node]) -> SmallVec<[Option<Scheme>; 2]> {
        if types.len() > 1 {
            // A part that one of them shares is shared for all.
            types.iter().for_each(|&root| _ = self.own_or_shared(graph, root));
        }
        types.iter().map(|&root| self.own_or_shared(graph, root).map(|nodes| self.record(graph, &nodes))).collect()
    }

    fn own_or_shared(&self, graph: &mut Graph, root: Node) -> Option<Nodes> {
        let nodes = own_nodes(graph, root, self.most_nodes).filter(|nodes| !nodes.is_empty());
        if nodes.is_none() {
            graph.note(root, SHARED);
        }
        nodes
    }

    fn record(&mut self, graph: &Graph, nodes: &[Node]) -> Scheme {
        let first = self.templates.len();
        for &original in nodes {
            let start = self.parts.len() as u32;
            self.parts.extend(graph.parts[original].iter().map(|&(key, part)| {
                let place = nodes.iter().position(|&node| node == part);
                (key, place.map_or(Target::Shared(part), |place| Target::Copied(place as u32)))
            }));
            self.templates.push(Template { original, parts: start..self.parts.len() as u32 });
        }
        self.spans.push(first..self.templates.len());
        Scheme(self.spans.len() as u32 - 1)
    }

    pub fn instantiate(&mut self, graph: &mut Graph, Scheme(index): Scheme) -> Node {
        let first = graph.summaries.next_idx();
        for Template { original, parts } in &self.templates[self.spans[index as usize].clone()] {
            let summary = graph.summaries[*original];
            let copy = graph.add(summary);
            let parts = self.parts[parts.start as usize..parts.end as usize].iter();
            graph.parts[copy].extend(parts.map(|&(key, target)| match target {
                Target::Copied(place) => (key, first + place as usize),
                Target::Shared(node) => (key, node),
            }));
            self.copies.extend((summary.facts & USED != 0).then_some((copy, *original)));
        }
        first
    }
}
