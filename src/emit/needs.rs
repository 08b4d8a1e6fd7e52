//! What a program's code needs from outside it, which the linker can supply while it is planned.

use super::snippets::Snippets;
use crate::diagnostic::Diagnostic;
use crate::ir::*;
use swc_atoms::Atom;

pub struct Needs<'a> {
    /// How often the program mentions each name of the runtime.
    pub runtime_uses: Vec<(&'a str, u32)>,
    pub(super) snippets: Snippets,
}

impl<'a> Needs<'a> {
    pub fn of(program: &'a Program) -> Result<Self, Diagnostic> {
        Ok(Needs { snippets: Snippets::parse(program)?, ..Self::without_snippets(program) })
    }

    /// For a program that holds no JavaScript of its own, and so needs no parser.
    pub fn without_snippets(program: &'a Program) -> Self {
        let mentions = gather(&program.funcs, |_, func, mentions| {
            mentions
                .extend(func.instrs().filter_map(|instr| if let Op::Extern(id) = instr.op { Some(id) } else { None }));
            func.for_each_value(|value| {
                if let Some(&(Constant::Runtime(id) | Constant::Exception(id) | Constant::Element(id, _))) =
                    program.constants.get(value)
                {
                    mentions.push(id);
                }
            });
        });
        let mut counts = index_vec::index_vec![0; program.externals.all.len()];
        mentions.into_iter().for_each(|id| counts[id] += 1);
        let named = program.externals.all.iter().map(|external| external.name.as_str());
        Needs {
            runtime_uses: named.zip(counts).filter(|&(_, count)| count > 0).collect(),
            snippets: Snippets::default(),
        }
    }

    /// The names that the program's own JavaScript mentions.
    pub fn free_names(&self) -> &[Atom] {
        &self.snippets.free_names
    }
}
