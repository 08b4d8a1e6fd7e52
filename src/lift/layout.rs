//! Finds the basic blocks of the bytecode.

use super::Malformed;
use crate::bytecode::instruction::{Decoded, Instruction, Pc, decode};
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

pub struct Layout<'a> {
    pub jump_targets: &'a FixedBitSet,
    /// The number of each block of the current function.
    numbers: FxHashMap<Pc, u32>,
    /// The current function's blocks, in reverse postorder.
    pub starts: Vec<Pc>,
    /// Which of them a later block leads to.
    pub loop_headers: Vec<bool>,
    /// It assigns only so many slots from the top of the stack.
    pub assigned_depth: usize,
}

/// Inlined, each caller keeps only the part of the decoder that it looks at.
#[inline(always)]
pub fn decode_at(code: &[i32], pc: Pc) -> Result<Decoded<'_>, Malformed> {
    decode(code, pc).ok_or(Malformed(pc, "an unknown or incomplete instruction"))
}

/// Lists where control goes next, unless it only goes on to the next instruction.
#[inline(always)]
fn leaves_block(decoded: &Decoded, successors: &mut Vec<Pc>) -> bool {
    use Instruction::*;
    match decoded.instruction {
        Branch(target) => successors.push(target),
        BranchIf { target, .. } | BranchCompare { target, .. } | PushTrap(target) => {
            successors.extend([decoded.next, target]);
        }
        Switch { ints, tags } => successors.extend(ints.iter().chain(tags.iter())),
        TailApply(_) | Return | Raise | Reraise | RaiseUntraced | Stop | TailResume | TailReperform => {}
        _ => return false,
    }
    true
}

pub fn jump_targets(code: &[i32]) -> Result<FixedBitSet, Malformed> {
    let mut jump_targets = FixedBitSet::with_capacity(code.len() + 1);
    let (mut pc, mut successors) = (0, Vec::new());
    while (pc as usize) < code.len() {
        let decoded = decode_at(code, pc)?;
        leaves_block(&decoded, &mut successors);
        for target in successors.drain(..).filter(|&target| (target as usize) < code.len()) {
            jump_targets.insert(target as usize);
        }
        pc = decoded.next;
    }
    Ok(jump_targets)
}

impl<'a> Layout<'a> {
    pub fn new(jump_targets: &'a FixedBitSet) -> Self {
        let (numbers, starts, loop_headers) = Default::default();
        Layout { jump_targets, numbers, starts, loop_headers, assigned_depth: 0 }
    }

    pub fn starts_block(&self, pc: Pc) -> bool {
        self.jump_targets.contains(pc as usize)
    }

    /// The number of a block of the current function.
    pub fn number(&self, pc: Pc) -> usize {
        self.numbers[&pc] as usize
    }

    /// Makes the function that starts at `entry` the current one. A handler comes after the code
    /// it guards, because it is visited first.
    pub fn enter(&mut self, code: &[i32], entry: Pc, fuel: &mut usize) -> Result<(), Malformed> {
        const OPEN: u32 = 1;
        const CLOSED: u32 = 2;
        for start in self.starts.drain(..) {
            self.numbers.remove(&start);
        }
        self.assigned_depth = 0;
        let (mut successors, mut path, mut headers) = (vec![entry], Vec::new(), Vec::new());
        loop {
            while let Some(&(start, _)) = path.last().filter(|&&(_, base)| base == successors.len()) {
                self.numbers.insert(start, CLOSED);
                self.starts.push(start);
                path.pop();
            }
            let Some(start) = successors.pop() else { break };
            match self.numbers.get(&start) {
                _ if start as usize >= code.len() => return Err(Malformed(start, "a jump out of the program")),
                Some(&OPEN) => headers.push(start),
                Some(_) => {}
                None => {
                    self.numbers.insert(start, OPEN);
                    path.push((start, successors.len()));
                    let length = self.follow(code, start, &mut successors)? - start;
                    let exhausted = Malformed(start, "code shared between functions");
                    *fuel = fuel.checked_sub(length as usize).ok_or(exhausted)?;
                }
            }
        }
        self.starts.reverse();
        for (index, &start) in self.starts.iter().enumerate() {
            self.numbers.insert(start, index as u32);
        }
        self.loop_headers.clear();
        self.loop_headers.resize(self.starts.len(), false);
        for header in headers {
            let number = self.number(header);
            self.loop_headers[number] = true;
        }
        Ok(())
    }

    /// Adds the successors of a block, and gives its end.
    fn follow(&mut self, code: &[i32], mut pc: Pc, successors: &mut Vec<Pc>) -> Result<Pc, Malformed> {
        loop {
            let decoded = decode_at(code, pc)?;
            pc = decoded.next;
            if let Instruction::Assign(depth) = decoded.instruction {
                self.assigned_depth = self.assigned_depth.max(depth as usize + 1);
            }
            if leaves_block(&decoded, successors) {
                return Ok(pc);
            }
            if self.starts_block(pc) {
                successors.push(pc);
                return Ok(pc);
            }
        }
    }
}
