//! Jump threading. When a join only tests a value that some predecessor has just made, as in
//! `match (if c then Some x else None) with ...`, that predecessor goes straight to the outcome.

use crate::ir::*;
use index_vec::IndexVec;

const MOST_TESTS: usize = 3;
/// Each join that is threaded may cost a walk over its function.
const MOST_WORK: usize = 1 << 18;

pub fn thread_jumps(program: &mut Program) {
    let mut tags = program.vars.table(None);
    for instr in program.funcs.iter().flat_map(Function::instrs) {
        if let Op::Block { tag: tag @ ..FIRST_SPECIAL_TAG, .. } = instr.op {
            tags[instr.result] = Some(tag);
        }
    }
    let mut threader =
        Threader { uses: program.use_counts(), tags, constants: &program.constants, vars: &mut program.vars };
    for func in program.funcs.iter_mut().filter(|func| func.blocks.iter().any(only_tests)) {
        threader.thread_function(func);
    }
}

fn only_tests(block: &Block) -> bool {
    let is_test = |instr: &Instr| matches!(instr.op, Op::Prim(Prim::IsInt | Prim::Tag | Prim::Not | Prim::Compare(_)));
    !block.params.is_empty()
        && matches!(block.exit.kind, ExitKind::Branch | ExitKind::Switch)
        && block.instrs.len() <= MOST_TESTS
        && block.instrs.iter().all(is_test)
}

fn move_arguments_off_switches(func: &mut Function) {
    for at in func.blocks.indices() {
        let mut exit = std::mem::take(&mut func.blocks[at].exit);
        for edge in exit.edges.iter_mut().filter(|edge| exit.kind == ExitKind::Switch && !edge.args.is_empty()) {
            *edge = Edge::to(func.blocks.push(Block::new(Vec::new(), Exit::jump(edge.clone()))));
        }
        func.blocks[at].exit = exit;
    }
}

struct Threader<'a> {
    uses: UseCounts,
    tags: IndexVec<Var, Option<u8>>,
    constants: &'a Constants,
    vars: &'a mut Vars,
}

