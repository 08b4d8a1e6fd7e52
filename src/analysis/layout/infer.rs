//! Infers a type for every variable, by unification. It does not rely on the source's types, so it holds
//! for `Obj.magic` too.

use super::cases::{Case, KnownCases, takes_a_message};
use super::closures::MOST_ARGUMENTS;
use super::externals::Boundary;
use super::graph::*;
use super::schemes::{Scheme, Schemes};
use crate::analysis::KnownKinds;
use crate::ir::*;
use index_vec::{IndexVec, index_vec};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

#[derive(Clone, Copy)]
pub enum Typing {
    /// Nothing has mentioned it yet. What the initialiser defines is shared.
    Unseen(Facts),
    /// It is never a block or a closure.
    Leaf,
    Is(Node),
    Polymorphic(Scheme),
}

pub struct Inference<'a> {
    pub program: &'a Program,
    kinds: KnownKinds<'a>,
    cases: IndexVec<FuncId, KnownCases>,
    pub graph: Graph,
    pub schemes: Schemes,
    pub vars: IndexVec<Var, Typing>,
    pub constants: IndexVec<ConstId, Option<Node>>,
    pub boundary: Boundary<'a>,
    /// Of every exception, and every constructor of one.
    pub exceptions: Node,
    /// The node of each instruction that makes a block.
    pub sites: Vec<Node>,
    /// The calls that test an arity: each one's result, the node of its callee, and its number of arguments.
    pub unsure_calls: Vec<(Var, Node, u32)>,
    /// The node of each function's closures.
    pub functions: Vec<(FuncId, Node)>,
}

/// A block that cannot be an object is like an array that the runtime makes. Nothing reads floats by name.
fn built(tag: u8, size: usize, layout: Layout) -> Facts {
    let is_array = layout == Layout::Vector || !fits_an_object(tag, size);
    if is_array && tag != FLOATS_TAG { BUILT | ALLOCATED } else { BUILT }
}

impl<'a> Inference<'a> {
    pub fn of(program: &'a Program, nesting: &Nesting, kinds: KnownKinds<'a>, boundary: Boundary<'a>) -> Self {
        let size = program.size();
        let mut graph = Graph::with_capacity(size * 3);
        let mut vars = program.vars.table(Typing::Unseen(0));
        program.funcs[MAIN].for_each_definition(|var| vars[var] = Typing::Unseen(SHARED));
        let mut inference = Inference {
            program,
            kinds,
            cases: KnownCases::of_all(program),
            exceptions: graph.fresh(SHARED),
            graph,
            schemes: Schemes::new(size),
            vars,
            constants: index_vec![None; program.constants.all.len()],
            boundary,
            sites: Vec::new(),
            unsure_calls: Vec::new(),
            functions: Vec::new(),
        };
        inference.graph.set_part(inference.exceptions, Key::field(0, None), inference.exceptions);
        inference.infer_functions(nesting);
        inference.infer(MAIN, None);
        inference.close_boundary();
        inference
    }

    /// A function of the initialiser is taken with all that it holds, after the functions that it uses.
    fn infer_functions(&mut self, nesting: &Nesting) {
        let program = self.program;
        let (mut members, mut owners) = (Vec::<Vec<FuncId>>::new(), program.func_table(None));
        let (mut is_named, mut named) = (program.vars.set(), FxHashMap::default());
        for &func in &nesting.order[1..] {
            let owner = owners[nesting.parents[func]].unwrap_or_else(|| {
                is_named.extend(nesting.closures[func].map(Var::index));
                named.extend(nesting.closures[func].map(|var| (var, members.len() as u32)));
                members.push(Vec::new());
                members.len() as u32 - 1
            });
            owners[func] = Some(owner);
            members[owner as usize].push(func);
        }
        let uses = gather(&program.funcs, |id, func, uses| {
            let Some(user) = owners[id] else { return };
            func.for_each_value(|value| {
                uses.extend(value.var().filter(|var| is_named.contains(var.index())).map(|var| (user, named[&var])));
            });
        });
        let mut graph = DiGraph::<(), ()>::with_capacity(members.len(), uses.len());
        members.iter().for_each(|_| _ = graph.add_node(()));
        graph.extend_with_edges(uses);
        for group in petgraph::algo::kosaraju_scc(&graph) {
            let members_of = |owner: &NodeIndex| &members[owner.index()];
            let vars: SmallVec<[Var; 2]> = group.iter().filter_map(|it| nesting.closures[members_of(it)[0]]).collect();
            let types: SmallVec<[Node; 2]> = vars.iter().map(|_| self.graph.fresh(0)).collect();
            vars.iter().zip(&types).for_each(|(&var, &node)| self.vars[var] = Typing::Is(node));
            group.iter().flat_map(members_of).for_each(|&func| self.infer(func, nesting.closures[func]));
            for ((var, &node), scheme) in
                vars.into_iter().zip(&types).zip(self.schemes.generalise(&mut self.graph, &types))
            {
                self.vars[var] = scheme.map_or(Typing::Is(node), Typing::Polymorphic);
            }
        }
    }

