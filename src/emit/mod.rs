//! From lowered IR to swc's syntax tree.
//!
//! Each function is first planned as plain data: which instructions nest inside others
//! (`trees`), which variables share a name (`registers`), and its statements (`structure`).
//! `names` then picks identifiers, and `statements` and `expressions` write the nodes.

mod compact;
mod expressions;
mod names;
mod needs;
mod origins;
mod plan;
mod registers;
mod snippets;
mod statements;
mod trees;
mod values;

use crate::boundary::POOL_READER;
use crate::bytecode::DebugInfo;
use crate::ir::*;
use crate::js::Generated;
use index_vec::IndexVec;
use names::Names;
pub use needs::Needs;
use origins::Origins;
use plan::{Plan, Variables};
use rustc_hash::FxHashSet;
use snippets::Snippets;
pub use snippets::split_property_read;
use swc_atoms::Atom;
use swc_common::{BytePos, DUMMY_SP, Span};
use swc_ecma_ast::Stmt;
use swc_ecma_visit::VisitMutWith;

const FUNCTIONS_PER_TASK: usize = 64;

/// What is settled before the linker names the runtime.
pub struct Emitter<'a> {
    program: &'a Program,
    variables: Variables,
    plans: IndexVec<FuncId, Plan>,
    pretty: bool,
}

/// What every function's writer shares.
struct Context<'a> {
    program: &'a Program,
    variables: &'a Variables,
    plans: &'a IndexVec<FuncId, Plan>,
    snippets: &'a Snippets,
    names: Names,
    runtime: IndexVec<ExternId, Atom>,
    origins: Origins<'a>,
    pretty: bool,
    is_for_checking: bool,
}

impl<'a> Emitter<'a> {
    pub fn new(program: &'a Program, pretty: bool) -> Self {
        assert!(program.form == Form::Assigned, "the emitter takes a program that has left SSA form");
        let variables = Variables::of(program);
        let plan_some =
            |ids: &[FuncId]| Vec::from_iter(ids.iter().map(|&id| Plan::of(program, id, &variables, pretty)));
        let planned = crate::workers::map(variables.scopes.functions.chunks(FUNCTIONS_PER_TASK), plan_some);
        let mut plans: IndexVec<FuncId, Plan> = program.funcs.iter().map(|_| Plan::default()).collect();
        variables.scopes.functions.iter().zip(planned.into_iter().flatten()).for_each(|(&id, plan)| plans[id] = plan);
        for &id in variables.scopes.functions.iter().rev() {
            let inner = program.funcs[id].closures().map(|(_, inner)| plans[inner].size);
            plans[id].size += inner.sum::<usize>();
        }
        Emitter { program, variables, plans, pretty }
    }

    /// A function whose statements, with those of the functions around it, may nest more deeply than this.
    pub fn place_deeper_than(&self, limit: u32) -> Option<Location> {
        let mut around = self.program.func_table(0);
        let too_deep = self.variables.scopes.functions.iter().find(|&&id| {
            let depth = around[id] + self.plans[id].depth;
            self.program.funcs[id].closures().for_each(|(_, inner)| around[inner] = depth + 1);
            depth > limit
        });
        too_deep.map(|&id| self.program.funcs[id].location)
    }

    /// What is worth freeing elsewhere.
    pub fn into_plans(self) -> impl Send + 'static + use<> {
        (self.variables, self.plans)
    }

    /// `runtime_name` is asked only for names in `needs`. `unit_at` names the OCaml module
    /// at a location, when sizes are to be reported. `verify` asks for `Generated::for_checking`.
    pub fn finish(
        &self,
        needs: &'a Needs,
        runtime_name: impl Fn(&str) -> Atom,
        reserved: &FxHashSet<Atom>,
        debug: &'a DebugInfo,
        unit_at: Option<&dyn Fn(Location) -> Option<String>>,
        verify: bool,
    ) -> Generated<'_> {
        let Emitter { program, ref variables, ref plans, pretty } = *self;
        let used: FxHashSet<&str> = needs.runtime_uses.iter().map(|&(name, _)| name).collect();
        let name_of = |external: &External| {
            if used.contains(&*external.name) { runtime_name(&external.name) } else { Atom::default() }
        };
        let mut context = Context {
            program,
            variables,
            plans,
            snippets: &needs.snippets,
            names: Names::choose(program, variables, plans, reserved, pretty.then_some(&debug.names[..])),
            runtime: program.externals.all.iter().map(name_of).collect(),
            origins: Origins::new(program, debug),
            pretty,
            is_for_checking: verify,
        };
        let for_checking = verify.then(|| {
            let mut body = statements::write_main(&context);
            body.visit_mut_with(&mut statements::Filler(&context));
            body
        });
        context.is_for_checking = false;
        let owners = unit_at.map_or(Vec::new(), |unit_at| {
            let declared = program.funcs[MAIN]
                .instrs()
                .filter(|instr| plans[MAIN].is_declared_at_definition(variables, instr.result));
            declared.filter_map(|instr| Some((context.name(instr.result)?.clone(), unit_at(instr.location)?))).collect()
        });
        let body = statements::write_main(&context);
        let origins = std::mem::take(&mut context.origins.table);
        let complete = Box::new(move |stmt: &mut Stmt| stmt.visit_mut_with(&mut statements::Filler(&context)));
        let pool_reader = used.contains(POOL_READER).then(|| runtime_name(POOL_READER));
        Generated { body, complete, origins, owners, pool_reader, for_checking }
    }
}

impl Context<'_> {
    fn mark(&self, mark: BytePos) -> Span {
        if self.is_for_checking { Span { lo: mark, hi: BytePos::DUMMY } } else { DUMMY_SP }
    }

    /// `None` for a global whose definition was unreachable.
    fn name(&self, var: Var) -> Option<&Atom> {
        let owner = self.variables.scopes.owner[var]?;
        Some(self.names.of(owner, self.plans[owner].register(self.variables, var)?))
    }
}
