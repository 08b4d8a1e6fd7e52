//! The meaning of each instruction.

use super::function::{FunctionLifter, Trap};
use super::imports::{GLOBAL_TABLE, SET_RESULT};
use super::primitives::{self, Expansion};
use super::{Environment, Malformed, Request, Role, Table};
use crate::bytecode::instruction::{Arithmetic, Instruction, Pc, Targets, Test};
use crate::bytecode::{Datum, Object, OcamlVersion};
use crate::ir::*;
use rustc_hash::FxHashMap;
use std::ops::ControlFlow;

const RETURN_FRAME: usize = 3;
const TRAP_FRAME: usize = 4;
/// dune rewrites strings that start like this in the finished file.
const DUNE_PLACEHOLDER: &[u8] = b"%%DUNE_PLACEHOLDER:";

type Step<T> = Result<T, Malformed>;

impl FunctionLifter<'_, '_> {
    /// Breaks when the instruction ends its block.
    pub fn translate(&mut self, instruction: Instruction) -> Step<ControlFlow<()>> {
        use Instruction as I;
        let accu = self.state.accumulator;
        self.state.accumulator = match instruction {
            I::Nothing | I::Grab(_) => accu,
            I::Constant(n) => Value::Int(n),
            I::Access(depth) => self.state.stack[self.slot(depth)?],
            I::Pop(count) => self.discard(count as usize).map(|()| accu)?,
            I::Assign(depth) => self.assign(self.slot(depth)?, accu),
            I::Environment(offset) => self.captured(self.environment.word(offset))?,
            I::Sibling(offset) => self.captured(self.environment.sibling(offset))?,
            I::PushReturnAddress => {
                self.state.stack.extend([UNIT; RETURN_FRAME]);
                accu
            }
            I::Apply { count, framed } => {
                let result = self.apply(count)?;
                self.discard(if framed { RETURN_FRAME } else { 0 })?;
                result
            }
            I::Closure { captured, code } => self.closures(captured, &[code])?[0],
            I::RecursiveClosures { captured, code } => {
                let group = self.closures(captured, &code.iter().collect::<Vec<_>>())?;
                self.state.stack.extend(group.iter().copied());
                group.first().copied().unwrap_or(UNIT)
            }
            I::GetGlobal(slot) => self.global(slot)?,
            I::GetGlobalField(slot, index) => match self.known_unit_field(slot, index) {
                Some(value) => value,
                None => {
                    let unit = self.global(slot)?;
                    self.emit(Op::Field(index, Access::Field), &[unit])
                }
            },
            I::SetGlobal(slot) => self.set_global(slot, accu)?,
            I::MakeBlock { tag, size: 0 } => self.lifter.request(Request::EmptyBlock(tag))?,
            I::MakeBlock { tag, size } => self.consume(Op::block(tag, tag == CONSTRUCTOR_TAG), size)?,
            I::GetField(index) => self.emit(Op::Field(index, Access::Field), &[accu]),
            I::SetField(index) => self.consume(Op::SetField(index, Access::Field), 2).map(|_| UNIT)?,
            I::GetFloatField(index) => self.emit(Op::Field(index, Access::Element), &[accu]),
            I::SetFloatField(index) => self.consume(Op::SetField(index, Access::Element), 2).map(|_| UNIT)?,
            I::ArrayLength => self.prim(Prim::ArrayLength, &[accu]),
            I::GetElement => self.expand(Expansion::Load { checked: false })?,
            I::SetElement => self.expand(Expansion::Store { checked: false, access: Access::Field })?,
            I::GetStringChar => self.consume(Op::Prim(Prim::StringGet), 2)?,
            I::GetBytesChar => self.runtime("caml_bytes_unsafe_get", 2)?,
            I::SetBytesChar => self.runtime("caml_bytes_unsafe_set", 3).map(|_| UNIT)?,
            I::External { primitive, count } => self.external(primitive, count)?,
            I::Not => self.prim(Prim::Not, &[accu]),
            I::Negate => self.prim(Prim::Neg, &[accu]),
            I::IsInt => self.prim(Prim::IsInt, &[accu]),
            I::Arithmetic(operation) => self.expand(arithmetic(operation))?,
            I::Test(test) => self.consume(Op::Prim(comparison(test)), 2)?,
            I::AddConstant(n) => self.prim(Prim::Add, &[accu, Value::Int(n)]),
            I::AddToRef(n) => {
                let old = self.emit(Op::Field(0, Access::Field), &[accu]);
                let new = self.prim(Prim::Add, &[old, Value::Int(n)]);
                self.emit(Op::SetField(0, Access::Field), &[accu, new]);
                UNIT
            }
            I::GetMethod => {
                let methods = self.emit(Op::Field(0, Access::Element), &[self.state.stack[self.slot(0)?]]);
                let slot = self.prim(Prim::AddExact, &[accu, Value::Int(1)]);
                self.prim(Prim::Load, &[methods, slot])
            }
            I::GetPublicMethod(label) => {
                self.state.stack.push(accu);
                let cache = self.lifter.request(Request::MethodCache)?;
                let op = self.lifter.external("caml_get_cached_method");
                self.emit(op, &[accu, Value::Int(label), cache])
            }
            I::GetDynamicMethod => {
                let op = self.lifter.external("caml_get_public_method");
                self.emit(op, &[self.state.stack[self.slot(0)?], accu])
            }
            I::PopTrap => self.pop_trap().map(|()| accu)?,
            I::Perform => self.runtime("caml_perform", 1)?,
            I::Resume => self.resume()?,
            _ => return self.leave(instruction).map(ControlFlow::Break),
        };
        Ok(ControlFlow::Continue(()))
    }

