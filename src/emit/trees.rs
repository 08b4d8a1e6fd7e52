//! Decides which instructions are written inside the one that uses them.
//!
//! A block is walked backwards, and operands from right to left. An instruction moves down to its
//! only use if it commutes with all that it passes, so effects keep their order.

use super::plan::Variables;
use crate::ir::*;

/// Engines parse expressions by recursion, and people read them with less.
const DEEPEST_TREE: u32 = 100;
const DEEPEST_PRETTY_TREE: u32 = 8;

#[derive(Clone, Copy, Default)]
struct Local {
    block: u32,
    /// One more than the index of its last assignment in `block` that is known so far.
    assigned_at: u32,
    is_nested: bool,
    /// Its two operands are written in the other order.
    is_commuted: bool,
}

#[derive(Default)]
pub struct Trees {
    locals: Vec<Local>,
}

impl Trees {
    pub fn of(program: &Program, id: FuncId, variables: &Variables, pretty: bool) -> Trees {
        let mut builder = Builder {
            program,
            id,
            variables,
            pretty,
            locals: vec![Local::default(); variables.locals[id].len()],
            block: ENTRY,
            instrs: &[],
            effects: Vec::new(),
            standing: Default::default(),
            root: 0,
            most_effect: Effect::Writes,
        };
        for (at, block) in program.funcs[id].blocks.iter_enumerated() {
            builder.nest_block(at, block);
        }
        Trees { locals: builder.locals }
    }

    pub fn is_nested(&self, local: usize) -> bool {
        self.locals[local].is_nested
    }

    pub fn is_commuted(&self, local: usize) -> bool {
        self.locals[local].is_commuted
    }

    /// The instruction of `func` that is written in place of a value.
    pub fn nested<'p>(
        &self,
        program: &'p Program,
        func: FuncId,
        variables: &Variables,
        value: Value,
    ) -> Option<&'p Instr> {
        let var = value.var().filter(|&var| variables.scopes.owner[var] == Some(func))?;
        let Local { block, assigned_at, is_nested, .. } = self.locals[variables.local(var)];
        is_nested.then(|| &program.funcs[func].blocks[BlockId::from_raw(block)].instrs[assigned_at as usize - 1])
    }
}

struct Builder<'a> {
    program: &'a Program,
    id: FuncId,
    variables: &'a Variables,
    pretty: bool,
    locals: Vec<Local>,
    block: BlockId,
    instrs: &'a [Instr],
    effects: Vec<Effect>,
    /// The indices of the instructions with each effect that have not moved.
    standing: [Vec<usize>; 4],
    /// The index of the statement being built.
    root: usize,
    /// What has more effect than this cannot go in the operand being built.
    most_effect: Effect,
}

impl<'a> Builder<'a> {
    fn nest_block(&mut self, at: BlockId, block: &'a Block) {
        (self.block, self.instrs) = (at, &block.instrs);
        self.effects.clear();
        self.standing.iter_mut().for_each(Vec::clear);
        for (index, instr) in block.instrs.iter().enumerate() {
            let local = &mut self.locals[self.variables.local(instr.result)];
            (local.block, local.assigned_at) = (at.raw(), index as u32 + 1);
            // The handler must not see some of an edge's assignments without the others.
            let is_seen_by_handler = block.exit.kind == ExitKind::PopTrap && instr.op == Op::Prim(Prim::Copy);
            let effect = if is_seen_by_handler { Effect::Writes } else { instr.effect(&self.program.externals) };
            self.effects.push(effect);
            if effect != Effect::None {
                self.standing[effect as usize - 1].push(index);
            }
        }
        self.root = block.instrs.len();
        self.try_nesting(block.exit.value, self.root, 0);
        for (index, instr) in block.instrs.iter().enumerate().rev() {
            if !self.locals[self.variables.local(instr.result)].is_nested {
                self.root = index;
                self.nest_operands(index, 0);
            }
        }
    }

