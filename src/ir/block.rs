//! Blocks, and the exits that link them.

use super::{BlockId, Externals, FuncId, Instr, Location, Op, Prim, UseCounts, Value, Var, Vars};
use smallvec::SmallVec;
use thin_vec::ThinVec;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    pub target: BlockId,
    /// Like the parameters they are for, these are rare, and so take one word of a block.
    pub args: ThinVec<Value>,
}

impl Edge {
    pub fn to(target: BlockId) -> Self {
        Edge { target, args: ThinVec::new() }
    }

    pub fn with(target: BlockId, args: &[Value]) -> Self {
        Edge { target, args: args.into() }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ExitKind {
    Return,
    Raise,
    Jump,
    /// Takes the first edge unless the value is the integer 0.
    Branch,
    /// Takes the edge whose number is the value. Its edges have no arguments.
    Switch,
    /// Takes the first edge, under the handler that the second leads to. Neither has arguments,
    /// and neither target has another way in. The handler starts with `Prim::Caught`.
    PushTrap,
    /// A jump that leaves the innermost handler's reach.
    PopTrap,
    Unreachable,
}

/// What a raise does to the backtrace. `runtime-js/trail.js` knows the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Raise {
    Fresh = 1,
    Again = 2,
    Untraced = 3,
}

#[derive(Clone, Debug)]
pub struct Exit {
    pub kind: ExitKind,
    pub value: Value,
    pub edges: SmallVec<[Edge; 2]>,
    pub location: Location,
    pub raise: Raise,
}

impl Exit {
    pub fn new(kind: ExitKind, value: Value, edges: impl IntoIterator<Item = Edge>) -> Self {
        Exit { kind, value, edges: edges.into_iter().collect(), location: 0, raise: Raise::Untraced }
    }

    pub fn jump(edge: Edge) -> Self {
        Exit::new(ExitKind::Jump, Value::Unused, [edge])
    }

    pub fn branch(condition: Value, then: Edge, otherwise: Edge) -> Self {
        Exit::new(ExitKind::Branch, condition, [then, otherwise])
    }

    pub fn returning(value: Value) -> Self {
        Exit::new(ExitKind::Return, value, [])
    }

    pub fn targets(&self) -> impl DoubleEndedIterator<Item = BlockId> {
        self.edges.iter().map(|edge| edge.target)
    }

    pub fn for_each_value(&self, mut visit: impl FnMut(Value)) {
        visit(self.value);
        for edge in &self.edges {
            edge.args.iter().for_each(|&arg| visit(arg));
        }
    }

    pub fn for_each_value_mut(&mut self, mut visit: impl FnMut(&mut Value)) {
        visit(&mut self.value);
        for edge in &mut self.edges {
            edge.args.iter_mut().for_each(&mut visit);
        }
    }
}

impl Default for Exit {
    fn default() -> Self {
        let (kind, value) = (ExitKind::Unreachable, Value::Unused);
        Exit { kind, value, edges: SmallVec::new(), location: 0, raise: Raise::Untraced }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub params: ThinVec<Var>,
    pub instrs: Vec<Instr>,
    pub exit: Exit,
    /// On a loop's header, from `Form::Bound` on: the captured variables that each iteration has
    /// its own binding of. Nothing outside the loop mentions them.
    pub per_iteration: ThinVec<Var>,
}

impl Block {
    pub fn new(instrs: Vec<Instr>, exit: Exit) -> Self {
        Block { instrs, exit, ..Block::default() }
    }

    pub fn for_each_value(&self, mut visit: impl FnMut(Value)) {
        for instr in &self.instrs {
            instr.args.iter().for_each(|&arg| visit(arg));
        }
        self.exit.for_each_value(visit);
    }

    pub fn for_each_value_mut(&mut self, mut visit: impl FnMut(&mut Value)) {
        for instr in &mut self.instrs {
            instr.args.iter_mut().for_each(&mut visit);
        }
        self.exit.for_each_value_mut(visit);
    }

    /// Each with the index of its instruction and its variable.
    pub fn closures(&self) -> impl Iterator<Item = (usize, Var, FuncId)> {
        self.instrs.iter().enumerate().filter_map(|(index, instr)| match instr.op {
            Op::Closure(func) => Some((index, instr.result, func)),
            _ => None,
        })
    }

    pub fn definitions(&self) -> impl Iterator<Item = Var> {
        (self.params.iter().copied()).chain(self.instrs.iter().map(|instr| instr.result))
    }

    pub fn may_throw(&self, externals: &Externals) -> bool {
        self.exit.kind == ExitKind::Raise || self.instrs.iter().any(|instr| instr.may_throw(externals))
    }

    /// Before its raise is lowered, has the runtime note the place. `trace` is `Externals::trace`. Gives the exception.
    pub fn trace_raise(&mut self, vars: &mut Vars, trace: Op) -> Value {
        if std::mem::replace(&mut self.exit.raise, Raise::Untraced) != Raise::Fresh {
            return self.exit.value;
        }
        let result = vars.fresh();
        self.instrs.push(Instr::new(result, trace, &[self.exit.value], self.exit.location));
        result.into()
    }

    /// The last instruction, when the block returns its result. A tail call has this shape, and
    /// passes must keep it.
    pub fn returned_instr(&self) -> Option<&Instr> {
        let last = self.instrs.last()?;
        (self.exit.kind == ExitKind::Return && self.exit.value == last.result.into()).then_some(last)
    }

    /// Puts each instruction before the one that has its index now. The indices are in order.
    pub fn insert_all(&mut self, additions: Vec<(usize, Instr)>) {
        if additions.is_empty() {
            return;
        }
        let room = Vec::with_capacity(self.instrs.len() + additions.len());
        let mut old = std::mem::replace(&mut self.instrs, room).into_iter();
        let mut moved = 0;
        for (index, instr) in additions {
            self.instrs.extend(old.by_ref().take(index - moved));
            self.instrs.push(instr);
            moved = index;
        }
        self.instrs.extend(old);
    }

    /// What `value` is in this block when an edge with these arguments leads here.
    pub fn seen_from(&self, args: &[Value], value: Value) -> Value {
        self.params.iter().position(|&param| value == param.into()).map_or(value, |index| args[index])
    }

    /// No other block uses its parameters.
    pub fn keeps_params_to_itself(&self, uses: &UseCounts) -> bool {
        const MOST_PARAMS_CHECKED: usize = 16;
        self.params.len() <= MOST_PARAMS_CHECKED
            && self.params.iter().all(|&param| {
                let mut here = 0;
                self.for_each_value(|value| here += u32::from(value == param.into()));
                here == uses[param]
            })
    }

    /// As only the blocks that suspension adds do, it starts by asking for the running closure.
    /// Such a block leaves every loop, but is always written inside them.
    pub fn saves_frame(&self) -> bool {
        self.instrs.first().is_some_and(|first| first.op == Op::Prim(Prim::Callee))
    }

    pub fn is_dead_end(&self) -> bool {
        self.instrs.is_empty() && self.exit.kind == ExitKind::Unreachable
    }

    pub fn is_tail(&self, index: usize) -> bool {
        index + 1 == self.instrs.len() && self.returned_instr().is_some()
    }
}
