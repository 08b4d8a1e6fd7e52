//! From lowered IR to swc's syntax tree.
//!
//! Each function is first planned as plain data: which instructions nest inside others
//! (`trees`), which variables share a name (`registers`), and its statements (`structure`).
//! `names` then picks identifiers, and `statements` and `expressions` write the nodes.

mod compact;
mod expressions;
mod names;
mod nodes;
mod origins;
mod plan;
mod registers;
mod snippets;
mod statements;
mod trees;
mod values;

use crate::backend::Generated;
use crate::bytecode::DebugInfo;
use crate::diagnostic::Diagnostic;
use crate::ir::*;
use index_vec::IndexVec;
use names::Names;
use origins::Origins;
use plan::{Plan, Variables};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use snippets::Snippets;
use swc_atoms::Atom;
use swc_ecma_ast::Stmt;
use swc_ecma_visit::VisitMutWith;

/// What is settled before the linker names the runtime.
pub struct Emitter<'a> {
    program: &'a Program,
    variables: Variables,
    plans: IndexVec<FuncId, Plan>,
    runtime_uses: Vec<(&'a str, u32)>,
    snippets: Snippets,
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
}

impl<'a> Emitter<'a> {
    pub fn new(program: &'a Program, pretty: bool) -> Result<Self, Diagnostic> {
        let mut emitter = Self::without_snippets(program, pretty);
        emitter.snippets = Snippets::parse(program, &emitter.variables.scopes.functions)?;
        Ok(emitter)
    }

    /// For a program that holds no JavaScript of its own, and so needs no parser.
    pub fn without_snippets(program: &'a Program, pretty: bool) -> Self {
        let (variables, runtime_uses) = rayon::join(|| Variables::of(program), || count_runtime_uses(program));
        let planned: Vec<Plan> =
            (variables.scopes.functions.par_iter()).map(|&id| Plan::of(program, id, &variables, pretty)).collect();
        let mut plans: IndexVec<FuncId, Plan> = program.funcs.iter().map(|_| Plan::default()).collect();
        variables.scopes.functions.iter().zip(planned).for_each(|(&id, plan)| plans[id] = plan);
        Emitter { program, variables, plans, runtime_uses, snippets: Snippets::default(), pretty }
    }

    /// How often the program mentions each name of the runtime.
    pub fn runtime_uses(&self) -> &[(&'a str, u32)] {
        &self.runtime_uses
    }

    /// What is worth freeing elsewhere.
    pub fn into_plans(self) -> impl Send + 'static + use<> {
        (self.variables, self.plans)
    }

    /// The names that the program's own JavaScript mentions.
    pub fn free_names(&self) -> &[Atom] {
        &self.snippets.free_names
    }

    /// `runtime_name` is asked only for names in `runtime_uses`. `unit_at` names the OCaml module
    /// at a location, when sizes are to be reported.
    pub fn finish(
        &self,
        runtime_name: impl Fn(&str) -> Atom,
        reserved: &FxHashSet<Atom>,
        debug: &'a DebugInfo,
        unit_at: Option<&dyn Fn(Location) -> Option<String>>,
    ) -> Generated<'_> {
        let Emitter { program, ref variables, ref plans, ref snippets, pretty, .. } = *self;
        let used: FxHashSet<&str> = self.runtime_uses.iter().map(|&(name, _)| name).collect();
        let name_of = |external: &External| {
            if used.contains(&*external.name) { runtime_name(&external.name) } else { Atom::default() }
        };
        let mut context = Context {
            program,
            variables,
            plans,
            snippets,
            names: Names::choose(program, variables, plans, reserved, pretty.then_some(&debug.names[..])),
            runtime: program.externals.all.iter().map(name_of).collect(),
            origins: Origins::new(program, debug),
            pretty,
        };
        let owners = unit_at.map_or(Vec::new(), |unit_at| {
            let declared = program.funcs[MAIN]
                .instrs()
                .filter(|instr| plans[MAIN].is_declared_at_definition(variables, instr.result));
            declared.filter_map(|instr| Some((context.name(instr.result)?.clone(), unit_at(instr.location)?))).collect()
        });
        let body = statements::write_main(&context);
        let origins = std::mem::take(&mut context.origins.table);
        let complete = Box::new(move |stmt: &mut Stmt| stmt.visit_mut_with(&mut statements::Filler(&context)));
        Generated { body, complete, origins, owners }
    }
}

fn count_runtime_uses(program: &Program) -> Vec<(&str, u32)> {
    let mut counts = index_vec::index_vec![0; program.externals.all.len()];
    for id in program.functions() {
        for instr in program.funcs[id].instrs() {
            if let Op::Extern(external) = instr.op {
                counts[external] += 1;
            }
        }
        program.funcs[id].for_each_value(|value| {
            if let Some(&(Constant::Runtime(external) | Constant::Exception(external))) = program.constants.get(value) {
                counts[external] += 1;
            }
        });
    }
    let named = program.externals.all.iter().map(|external| external.name.as_str());
    named.zip(counts).filter(|&(_, count)| count > 0).collect()
}

impl Context<'_> {
    /// `None` for a global whose definition was unreachable.
    fn name(&self, var: Var) -> Option<&Atom> {
        let owner = self.variables.scopes.owner[var]?;
        Some(self.names.of(owner, self.plans[owner].register(self.variables, var)?))
    }
}
