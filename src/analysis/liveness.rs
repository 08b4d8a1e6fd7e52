//! Which instructions, parameters, results and fields matter to what the program does.
//!
//! A field matters only if something that matters reads it, so a module or a functor's result
//! does not keep its unused functions alive.

use super::flow::{Flow, Site};
use super::purity::Purity;
use crate::ir::*;
use fixedbitset::FixedBitSet;
use index_vec::IndexVec;

const END: u32 = u32::MAX;

/// Each variable has two goals: that its value is used, and that its instruction stays. After
/// them come the result of each function and the nodes of the flow analysis, for fields.
type Goal = usize;

pub struct Liveness {
    met: FixedBitSet,
    results: Goal,
    fields: Goal,
    funcs: FixedBitSet,
    /// The blocks whose size is looked at, by their variable.
    measured: FixedBitSet,
    /// The functions whose every call is an exact call of nothing else, so that their parameters
    /// can change.
    pub private: IndexVec<FuncId, bool>,
}

impl Liveness {
    /// Without `drop_pure_calls`, every call is taken to have an effect.
    pub fn of(program: &Program, flow: &Flow, drop_pure_calls: bool) -> Liveness {
        let results = 2 * program.vars.count();
        let fields = results + program.funcs.len();
        let goals = fields + flow.node_count();
        let mut marker = Marker {
            program,
            flow,
            purity: drop_pure_calls.then(|| Purity::new(program, flow)),
            live: Liveness {
                met: FixedBitSet::with_capacity(goals),
                results,
                fields,
                funcs: FixedBitSet::with_capacity(program.funcs.len()),
                measured: program.vars.set(),
                private: program.funcs.indices().map(|func| !flow.func_escapes(func)).collect(),
            },
            definitions: program.vars.table(None),
            inspected: program.vars.set(),
            first_waiting: vec![END; goals],
            waiting: Vec::new(),
            pending: Vec::new(),
        };
        marker.enter(MAIN);
        while let Some(goal) = marker.pending.pop() {
            marker.follow(goal);
        }
        marker.live
    }

    pub fn is_used(&self, var: Var) -> bool {
        self.met.contains(used(var))
    }

    pub fn stays(&self, instr: &Instr) -> bool {
        self.met.contains(stays(instr.result))
    }

    pub fn has_function(&self, func: FuncId) -> bool {
        self.funcs.contains(func.index())
    }

    pub fn is_result_used(&self, func: FuncId) -> bool {
        self.met.contains(self.results + func.index())
    }

    pub fn is_field_read(&self, site: &Site, index: usize) -> bool {
        site.escapes || site.fields(Some(index as u32)).any(|node| self.met.contains(self.fields + node))
    }

    pub fn is_measured(&self, site: &Site) -> bool {
        self.measured.contains(site.var.index())
    }
}

fn used(var: Var) -> Goal {
    2 * var.index()
}

fn stays(var: Var) -> Goal {
    2 * var.index() + 1
}

struct Marker<'a> {
    program: &'a Program,
    flow: &'a Flow,
    purity: Option<Purity<'a>>,
    live: Liveness,
    definitions: IndexVec<Var, Option<&'a Instr>>,
    inspected: FixedBitSet,
    /// For each goal, a linked list of the goals that follow from it.
    first_waiting: Vec<u32>,
    waiting: Vec<(u32, u32)>,
    pending: Vec<Goal>,
}

impl<'a> Marker<'a> {
    fn meet(&mut self, goal: Goal) {
        if !self.live.met.put(goal) {
            self.pending.push(goal);
        }
    }

    fn need(&mut self, value: Value) {
        if let Value::Var(var) = value {
            self.meet(used(var));
        }
    }

    fn meet_when(&mut self, condition: Goal, goal: Goal) {
        if self.live.met.contains(condition) {
            return self.meet(goal);
        }
        let next = std::mem::replace(&mut self.first_waiting[condition], self.waiting.len() as u32);
        self.waiting.push((goal as u32, next));
    }

    fn need_when(&mut self, condition: Goal, value: Value) {
        if let Value::Var(var) = value {
            self.meet_when(condition, used(var));
        }
    }