    fn typing(&mut self, var: Var) -> Typing {
        let typing = &mut self.vars[var];
        if matches!(typing, Typing::Unseen(_))
            && self.kinds.of(var.into(), &self.program.constants).within(Kinds::LEAVES)
        {
            *typing = Typing::Leaf;
        }
        *typing
    }

    /// Gives `None` for what is neither a block nor a closure.
    pub fn node(&mut self, value: Value) -> Option<Node> {
        match value {
            Value::Var(var) => match self.typing(var) {
                Typing::Is(node) => Some(node),
                Typing::Leaf => None,
                Typing::Polymorphic(scheme) => Some(self.schemes.instantiate(&mut self.graph, scheme)),
                Typing::Unseen(facts) => {
                    let node = self.graph.fresh(facts);
                    self.vars[var] = Typing::Is(node);
                    Some(node)
                }
            },
            Value::Const(id) => self.constant(id),
            Value::Int(_) | Value::Unused => None,
        }
    }

    fn constant(&mut self, root: ConstId) -> Option<Node> {
        let mut unfilled = SmallVec::new();
        let node = self.constant_without_parts(root, &mut unfilled);
        while let Some((id, block)) = unfilled.pop() {
            let Constant::Block { tag, fields } = &self.program.constants[id] else { continue };
            for (field, index) in fields.iter().zip(0..) {
                if let Some(part) = field.constant().and_then(|id| self.constant_without_parts(id, &mut unfilled)) {
                    self.graph.set_part(block, Key::field(index, Some(*tag)), part);
                }
            }
        }
        node
    }

    fn constant_without_parts(&mut self, id: ConstId, unfilled: &mut SmallVec<[(ConstId, Node); 8]>) -> Option<Node> {
        if self.constants[id].is_none() {
            self.constants[id] = Some(match &self.program.constants[id] {
                // Nothing reads a field of an empty block, and one constant stands for those of all types.
                Constant::Block { tag, fields } if !fields.is_empty() => {
                    let node = self.graph.fresh(SHARED | built(*tag, fields.len(), Layout::Array));
                    unfilled.push((id, node));
                    node
                }
                Constant::Exception(_) => self.exceptions,
                &(Constant::Runtime(name) | Constant::Element(name, _)) => self.foreign_value(name),
                _ => return None,
            });
        }
        self.constants[id]
    }

    /// The value meets those of the node.
    pub fn meet(&mut self, value: Value, node: Node) {
        if let Value::Var(var) = value
            && let Typing::Unseen(facts) = self.typing(var)
        {
            self.vars[var] = Typing::Is(node);
            self.graph.note(node, facts);
        } else if let Some(other) = self.node(value) {
            self.graph.unify(node, other);
        }
    }

    fn is_leaf(&mut self, value: Value) -> bool {
        match value {
            Value::Var(var) => matches!(self.typing(var), Typing::Leaf),
            other => other.constant().is_none(),
        }
    }

    fn copy(&mut self, from: Value, to: Value) {
        if !self.is_leaf(to)
            && let Some(node) = self.node(from)
        {
            self.meet(to, node);
        }
    }

    fn meet_part(&mut self, value: Value, whole: Node, key: Key) {
        if value.var().is_some_and(|var| matches!(self.typing(var), Typing::Unseen(_))) {
            let part = self.graph.part(whole, key);
            self.meet(value, part);
        } else if let Some(part) = self.node(value) {
            self.graph.set_part(whole, key, part);
        } else if key > Key::ELEMENT && self.kinds.of(value, &self.program.constants) == Kinds::FLOAT {
            let part = self.graph.part(whole, key);
            self.graph.note(part, FLOAT);
        }
    }

    /// Notes a use of a block, and what it reads or writes there.
    fn access(&mut self, block: Value, facts: Facts, part: Option<(Key, Value)>) {
        let Some(block) = self.node(block) else { return };
        self.graph.note(block, facts);
        part.into_iter().for_each(|(key, value)| self.meet_part(value, block, key));
    }

