//! Constant folding and local algebra, in one walk that meets each definition before its uses.
//!
//! The rules live in the submodules. This file walks the program and remembers definitions.

mod arithmetic;
mod interop;
mod library;

use crate::analysis::KnownKinds;
use crate::ir::*;
use index_vec::IndexVec;

/// What to do with an instruction.
enum Outcome {
    Become(Value),
    /// Fold this in its place.
    Rewrite(Op, Values),
}

fn rewrite(prim: Prim, args: &[Value]) -> Option<Outcome> {
    Some(Outcome::Rewrite(Op::Prim(prim), Values::from_slice(args)))
}

fn constant(n: i32) -> Option<Outcome> {
    Some(Outcome::Become(Value::Int(n)))
}

#[derive(Clone, Copy)]
struct Definition {
    op: Op,
    first_arg: u32,
    arg_count: u32,
    /// A block is as it was made for as long as the epoch stays the same.
    epoch: u32,
}

struct Folder<'a> {
    program: &'a mut Program,
    known_kinds: KnownKinds<'a>,
    substitution: Substitution,
    /// One more than an index into `definitions`, or 0.
    numbers: IndexVec<Var, u32>,
    definitions: Vec<Definition>,
    args: Vec<Value>,
    /// Changes at every write and wherever paths meet.
    epoch: u32,
    epochs_used: u32,
    /// The current block's instructions so far.
    output: Vec<Instr>,
    /// The current instruction's result is returned at once.
    in_tail: bool,
    inner: Vec<FuncId>,
    /// Counted only in programs that pass arrays to JavaScript, and never too low.
    uses: UseCounts,
}

pub fn fold_constants(program: &mut Program, known_kinds: KnownKinds) {
    let mut folder = Folder {
        numbers: program.vars.table(0),
        uses: if interop::passes_arrays(&program.externals) { program.use_counts() } else { IndexVec::new() },
        program,
        known_kinds,
        substitution: Substitution::default(),
        definitions: Vec::new(),
        args: Vec::new(),
        epoch: 0,
        epochs_used: 0,
        output: Vec::new(),
        in_tail: false,
        inner: vec![MAIN],
    };
    while let Some(id) = folder.inner.pop() {
        let mut func = std::mem::take(&mut folder.program.funcs[id]);
        folder.fold_function(&mut func);
        if id == MAIN {
            // Globals may be used above their definition.
            func.for_each_value_mut(|value| folder.substitution.update(value));
            folder.args.iter_mut().for_each(|arg| folder.substitution.update(arg));
        }
        folder.program.funcs[id] = func;
    }
    folder.substitution.hand_over(folder.program);
}

