//! Prepares a program that can start a thread or a domain: whatever waits may suspend its thread, and a loop that may be
//! waiting for another thread gives it a turn. `suspension` does the rest, as for effects.

use crate::analysis::waiting_loops;
use crate::ir::*;
use rustc_hash::FxHashSet;

/// Where the code that is being compiled runs.
pub enum Place<'a> {
    /// With the locations of its reads of atomic values, which look like any other read by now.
    Program(&'a dyn Fn() -> FxHashSet<Location>),
    Guest,
}

pub fn let_threads_switch(program: &mut Program, place: Place) {
    let is_threaded = match program.openness {
        Openness::Closed => calls(program, Concurrency::StartsThread),
        // Loaded code may start one, and all of it is resumable anyway.
        openness => openness == Openness::Suspending,
    };
    if !is_threaded {
        return;
    }
    program.externals.all.iter_mut().for_each(|it| it.suspends = it.concurrency == Some(Concurrency::Waits));
    if calls(program, Concurrency::OpensPipe) {
        wait_before_reading(program);
    }
    match place {
        Place::Guest => add_polls(program, &FxHashSet::default()),
        Place::Program(atomic_reads) => {
            // A loader's loops are mostly its compiler's.
            if program.openness == Openness::Closed {
                add_polls(program, &atomic_reads());
            }
            let start = Instr::new(program.vars.fresh(), program.runtime_call("allowSwitching"), &[], 0);
            program.funcs[MAIN].blocks[ENTRY].instrs.insert(0, start);
        }
    }
}

fn concurrency_of(externals: &Externals, instr: &Instr) -> Option<Concurrency> {
    if let Op::Extern(id) = instr.op { externals[id].concurrency } else { None }
}

fn calls(program: &Program, wanted: Concurrency) -> bool {
    let is_call = |instr: &Instr| concurrency_of(&program.externals, instr) == Some(wanted);
    program.externals.all.iter().any(|external| external.concurrency == Some(wanted))
        && !functions_where(&program.funcs, |func| func.instrs().any(is_call)).is_empty()
}

fn suspending_call(program: &mut Program, name: &str) -> Op {
    Op::Extern(program.externals.add(name, || External { suspends: true, ..External::opaque(name) }))
}

/// The runtime cannot be suspended in the middle of a read, so each read is handed to a function that waits first.
fn wait_before_reading(program: &mut Program) {
    for id in program.funcs.indices() {
        let mut blocks = std::mem::take(&mut program.funcs[id].blocks);
        for instr in blocks.iter_mut().flat_map(|block| &mut block.instrs) {
            let Op::Extern(read) = instr.op else { continue };
            let waiter = match program.externals[read].concurrency {
                Some(Concurrency::ReadsChannel) => "afterChannelInput",
                Some(Concurrency::ReadsLine) => "afterLineOfInput",
                Some(Concurrency::ReadsInteger) => "afterIntegerInput",
                Some(Concurrency::ReadsValue) => "afterValueInput",
                Some(Concurrency::ReadsDescriptor) => "afterDescriptorInput",
                _ => continue,
            };
            instr.op = suspending_call(program, waiter);
            instr.args.insert(0, program.constants.add(Constant::Runtime(read)));
        }
        program.funcs[id].blocks = blocks;
    }
}

fn add_polls(program: &mut Program, atomic_reads: &FxHashSet<Location>) {
    let [in_loop, before_atomic] = ["pollInLoop", "pollBeforeAtomic"].map(|name| suspending_call(program, name));
    in_parallel_with_vars::<()>(&mut program.funcs, &mut program.vars, |_, func, vars, _| {
        let waiting = waiting_loops(func);
        for (at, block) in func.blocks.iter_mut_enumerated() {
            let is_atomic_read = |instr: &Instr| {
                matches!(instr.op, Op::Field(..) | Op::Prim(Prim::Load)) && atomic_reads.contains(&instr.location)
            };
            let reads = (0..block.instrs.len()).filter(|&index| is_atomic_read(&block.instrs[index]));
            let polls = waiting.contains(&at).then_some((0, in_loop)).into_iter();
            let polls = polls.chain(reads.map(|index| (index, before_atomic)));
            block.insert_all(polls.map(|(index, poll)| (index, Instr::new(vars.fresh(), poll, &[], 0))).collect());
        }
    });
}
