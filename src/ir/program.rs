//! Programs, functions, blocks and instructions.

use super::{Constants, Effect, Externals, Prim};
use fixedbitset::FixedBitSet;
use index_vec::{IndexVec, define_index_type};
use smallvec::{SmallVec, smallvec};

define_index_type! { pub struct Var = u32; DISABLE_MAX_INDEX_CHECK = true; DISPLAY_FORMAT = "v{}"; }
define_index_type! { pub struct BlockId = u32; DISABLE_MAX_INDEX_CHECK = true; DISPLAY_FORMAT = "b{}"; }
define_index_type! { pub struct FuncId = u32; DISABLE_MAX_INDEX_CHECK = true; DISPLAY_FORMAT = "f{}"; }
define_index_type! { pub struct ConstId = u32; DISABLE_MAX_INDEX_CHECK = true; }
define_index_type! { pub struct ExternId = u32; DISABLE_MAX_INDEX_CHECK = true; }

/// The function that initialises the program.
pub const MAIN: FuncId = FuncId::from_raw_unchecked(0);
pub const ENTRY: BlockId = BlockId::from_raw_unchecked(0);

/// Tags from here up belong to lazy values, objects and raw data. Lazy values change theirs.
pub const FIRST_SPECIAL_TAG: u8 = 244;
/// Made by an instruction, this is an extension constructor, such as an exception's.
pub const CONSTRUCTOR_TAG: u8 = 248;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Value {
    Var(Var),
    Int(i32),
    Const(ConstId),
    /// Stands where nothing will look, such as a result that no caller uses.
    Unused,
}

pub const UNIT: Value = Value::Int(0);

impl Value {
    pub fn var(self) -> Option<Var> {
        if let Value::Var(var) = self { Some(var) } else { None }
    }

    pub fn int(self) -> Option<i32> {
        if let Value::Int(n) = self { Some(n) } else { None }
    }
}

impl From<Var> for Value {
    fn from(var: Var) -> Self {
        Value::Var(var)
    }
}

pub type Values = SmallVec<[Value; 3]>;

/// Where code came from. The IR only carries it along; 0 is nowhere.
pub type Location = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Closure(FuncId),
    /// The first operand is the callee. An `exact` call passes as many arguments as it takes.
    Call {
        exact: bool,
    },
    /// Nothing ever changes a `frozen` block.
    Block {
        tag: u8,
        frozen: bool,
    },
    Field(u32),
    SetField(u32),
    Prim(Prim),
    Extern(ExternId),
}

#[derive(Clone, Debug)]
pub struct Instr {
    pub result: Var,
    pub op: Op,
    pub args: Values,
    pub location: Location,
}

impl Instr {
    pub fn new(result: Var, op: Op, args: &[Value], location: Location) -> Self {
        Instr { result, op, args: Values::from_slice(args), location }
    }

    pub fn is_call(&self) -> bool {
        matches!(self.op, Op::Call { .. })
    }