    fn leave(&mut self, instruction: Instruction) -> Step<()> {
        use Instruction as I;
        let accu = self.state.accumulator;
        let mut result = match instruction {
            I::Branch(target) => return self.jump(target),
            I::BranchIf { when, target } => return self.branch(accu, when, target),
            I::BranchCompare { test, constant, target } => {
                let mirrored = comparison(test).commuted().unwrap_or(comparison(test));
                let condition = self.prim(mirrored, &[accu, Value::Int(constant)]);
                return self.branch(condition, true, target);
            }
            I::Switch { ints, tags } => return self.switch(accu, ints, tags),
            I::PushTrap(handler) => return self.push_trap(handler),
            I::Raise | I::Reraise | I::RaiseUntraced => {
                let raise = match instruction {
                    I::Raise => Raise::Fresh,
                    I::Reraise => Raise::Again,
                    _ => Raise::Untraced,
                };
                self.finish(Exit { raise, ..Exit::new(ExitKind::Raise, accu, []) });
                return Ok(());
            }
            I::TailApply(count) => self.apply(count)?,
            I::TailResume => self.resume()?,
            I::TailReperform => self.runtime("caml_reperform", 2)?,
            I::Stop => Value::Unused,
            _ => accu,
        };
        if self.state.trap.is_some() {
            return Err(self.malformed("a return from under a handler"));
        }
        if matches!(self.lifter.role, Role::Guest) && self.environment.nesting == 0 {
            // Passes take it that nothing uses the initialiser's result.
            let hand_over = self.lifter.program.runtime_call(SET_RESULT);
            self.emit(hand_over, &[result]);
            result = Value::Unused;
        }
        self.finish(Exit::returning(result));
        Ok(())
    }

    fn slot(&self, depth: u32) -> Step<usize> {
        let slot = self.state.stack.len().checked_sub(depth as usize + 1);
        slot.ok_or(self.malformed("a read below the stack"))
    }

    fn discard(&mut self, count: usize) -> Step<()> {
        let left = self.state.stack.len().checked_sub(count);
        self.state.stack.truncate(left.ok_or(self.malformed("a pop below the stack"))?);
        Ok(())
    }

