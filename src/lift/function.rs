//! Carries the machine's state from block to block within one function.

use super::layout::decode_at;
use super::stack::Stack;
use super::{Environment, Lifter, Malformed};
use crate::bytecode::instruction::{Instruction, Pc};
use crate::ir::*;
use std::ops::Range;

#[derive(Clone)]
pub struct State {
    pub accumulator: Value,
    pub stack: Stack,
    /// The innermost handler, as an index into `traps`.
    pub trap: Option<usize>,
}

pub struct Trap {
    pub pusher: BlockId,
    pub handler: BlockId,
    pub at_push: State,
    /// A handler sees the latest value of each stack slot, so a slot assigned under it is
    /// mirrored in a cell.
    pub cells: Vec<(usize, Var)>,
}

/// The ways into one block of the bytecode.
#[derive(Default)]
struct Entrance {
    /// Each edge that leads here, as a block and an index.
    arrivals: Vec<((BlockId, usize), State)>,
    handles: Vec<usize>,
    /// Once a loop header is translated, the state that it starts with.
    expects: Option<State>,
    /// The slots that such a header has parameters for, in order.
    varying: Vec<usize>,
}

pub struct FunctionLifter<'l, 'a> {
    pub lifter: &'l mut Lifter<'a>,
    pub environment: Environment,
    pub func: Function,
    pub state: State,
    pub current: BlockId,
    /// Just past the instruction being translated.
    pub pc: Pc,
    pub traps: Vec<Trap>,
    entrances: Vec<Entrance>,
    /// What the bytecode's first block becomes. The others follow it.
    first_block: BlockId,
}

pub fn lift(lifter: &mut Lifter, start: Pc, environment: Environment) -> Result<Function, Malformed> {
    const MOST_PARAMETERS: u32 = 30_000;
    let code = &lifter.source.code;
    lifter.layout.enter(code, start, &mut lifter.fuel.words)?;
    let arity = match decode_at(code, start)?.instruction {
        _ if environment.nesting == 0 => 0,
        Instruction::Grab(extra) if extra < MOST_PARAMETERS => extra + 1,
        Instruction::Grab(_) => return Err(Malformed(start, "too many parameters")),
        _ => 1,
    };
    let params: Vec<Var> = (0..arity).map(|_| lifter.program.vars.fresh()).collect();
    let mut stack = Stack::default();
    stack.extend(params.iter().rev().map(|&param| Value::Var(param)));
    let count = lifter.layout.starts.len();
    // The entry may have no predecessors.
    let first_block = BlockId::new(lifter.layout.loop_headers[0].into());
    let blocks = (0..count + first_block.index()).map(|_| Block::default()).collect();
    let mut this = FunctionLifter {
        lifter,
        environment,
        func: Function { params, blocks, location: start + 1, ..Function::default() },
        state: State { accumulator: UNIT, stack, trap: None },
        current: ENTRY,
        pc: start,
        traps: Vec::new(),
        entrances: (0..count).map(|_| Entrance::default()).collect(),
        first_block,
    };
    this.jump(start)?;
    for number in 0..count {
        this.enter(number)?;
        this.translate_block()?;
    }
    let mut func = this.func;
    func.sort_blocks();
    if lifter.layout.loop_headers.contains(&true) && !is_reducible(&func) {
        return Err(Malformed(start, "a jump into the middle of a loop"));
    }
    Ok(func)
}

fn is_reducible(func: &Function) -> bool {
    let dominators = Dominators::of(func, &Predecessors::of(func));
    (func.blocks.iter_enumerated())
        .all(|(from, block)| block.exit.targets().all(|to| to > from || dominators.dominates(to, from)))
}

impl FunctionLifter<'_, '_> {
    pub fn malformed(&self, problem: &'static str) -> Malformed {
        Malformed(self.pc, problem)
    }

    pub fn emit(&mut self, op: Op, args: &[Value]) -> Value {
        let result = self.lifter.program.vars.fresh();
        self.func.blocks[self.current].instrs.push(Instr::new(result, op, args, self.pc));
        result.into()
    }