    fn enter(&mut self, id: FuncId) {
        self.live.funcs.insert(id.index());
        let result = self.live.results + id.index();
        if self.flow.func_escapes(id) {
            self.meet(result);
        }
        let func = &self.program.funcs[id];
        for block in &func.blocks {
            for instr in &block.instrs {
                self.definitions[instr.result] = Some(instr);
                self.consider_effect(instr);
            }
            match block.exit.kind {
                ExitKind::Return => self.need_when(result, block.exit.value),
                _ => self.need(block.exit.value),
            }
            for edge in &block.exit.edges {
                for (&arg, &param) in edge.args.iter().zip(&func.blocks[edge.target].params) {
                    self.need_when(used(param), arg);
                }
            }
        }
    }

    fn consider_effect(&mut self, instr: &Instr) {
        let goal = stays(instr.result);
        let has_effect = match instr.op {
            Op::Call { .. } => !self.purity.as_mut().is_some_and(|purity| purity.is_pure_call(instr)),
            Op::SetField(index, _) if !self.flow.is_unknown(instr.args[0]) => {
                for site in self.flow.sites_of(instr.args[0]) {
                    site.fields(Some(index)).for_each(|field| self.meet_when(self.live.fields + field, goal));
                }
                self.flow.sites_of(instr.args[0]).any(|site| site.escapes)
            }
            Op::Prim(Prim::CellSet) => {
                instr.args[0].var().into_iter().for_each(|cell| self.meet_when(used(cell), goal));
                false
            }
            _ => instr.effect(&self.program.externals) > Effect::Reads,
        };
        if has_effect {
            self.meet(goal);
        }
    }

    fn follow(&mut self, goal: Goal) {
        let mut at = self.first_waiting[goal];
        while let Some(&(consequence, next)) = self.waiting.get(at as usize) {
            self.meet(consequence as Goal);
            at = next;
        }
        let Some(&Some(instr)) = self.definitions.get(Var::new(goal / 2)) else { return };
        if goal == stays(instr.result) {
            return self.keep(instr);
        }
        self.meet(stays(instr.result));
        if instr.is_call() {
            for callee in self.flow.callees(instr.args[0]).into_iter().flatten() {
                self.meet(self.live.results + callee.index());
            }
        }
    }

    fn keep(&mut self, instr: &Instr) {
        let (flow, args) = (self.flow, &instr.args);
        match instr.op {
            Op::Closure(func) => self.enter(func),
            Op::Block { .. } => {
                if let Some(site) = flow.site_made_by(instr).filter(|site| !site.escapes) {
                    let fields = site.fields(None).zip(args);
                    return fields.for_each(|(field, &arg)| self.need_when(self.live.fields + field, arg));
                }
            }
            Op::Call { exact } => {
                let count = flow.callees(args[0]).into_iter().flatten().count();
                for callee in flow.callees(args[0]).into_iter().flatten() {
                    self.live.private[callee] &=
                        exact && count == 1 && self.program.funcs[callee].params.len() + 1 == args.len();
                }
                if let Some(callees) = flow.exact_callees(instr) {
                    for callee in callees {
                        let params = self.program.funcs[callee].params.iter();
                        params.zip(&args[1..]).for_each(|(&param, &arg)| self.need_when(used(param), arg));
                    }
                    return self.need(args[0]);
                }
            }
            Op::Field(index, _) => self.read(args[0], Some(index)),
            Op::Prim(Prim::Load) => self.read(args[0], None),
            Op::Prim(Prim::ArrayLength | Prim::Slot | Prim::Store(_)) => self.measure(args[0]),
            Op::Extern(_) => args.iter().for_each(|&arg| self.inspect(arg)),
            Op::SetField(..) | Op::Prim(_) => {}
        }
        args.iter().for_each(|&arg| self.need(arg));
    }

    fn read(&mut self, block: Value, index: Option<u32>) {
        for field in self.flow.sites_of(block).flat_map(|site| site.fields(index)) {
            self.meet(self.live.fields + field);
        }
    }

    fn measure(&mut self, block: Value) {
        self.live.measured.extend(self.flow.sites_of(block).map(|site| site.var.index()));
    }

    /// The runtime may look at all of a value, to any depth.
    fn inspect(&mut self, value: Value) {
        let flow = self.flow;
        let mut pending: Vec<&Site> = flow.sites_of(value).filter(|site| !site.escapes).collect();
        while let Some(site) = pending.pop() {
            if site.escapes || self.inspected.put(site.var.index()) {
                continue;
            }
            for field in site.fields(None) {
                self.meet(self.live.fields + field);
                pending.extend(flow.node_facts(field).sites().iter().map(|&inner| &flow.sites[inner]));
            }
        }
    }
}
