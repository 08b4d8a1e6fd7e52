//! Finds what a program hands to JavaScript with `Js.export` and `Js.export_all`.
//!
//! Both end in one store to `jsoo_exports`, inside the library. The flow analysis merges all that
//! reaches it, so this follows each chain of calls back from the store instead, until the name is
//! a constant.

use super::Flow;
use crate::boundary::{Export, ExportKind};
use crate::ir::*;
use index_vec::IndexVec;
use rustc_hash::FxHashMap;

const LONGEST_CHAIN: usize = 8;
const MOST_CHAINS: usize = 100_000;
const MOST_STEPS: usize = 64;

/// The exports whose names are constant.
pub fn find_exports(program: &Program) -> Vec<Export> {
    let instrs = || program.funcs.iter().flat_map(Function::instrs);
    let is_table = |instr: &&Instr| {
        matches!(instr.op, Op::Prim(Prim::JsCode | Prim::JsPureCode))
            && program.constants.text(instr.args[0]) == Some("jsoo_exports")
    };
    let tables: Vec<Value> = instrs().filter(is_table).map(|instr| instr.result.into()).collect();
    if tables.is_empty() {
        return Vec::new();
    }
    let tracer = Tracer::new(program);
    let (mut exports, mut chains) = (Vec::new(), MOST_CHAINS);
    for store in instrs().filter(|instr| instr.op == Op::Prim(Prim::JsSet)) {
        let mut bound = Bindings::default();
        if tables.contains(&tracer.resolve(store.args[0], &mut bound)) {
            let entry = (store.args[1], store.args[2]);
            tracer.follow(entry, bound, LONGEST_CHAIN, &mut chains, &mut exports);
        }
    }
    exports
}

/// The arguments of the calls on one chain, by parameter.
type Bindings = FxHashMap<Var, Value>;

#[derive(Clone, Copy)]
enum Definition<'a> {
    Missing,
    Instr(&'a Instr),
    Param(FuncId),
    BlockParam(FuncId, BlockId, usize),
}

struct Tracer<'a> {
    program: &'a Program,
    flow: Flow,
    definitions: IndexVec<Var, Definition<'a>>,
    calls: IndexVec<FuncId, Vec<&'a Instr>>,
}

impl<'a> Tracer<'a> {
    fn new(program: &'a Program) -> Self {
        let flow = Flow::of(program);
        let mut definitions = program.vars.table(Definition::Missing);
        let mut calls = program.func_table(Vec::new());
        for id in program.functions() {
            let func = &program.funcs[id];
            func.params.iter().for_each(|&param| definitions[param] = Definition::Param(id));
            for (at, block) in func.blocks.iter_enumerated() {
                for (index, &param) in block.params.iter().enumerate() {
                    definitions[param] = Definition::BlockParam(id, at, index);
                }
            }
            for instr in func.instrs() {
                definitions[instr.result] = Definition::Instr(instr);
                let callees = instr.is_call().then(|| flow.callees(instr.args[0])).flatten();
                for callee in callees.into_iter().flatten() {
                    if program.funcs[callee].params.len() + 1 == instr.args.len() {
                        calls[callee].push(instr);
                    }
                }
            }
        }
        Tracer { program, flow, definitions, calls }
    }

    fn follow(
        &self,
        entry: (Value, Value),
        mut bound: Bindings,
        depth: usize,
        chains: &mut usize,
        exports: &mut Vec<Export>,
    ) {
        if depth == 0 || *chains == 0 {
            return;
        }
        *chains -= 1;
        let (key, value) = (self.resolve(entry.0, &mut bound), self.resolve(entry.1, &mut bound));
        // `Js.export_all` stores `object[key]` under each key.
        let copied_object = self.instr(value).filter(|get| get.op == Op::Prim(Prim::JsGet));
        let copied_object = copied_object.filter(|get| self.resolve(get.args[1], &mut bound) == key);
        let open = match (self.program.constants.text(key), copied_object) {
            (Some(name), _) if self.callers(value).is_none() => {
                return exports.push(self.describe(name, entry.1, &mut bound));
            }
            (Some(_), _) => value,
            (None, Some(get)) => self.resolve(get.args[0], &mut bound),
            (None, None) => key,
        };
        if let Some(properties) = self.properties(open, &mut bound) {
            for property in properties {
                self.follow(property, bound.clone(), depth - 1, chains, exports);
            }
        } else if let Some((callee, calls)) = self.callers(open) {
            for call in calls {
                let mut bound = bound.clone();
                self.bind(callee, call, &mut bound);
                self.follow(entry, bound, depth - 1, chains, exports);
            }
        }
    }