    pub fn prim(&mut self, prim: Prim, args: &[Value]) -> Value {
        self.emit(Op::Prim(prim), args)
    }

    pub fn new_block(&mut self) -> BlockId {
        self.func.blocks.push(Block::default())
    }

    pub fn finish(&mut self, exit: Exit) {
        self.func.blocks[self.current].exit = Exit { location: self.pc, ..exit };
    }

    /// Ends the current block, and hands the state over to the target.
    pub fn jump(&mut self, target: Pc) -> Result<(), Malformed> {
        let state = self.take_state();
        self.func.blocks[self.current].exit = Exit::jump(self.arrive((self.current, 0), target, state)?);
        Ok(())
    }

    /// A new block that goes on to `target` with a copy of the state.
    pub fn edge_to(&mut self, target: Pc) -> Result<Edge, Malformed> {
        let (from, state) = (self.new_block(), self.copy_state()?);
        self.func.blocks[from].exit = Exit::jump(self.arrive((from, 0), target, state)?);
        Ok(Edge::to(from))
    }

    pub fn take_state(&mut self) -> State {
        State { stack: std::mem::take(&mut self.state.stack), ..self.state }
    }

    pub fn copy_state(&mut self) -> Result<State, Malformed> {
        self.spend(self.state.stack.weight())?;
        Ok(self.state.clone())
    }

    fn spend(&mut self, slots: usize) -> Result<(), Malformed> {
        let left = self.lifter.fuel.slots.checked_sub(slots);
        self.lifter.fuel.slots = left.ok_or(self.malformed("too many branches over too deep a stack"))?;
        Ok(())
    }

    pub fn will_handle(&mut self, target: Pc, trap: usize) -> Result<(), Malformed> {
        let number = self.lifter.layout.number(target);
        if self.entrances[number].expects.is_some() {
            return Err(self.malformed("a handler that starts a loop"));
        }
        self.entrances[number].handles.push(trap);
        Ok(())
    }

    /// Gives the edge for the caller to put at `from`. It may get its arguments later.
    pub fn arrive(&mut self, from: (BlockId, usize), target: Pc, state: State) -> Result<Edge, Malformed> {
        let number = self.lifter.layout.number(target);
        let mut edge = Edge::to(self.first_block + number);
        let Some(expected) = &self.entrances[number].expects else {
            self.entrances[number].arrivals.push((from, state));
            return Ok(edge);
        };
        let varying = &self.entrances[number].varying;
        if (expected.stack.len(), expected.trap) != (state.stack.len(), state.trap)
            || !expected.stack.differences(&state.stack).all(|slot| varying.binary_search(&slot).is_ok())
        {
            return Err(self.malformed("a loop that changes the stack"));
        }
        edge.args.extend(varying.iter().map(|&slot| state.stack[slot]).chain([state.accumulator]));
        Ok(edge)
    }

    /// The slots that a loop may assign, if it starts with this stack.
    fn carried_slots(&self, stack: &Stack) -> Range<usize> {
        stack.len().saturating_sub(self.lifter.layout.assigned_depth)..stack.len()
    }