    fn nest_operands(&mut self, index: usize, depth: u32) {
        let instr = &self.instrs[index];
        match (instr.op, &instr.args[..]) {
            // These mention their operands twice.
            (Op::Prim(Prim::CallChecked), _) => {}
            // JavaScript looks the method up before it computes the arguments.
            (Op::Prim(Prim::JsMethodCall), [object, key, arguments @ ..]) => {
                let outer = std::mem::replace(&mut self.most_effect, Effect::None);
                arguments.iter().rev().for_each(|&arg| self.try_nesting(arg, index, depth));
                self.most_effect = outer;
                [*key, *object].into_iter().for_each(|arg| self.try_nesting(arg, index, depth));
            }
            // Bytecode computes the right operand first, and JavaScript the left.
            (Op::Prim(prim), &[left, right])
                if prim.commuted().is_some() && self.are_out_of_order(left, right, index) =>
            {
                self.locals[self.variables.local(instr.result)].is_commuted = true;
                [left, right].into_iter().for_each(|arg| self.try_nesting(arg, index, depth));
            }
            // A stack trace would place this call inside its callee, if that were a literal or ended in arguments of its own.
            (Op::Call { .. }, [callee, arguments @ ..]) if self.is_closure_or_call(*callee, index) => {
                arguments.iter().rev().for_each(|&arg| self.try_nesting(arg, index, depth));
            }
            (_, args) => args.iter().rev().for_each(|&arg| self.try_nesting(arg, index, depth)),
        }
    }

    /// The second costs bytes in monadic code, so only readable output pays for it.
    fn is_closure_or_call(&self, value: Value, user: usize) -> bool {
        let callee = self.candidate(value, user).map(|index| &self.instrs[index]);
        callee.is_some_and(|instr| matches!(instr.op, Op::Closure(_)) || (self.pretty && instr.is_call()))
    }

    fn are_out_of_order(&self, left: Value, right: Value, user: usize) -> bool {
        matches!((self.candidate(left, user), self.candidate(right, user)), (Some(left), Some(right)) if right < left)
    }

    /// The index of the instruction that defines a value for this one use.
    fn candidate(&self, value: Value, user: usize) -> Option<usize> {
        let var = value.var().filter(|&var| self.variables.is_private(var, self.id))?;
        let usage = &self.variables.usage[var];
        let index = self.assigned_here(var).filter(|&index| index < user)?;
        let keeps_its_name = self.pretty && self.program.vars.name(var).is_some();
        let is_statement = self.instrs[index].op == Op::Prim(Prim::Debugger);
        (usage.uses == 1 && usage.definitions == 1 && !keeps_its_name && !is_statement).then_some(index)
    }

    fn assigned_here(&self, var: Var) -> Option<usize> {
        let local =
            self.locals.get(self.variables.local(var)).filter(|_| self.variables.scopes.owner[var] == Some(self.id))?;
        (local.assigned_at as usize).checked_sub(1).filter(|_| local.block == self.block.raw())
    }

    fn try_nesting(&mut self, value: Value, user: usize, depth: u32) {
        let Some(index) = self.candidate(value, user) else { return };
        let instr = &self.instrs[index];
        let is_assigned_on_the_way = |var| self.assigned_here(var).is_some_and(|at| index < at && at < self.root);
        let deepest = if self.pretty { DEEPEST_PRETTY_TREE } else { DEEPEST_TREE };
        if depth >= deepest
            || self.effects[index] > self.most_effect
            || instr.args.iter().filter_map(|arg| arg.var()).any(is_assigned_on_the_way)
        {
            return;
        }
        let conflicts: &[Effect] = match self.effects[index] {
            Effect::None => &[],
            Effect::Reads => &[Effect::Writes],
            // A later read may have lost its own check on the strength of this one.
            Effect::ChecksBounds => &[Effect::Reads, Effect::Raises, Effect::Writes],
            Effect::Raises => &[Effect::ChecksBounds, Effect::Raises, Effect::Writes],
            Effect::Writes => &[Effect::Reads, Effect::ChecksBounds, Effect::Raises, Effect::Writes],
        };
        if conflicts.iter().all(|&effect| self.last_standing(effect) <= Some(index)) {
            self.locals[self.variables.local(instr.result)].is_nested = true;
            self.nest_operands(index, depth + 1);
        }
    }

    /// The last instruction with this effect that still runs before the current statement.
    fn last_standing(&mut self, effect: Effect) -> Option<usize> {
        let standing = &mut self.standing[effect as usize - 1];
        let has_moved = |index: usize| self.locals[self.variables.local(self.instrs[index].result)].is_nested;
        while standing.pop_if(|&mut index| index >= self.root || has_moved(index)).is_some() {}
        standing.last().copied()
    }
}
