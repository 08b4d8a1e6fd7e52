//! Spreads work over threads. WebAssembly has none, and so is spared the code that would manage them.

use rayon::prelude::*;
use std::sync::Mutex;

const HAS_THREADS: bool = !cfg!(target_family = "wasm");

pub fn join<A: Send, B: Send>(first: impl FnOnce() -> A + Send, second: impl FnOnce() -> B + Send) -> (A, B) {
    if HAS_THREADS { rayon::join(first, second) } else { (first(), second()) }
}

/// The results in the order of the tasks, each of which should be worth a hand-over.
pub fn map<T: Send, R: Send>(tasks: impl IntoIterator<Item = T>, work: impl Fn(T) -> R + Sync) -> Vec<R> {
    if !HAS_THREADS {
        return tasks.into_iter().map(work).collect();
    }
    let slots: Vec<_> = tasks.into_iter().map(|task| Mutex::new((Some(task), None))).collect();
    for_each_index(slots.len(), &|index| {
        let (task, result) = &mut *slots[index].lock().expect("a slot has one user");
        *result = task.take().map(&work);
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok()?.1).collect()
}

/// Not generic, so that rayon's machinery is compiled once.
fn for_each_index(count: usize, work: &(dyn Fn(usize) + Sync)) {
    (0..count).into_par_iter().with_max_len(1).for_each(work);
}

/// Freeing a program takes a twentieth of the time, and nothing need wait for it.
pub fn drop_elsewhere(value: impl Send + 'static) {
    if HAS_THREADS && rayon::current_num_threads() > 1 {
        rayon::spawn(move || drop(value));
    }
}
