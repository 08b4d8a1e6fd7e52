//! Does chains of Int64 arithmetic on pairs of 32-bit halves, so that folding can drop the values
//! in between, and carries the halves around loops and to and from bytes.

pub mod stored;

use crate::analysis::{KnownKinds, Temperature, temperatures};
use crate::ir::*;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

type Halves = [Value; 2];

pub fn split_int64(program: &mut Program, kinds: KnownKinds) {
    let functions = functions_where(&program.funcs, |func| {
        func.instrs().any(|instr| works_on_halves(instr, &program.externals) || instr.op == Op::Prim(Prim::Int64Make))
    });
    if functions.is_empty() {
        return;
    }
    let closures = program.nesting().closures;
    for id in functions {
        let mut func = std::mem::take(&mut program.funcs[id]);
        let temperatures = temperatures(&func, closures[id]);
        expand_chains(&mut func, program, &temperatures);
        split_params(&mut func, program, kinds);
        program.funcs[id] = func;
    }
}

fn works_on_halves(instr: &Instr, externals: &Externals) -> bool {
    use Known::*;
    matches!(externals.known(instr.op), Some(Int64(_) | Int64OfInt | SwapInt64 | ReadInt64(_) | WriteInt64(_)))
}

/// Writes instructions ahead of one place in a block.
struct Builder<'a> {
    program: &'a mut Program,
    additions: Vec<(usize, Instr)>,
    index: usize,
}

impl Builder<'_> {
    fn add(&mut self, op: Op, args: &[Value]) -> Value {
        let result = self.program.vars.fresh();
        self.additions.push((self.index, Instr::new(result, op, args, 0)));
        result.into()
    }

    fn op(&mut self, prim: Prim, a: Value, b: Value) -> Value {
        self.add(Op::Prim(prim), &[a, b])
    }

    fn halves(&mut self, whole: Value) -> Halves {
        [Prim::Int64Low, Prim::Int64High]
            .map(|half| if whole == Value::Unused { whole } else { self.add(Op::Prim(half), &[whole]) })
    }

    fn rewrite(&mut self, known: Known, args: &[Value]) -> Option<(Op, Values)> {
        if let (Known::WriteInt64(memory), &[target, at, whole]) = (known, args) {
            let name = if memory == Memory::Bytes { "setHalvesInBytes" } else { "setHalvesInBigstring" };
            let [low, high] = self.halves(whole);
            return Some((self.program.runtime_call(name), Values::from_slice(&[target, at, low, high])));
        }
        Some((Op::Prim(Prim::Int64Make), self.expand(known, args)?[..].into()))
    }

    fn expand(&mut self, known: Known, args: &[Value]) -> Option<Halves> {
        use Prim::*;
        Some(match (known, args) {
            (Known::Int64OfInt, &[n]) => [n, self.op(Shr, n, Value::Int(31))],
            (Known::Int64(shift @ (Shl | Shr | UShr)), &[a, by]) => {
                let by = by.int()? & 63;
                let a = self.halves(a);
                self.shift(shift, a, by)
            }
            (Known::SwapInt64, &[a]) => {
                let swap = self.program.externals.helper("caml_int32_bswap", Effect::None, Kinds::INT);
                let [low, high] = self.halves(a);
                [self.add(swap, &[high]), self.add(swap, &[low])]
            }
            (Known::ReadInt64(memory), &[source, at]) => {
                let name = ["caml_string_get32", "caml_bytes_get32", "caml_ba_uint8_get32"][memory as usize];
                let read = self.program.externals.helper(name, Effect::Raises, Kinds::INT);
                let (low, next) = (self.add(read, &[source, at]), self.op(Add, at, Value::Int(4)));
                [low, self.add(read, &[source, next])]
            }
            (Known::Int64(Neg), &[a]) => {
                let a = self.halves(a);
                self.combine(Sub, [UNIT; 2], a)
            }
            (Known::Int64(prim), &[a, b]) => {
                let (a, b) = (self.halves(a), self.halves(b));
                self.combine(prim, a, b)
            }
            _ => return None,
        })
    }

    fn combine(&mut self, prim: Prim, [a_low, a_high]: Halves, [b_low, b_high]: Halves) -> Halves {
        use Prim::*;
        let low = self.op(prim, a_low, b_low);
        let high = match prim {
            // The carry or borrow comes from the top bits, since a branch would be unpredictable.
            Add | Sub => {
                let (first, sum) = if prim == Add { (a_low, low) } else { (low, a_low) };
                let (both, either) = (self.op(And, first, b_low), self.op(Or, first, b_low));
                let not_sum = self.op(Xor, sum, Value::Int(-1));
                let lost = self.op(And, either, not_sum);
                let carries = self.op(Or, both, lost);
                let (plain, carry) = (self.op(prim, a_high, b_high), self.op(UShr, carries, Value::Int(31)));
                self.op(prim, plain, carry)
            }
            Mul => {
                let helper = self.program.externals.helper("multiplyHigh", Effect::None, Kinds::INT);
                let terms =
                    [self.add(helper, &[a_low, b_low]), self.op(Mul, a_low, b_high), self.op(Mul, a_high, b_low)];
                let first_two = self.op(Add, terms[0], terms[1]);
                self.op(Add, first_two, terms[2])
            }
            _ => self.op(prim, a_high, b_high),
        };
        [low, high]
    }

    fn shift(&mut self, shift: Prim, [low, high]: Halves, by: i32) -> Halves {
        use {Prim::*, Value::Int};
        match (shift, by) {
            (_, 0) => [low, high],
            (Shl, 32..) => [Int(0), self.op(Shl, low, Int(by - 32))],
            (Shl, _) => {
                let parts = [self.op(Shl, high, Int(by)), self.op(UShr, low, Int(32 - by))];
                [self.op(Shl, low, Int(by)), self.op(Or, parts[0], parts[1])]
            }
            (_, 32..) => {
                [self.op(shift, high, Int(by - 32)), if shift == Shr { self.op(Shr, high, Int(31)) } else { Int(0) }]
            }
            _ => {
                let parts = [self.op(UShr, low, Int(by)), self.op(Shl, high, Int(32 - by))];
                [self.op(Or, parts[0], parts[1]), self.op(shift, high, Int(by))]
            }
        }
    }
}

