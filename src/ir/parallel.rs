//! Sweeps over all the functions on several threads. No result depends on how many there are.

use super::{FuncId, Function, Substitution, Value, Var, Vars};
use crate::workers;
use index_vec::IndexVec;

/// Fewer functions than this are not worth handing to another thread.
const FUNCTIONS_PER_TASK: usize = 250;

pub type Functions = IndexVec<FuncId, Function>;
pub type Replacements = Vec<(Var, Value)>;

fn ids_of(task: usize) -> impl Iterator<Item = FuncId> {
    (task * FUNCTIONS_PER_TASK..).map(FuncId::new)
}

/// What `look` finds in each function, in their order.
pub fn gather<T: Send>(funcs: &Functions, look: impl Fn(FuncId, &Function, &mut Vec<T>) + Sync) -> Vec<T> {
    let look_at_some = |(task, funcs): (usize, &[Function])| {
        let mut found = Vec::new();
        let present = funcs.iter().zip(ids_of(task)).filter(|(func, _)| !func.blocks.is_empty());
        present.for_each(|(func, id)| look(id, func, &mut found));
        found
    };
    concatenate(workers::map(funcs.raw.chunks(FUNCTIONS_PER_TASK).enumerate(), look_at_some))
}

pub fn functions_where(funcs: &Functions, test: impl Fn(&Function) -> bool + Sync) -> Vec<FuncId> {
    gather(funcs, |id, func, found| found.extend(test(func).then_some(id)))
}

pub fn visit_in_parallel(funcs: &Functions, visit: impl Fn(FuncId, &Function) + Sync) {
    gather::<()>(funcs, |id, func, _| visit(id, func));
}

/// Edits every function, and gathers in order what `edit` asks to replace.
pub fn in_parallel(
    funcs: &mut Functions,
    edit: impl Fn(FuncId, &mut Function, &mut Replacements) + Sync,
) -> Substitution {
    let edit = |id, func: &mut Function, _: &mut Vars, found: &mut Replacements| edit(id, func, found);
    in_parallel_with_vars(funcs, &mut Vars::default(), edit).into_iter().collect()
}

/// Edits every function, and gathers in order what `edit` finds. A variable that it makes has a
/// provisional number, and so must not be mentioned outside its function.
pub fn in_parallel_with_vars<T: Send>(
    funcs: &mut Functions,
    vars: &mut Vars,
    edit: impl Fn(FuncId, &mut Function, &mut Vars, &mut Vec<T>) + Sync,
) -> Vec<T> {
    let first_new = vars.count();
    let edit_some = |(task, funcs): (usize, &mut [Function])| {
        let (mut own_vars, mut found, mut grown) = (Vars::starting_at(first_new), Vec::new(), Vec::new());
        for (func, id) in funcs.iter_mut().zip(ids_of(task)).filter(|(func, _)| !func.blocks.is_empty()) {
            let before = own_vars.count();
            edit(id, func, &mut own_vars, &mut found);
            grown.extend((own_vars.count() > before).then_some(id.index() % FUNCTIONS_PER_TASK));
        }
        (found, (grown, own_vars.count() - first_new))
    };
    let (found, mut growth): (Vec<_>, Vec<_>) =
        workers::map(funcs.raw.chunks_mut(FUNCTIONS_PER_TASK).enumerate(), edit_some).into_iter().unzip();
    growth.iter_mut().for_each(|(_, made)| *made = vars.reserve(*made).index() - first_new);
    if growth.iter().any(|(grown, offset)| !grown.is_empty() && *offset > 0) {
        workers::map(funcs.raw.chunks_mut(FUNCTIONS_PER_TASK).zip(growth), |(funcs, (grown, offset))| {
            let shift = |var: &mut Var| *var += if var.index() >= first_new { offset } else { 0 };
            grown.into_iter().for_each(|index| funcs[index].rename(shift));
        });
    }
    concatenate(found)
}

fn concatenate<T>(lists: Vec<Vec<T>>) -> Vec<T> {
    let mut all = Vec::with_capacity(lists.iter().map(Vec::len).sum());
    lists.into_iter().for_each(|list| all.extend(list));
    all
}
