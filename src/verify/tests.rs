use super::*;
use crate::ir::*;
use crate::js::syntax;

/// `b0` branches to `b1` and `b2`, which meet at `b3`. `b1` defines `v0`.
fn diamond() -> Program {
    let mut program = Program::default();
    let made = Instr::new(program.vars.fresh(), Op::block(0, false), &[UNIT], 0);
    let blocks = [
        Block::new(vec![], Exit::branch(UNIT, to(1), to(2))),
        Block::new(vec![made], Exit::jump(to(3))),
        Block::new(vec![], Exit::jump(to(3))),
        Block::new(vec![], Exit::returning(UNIT)),
    ];
    program.funcs.push(Function { blocks: blocks.into_iter().collect(), ..Function::default() });
    program
}

/// The loop `b1` defines `v0` and makes a closure of it. `b2` follows the loop.
fn closure_in_loop() -> Program {
    let mut program = Program::default();
    let made = Instr::new(program.vars.fresh(), Op::block(0, false), &[UNIT], 0);
    let closure = Instr::new(program.vars.fresh(), Op::Closure(FuncId::new(1)), &[], 0);
    let inner = Block::new(vec![], Exit::returning(made.result.into()));
    let blocks = [
        Block::new(vec![], Exit::jump(to(1))),
        Block {
            per_iteration: [made.result].into(),
            ..Block::new(vec![made, closure], Exit::branch(UNIT, to(1), to(2)))
        },
        Block::new(vec![], Exit::returning(UNIT)),
    ];
    program.funcs.push(Function { blocks: blocks.into_iter().collect(), ..Function::default() });
    program.funcs.push(Function { blocks: [inner].into_iter().collect(), ..Function::default() });
    program.form = Form::Bound;
    program
}

fn to(block: usize) -> Edge {
    Edge::to(BlockId::new(block))
}

fn problem_with(mut program: Program, damage: impl FnOnce(&mut Program)) -> String {
    assert_eq!(verify(&program), Ok(()));
    damage(&mut program);
    verify(&program).unwrap_err().split(", in\n").next().unwrap().to_owned()
}

fn problem(program: Program, damage: impl FnOnce(&mut [Block])) -> String {
    problem_with(program, |program| damage(&mut program.funcs[MAIN].blocks.raw))
}

#[test]
fn finds_damage_to_the_graph() {
    assert_eq!(
        problem(diamond(), |blocks| blocks[3].exit.value = Var::new(0).into()),
        "v0 is used in b3 where its definition does not dominate"
    );
    assert_eq!(problem(diamond(), |blocks| blocks[2].instrs = blocks[1].instrs.clone()), "v0 is defined twice");
    assert_eq!(
        problem(diamond(), |blocks| blocks[1].exit.edges[0].args.push(UNIT)),
        "b1 passes the wrong number of arguments to b3"
    );
    assert_eq!(
        problem(diamond(), |blocks| blocks[3].exit = Exit::jump(to(2))),
        "the edge from b3 to b2 makes an irreducible loop"
    );
    assert_eq!(
        problem(diamond(), |blocks| blocks[0].exit.kind = ExitKind::PushTrap),
        "b3 is under two different handlers"
    );
}

#[test]
fn finds_wrong_bindings() {
    assert_eq!(
        problem(closure_in_loop(), |blocks| blocks[1].per_iteration.clear()),
        "v1 captures v0, which the iterations of b1 share"
    );
    assert_eq!(
        problem(closure_in_loop(), |blocks| blocks[2].exit.value = Var::new(0).into()),
        "b2 mentions v0 outside the loop that binds it"
    );
    assert_eq!(
        problem_with(closure_in_loop(), |program| program.globals.grow_and_insert(0)),
        "v0 is a global, but b1 defines it in a loop"
    );
}

#[test]
fn finds_a_read_by_name_of_an_array() {
    let mut program = diamond();
    let (joined, field) = (program.vars.fresh(), program.vars.fresh());
    let blocks = &mut program.funcs[MAIN].blocks.raw;
    blocks[1].instrs[0].op = Op::Block { tag: 0, frozen: false, layout: Layout::Object };
    blocks[1].exit.edges[0].args.push(Var::new(0).into());
    blocks[2].exit.edges[0].args.push(UNIT);
    blocks[3].params.push(joined);
    blocks[3].instrs.push(Instr::new(field, Op::Field(0, Access::Named), &[joined.into()], 0));
    assert_eq!(
        problem(program, |blocks| blocks[1].instrs[0].op = Op::block(0, false)),
        "v2 uses a name, but an array without names reaches it"
    );
}

fn parsed(text: &str) -> swc_ecma_ast::Program {
    syntax::parse(text, 1, None).unwrap()
}

#[test]
fn finds_shared_variables_in_javascript() {
    let check = |text| check_captures_in_output(parsed(text).expect_script().body).is_ok();
    assert!(!check("var a; for (;;) { a = f(); g(() => a); if (h()) break }"));
    assert!(!check("g(() => { for (;;) { var a = f(); try { g(() => () => a); throw 0 } catch (_) {} } })"));
    assert!(!check("for (;;) { let a; for (;;) { a = f(); g(() => a); if (h()) break } }"));
    assert!(check("for (;;) { let a; a = f(); g(() => a) }"));
    assert!(check("var a; for (;;) { a = f(); g((a) => a) }"));
    assert!(check("var a; for (;;) { a = f(); if (h()) { g(() => a); break } }"));
}

#[test]
fn finds_hidden_globals() {
    let check = |text: &str| {
        let is_foreign = |span: swc_common::Span| text[span.lo.0 as usize - 1..].starts_with("_.map");
        let run = || check_foreign_names(parsed(text), &is_foreign, &|_| false).is_ok();
        swc_common::GLOBALS.set(&Default::default(), run)
    };
    assert!(!check("try {} catch (_) { _.map() }"));
    assert!(check("try {} catch (_) {} _.map()"));
}