    /// Works out the state at the start of a block from all the ways into it.
    fn enter(&mut self, number: usize) -> Result<(), Malformed> {
        self.pc = self.lifter.layout.starts[number];
        for trap in std::mem::take(&mut self.entrances[number].handles) {
            self.start_handler(trap)?;
        }
        self.current = self.first_block + number;
        let is_loop = self.lifter.layout.loop_headers[number];
        let mut arrivals = std::mem::take(&mut self.entrances[number].arrivals);
        let (last, mut state) = arrivals.pop().ok_or(self.malformed("a block with no way in"))?;
        let shape = (state.stack.len(), state.trap);
        if arrivals.iter().any(|(_, other)| (other.stack.len(), other.trap) != shape) {
            return Err(self.malformed("paths that meet with different stacks"));
        }
        if is_loop || !arrivals.is_empty() {
            let carried = if is_loop { self.carried_slots(&state.stack) } else { 0..0 };
            // A parameter costs far more than a copied slot.
            self.spend(carried.len() * 64)?;
            let mut slots: Vec<usize> = carried.collect();
            arrivals.iter().for_each(|(_, other)| slots.extend(other.stack.differences(&state.stack)));
            slots.sort_unstable();
            slots.dedup();
            self.entrances[number].varying = if is_loop { slots.clone() } else { Vec::new() };
            let differs = |(_, other): &(_, State)| other.accumulator != state.accumulator;
            if is_loop || self.reads_accumulator()? {
                slots.extend((is_loop || arrivals.iter().any(differs)).then_some(shape.0));
            } else {
                state.accumulator = UNIT;
            }
            let at = |state: &State, slot| state.stack.get(slot).unwrap_or(state.accumulator);
            for slot in slots {
                let others = arrivals.iter().map(|(from, other)| (*from, at(other, slot)));
                for ((from, index), arg) in others.chain([(last, at(&state, slot))]) {
                    self.func.blocks[from].exit.edges[index].args.push(arg);
                }
                let param = self.lifter.program.vars.fresh();
                self.func.blocks[self.current].params.push(param);
                if slot < shape.0 { state.stack.set(slot, param.into()) } else { state.accumulator = param.into() }
            }
        }
        self.entrances[number].expects = is_loop.then(|| state.clone());
        self.state = state;
        Ok(())
    }

    fn reads_accumulator(&self) -> Result<bool, Malformed> {
        use Instruction::*;
        let first = decode_at(&self.lifter.source.code, self.pc)?;
        let overwrites = matches!(
            first.instruction,
            Access(_) | Environment(_) | Sibling(_) | Constant(_) | GetGlobal(_) | GetGlobalField(..)
        );
        Ok(first.push || !overwrites)
    }

    fn start_handler(&mut self, trap: usize) -> Result<(), Malformed> {
        self.current = self.traps[trap].handler;
        self.spend(self.traps[trap].at_push.stack.weight())?;
        self.state = self.traps[trap].at_push.clone();
        self.state.accumulator = self.prim(Prim::Caught, &[]);
        for (slot, cell) in self.traps[trap].cells.clone() {
            let value = self.prim(Prim::CellGet, &[cell.into()]);
            self.state.stack.set(slot, value);
        }
        self.jump(self.pc)
    }

    fn translate_block(&mut self) -> Result<(), Malformed> {
        let source = self.lifter.source;
        let events = &source.debug.events;
        let mut events = &events[events.partition_point(|event| event.pc < self.pc)..];
        loop {
            let decoded = decode_at(&source.code, self.pc)?;
            while let [event, later @ ..] = events
                && event.pc <= self.pc
            {
                self.name_variables(event);
                events = later;
            }
            self.pc = decoded.next;
            if decoded.push {
                self.state.stack.push(self.state.accumulator);
            }
            if self.translate(decoded.instruction)?.is_break() {
                return Ok(());
            }
            if self.lifter.layout.starts_block(self.pc) {
                return self.jump(self.pc);
            }
        }
    }

    /// No event sees the variable of a top-level function, but the function's own first one names it.
    pub(super) fn name_function(&mut self, closure: Var, start: Pc) {
        const GRAB_SIZE: Pc = 2;
        let events = &self.lifter.source.debug.events;
        let later = events[events.partition_point(|event| event.pc < start)..].iter();
        if let Some(name) = later.take_while(|event| event.pc <= start + GRAB_SIZE).find_map(|event| event.function) {
            self.lifter.program.vars.suggest_name(closure, name);
        }
    }

    fn name_variables(&mut self, event: &crate::bytecode::Event) {
        for &(position, name) in &event.variables {
            let depth = event.stack_size.wrapping_sub(position) as usize;
            let slot = self.state.stack.len().checked_sub(depth + 1);
            if let Some(Value::Var(var)) = slot.map(|slot| self.state.stack[slot]) {
                self.lifter.program.vars.suggest_name(var, name);
            }
        }
    }
}