    /// The accumulator and then the top of the stack, which is popped.
    fn operands(&mut self, count: u32) -> Step<Values> {
        let below = self.state.stack.top_down();
        let operands = [self.state.accumulator].into_iter().chain(below).take(count as usize).collect();
        self.discard(count.saturating_sub(1) as usize)?;
        Ok(operands)
    }

    fn consume(&mut self, op: Op, count: u32) -> Step<Value> {
        let operands = self.operands(count)?;
        Ok(self.emit(op, &operands))
    }

    fn apply(&mut self, count: u32) -> Step<Value> {
        self.consume(Op::Call { exact: false }, count + 1)
    }

    fn runtime(&mut self, name: &str, count: u32) -> Step<Value> {
        let op = self.lifter.external(name);
        self.consume(op, count)
    }

    fn captured(&self, value: Option<Value>) -> Step<Value> {
        value.ok_or(self.malformed("a read outside the closure"))
    }

    fn assign(&mut self, slot: usize, value: Value) -> Value {
        self.state.stack.set(slot, value);
        let mut enclosing = self.state.trap;
        while let Some(trap) = enclosing.map(|index| &mut self.traps[index])
            && let Some(initial) = trap.at_push.stack.get(slot)
        {
            let cell = trap.cells.iter().find(|&&(mirrored, _)| mirrored == slot).map(|&(_, cell)| cell);
            let cell = cell.unwrap_or_else(|| {
                let cell = self.lifter.program.vars.fresh();
                let creation = Instr::new(cell, Op::Prim(Prim::CellNew), &[initial], self.pc);
                self.func.blocks[trap.pusher].instrs.push(creation);
                trap.cells.push((slot, cell));
                cell
            });
            enclosing = trap.at_push.trap;
            self.prim(Prim::CellSet, &[cell.into(), value]);
        }
        UNIT
    }

    fn closures(&mut self, captured: u32, starts: &[Pc]) -> Step<Vec<Value>> {
        let group: Vec<Var> = starts.iter().map(|_| self.lifter.program.vars.fresh()).collect();
        let group_values: Vec<Value> = group.iter().map(|&var| var.into()).collect();
        let mut environment = Environment {
            values: group_values.iter().copied().chain(self.operands(captured)?).collect(),
            group_size: group.len() as u32,
            index: 0,
            nesting: self.environment.nesting + 1,
        };
        for (&var, &start) in group.iter().zip(starts) {
            let op = Op::Closure(self.lifter.schedule(start, environment.clone()));
            self.func.blocks[self.current].instrs.push(Instr::new(var, op, &[], self.pc));
            environment.index += 1;
            self.name_function(var, start);
        }
        Ok(group_values)
    }

    fn known_unit_field(&mut self, slot: u32, index: u32) -> Option<Value> {
        match self.lifter.role {
            Role::Guest => self.lifter.imports.field(slot, index, &mut self.lifter.program),
            _ => self.lifter.globals().unit_field(slot, index),
        }
    }

    fn global(&mut self, slot: u32) -> Step<Value> {
        let lifter = &mut *self.lifter;
        if matches!(lifter.role, Role::Guest) {
            return Ok(lifter.imports.slot(slot, &mut lifter.program));
        }
        let value = match lifter.globals().known(slot) {
            Some(value) => value,
            None => lifter.request(Request::Global(slot, self.pc))?,
        };
        let is_placeholder = match lifter.source.globals.get(slot as usize) {
            Some(&Datum::Object(id)) if value.var().is_none() => {
                matches!(&lifter.source.heap[id], Object::String(text) if text.starts_with(DUNE_PLACEHOLDER))
            }
            _ => false,
        };
        Ok(if is_placeholder { self.prim(Prim::Opaque, &[value]) } else { value })
    }