    /// The keys and values of an object literal, or of the array of pairs that one is made from.
    fn properties(&self, object: Value, bound: &mut Bindings) -> Option<Vec<(Value, Value)>> {
        let made = self.instr(object)?;
        let pair = |pair: &[Value]| Some((*pair.first()?, *pair.get(1)?));
        match (made.op, self.program.externals.known(made.op)) {
            (Op::Prim(Prim::JsObject), _) => made.args.chunks(2).map(pair).collect(),
            (_, Some(Known::JsObject)) => {
                let pairs = self.fields(made.args[0], bound)?.iter();
                pairs.map(|&element| pair(self.fields(element, bound)?)).collect()
            }
            _ => None,
        }
    }

    fn fields(&self, block: Value, bound: &mut Bindings) -> Option<&'a [Value]> {
        let block = self.resolve(block, bound);
        match self.instr(block) {
            Some(made) => matches!(made.op, Op::Block { .. }).then_some(&made.args),
            None => Some(self.program.constants.block(block)?.1),
        }
    }

    fn instr(&self, value: Value) -> Option<&'a Instr> {
        if let Definition::Instr(instr) = self.definitions[value.var()?] { Some(instr) } else { None }
    }

    /// For a parameter, its function and the known calls of that.
    fn callers(&self, value: Value) -> Option<(FuncId, &[&'a Instr])> {
        let Definition::Param(func) = self.definitions[value.var()?] else {
            return None;
        };
        Some((func, &self.calls[func][..])).filter(|(_, calls)| !calls.is_empty())
    }

    fn bind(&self, callee: FuncId, call: &Instr, bound: &mut Bindings) {
        bound.extend(self.program.funcs[callee].params.iter().copied().zip(call.args[1..].iter().copied()));
    }

    fn returned(&self, func: FuncId) -> impl Iterator<Item = Value> {
        let exits = self.program.funcs[func].blocks.iter().map(|block| &block.exit);
        exits.filter(|exit| exit.kind == ExitKind::Return).map(|exit| exit.value)
    }

    fn external_name(&self, instr: &Instr) -> &'a str {
        if let Op::Extern(id) = instr.op { &self.program.externals[id].name } else { "" }
    }

    /// Where a value comes from. Text counts as the OCaml string that it was made of.
    fn resolve(&self, value: Value, bound: &mut Bindings) -> Value {
        let origins = std::iter::successors(Some(value), |&value| self.step_back(value, bound));
        origins.take(MOST_STEPS).last().unwrap_or(value)
    }

    fn step_back(&self, value: Value, bound: &mut Bindings) -> Option<Value> {
        let var = value.var()?;
        let facts = self.flow.facts(var);
        let site = facts.only_site().map(|site| Value::Var(self.flow.sites[site].var));
        if let Some(known) = bound.get(&var).copied().or(facts.constant()).or(site) {
            return Some(known).filter(|&known| known != value);
        }
        match self.definitions[var] {
            Definition::Instr(instr) if self.copies(instr) || self.makes_text(instr) => Some(instr.args[0]),
            Definition::Instr(call) if call.is_call() => {
                let callee = only(self.flow.callees(call.args[0])?)?;
                (self.program.funcs[callee].params.len() + 1 == call.args.len()).then_some(())?;
                self.bind(callee, call, bound);
                only(self.returned(callee))
            }
            // `Js.export` chooses between a value and a wrapper of it.
            Definition::BlockParam(func, at, index) => {
                let edges = self.program.funcs[func].blocks.iter().flat_map(|block| &block.exit.edges);
                let mut incoming = edges.filter(|edge| edge.target == at).map(|edge| {
                    let wrapper = self.instr(edge.args[index]);
                    let wrapper = wrapper.filter(|instr| self.external_name(instr) == "caml_js_wrap_callback");
                    wrapper.map_or(edge.args[index], |wrapper| wrapper.args[0])
                });
                let first = incoming.next()?;
                incoming.all(|other| other == first).then_some(first)
            }
            _ => None,
        }
    }

    fn copies(&self, instr: &Instr) -> bool {
        instr.op == Op::Prim(Prim::Copy) || self.program.externals.known(instr.op) == Some(Known::ObjDup)
    }

    fn makes_text(&self, instr: &Instr) -> bool {
        matches!(self.program.externals.known(instr.op), Some(Known::TextOfString | Known::TextOfBytes))
    }

    fn describe(&self, name: &str, value: Value, bound: &mut Bindings) -> Export {
        let (parameters, kind) = match self.function(value, bound) {
            Some((func, skipped)) => {
                let kinds: Vec<_> = self.returned(func).map(|result| self.kind(result, bound)).collect();
                let kind = kinds.first().filter(|&first| kinds.iter().all(|kind| kind == first));
                (Some(self.parameter_kinds(func, skipped)), kind.copied().unwrap_or_default())
            }
            None => (None, self.kind(value, bound)),
        };
        Export { name: name.to_owned(), parameters, kind }
    }

    /// The OCaml function behind a value, and how many of its parameters `this` fills.
    fn function(&self, value: Value, bound: &mut Bindings) -> Option<(FuncId, usize)> {
        let mut made = self.instr(self.resolve(value, bound))?;
        let mut skipped = 0;
        // `Js.export` may wrap a wrapper.
        for _ in 0..2 {
            let Some(wrapper) = self.external_name(made).strip_prefix("caml_js_wrap_") else {
                break;
            };
            if wrapper.ends_with("_arguments") {
                return None;
            }
            skipped += usize::from(wrapper.starts_with("meth_"));
            made = self.instr(self.resolve(*made.args.last()?, bound))?;
        }
        if let Op::Closure(func) = made.op { Some((func, skipped)) } else { None }
    }

    fn kind(&self, value: Value, bound: &mut Bindings) -> ExportKind {
        let constants = &self.program.constants;
        let origins = std::iter::successors(Some(value), |&value| self.step_back(value, bound));
        let kind = origins.take(MOST_STEPS).find_map(|value| {
            let (kinds, made) = (self.flow.kinds(value, constants), self.instr(value));
            if kinds.within(Kinds::INT | Kinds::FLOAT) {
                Some(ExportKind::Number)
            } else if kinds.within(Kinds::STRING)
                || constants.text(value).is_some()
                || made.is_some_and(|i| self.makes_text(i))
            {
                Some(ExportKind::String)
            } else {
                (made?.op == Op::Prim(Prim::JsOfBool)).then_some(ExportKind::Boolean)
            }
        });
        kind.unwrap_or_default()
    }

    /// Each parameter's type, as far as its uses in the function itself show it.
    fn parameter_kinds(&self, func: FuncId, skipped: usize) -> Vec<ExportKind> {
        let body = &self.program.funcs[func];
        let params = body.params.get(skipped..).unwrap_or_default();
        let kind_of = |&param: &Var| {
            let mut uses = body.instrs().filter(|instr| instr.args.contains(&param.into()));
            uses.find_map(|instr| self.operand_kind(instr, body)).unwrap_or_default()
        };
        if let [param] = params {
            let mut is_used = false;
            for inner in self.program.functions_under(func) {
                self.program.funcs[inner].for_each_value(|value| is_used |= value == (*param).into());
            }
            if !is_used {
                return vec![ExportKind::Ignored];
            }
        }
        params.iter().map(kind_of).collect()
    }

    fn operand_kind(&self, instr: &Instr, body: &Function) -> Option<ExportKind> {
        use Prim::*;
        let tests_kind = |other: &Instr| other.op == Op::Prim(IsInt) && instr.args.contains(&other.args[0]);
        match instr.op {
            // A match does arithmetic on the constant constructors of a type that has others.
            Op::Prim(Add | Sub) if body.instrs().any(tests_kind) => None,
            Op::Prim(Add | Sub | Mul | Neg | Div | Mod | And | Or | Xor | Shl | Shr | UShr) => Some(ExportKind::Number),
            Op::Prim(FloatAdd | FloatSub | FloatMul | FloatDiv | FloatNeg | FloatOfInt | IntOfFloat) => {
                Some(ExportKind::Number)
            }
            Op::Prim(BoolOfJs) => Some(ExportKind::Boolean),
            _ => matches!(self.external_name(instr), "caml_string_of_jsstring" | "caml_js_to_string")
                .then_some(ExportKind::String),
        }
    }
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}
