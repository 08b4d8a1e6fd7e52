//! Orders parts so that each runs after what it needs.
//!
//! Parts that do nothing but define a function or a literal come first. Of the rest, one that makes
//! a call is assumed to use all that it can reach. That guess may give cycles, and then a direct
//! read wins, and after it the order of the sources.

use fixedbitset::FixedBitSet;

use crate::link::part::{Part, PartId};

/// `parts` is sorted by id.
pub fn order(parts: Vec<Part>) -> Vec<Part> {
    let indices = |ids: &[PartId]| -> Vec<usize> {
        let index = |id| parts.binary_search_by_key(id, |part| part.id).ok();
        ids.iter().filter_map(index).collect()
    };
    let needs: Vec<_> = parts.iter().map(|part| indices(&part.needs)).collect();
    let reads: Vec<_> = parts.iter().map(|p| indices(&p.needs_at_once)).collect();
    // A stub's statements may rely on the effects of any fragment that it requires.
    let runs_code = |part: &Part| match part.id {
        PartId::Builtin(_) => part.mentions.calls_at_once,
        PartId::Fragment(_) => {
            let is_function = |stmt: &swc_ecma_ast::Stmt| stmt.as_decl().is_some_and(|d| d.is_fn_decl());
            !part.stmts.iter().all(is_function)
        }
    };
    let (inert, active): (Vec<usize>, Vec<usize>) =
        (0..parts.len()).partition(|&index| !runs_code(&parts[index]) && reads[index].is_empty());

    let mut may_use = vec![FixedBitSet::new(); parts.len()];
    for &index in &active {
        let edges = if runs_code(&parts[index]) { &needs } else { &reads };
        may_use[index].grow(parts.len());
        may_use[index].extend(postorder(&[index], edges));
    }
    let mut follows = vec![Vec::new(); parts.len()];
    for &index in &active {
        let precedes =
            |&other: &usize| may_use[index].contains(other) && (other < index || !may_use[other].contains(index));
        follows[index] = active.iter().copied().filter(precedes).collect();
    }
    let preferred = [inert, postorder(&active, &follows)].concat();

    let mut parts: Vec<_> = parts.into_iter().map(Some).collect();
    let order = postorder(&preferred, &reads).into_iter();
    order.filter_map(|index| parts[index].take()).collect()
}

fn postorder(roots: &[usize], edges: &[Vec<usize>]) -> Vec<usize> {
    let mut seen = FixedBitSet::with_capacity(edges.len());
    let mut order = Vec::new();
    let mut stack = vec![(None, roots.iter())];
    while let Some((node, successors)) = stack.last_mut() {
        match successors.next() {
            Some(&next) if !seen.put(next) => stack.push((Some(next), edges[next].iter())),
            Some(_) => {}
            None => {
                order.extend(*node);
                stack.pop();
            }
        }
    }
    order
}
