//! A function: its parameters and blocks.

use super::{Block, BlockId, Exit, ExitKind, FuncId, Instr, Location, Value, Var};
use index_vec::IndexVec;

#[derive(Clone, Debug, Default)]
pub struct Function {
    pub params: Vec<Var>,
    /// The entry has no parameters and no predecessors. Empty once the function is deleted.
    pub blocks: IndexVec<BlockId, Block>,
    pub location: Location,
    /// JavaScript may call it with `new`.
    pub is_constructible: bool,
    /// It stands for several functions, and a number before the arguments says whose they are.
    pub dispatches: bool,
}

impl Function {
    /// One that runs `instrs` and returns the result of the last.
    pub fn returning(params: Vec<Var>, instrs: Vec<Instr>) -> Self {
        let (result, location) = instrs.last().map_or((Value::Unused, 0), |last| (last.result.into(), last.location));
        let blocks = index_vec::index_vec![Block::new(instrs, Exit::returning(result))];
        Function { params, blocks, location, ..Function::default() }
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

    /// Changes each variable, where it is defined and where it is used.
    pub fn rename(&mut self, change: impl Fn(&mut Var)) {
        self.params.iter_mut().for_each(&change);
        for block in &mut self.blocks {
            block.params.iter_mut().for_each(&change);
            block.instrs.iter_mut().for_each(|instr| change(&mut instr.result));
            block.for_each_value_mut(|value| {
                if let Value::Var(var) = value {
                    change(var);
                }
            });
        }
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
