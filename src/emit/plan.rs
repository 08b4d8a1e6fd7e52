//! Everything about one function's JavaScript that does not depend on names.

use super::registers::{self, Register, Registers};
use super::trees::Trees;
use crate::analysis::Scopes;
use crate::ir::*;
use crate::structure::{self, Content, Node};
use index_vec::IndexVec;

#[derive(Clone, Copy, Default)]
pub struct Usage {
    /// Its number among the variables of its function.
    pub local: u32,
    pub definitions: u32,
    pub uses: u32,
    /// The uses that only ask whether it is true.
    pub tests: u32,
    pub is_cell: bool,
}

pub struct Variables {
    pub scopes: Scopes,
    pub usage: IndexVec<Var, Usage>,
    /// The variables of each function, by their local number.
    pub locals: IndexVec<FuncId, Vec<Var>>,
}

impl Variables {
    pub fn of(program: &Program) -> Variables {
        let (scopes, (usage, locals)) = crate::workers::join(|| Scopes::of(program), || Self::count(program));
        Variables { scopes, usage, locals }
    }

    fn count(program: &Program) -> (IndexVec<Var, Usage>, IndexVec<FuncId, Vec<Var>>) {
        let mut usage = program.vars.table(Usage::default());
        let mut locals: IndexVec<FuncId, Vec<Var>> = program.func_table(Vec::new());
        for (id, func) in program.funcs.iter_enumerated() {
            func.for_each_definition(|var| {
                if usage[var].definitions == 0 {
                    usage[var].local = locals[id].len() as u32;
                    locals[id].push(var);
                }
                usage[var].definitions += 1;
            });
            func.for_each_value(|value| value.var().into_iter().for_each(|var| usage[var].uses += 1));
            for block in &func.blocks {
                for instr in &block.instrs {
                    match (instr.op, instr.args.first()) {
                        (Op::Prim(Prim::CellNew), _) => usage[instr.result].is_cell = true,
                        (Op::Prim(Prim::Not), Some(&Value::Var(tested))) => usage[tested].tests += 1,
                        _ => {}
                    }
                }
                if let (ExitKind::Branch, Value::Var(tested)) = (block.exit.kind, block.exit.value) {
                    usage[tested].tests += 1;
                }
            }
        }
        (usage, locals)
    }

    pub fn local(&self, var: Var) -> usize {
        self.usage[var].local as usize
    }

    /// A variable of `func` that nothing inside another function can see or change.
    pub fn is_private(&self, var: Var, func: FuncId) -> bool {
        self.scopes.owner[var] == Some(func) && !self.scopes.is_captured(var) && !self.usage[var].is_cell
    }
}

#[derive(Default)]
pub struct Plan {
    pub trees: Trees,
    pub registers: Registers,
    pub body: Vec<Node>,
    /// How deeply its own statements nest.
    pub depth: u32,
    /// In instructions and blocks, with those of the functions inside it.
    pub size: usize,
    pub declarations: Vec<Declaration>,
}

/// How a register is declared.
#[derive(Clone, Copy, PartialEq)]
pub enum Declaration {
    Parameter,
    AtTop,
    /// With its only value, so that engines treat it as a constant in the functions that use it.
    AtDefinition,
    InLoop,
}

impl Plan {
    pub fn of(program: &Program, id: FuncId, variables: &Variables, pretty: bool) -> Plan {
        let func = &program.funcs[id];
        let trees = Trees::of(program, id, variables, pretty);
        let registers = registers::allocate(program, id, variables, &trees, pretty);
        let mut plan = Plan {
            trees,
            registers,
            size: func.blocks.iter().map(|block| 1 + block.instrs.len()).sum(),
            ..Plan::default()
        };
        plan.declare(program, id, variables, pretty);
        let content = |block: &Block| {
            let statements = plan.statements(variables, block);
            let is_expression = |instr: &Instr| {
                instr.op != Op::Prim(Prim::Debugger) && !plan.is_declared_at_definition(variables, instr.result)
            };
            let count = statements.clone().count() as u32;
            let fits_in_condition = count <= if pretty { 0 } else { 3 } && statements.clone().all(is_expression);
            Content { statements: count, weight: block.instrs.len() as u32 + 1, fits_in_condition }
        };
        plan.body = structure::structure(func, &func.blocks.iter().map(content).collect());
        plan.depth = structure::depth(&plan.body);
        plan
    }

    fn declare(&mut self, program: &Program, id: FuncId, variables: &Variables, pretty: bool) {
        let func = &program.funcs[id];
        self.declarations = vec![Declaration::AtTop; self.registers.members.len()];
        self.declarations[..func.params.len()].fill(Declaration::Parameter);
        for (register, &var) in self.registers.members.iter().enumerate().skip(func.params.len()) {
            let captured = variables.scopes.is_captured(var);
            let is_alone = captured || (pretty && self.registers.is_alone[register]);
            if is_alone && variables.usage[var].definitions == 1 {
                self.declarations[register] = Declaration::AtDefinition;
            }
        }
        for &var in func.blocks.iter().flat_map(|block| &block.per_iteration) {
            if let Some(register) = self.register(variables, var) {
                self.declarations[register as usize] = Declaration::InLoop;
            }
        }
    }

    pub fn register(&self, variables: &Variables, var: Var) -> Option<Register> {
        self.registers.of_local[variables.local(var)]
    }

    pub fn is_declared_at_definition(&self, variables: &Variables, var: Var) -> bool {
        self.register(variables, var)
            .is_some_and(|register| self.declarations[register as usize] == Declaration::AtDefinition)
    }

    /// The instructions of a block that are written as statements.
    pub fn statements<'a>(
        &'a self,
        variables: &'a Variables,
        block: &'a Block,
    ) -> impl Iterator<Item = &'a Instr> + Clone {
        block.instrs.iter().filter(move |instr| {
            let is_idle_copy = || match (instr.op, instr.args.first()) {
                (Op::Prim(Prim::Copy), Some(&Value::Var(from))) => {
                    variables.scopes.owner[from] == variables.scopes.owner[instr.result]
                        && self.register(variables, from).is_some()
                        && self.register(variables, from) == self.register(variables, instr.result)
                }
                _ => false,
            };
            !self.trees.is_nested(variables.local(instr.result)) && !is_idle_copy()
        })
    }
}