    pub fn effect(&self, externals: &Externals) -> Effect {
        match self.op {
            Op::Closure(_) | Op::Block { .. } => Effect::None,
            Op::Field(_) => Effect::Reads,
            Op::Call { .. } | Op::SetField(_) => Effect::Writes,
            Op::Prim(prim) => prim.effect(),
            Op::Extern(id) => externals[id].effect_with(&self.args),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    pub target: BlockId,
    pub args: SmallVec<[Value; 2]>,
}

impl Edge {
    pub fn to(target: BlockId) -> Self {
        Edge { target, args: SmallVec::new() }
    }

    pub fn with(target: BlockId, args: &[Value]) -> Self {
        Edge { target, args: SmallVec::from_slice(args) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

#[derive(Clone, Debug)]
pub struct Exit {
    pub kind: ExitKind,
    pub value: Value,
    pub edges: SmallVec<[Edge; 2]>,
    pub location: Location,
}

impl Exit {
    pub fn new(kind: ExitKind, value: Value, edges: impl IntoIterator<Item = Edge>) -> Self {
        Exit { kind, value, edges: edges.into_iter().collect(), location: 0 }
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
        Exit { kind, value, edges: SmallVec::new(), location: 0 }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Block {
    pub params: SmallVec<[Var; 4]>,
    pub instrs: Vec<Instr>,
    pub exit: Exit,
}

impl Block {
    pub fn new(instrs: Vec<Instr>, exit: Exit) -> Self {
        Block { params: smallvec![], instrs, exit }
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
    pub fn keeps_params_to_itself(&self, uses: &IndexVec<Var, u32>) -> bool {
        const MOST_PARAMS_CHECKED: usize = 16;
        self.params.len() <= MOST_PARAMS_CHECKED
            && self.params.iter().all(|&param| {
                let mut here = 0;
                self.for_each_value(|value| here += u32::from(value == param.into()));
                here == uses[param]
            })
    }

    /// Edges can go straight to where it leads.
    pub fn is_passage(&self, uses: &IndexVec<Var, u32>) -> bool {
        self.instrs.is_empty() && self.keeps_params_to_itself(uses)
    }

    pub fn is_dead_end(&self) -> bool {
        self.instrs.is_empty() && self.exit.kind == ExitKind::Unreachable
    }

    pub fn is_tail(&self, index: usize) -> bool {
        index + 1 == self.instrs.len() && self.returned_instr().is_some()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Function {
    pub params: Vec<Var>,
    /// The entry has no parameters and no predecessors. Empty once the function is deleted.
    pub blocks: IndexVec<BlockId, Block>,
    pub location: Location,
}

impl Function {
    /// One that runs `instrs` and returns the result of the last.
    pub fn returning(params: Vec<Var>, instrs: Vec<Instr>) -> Self {
        let (result, location) = instrs.last().map_or((Value::Unused, 0), |last| (last.result.into(), last.location));
        Function { params, blocks: index_vec::index_vec![Block::new(instrs, Exit::returning(result))], location }
    }

    /// Removes the other block parameters, with their arguments.
    pub fn retain_block_params(&mut self, keep: impl Fn(Var) -> bool) {
        if self.blocks.iter().all(|block| block.params.iter().all(|&param| keep(param))) {
            return;
        }
        for at in self.blocks.indices() {
            let mut edges = std::mem::take(&mut self.blocks[at].exit.edges);
            for edge in &mut edges {
                let mut params = self.blocks[edge.target].params.iter();
                edge.args.retain(|_| params.next().is_some_and(|&param| keep(param)));
            }
            self.blocks[at].exit.edges = edges;
        }
        self.blocks.iter_mut().for_each(|block| block.params.retain(|param| keep(*param)));
    }

    pub fn has_handler(&self) -> bool {
        self.blocks.iter().any(|block| block.exit.kind == ExitKind::PushTrap)
    }

    pub fn instrs(&self) -> impl Iterator<Item = &Instr> {
        self.blocks.iter().flat_map(|block| &block.instrs)
    }

    pub fn instrs_mut(&mut self) -> impl Iterator<Item = &mut Instr> {
        self.blocks.iter_mut().flat_map(|block| &mut block.instrs)
    }

    pub fn for_each_value(&self, mut visit: impl FnMut(Value)) {
        self.blocks.iter().for_each(|block| block.for_each_value(&mut visit));
    }

    pub fn for_each_value_mut(&mut self, mut visit: impl FnMut(&mut Value)) {
        self.blocks.iter_mut().for_each(|block| block.for_each_value_mut(&mut visit));
    }

    pub fn for_each_definition(&self, mut visit: impl FnMut(Var)) {
        self.params.iter().for_each(|&param| visit(param));
        self.blocks.iter().for_each(|block| block.definitions().for_each(&mut visit));
    }

    /// The functions defined directly inside this one, each with the variable that holds it.
    pub fn closures(&self) -> impl Iterator<Item = (Var, FuncId)> {
        self.blocks.iter().flat_map(Block::closures).map(|(_, var, func)| (var, func))
    }

    pub fn has_loop(&self) -> bool {
        (self.blocks.iter_enumerated()).any(|(id, block)| block.exit.targets().any(|to| to <= id))
    }

    /// Leaves a body that does nothing, for a function that is never entered.
    pub fn hollow_out(&mut self) {
        self.blocks = index_vec::index_vec![Block::default()];
    }
}

/// Hands out variables, and remembers their source names as numbers that the IR does not read.
#[derive(Default)]
pub struct Vars {
    count: usize,
    names: Vec<u32>,
}

impl Vars {
    pub fn count(&self) -> usize {
        self.count
    }

    pub fn fresh(&mut self) -> Var {
        self.count += 1;
        Var::new(self.count - 1)
    }

    pub fn fresh_like(&mut self, model: Var) -> Var {
        let var = self.fresh();
        self.pass_name(model, var);
        var
    }

    pub fn name(&self, var: Var) -> Option<u32> {
        self.names.get(var.index())?.checked_sub(1)
    }

    /// The first name given stays.
    pub fn suggest_name(&mut self, var: Var, name: u32) {
        if self.names.len() <= var.index() {
            self.names.resize(var.index() + 1, 0);
        }
        if self.names[var.index()] == 0 {
            self.names[var.index()] = name + 1;
        }
    }

    pub fn pass_name(&mut self, from: Var, to: Var) {
        if let Some(name) = self.name(from) {
            self.suggest_name(to, name);
        }
    }

    pub fn table<T: Clone>(&self, initial: T) -> IndexVec<Var, T> {
        index_vec::index_vec![initial; self.count]
    }

    pub fn set(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.count)
    }
}

/// What must be assumed of code that is compiled separately and runs with the program.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Openness {
    /// There is none.
    #[default]
    Closed,
    Open,
    /// A call of it may come back suspended.
    Suspending,
}

impl Openness {
    pub fn open(may_suspend: bool) -> Self {
        if may_suspend { Self::Suspending } else { Self::Open }
    }
}

#[derive(Default)]
pub struct Program {
    pub openness: Openness,
    pub funcs: IndexVec<FuncId, Function>,
    pub vars: Vars,
    pub constants: Constants,
    pub externals: Externals,
    /// Variables of `MAIN` that may be used where their definition does not dominate, because
    /// the flow analysis showed that it always runs first. If the definition turns out to be
    /// unreachable and goes, so are those uses.
    pub globals: FixedBitSet,
    /// Set by the last lowerings, which assign variables again and return from inside handlers.
    pub left_ssa: bool,
}

impl Program {
    /// `root` and all that is defined inside it, each function before those it holds, and each
    /// but `root` with the variable of its closure.
    fn nested_in(&self, root: FuncId) -> Vec<(Option<Var>, FuncId)> {
        let mut order = Vec::new();
        let mut pending = vec![(None, root)];
        while let Some((var, func)) = pending.pop() {
            order.push((var, func));
            let first = pending.len();
            pending.extend(self.funcs[func].closures().map(|(var, inner)| (Some(var), inner)));
            pending[first..].reverse();
        }
        order
    }

    pub fn functions_under(&self, root: FuncId) -> Vec<FuncId> {
        self.nested_in(root).into_iter().map(|(_, func)| func).collect()
    }

    pub fn functions_with_closures(&self) -> Vec<(Option<Var>, FuncId)> {
        self.nested_in(MAIN)
    }

    /// Every function that is part of the program, each before those it holds.
    pub fn functions(&self) -> Vec<FuncId> {
        self.functions_under(MAIN)
    }

    pub fn func_table<T: Clone>(&self, initial: T) -> IndexVec<FuncId, T> {
        index_vec::index_vec![initial; self.funcs.len()]
    }

    /// The number of instructions.
    pub fn size(&self) -> usize {
        self.funcs.iter().flat_map(|func| &func.blocks).map(|block| block.instrs.len()).sum()
    }

    pub fn use_counts(&self) -> IndexVec<Var, u32> {
        let mut counts = self.vars.table(0);
        for func in &self.funcs {
            func.for_each_value(|value| {
                if let Value::Var(var) = value {
                    counts[var] += 1;
                }
            });
        }
        counts
    }
}
