//! The range of an integer at a point, worked out on demand.
//!
//! It comes from the value's definition and from the tests that dominate the point, in the manner
//! of Serrano's range analysis. An index is also compared with lengths symbolically, and a loop
//! counter lies between where it starts and where it stops.

use crate::ir::*;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// How many definitions and tests one question may follow in a row.
const DEPTH: u32 = 4;
const MOST_TESTS_KEPT: usize = 4;
/// No engine makes an array or a string this long.
const LONGEST: i32 = i32::MAX - 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    low: i32,
    high: i32,
}

impl Range {
    const ALL: Range = Range { low: i32::MIN, high: i32::MAX };

    fn up_to(high: i32) -> Range {
        Range { low: 0, high }
    }

    pub fn is_natural(self) -> bool {
        self.low >= 0
    }

    pub fn holds(self, n: i32) -> bool {
        self.low <= n && n <= self.high
    }

    /// `None` if it may wrap.
    pub fn plus(self, other: Range) -> Option<Range> {
        Some(Range { low: self.low.checked_add(other.low)?, high: self.high.checked_add(other.high)? })
    }

    pub fn minus(self, other: Range) -> Option<Range> {
        Some(Range { low: self.low.checked_sub(other.high)?, high: self.high.checked_sub(other.low)? })
    }

    pub fn times(self, other: Range) -> Option<Range> {
        let high = self.high.checked_mul(other.high).filter(|_| self.is_natural() && other.is_natural())?;
        Some(Range { low: self.low.checked_mul(other.low)?, high })
    }
}

/// What holds of a variable in the blocks that `from` dominates.
#[derive(Clone, Copy)]
struct Test {
    from: BlockId,
    relation: Relation,
    other: Value,
}

#[derive(Clone, Copy, PartialEq)]
enum Relation {
    Is(Cmp),
    /// It has passed a bound check on `other`.
    Indexes,
}

pub struct Ranges<'a> {
    program: &'a Program,
    definitions: IndexVec<Var, Option<&'a Instr>>,
    tests: FxHashMap<Var, SmallVec<[Test; MOST_TESTS_KEPT]>>,
    dominators: Option<Dominators>,
    uses: UseCounts,
    /// The steps of `for` loops, whose result is dropped the one time that it could wrap.
    safe_steps: Vec<Value>,
}

impl<'a> Ranges<'a> {
    pub fn new(program: &'a Program) -> Self {
        let definitions = program.definitions();
        Ranges {
            program,
            definitions,
            tests: FxHashMap::default(),
            dominators: None,
            uses: program.use_counts(),
            safe_steps: Vec::new(),
        }
    }

    /// Questions from now on are about this function.
    pub fn enter(&mut self, func: &Function) {
        self.tests = FxHashMap::default();
        self.dominators = None;
        self.safe_steps.clear();
        if func.blocks.len() == 1 {
            return;
        }
        let (predecessors, edge_counts) = (Predecessors::of(func), func.edge_counts());
        self.dominators = Some(Dominators::of(func, &predecessors));
        for block in func.blocks.iter().filter(|block| block.exit.kind == ExitKind::Branch) {
            for (side, to) in block.exit.targets().enumerate().filter(|&(_, to)| edge_counts[to] == 1) {
                self.test_on_edge(&block.exit, side).into_iter().for_each(|(a, cmp, b)| self.learn(a, cmp, b, to));
            }
        }
        for (header, _) in func.loop_headers().iter_enumerated().filter(|(_, is_header)| **is_header) {
            for index in 0..func.blocks[header].params.len() {
                self.find_counter(func, header, index, &predecessors[header]);
            }
        }
    }

    /// Notes what holds once an instruction has run. Call it in order.
    pub fn pass(&mut self, instr: &Instr, at: BlockId) {
        if let (Op::Prim(Prim::Slot), &[array, Value::Var(index)]) = (instr.op, &instr.args[..]) {
            self.record(index, Test { from: at, relation: Relation::Indexes, other: array });
        }
    }

    pub fn is_safe_step(&self, var: Var) -> bool {
        self.uses[var] == 1 && self.safe_steps.contains(&var.into())
    }

    pub fn of(&self, value: Value, at: BlockId) -> Range {
        self.range(value, at, DEPTH)
    }

    /// Of an array or a string.
    pub fn is_in_bounds(&self, sequence: Value, index: Value, at: BlockId) -> bool {
        let checked = self.tests_on(index, at).any(|test| test.relation == Relation::Indexes && test.other == sequence);
        checked || (self.of(index, at).is_natural() && self.is_below_length(index, 1, sequence, at, DEPTH))
    }