    fn set_global(&mut self, slot: u32, unit: Value) -> Step<Value> {
        let fields = match self.func.blocks[self.current].instrs.last_mut() {
            Some(Instr { result, op: Op::Block { frozen, .. }, args, .. }) if unit == (*result).into() => {
                *frozen = true;
                args.clone()
            }
            _ => Values::new(),
        };
        let is_guest = matches!(self.lifter.role, Role::Guest);
        let is_set = match &mut self.lifter.table {
            Table::Own(globals) if self.environment.nesting == 0 => {
                is_guest || globals.set(slot, unit, &fields).is_some()
            }
            _ => false,
        };
        if !is_set {
            return Err(self.malformed("a misplaced definition of a unit"));
        }
        if is_guest {
            self.lifter.imports.define(slot, unit);
        }
        if is_guest || matches!(self.lifter.role, Role::Loader(exported) if exported[slot as usize]) {
            let table = self.lifter.program.runtime_value(GLOBAL_TABLE);
            self.emit(Op::SetField(slot, Access::Field), &[table, unit]);
        }
        if let Some(Some(name)) = self.lifter.source.unit_names.get(slot as usize) {
            self.lifter.units.ends.push((self.pc, name.clone()));
        }
        Ok(UNIT)
    }

    fn external(&mut self, number: u32, count: u32) -> Step<Value> {
        let source = self.lifter.source;
        let name = source.primitives.get(number as usize).ok_or(self.malformed("an unknown primitive"))?;
        let primitive = match self.lifter.primitives[number as usize] {
            Some(primitive) => primitive,
            None => primitives::Primitive { expansion: self.lifter.expansion(name), call: self.lifter.external(name) },
        };
        self.lifter.primitives[number as usize] = Some(primitive);
        match primitive.expansion {
            Some(expansion) if expansion.arity() == count => self.expand(expansion),
            _ => self.consume(primitive.call, count),
        }
    }

    fn expand(&mut self, expansion: Expansion) -> Step<Value> {
        let args = self.operands(expansion.arity())?;
        let slot = |this: &mut Self, checked| match checked {
            true => this.prim(Prim::Slot, &args[..2]),
            false => this.prim(Prim::AddExact, &[args[1], Value::Int(1)]),
        };
        Ok(match expansion {
            Expansion::Identity => args[0],
            Expansion::Constant(n) => Value::Int(n),
            Expansion::Prim(prim, _) => self.prim(prim, &args),
            Expansion::FirstField => self.emit(Op::Field(0, Access::Field), &args),
            Expansion::Divide(prim) => {
                let divisor = self.prim(Prim::NonZero, &args[1..]);
                self.prim(prim, &[args[0], divisor])
            }
            Expansion::Load { checked } => {
                let slot = slot(self, checked);
                self.prim(Prim::Load, &[args[0], slot])
            }
            Expansion::Store { checked, access } => {
                let slot = slot(self, checked);
                self.prim(Prim::Store(access), &[args[0], slot, args[2]]);
                UNIT
            }
        })
    }

    fn resume(&mut self) -> Step<Value> {
        let result = self.runtime("caml_resume", 3)?;
        // From 5.2 the last fiber follows, which our continuations do not need.
        self.discard(usize::from(self.lifter.source.version >= OcamlVersion { major: 5, minor: 2 }))?;
        Ok(result)
    }

    fn branch(&mut self, condition: Value, when: bool, target: Pc) -> Step<()> {
        // `&&` and `||` leave their first operand in the accumulator as their result.
        let last = self.func.blocks[self.current].instrs.last().filter(|last| condition == last.result.into());
        let is_test = last.is_some_and(|last| match last.op {
            Op::Prim(prim) => prim.is_test(),
            op => matches!(self.lifter.program.externals.known(op), Some(Known::Relation(_))),
        });
        let (mut if_true, mut if_false) = (self.copy_state()?, self.take_state());
        if if_true.accumulator == condition {
            if_true.accumulator = if is_test { Value::Int(1) } else { condition };
            if_false.accumulator = Value::Int(0);
        }
        let (then, otherwise) = if when { (target, self.pc) } else { (self.pc, target) };
        let edges =
            (self.arrive((self.current, 0), then, if_true)?, self.arrive((self.current, 1), otherwise, if_false)?);
        self.finish(Exit::branch(condition, edges.0, edges.1));
        Ok(())
    }