/// A lone operation outside a loop is shorter as a call, and saves no allocation.
fn expand_chains(func: &mut Function, program: &mut Program, temperatures: &IndexVec<BlockId, Temperature>) {
    let takes_part = |instr: &Instr| {
        matches!(instr.op, Op::Prim(Prim::Int64Make | Prim::Int64Low)) || works_on_halves(instr, &program.externals)
    };
    let mut mentions: FxHashMap<Value, u32> = FxHashMap::default();
    let mut results = Vec::new();
    for instr in func.instrs().filter(|instr| takes_part(instr)) {
        results.push(Value::Var(instr.result));
        instr.args.iter().for_each(|&arg| *mentions.entry(arg).or_default() += 1);
    }
    let linked: rustc_hash::FxHashSet<Value> =
        results.into_iter().filter(|result| mentions.contains_key(result)).collect();
    let mut builder = Builder { program, additions: Vec::new(), index: 0 };
    for (block, &temperature) in
        func.blocks.iter_mut().zip(temperatures).filter(|(_, heat)| **heat != Temperature::Cold)
    {
        for (index, instr) in block.instrs.iter_mut().enumerate() {
            let Some(known) = builder.program.externals.known(instr.op) else { continue };
            let is_chained = instr.args.iter().chain([&instr.result.into()]).any(|value| linked.contains(value));
            builder.index = index;
            if let Some(rewritten) =
                (is_chained || temperature == Temperature::Hot).then(|| builder.rewrite(known, &instr.args)).flatten()
            {
                (instr.op, instr.args) = rewritten;
            }
        }
        block.insert_all(std::mem::take(&mut builder.additions));
    }
}

/// The whole value is made again at the start of the block, where it usually goes unused.
fn split_params(func: &mut Function, program: &mut Program, kinds: KnownKinds) {
    let made: rustc_hash::FxHashSet<Value> =
        func.instrs().filter(|instr| instr.op == Op::Prim(Prim::Int64Make)).map(|instr| instr.result.into()).collect();
    let mut chosen: IndexVec<BlockId, Vec<usize>> = func.block_table(Vec::new());
    for edge in func.blocks.iter().flat_map(|block| &block.exit.edges) {
        let target = &func.blocks[edge.target];
        for (index, &param) in target.params.iter().enumerate().filter(|&(index, _)| made.contains(&edge.args[index])) {
            let is_taken_apart = |instr: &Instr| instr.op == Op::Prim(Prim::Int64Low) && instr.args[0] == param.into();
            let is_int64 =
                kinds.of(param.into(), &program.constants) == Kinds::INT64 || target.instrs.iter().any(is_taken_apart);
            // The halves of a global might be taken inside a loop, on an edge that leaves it.
            if is_int64 && !program.globals.contains(param.index()) && !chosen[edge.target].contains(&index) {
                chosen[edge.target].push(index);
            }
        }
    }
    let mut builder = Builder { program, additions: Vec::new(), index: 0 };
    for (at, block) in func.blocks.iter_mut_enumerated() {
        for &index in &chosen[at] {
            let [low, high] = [(); 2].map(|()| builder.program.vars.fresh());
            let whole = std::mem::replace(&mut block.params[index], low);
            block.params.push(high);
            builder.additions.push((0, Instr::new(whole, Op::Prim(Prim::Int64Make), &[low.into(), high.into()], 0)));
        }
        builder.index = block.instrs.len();
        for edge in &mut block.exit.edges {
            for &index in &chosen[edge.target] {
                let [low, high] = builder.halves(edge.args[index]);
                edge.args[index] = low;
                edge.args.push(high);
            }
        }
        block.insert_all(std::mem::take(&mut builder.additions));
    }
}