impl Folder<'_> {
    fn fold_function(&mut self, func: &mut Function) {
        let edge_counts = func.edge_counts();
        let mut inherited = func.block_table(None);
        let mut reshaped = false;
        for (at, block) in func.blocks.iter_mut_enumerated() {
            match inherited[at] {
                Some(epoch) => self.epoch = epoch,
                None => self.start_epoch(),
            }
            let returned = block.returned_instr().map(|instr| instr.result);
            for mut instr in block.instrs.drain(..) {
                instr.args.iter_mut().for_each(|arg| self.substitution.update(arg));
                if let Op::Call { .. } | Op::SetField(..) = instr.op {
                    self.start_epoch();
                    self.output.push(instr);
                    continue;
                }
                self.in_tail = returned == Some(instr.result);
                if let Some(value) = self.fold(instr.result, instr.op, instr.args, instr.location) {
                    if self.is_global(instr.result) {
                        self.make_global(&[value]);
                    }
                    self.substitution.replace(instr.result, value);
                    if let Some(uses) = value.var().and_then(|var| self.uses.get_mut(var)) {
                        *uses += 1;
                    }
                }
            }
            block.exit.for_each_value_mut(|value| self.substitution.update(value));
            reshaped |= self.fold_exit(&mut block.exit);
            block.instrs.append(&mut self.output);
            let followers = if block.exit.kind == ExitKind::PushTrap { 1 } else { usize::MAX };
            for target in block.exit.targets().take(followers).filter(|&target| edge_counts[target] == 1) {
                inherited[target] = Some(self.epoch);
            }
        }
        if reshaped {
            func.sort_blocks();
        }
    }

    fn start_epoch(&mut self) {
        self.epochs_used += 1;
        self.epoch = self.epochs_used;
    }

    /// Gives the value that replaces the instruction, or else adds it to the output.
    fn fold(&mut self, result: Var, mut op: Op, mut args: Values, location: Location) -> Option<Value> {
        loop {
            let outcome = match op {
                Op::Field(index, _) => self
                    .fields(args[0])
                    .and_then(|fields| fields.get(index as usize))
                    .map(|&field| Outcome::Become(field)),
                Op::Prim(prim) => self.fold_prim(prim, &args),
                Op::Extern(id) => self.program.externals[id]
                    .known
                    .and_then(|known| self.fold_library(known, &args).or_else(|| self.fold_interop(known, &args))),
                Op::Closure(func) => {
                    self.inner.push(func);
                    None
                }
                _ => None,
            };
            match outcome {
                None => break,
                Some(Outcome::Become(value)) => return Some(value),
                Some(Outcome::Rewrite(new_op, new_args)) => (op, args) = (new_op, new_args),
            }
        }
        let instr = Instr { result, op, args, location };
        if instr.effect(&self.program.externals) == Effect::Writes {
            self.start_epoch();
        }
        if !matches!(op, Op::Call { .. } | Op::Field(..) | Op::SetField(..) | Op::Closure(_)) {
            let (first_arg, arg_count) = (self.args.len() as u32, instr.args.len() as u32);
            self.args.extend_from_slice(&instr.args);
            self.definitions.push(Definition { op, first_arg, arg_count, epoch: self.epoch });
            self.numbers[result] = self.definitions.len() as u32;
            if self.is_global(result) {
                self.make_global(&instr.args);
            }
        }
        self.output.push(instr);
        None
    }

    fn is_global(&self, var: Var) -> bool {
        self.program.globals.contains(var.index())
    }

    /// A rule may look through a global's definition from wherever the global is used, and so bring
    /// what it was made from to a place that their definitions do not dominate.
    fn make_global(&mut self, values: &[Value]) {
        let mut pending = Values::from_slice(values);
        while let Some(value) = pending.pop() {
            if let Some(var) = value.var().filter(|&var| !self.is_global(var)) {
                self.program.globals.grow_and_insert(var.index());
                pending.extend_from_slice(self.lookup(value).map_or(&[], |(_, operands)| operands));
            }
        }
    }

    /// Adds an instruction ahead of the one being folded.
    fn add(&mut self, prim: Prim, args: &[Value]) -> Value {
        let result = self.program.vars.fresh();
        self.numbers.push(0);
        self.fold(result, Op::Prim(prim), Values::from_slice(args), 0).unwrap_or(result.into())
    }

    fn fold_exit(&mut self, exit: &mut Exit) -> bool {
        let taken = match exit.kind {
            ExitKind::Branch => {
                while let Some((condition, negated)) = self.simpler_condition(exit.value) {
                    exit.value = condition;
                    if negated {
                        exit.edges.swap(0, 1);
                    }
                }
                if let Some((Known::CompareInts | Known::CompareStrings | Known::CompareWithLeaf, _)) =
                    self.made_by(exit.value)
                {
                    exit.value = self.add(Prim::Compare(Cmp::Ne), &[exit.value, Value::Int(0)]);
                }
                self.truth(exit.value).map(|holds| usize::from(!holds))
            }
            ExitKind::Switch => exit.value.int().map(|case| case as usize),
            _ => None,
        };
        let Some(taken) = taken else { return false };
        *exit = exit.edges.get(taken).cloned().map(Exit::jump).unwrap_or_default();
        true
    }

    fn simpler_condition(&self, condition: Value) -> Option<(Value, bool)> {
        let falsy_only_as_zero = Kinds::INT | Kinds::BLOCK | Kinds::CLOSURE;
        match self.definition(condition)? {
            (Op::Prim(Prim::Not), &[operand]) => Some((operand, true)),
            (Op::Prim(Prim::Compare(cmp @ (Cmp::Eq | Cmp::Ne))), &[operand, Value::Int(0)])
                if self.kinds(operand).within(falsy_only_as_zero) =>
            {
                Some((operand, cmp == Cmp::Eq))
            }
            _ => None,
        }
    }

    fn truth(&self, value: Value) -> Option<bool> {
        let allocated = self.kinds(value).within(Kinds::BLOCK | Kinds::CLOSURE);
        value.int().map(|n| n != 0).or(allocated.then_some(true))
    }

    fn lookup(&self, value: Value) -> Option<(&Definition, &[Value])> {
        let definition = self.definitions.get(self.numbers[value.var()?].checked_sub(1)? as usize)?;
        Some((definition, &self.args[definition.first_arg as usize..][..definition.arg_count as usize]))
    }

    fn definition(&self, value: Value) -> Option<(Op, &[Value])> {
        self.lookup(value).map(|(definition, args)| (definition.op, args))
    }

    /// The operands of the known external that defines `value`.
    fn made_by(&self, value: Value) -> Option<(Known, &[Value])> {
        let (op, args) = self.definition(value)?;
        Some((self.program.externals.known(op)?, args))
    }

    /// The tag of a block, and the fields that it started with.
    fn block(&self, value: Value) -> Option<(u8, &[Value])> {
        match self.definition(value) {
            Some((Op::Block { tag, .. }, fields)) => Some((tag, fields)),
            _ => self.program.constants.block(value),
        }
    }

    /// The fields that a block has now.
    fn fields(&self, value: Value) -> Option<&[Value]> {
        match self.lookup(value) {
            Some((Definition { op: Op::Block { frozen, .. }, epoch, .. }, fields)) => {
                (*frozen || *epoch == self.epoch).then_some(fields)
            }
            _ => self.program.constants.block(value).map(|(_, fields)| fields),
        }
    }

    fn kinds(&self, value: Value) -> Kinds {
        let local = match self.definition(value) {
            Some((Op::Block { .. }, _)) => Kinds::BLOCK,
            Some((Op::Prim(prim), _)) => prim.result(),
            Some((Op::Extern(id), _)) => self.program.externals[id].result,
            _ => Kinds::ANY,
        };
        if local == Kinds::ANY { self.known_kinds.of(value, &self.program.constants) } else { local }
    }
}