    fn switch(&mut self, value: Value, ints: Targets, tags: Targets) -> Step<()> {
        if ints.count() == 0 && tags.count() == 0 {
            return Err(self.malformed("a switch with no cases"));
        }
        let mut edges = FxHashMap::default();
        let mut blocks = [self.current; 2];
        if ints.count() > 0 && tags.count() > 0 {
            blocks = [self.new_block(), self.new_block()];
            let is_int = self.prim(Prim::IsInt, &[value]);
            self.finish(Exit::branch(is_int, Edge::to(blocks[0]), Edge::to(blocks[1])));
        }
        for (targets, block, on_tag) in [(ints, blocks[0], false), (tags, blocks[1], true)] {
            if targets.count() == 0 {
                continue;
            }
            self.current = block;
            let selector = if on_tag { self.prim(Prim::Tag, &[value]) } else { value };
            let mut exit = Exit::new(ExitKind::Switch, selector, []);
            for target in targets.iter() {
                let edge = match edges.get(&target) {
                    Some(&block) => Edge::to(block),
                    None => self.edge_to(target)?,
                };
                edges.insert(target, edge.target);
                exit.edges.push(edge);
            }
            self.finish(exit);
        }
        Ok(())
    }

    fn push_trap(&mut self, handler_start: Pc) -> Step<()> {
        let (body, handler) = (self.new_block(), self.new_block());
        self.finish(Exit::new(ExitKind::PushTrap, Value::Unused, [Edge::to(body), Edge::to(handler)]));
        let at_push = self.copy_state()?;
        self.will_handle(handler_start, self.traps.len())?;
        self.state.trap = Some(self.traps.len());
        self.traps.push(Trap { pusher: self.current, handler, at_push, cells: Vec::new() });
        self.state.stack.extend([UNIT; TRAP_FRAME]);
        self.current = body;
        self.jump(self.pc)
    }

    fn pop_trap(&mut self) -> Step<()> {
        let trap = self.state.trap.ok_or(self.malformed("no handler to remove"))?;
        self.discard(TRAP_FRAME)?;
        self.state.trap = self.traps[trap].at_push.trap;
        let next = self.new_block();
        self.finish(Exit::new(ExitKind::PopTrap, Value::Unused, [Edge::to(next)]));
        self.current = next;
        Ok(())
    }
}

fn arithmetic(operation: Arithmetic) -> Expansion {
    let prim = match operation {
        Arithmetic::Div => return Expansion::Divide(Prim::Div),
        Arithmetic::Mod => return Expansion::Divide(Prim::Mod),
        Arithmetic::Add => Prim::Add,
        Arithmetic::Sub => Prim::Sub,
        Arithmetic::Mul => Prim::Mul,
        Arithmetic::And => Prim::And,
        Arithmetic::Or => Prim::Or,
        Arithmetic::Xor => Prim::Xor,
        Arithmetic::ShiftLeft => Prim::Shl,
        Arithmetic::ShiftRight => Prim::Shr,
        Arithmetic::ShiftRightUnsigned => Prim::UShr,
    };
    Expansion::Prim(prim, 2)
}

fn comparison(test: Test) -> Prim {
    match test {
        Test::Eq => Prim::Compare(Cmp::Eq),
        Test::Ne => Prim::Compare(Cmp::Ne),
        Test::Lt => Prim::Compare(Cmp::Lt),
        Test::Le => Prim::Compare(Cmp::Le),
        Test::Gt => Prim::Compare(Cmp::Gt),
        Test::Ge => Prim::Compare(Cmp::Ge),
        Test::UnsignedLt => Prim::CompareUnsigned(Cmp::Lt),
        Test::UnsignedGe => Prim::CompareUnsigned(Cmp::Ge),
    }
}