    fn test_on_edge(&self, exit: &Exit, side: usize) -> Option<(Value, Cmp, Value)> {
        match self.definition(exit.value).filter(|_| exit.kind == ExitKind::Branch)? {
            (Op::Prim(Prim::Compare(cmp)), &[a, b]) => Some((a, if side == 0 { cmp } else { cmp.negated() }, b)),
            _ => None,
        }
    }

    fn learn(&mut self, a: Value, cmp: Cmp, b: Value, from: BlockId) {
        for (value, cmp, other) in [(a, cmp, b), (b, cmp.mirrored(), a)] {
            value.var().into_iter().for_each(|var| self.record(var, Test { from, relation: Relation::Is(cmp), other }));
        }
    }

    fn record(&mut self, var: Var, test: Test) {
        let tests = self.tests.entry(var).or_default();
        if tests.len() < 4 * MOST_TESTS_KEPT {
            tests.push(test);
        }
    }

    /// A parameter that enters the loop once and only ever steps one way without wrapping stays on
    /// that side of its first value. A `for` loop steps by one until it meets its limit.
    fn find_counter(&mut self, func: &Function, header: BlockId, index: usize, sources: &[BlockId]) -> Option<()> {
        let counter = Value::Var(func.blocks[header].params[index]);
        // Each edge that changes the counter: where it is from, the test that it passed, and the new value.
        let mut edges = Vec::new();
        for &from in sources {
            let exit = &func.blocks[from].exit;
            for (side, edge) in exit.edges.iter().enumerate() {
                if edge.target == header && edge.args[index] != counter {
                    edges.push((from, self.test_on_edge(exit, side), edge.args[index]));
                }
            }
        }
        let [(entry, entry_test, first), ref repeats @ ..] = edges[..] else { return None };
        let mut steps = Vec::new();
        for &(from, test, next) in repeats {
            let (Op::Prim(Prim::Add), &[base, Value::Int(step)]) = self.definition(next).filter(|_| from >= header)?
            else {
                return None;
            };
            steps.push((base == counter).then_some((from, test, step))?);
        }
        let towards = if steps.first()?.2 > 0 { Cmp::Ge } else { Cmp::Le };
        if let [(_, Some((tested, Cmp::Ne, limit)), 1 | -1)] = steps[..] {
            let (tested, limit) = if tested == counter { (tested, limit) } else { (limit, tested) };
            let guard = [(limit, towards, first), (first, towards.mirrored(), limit)];
            let (low, high) = if towards == Cmp::Ge { (first, limit) } else { (limit, first) };
            let starts_on_the_right_side = entry_test.is_some_and(|test| guard.contains(&test))
                || self
                    .tests_on(limit, entry)
                    .any(|test| test.relation == Relation::Is(towards) && test.other == first)
                || (limit.var().is_none() && self.of(low, entry).high <= self.of(high, entry).low);
            if tested == counter && starts_on_the_right_side {
                self.safe_steps.push(repeats[0].2);
                self.learn_of_counter(counter, towards.mirrored(), limit, header);
                self.learn_of_counter(counter, towards, first, header);
                return Some(());
            }
        }
        let never_wraps = |&(from, _, step): &(BlockId, _, i32)| {
            (step > 0) == (towards == Cmp::Ge) && self.of(counter, from).plus(Range { low: step, high: step }).is_some()
        };
        steps.iter().all(never_wraps).then(|| self.learn_of_counter(counter, towards, first, header))
    }

    fn learn_of_counter(&mut self, counter: Value, cmp: Cmp, other: Value, from: BlockId) {
        counter.var().into_iter().for_each(|var| self.record(var, Test { from, relation: Relation::Is(cmp), other }));
    }

    fn definition(&self, value: Value) -> Option<(Op, &'a [Value])> {
        self.definitions[value.var()?].map(|instr| (instr.op, &instr.args[..]))
    }

    fn tests_on(&self, value: Value, at: BlockId) -> impl Iterator<Item = &Test> {
        let holds = move |test: &&Test| self.dominators.as_ref().is_none_or(|tree| tree.dominates(test.from, at));
        value.var().and_then(|var| self.tests.get(&var)).into_iter().flatten().filter(holds).take(MOST_TESTS_KEPT)
    }

