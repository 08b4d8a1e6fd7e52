//! The system supplies each page of memory when it is first touched, which takes a sixth of the time
//! on a large program. So another thread asks for memory and frees it again, for the allocator to
//! hand out while the first stages run alone.

use crate::bytecode::Program;
use std::mem::MaybeUninit;

/// For each word of bytecode: a little less than a compilation needs.
const BYTES_PER_WORD: usize = 96;
const PIECE: usize = 4 << 20;
const PAGE: usize = 4096;

pub fn prepare_for(program: &Program) {
    let count = program.code.len().saturating_mul(BYTES_PER_WORD) / PIECE;
    if count > 1 && rayon::current_num_threads() > 1 {
        let pieces: Vec<Vec<u8>> = (0..count).map(|_| Vec::with_capacity(PIECE)).collect();
        rayon::spawn(move || pieces.into_iter().for_each(|mut piece| touch(piece.spare_capacity_mut())));
    }
}

fn touch(memory: &mut [MaybeUninit<u8>]) {
    // Huge pages come sooner and are quicker to use. They would be wasted on memory that may not be needed.
    #[cfg(target_os = "linux")]
    // SAFETY: the pages hold our own allocation, and the advice changes nothing that is in them.
    unsafe {
        let before = memory.as_ptr().addr() % PAGE;
        libc::madvise(memory.as_mut_ptr().wrapping_sub(before).cast(), before + memory.len(), libc::MADV_HUGEPAGE);
    }
    memory.iter_mut().step_by(PAGE).for_each(|byte| _ = byte.write(0));
    std::hint::black_box(memory);
}
