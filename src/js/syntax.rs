//! Parsing JavaScript and resolving its names. The build script shares this file.

use std::collections::HashSet;

use swc_atoms::Atom;
use swc_common::comments::Comments;
use swc_common::{BytePos, Mark, Spanned, SyntaxContext};
use swc_ecma_ast::{Ident, Program};
use swc_ecma_parser::{EsSyntax, Parser, StringInput, Syntax};
use swc_ecma_transforms_base::resolver;
use swc_ecma_visit::{Visit, VisitMut, VisitMutWith, VisitWith};

#[derive(Debug)]
pub struct SyntaxError {
    pub message: String,
    /// In bytes from the start of the text.
    pub offset: usize,
}

/// Parses a script or a module, whichever it is. Its first byte gets the position `start`.
pub fn parse(text: &str, start: u32, comments: Option<&dyn Comments>) -> Result<Program, SyntaxError> {
    let syntax = Syntax::Es(EsSyntax { import_attributes: true, ..EsSyntax::default() });
    let input = StringInput::new(text, BytePos(start), BytePos(start + text.len() as u32));
    let mut parser = Parser::new(syntax, input, comments);
    let parsed = parser.parse_program();
    let recovered = parser.take_errors().into_iter().next();
    match (recovered, parsed) {
        (None, Ok(program)) => Ok(program),
        (Some(error), _) | (None, Err(error)) => Err(SyntaxError {
            message: error.kind().msg().into_owned(),
            offset: error.span().lo.0.saturating_sub(start) as usize,
        }),
    }
}

/// How `resolve` marked identifiers that are not local to a function or block.
#[derive(Clone, Copy)]
pub struct Scopes {
    pub free: Mark,
    pub top_level: Mark,
}

/// Tells apart variables of the same name. Needs `swc_common::GLOBALS`.
pub fn resolve(program: &mut Program) -> Scopes {
    let scopes = Scopes { free: Mark::new(), top_level: Mark::new() };
    program.visit_mut_with(&mut ForgetScopes);
    program.visit_mut_with(&mut resolver(scopes.free, scopes.top_level, false));
    scopes
}

struct ForgetScopes;

impl VisitMut for ForgetScopes {
    fn visit_mut_syntax_context(&mut self, context: &mut SyntaxContext) {
        *context = SyntaxContext::empty();
    }
}

/// The variables of a resolved program, each list in order of first appearance.
#[derive(Default)]
pub struct Variables {
    pub free: Vec<Atom>,
    pub top_level: Vec<Atom>,
    pub local: Vec<Atom>,
}

impl Variables {
    pub fn of(program: &Program, scopes: Scopes) -> Self {
        let mut collector = Collector {
            free: SyntaxContext::empty().apply_mark(scopes.free),
            top_level: SyntaxContext::empty().apply_mark(scopes.top_level),
            seen: HashSet::default(),
            variables: Self::default(),
        };
        program.visit_with(&mut collector);
        collector.variables
    }
}

struct Collector {
    free: SyntaxContext,
    top_level: SyntaxContext,
    seen: HashSet<(Atom, SyntaxContext)>,
    variables: Variables,
}

impl Visit for Collector {
    fn visit_ident(&mut self, ident: &Ident) {
        let list = match ident.ctxt {
            context if context == self.free => &mut self.variables.free,
            context if context == self.top_level => &mut self.variables.top_level,
            _ => &mut self.variables.local,
        };
        if self.seen.insert(ident.to_id()) {
            list.push(ident.sym.clone());
        }
    }
}