    fn infer(&mut self, id: FuncId, own: Option<Var>) {
        let func = &self.program.funcs[id];
        let mut result = own.and_then(|own| self.node(own.into())).unwrap_or_else(|| self.graph.fresh(0));
        self.functions.extend((!func.params.is_empty()).then_some((id, result)));
        for (&param, missing) in func.params.iter().zip((1..=func.params.len() as u32).rev()) {
            let summary = self.graph.summary(result);
            summary.facts |= CLOSURE;
            summary.arities |= 1u16.checked_shl(missing).unwrap_or(ANY_ARITY);
            self.meet_part(param.into(), result, Key::ARGUMENT);
            result = self.graph.part(result, Key::RESULT);
        }
        let cases = std::mem::take(&mut self.cases[id]);
        for (at, block) in func.blocks.iter_enumerated() {
            let raised = (block.exit.kind == ExitKind::Raise).then_some(block.exit.value);
            block.instrs.iter().for_each(|instr| self.infer_instr(instr, raised, |value| cases.get(at, value)));
            match block.exit.kind {
                ExitKind::Return => self.meet(block.exit.value, result),
                ExitKind::Raise => self.meet(block.exit.value, self.exceptions),
                _ => {}
            }
            for edge in &block.exit.edges {
                let params = &func.blocks[edge.target].params;
                edge.args.iter().zip(params).for_each(|(&arg, &param)| self.copy(arg, param.into()));
            }
        }
    }

    fn infer_instr(&mut self, instr: &Instr, raised: Option<Value>, case_of: impl Fn(Value) -> Option<Case>) {
        let (result, args) = (Value::Var(instr.result), &instr.args[..]);
        let use_of = |access| if access == Access::Element { INDEXED } else { READ };
        let field = |index, value| match case_of(args[0]) {
            Some(Case::Message) if index == 1 => None,
            Some(Case::Tag(tag)) => Some((Key::field(index, Some(tag)), value)),
            _ => Some((Key::field(index, None), value)),
        };
        match instr.op {
            Op::Closure(_) => {}
            Op::Call { exact } => self.call(instr, exact),
            Op::Block { tag, layout, .. } => {
                let Some(block) = self.node(result) else { return };
                self.graph.note(block, built(tag, args.len(), layout));
                self.sites.push(block);
                let is_message = matches!(args, &[constructor, _] if takes_a_message(self.program, constructor));
                let args = if is_message && raised == Some(result) { &args[..1] } else { args };
                args.iter().zip(0..).for_each(|(&arg, index)| self.meet_part(arg, block, Key::field(index, Some(tag))));
            }
            Op::Field(index, access) => self.access(args[0], use_of(access), field(index, result)),
            Op::SetField(index, access) => self.access(args[0], use_of(access), field(index, args[1])),
            Op::Extern(id) => self.call_external(instr, id),
            Op::Prim(prim) => match prim {
                Prim::Copy | Prim::Opaque | Prim::CellNew | Prim::CellGet => self.copy(args[0], result),
                Prim::CellSet => self.copy(args[1], args[0]),
                Prim::Tag => self.access(args[0], READ, None),
                Prim::Slot => self.access(args[0], INDEXED | CHECKED, None),
                Prim::Load => self.access(args[0], INDEXED, Some((Key::ELEMENT, result))),
                Prim::Store(_) => self.access(args[0], INDEXED, Some((Key::ELEMENT, args[2]))),
                Prim::FloatAdd | Prim::FloatSub | Prim::FloatMul | Prim::FloatDiv => {
                    args.iter().for_each(|&operand| self.access(operand, FLOAT, None));
                }
                Prim::Caught => self.meet(result, self.exceptions),
                // Objects have a length too, which `Hashtbl` asks of its records.
                Prim::ArrayLength | Prim::JsOfBool | Prim::Debugger => {}
                Prim::JsEquals | Prim::JsInstanceOf => self.call_javascript(instr),
                _ if prim.result() == Kinds::ANY => self.call_javascript(instr),
                _ => {}
            },
        }
    }

    fn call(&mut self, instr: &Instr, exact: bool) {
        let Some(mut callee) = self.node(instr.args[0]) else { return };
        let Some((&last, others)) = instr.args[1..].split_last() else {
            // A function without parameters has the type of its result.
            return self.meet(instr.result.into(), callee);
        };
        let exact = exact && others.len() < MOST_ARGUMENTS as usize;
        self.unsure_calls.extend((!exact).then_some((instr.result, callee, others.len() as u32 + 1)));
        for &arg in others {
            self.graph.note(callee, if exact { 0 } else { CALLED });
            self.meet_part(arg, callee, Key::ARGUMENT);
            callee = self.graph.part(callee, Key::RESULT);
        }
        self.graph.note(callee, if exact { 0 } else { CALLED });
        self.meet_part(last, callee, Key::ARGUMENT);
        self.meet_part(instr.result.into(), callee, Key::RESULT);
    }
}