impl Threader<'_> {
    fn thread_function(&mut self, func: &mut Function) {
        let predecessors = Predecessors::of(func);
        let dominators = Dominators::of(func, &predecessors);
        let headers = func.loop_headers();
        let mut work = 0;
        let mut chosen = Vec::new();
        for join in func.blocks.indices().filter(|&join| !headers[join]) {
            let decides = |edge: &Edge| edge.target == join && self.outcome(&func.blocks[join], &edge.args).is_some();
            let is_decided = |&from: &BlockId| func.blocks[from].exit.edges.iter().any(decides);
            if work > MOST_WORK || !only_tests(&func.blocks[join]) || !predecessors[join].iter().any(is_decided) {
                continue;
            }
            if !func.blocks[join].keeps_params_to_itself(&self.uses) {
                work += func.blocks.len();
                self.hand_params_on(func, join, &predecessors, &dominators);
            }
            chosen.extend(self.is_self_contained(&func.blocks[join]).then_some(join));
        }
        for &join in chosen.iter().rev() {
            predecessors[join].iter().for_each(|&from| self.redirect(func, from, join));
        }
        move_arguments_off_switches(func);
        func.sort_blocks();
    }

    fn redirect(&self, func: &mut Function, from: BlockId, join: BlockId) {
        for index in 0..func.blocks[from].exit.edges.len() {
            let (edge, block) = (&func.blocks[from].exit.edges[index], &func.blocks[join]);
            if let Some(outcome) = (edge.target == join).then(|| self.outcome(block, &edge.args)).flatten() {
                let args = outcome.args.iter().map(|&arg| block.seen_from(&edge.args, arg)).collect();
                func.blocks[from].exit.edges[index] = Edge { target: outcome.target, args };
            }
        }
    }

    /// Nothing that it defines is needed once control has gone past it.
    fn is_self_contained(&self, block: &Block) -> bool {
        let only_tested = |instr: &Instr| {
            let operands = block.instrs.iter().flat_map(|instr| &instr.args).chain([&block.exit.value]);
            operands.filter(|&&operand| operand == instr.result.into()).count() as u32 == self.uses[instr.result]
        };
        block.keeps_params_to_itself(&self.uses) && block.instrs.iter().all(only_tested)
    }

    /// The edge that a block takes when it gets these arguments.
    fn outcome<'b>(&self, block: &'b Block, args: &[Value]) -> Option<&'b Edge> {
        let mut results = [Value::Unused; MOST_TESTS];
        let known = |value: Value, results: &[Value]| {
            let computed = block.instrs.iter().position(|instr| value == instr.result.into());
            computed.map_or(block.seen_from(args, value), |index| results[index])
        };
        let tag = |value: Value| match value {
            Value::Var(var) => self.tags.get(var).copied().flatten(),
            _ => self.constants.block(value).map(|(tag, _)| tag),
        };
        for (index, instr) in block.instrs.iter().enumerate() {
            let Op::Prim(prim) = instr.op else { return None };
            let (a, b) = (known(instr.args[0], &results), known(instr.args[instr.args.len() - 1], &results));
            results[index] = Value::Int(match (prim, tag(a)) {
                (Prim::IsInt, Some(_)) => 0,
                (Prim::Tag, Some(tag)) => tag.into(),
                (Prim::Compare(cmp), Some(_)) if cmp.is_equality() && b.int().is_some() => (cmp == Cmp::Ne).into(),
                _ => prim.evaluate(a.int()?, b.int()?)?,
            });
        }
        let tested = known(block.exit.value, &results);
        block.exit.edges.get(match block.exit.kind {
            ExitKind::Branch if tag(tested).is_some() => 0,
            ExitKind::Branch => usize::from(tested.int()? == 0),
            _ => tested.int()? as usize,
        })
    }

    /// Gives the outcomes parameters of their own, if every later use of the join's lies under one.
    fn hand_params_on(
        &mut self,
        func: &mut Function,
        join: BlockId,
        predecessors: &Predecessors,
        dominators: &Dominators,
    ) {
        let params = func.blocks[join].params.clone();
        let mut outcomes: Vec<BlockId> = func.blocks[join].exit.targets().collect();
        outcomes.sort_unstable();
        outcomes.dedup();
        outcomes.retain(|&to| predecessors[to] == [join]);
        let count_in = |block: &Block| {
            let mut count = 0;
            block.for_each_value(|value| count += u32::from(value.var().is_some_and(|var| params.contains(&var))));
            count
        };
        let later_blocks = (join.index() + 1..func.blocks.len()).map(BlockId::new);
        let mut users: Vec<(BlockId, u32)> = later_blocks.map(|at| (at, count_in(&func.blocks[at]))).collect();
        users.retain(|&(_, mentions)| mentions > 0);
        let outcome_over =
            |user: BlockId| outcomes.iter().copied().find(|&outcome| dominators.dominates(outcome, user));
        let covered: u32 = users.iter().filter(|user| outcome_over(user.0).is_some()).map(|user| user.1).sum();
        if covered + count_in(&func.blocks[join]) != params.iter().map(|&param| self.uses[param]).sum::<u32>() {
            return;
        }
        for &outcome in &outcomes {
            let under: Vec<BlockId> =
                users.iter().map(|user| user.0).filter(|&user| dominators.dominates(outcome, user)).collect();
            if under.is_empty() {
                continue;
            }
            let mut edges = std::mem::take(&mut func.blocks[join].exit.edges);
            for &param in &params {
                let copy = self.vars.fresh_like(param);
                self.uses.push(0);
                func.blocks[outcome].params.push(copy);
                for &user in &under {
                    func.blocks[user].for_each_value_mut(|value| {
                        if *value == param.into() {
                            *value = copy.into();
                            self.uses[copy] += 1;
                            self.uses[param] -= 1;
                        }
                    });
                }
                for edge in edges.iter_mut().filter(|edge| edge.target == outcome) {
                    edge.args.push(param.into());
                    self.uses[param] += 1;
                }
            }
            func.blocks[join].exit.edges = edges;
        }
    }
}
