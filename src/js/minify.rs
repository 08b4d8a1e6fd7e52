//! swc's minifier, with settings that keep what OCaml code can observe. The build script shares
//! this file.

use swc_atoms::Atom;
use swc_ecma_ast::{EsVersion, Program};
use swc_ecma_minifier::option::{CompressOptions, ExtraOptions, MangleOptions, MinifyOptions};
use swc_ecma_transforms_base::fixer::{fixer, paren_remover};
use swc_ecma_visit::VisitMutWith;

use super::syntax::{self, Variables};

/// Compresses a program and shortens its local names. Top-level and free names stay, and no local
/// takes a name in `reserved`. Needs `swc_common::GLOBALS`.
///
/// swc assumes that no other code sees a top-level `let`, `const` or `class` of the program.
pub fn minify(mut program: Program, reserved: Vec<Atom>) -> Program {
    let before = variables(&mut program);
    let mut compressed = run(program.clone(), Some(compress_options()), reserved.clone());
    // swc sometimes drops the declaration of a closure that is still used.
    let is_orphan = |name: &Atom| !before.free.contains(name) && before.local.contains(name);
    if variables(&mut compressed).free.iter().any(is_orphan) { run(program, None, reserved) } else { compressed }
}

fn variables(program: &mut Program) -> Variables {
    let scopes = syntax::resolve(program);
    Variables::of(program, scopes)
}

fn compress_options() -> CompressOptions {
    CompressOptions {
        ecma: EsVersion::Es2020,
        // A function's `length` is its arity.
        keep_fargs: true,
        // Moving a function to its only use would allocate a closure on each call there.
        inline: 0,
        reduce_fns: false,
        // A method may be used as a constructor.
        arrows: false,
        negate_iife: false,
        drop_debugger: false,
        ..CompressOptions::default()
    }
}

/// `minify`, with any compression or none.
pub fn run(mut program: Program, compress: Option<CompressOptions>, reserved: Vec<Atom>) -> Program {
    program.visit_mut_with(&mut paren_remover(None));
    let scopes = syntax::resolve(&mut program);
    let options = MinifyOptions {
        compress,
        mangle: Some(MangleOptions {
            reserved,
            // Pieces that are minified apart compress best if they all use the same names.
            disable_char_freq: true,
            ..MangleOptions::default()
        }),
        ..MinifyOptions::default()
    };
    let extra =
        ExtraOptions { unresolved_mark: scopes.free, top_level_mark: scopes.top_level, mangle_name_cache: None };
    let mut program = swc_ecma_minifier::optimize(program, Default::default(), None, None, &options, &extra);
    program.visit_mut_with(&mut fixer(None));
    program
}

/// The one-character names that the linker gives to top-level declarations.
pub fn shortest_top_level_names() -> Vec<Atom> {
    ('A'..='Z').map(|name| name.to_string().into()).collect()
}