    fn range(&self, value: Value, at: BlockId, depth: u32) -> Range {
        if let Value::Int(n) = value {
            return Range { low: n, high: n };
        }
        let Some(depth) = depth.checked_sub(1) else { return Range::ALL };
        let mut range = self.defined_range(value, at, depth).unwrap_or(Range::ALL);
        for test in self.tests_on(value, at) {
            let (low, high) = match test.relation {
                Relation::Indexes => (0, LONGEST),
                Relation::Is(Cmp::Ne) => continue,
                Relation::Is(cmp) => {
                    let Range { low, high } = self.range(test.other, at, depth);
                    match cmp {
                        Cmp::Lt => (i32::MIN, high.saturating_sub(1)),
                        Cmp::Le => (i32::MIN, high),
                        Cmp::Gt => (low.saturating_add(1), i32::MAX),
                        Cmp::Ge => (low, i32::MAX),
                        _ => (low, high),
                    }
                }
            };
            range = Range { low: range.low.max(low), high: range.high.min(high) };
        }
        range
    }

    fn defined_range(&self, value: Value, at: BlockId, depth: u32) -> Option<Range> {
        use Prim::*;
        let (op, args) = self.definition(value)?;
        let operand = |index: usize| self.range(args[index], at, depth);
        let shift = || args[1].int().map(|by| by & 31);
        let Op::Prim(prim) = op else {
            return (self.program.externals.known(op)? == Known::StringGet).then_some(Range::up_to(255));
        };
        match prim {
            Add | AddExact => operand(0).plus(operand(1)),
            Sub => operand(0).minus(operand(1)),
            Mul => operand(0).times(operand(1)),
            NonZero => Some(operand(0)),
            And => [operand(0), operand(1)]
                .iter()
                .filter(|mask| mask.is_natural())
                .map(|mask| mask.high)
                .min()
                .map(Range::up_to),
            Shr => shift().map(|by| Range { low: operand(0).low >> by, high: operand(0).high >> by }),
            UShr => shift().filter(|&by| by > 0).map(|by| Range::up_to((u32::MAX >> by) as i32)),
            Shl => operand(0).times(Range::up_to(1i32.checked_shl(shift().filter(|&by| by < 31)? as u32)?)),
            Div => args[1]
                .int()
                .filter(|&by| by > 0)
                .map(|by| Range { low: operand(0).low / by, high: operand(0).high / by }),
            Mod => {
                let largest = Some(operand(1)).filter(|divisor| divisor.is_natural())?.high.max(1) - 1;
                Some(Range { low: if operand(0).is_natural() { 0 } else { -largest }, high: largest })
            }
            ArrayLength | StringLength | BytesLength => Some(Range::up_to(LONGEST)),
            StringGet => Some(Range::up_to(255)),
            _ => prim.is_test().then_some(Range::up_to(1)),
        }
    }

    /// Whether `value + margin` is at most the length of `sequence`.
    fn is_below_length(&self, value: Value, margin: i32, sequence: Value, at: BlockId, depth: u32) -> bool {
        let Some(depth) = depth.checked_sub(1) else { return false };
        let length = self.length_of(sequence);
        let is_length = length == Some(value)
            || matches!(self.definition(value), Some((Op::Prim(Prim::ArrayLength | Prim::StringLength), &[measured])) if measured == sequence);
        if is_length {
            return margin <= 0;
        }
        let by_range = |length: i32| self.of(value, at).high.checked_add(margin).is_some_and(|end| end <= length);
        let by_definition = || match self.definition(value) {
            Some((Op::Prim(Prim::Add), &[base, Value::Int(step @ -1000..1000)])) => {
                (step > 0 || self.of(base, at).low > i32::MIN + 1000)
                    && self.is_below_length(base, margin + step, sequence, at, depth)
            }
            _ => false,
        };
        let by_test = |test: &Test| match test.relation {
            Relation::Is(Cmp::Lt) => self.is_below_length(test.other, margin - 1, sequence, at, depth),
            Relation::Is(Cmp::Le | Cmp::Eq) => self.is_below_length(test.other, margin, sequence, at, depth),
            Relation::Indexes => test.other == sequence && margin <= 1,
            Relation::Is(_) => false,
        };
        length.and_then(Value::int).is_some_and(by_range) || by_definition() || self.tests_on(value, at).any(by_test)
    }

    fn length_of(&self, sequence: Value) -> Option<Value> {
        let constants = &self.program.constants;
        let count = match self.definition(sequence) {
            Some((op, args))
                if matches!(self.program.externals.known(op), Some(Known::Allocate | Known::MakeArray)) =>
            {
                return args.first().copied();
            }
            Some((Op::Block { .. }, fields)) => fields.len(),
            _ => constants
                .string(sequence)
                .map(<[u8]>::len)
                .or(constants.block(sequence).map(|(_, fields)| fields.len()))?,
        };
        Some(Value::Int(count as i32))
    }
}
