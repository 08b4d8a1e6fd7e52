//! Has a program keep its own account of the calls under way, for backtraces that are the same as ocamlrun's on any
//! engine. It comes before every optimisation, so inlining loses no call. `runtime-js/trail.js` is the other half.

use crate::bytecode::{DebugInfo, Event};
use crate::ir::*;

struct Trail<'a> {
    debug: &'a DebugInfo,
    current: Op,
    step: Op,
    return_to: Op,
    raise: Op,
    unwind: Op,
}

pub fn keep_trail(program: &mut Program, debug: &DebugInfo) {
    let current = program.externals.helper("currentTrail", Effect::Reads, Kinds::ANY);
    let [step, return_to, raise, unwind] =
        ["stepFrom", "returnToTrail", "raiseFrom", "unwindTo"].map(|name| program.runtime_call(name));
    let trail = Trail { debug, current, step, return_to, raise, unwind };
    for id in program.functions() {
        let mut func = std::mem::take(&mut program.funcs[id]);
        let caller = program.vars.fresh();
        let leaves_steps = func.instrs().any(|instr| instr.may_throw(&program.externals));
        func.blocks.iter_mut().for_each(|block| trail.mark(block, caller.into(), leaves_steps, program));
        func.blocks[ENTRY].instrs.insert(0, Instr::new(caller, trail.current, &[], 0));
        program.funcs[id] = func;
    }
}

impl Trail<'_> {
    /// `caller` is the trail as it was when the function started.
    fn mark(&self, block: &mut Block, caller: Value, leaves_steps: bool, program: &mut Program) {
        let mut additions = Vec::new();
        for (index, instr) in block.instrs.iter().enumerate() {
            let (index, op, args) = if instr.op == Op::Prim(Prim::Caught) {
                (index + 1, self.unwind, vec![caller, instr.result.into()])
            } else if block.is_tail(index) && (instr.is_call() || resumes(instr, &program.externals)) {
                (index, self.return_to, vec![caller])
            } else if instr.may_throw(&program.externals) {
                let [scope, span] = self.describe(instr.location, program);
                (index, self.step, vec![caller, scope, span])
            } else {
                continue;
            };
            additions.push((index, Instr::new(program.vars.fresh(), op, &args, instr.location)));
        }
        // The caller may go straight on to another function, if it gave more arguments than this one takes.
        let is_tail_call = |instr: &Instr| instr.is_call() || resumes(instr, &program.externals);
        if block.exit.kind == ExitKind::Return && leaves_steps && !block.returned_instr().is_some_and(is_tail_call) {
            additions.push((block.instrs.len(), Instr::new(program.vars.fresh(), self.return_to, &[caller], 0)));
        }
        if let Exit { kind: ExitKind::Raise, value, location, raise, .. } = block.exit {
            // The event of a raise stands before it, and the instruction is one word long.
            let [scope, span] = self.describe(location.saturating_sub(1), program);
            let args = [caller, scope, span, value, Value::Int(raise as i32)];
            additions.push((block.instrs.len(), Instr::new(program.vars.fresh(), self.raise, &args, location)));
            block.exit.raise = Raise::Untraced;
        }
        block.insert_all(additions);
    }

    /// OCaml may move an event past the one-word instruction that follows it. Of several in one place, ocamlrun shows the
    /// latest in the source.
    fn event_at(&self, location: Location) -> Option<&Event> {
        let later = &self.debug.events[self.debug.events.partition_point(|event| event.pc < location)..];
        let pc = later.first().filter(|event| event.pc <= location + 1)?.pc;
        later.iter().take_while(|event| event.pc == pc).max_by_key(|event| (event.line, event.column))
    }

    /// Both texts are empty where the bytecode does not say.
    fn describe(&self, location: Location, program: &mut Program) -> [Value; 2] {
        let DebugInfo { files, names, .. } = self.debug;
        let texts = self.event_at(location).map(|&Event { file, line, column, ref extent, .. }| {
            let scope = format!("{}\n{}", extent.scope.map_or("", |name| &names[name as usize]), files[file as usize]);
            [
                scope,
                format!(
                    "{line} {column} {} {} {}",
                    column.saturating_add(extent.length),
                    line.saturating_add(extent.lines),
                    extent.end_column
                ),
            ]
        });
        texts.unwrap_or_default().map(|text| program.constants.add_string(text.as_bytes()))
    }
}

fn resumes(instr: &Instr, externals: &Externals) -> bool {
    matches!(externals.known(instr.op), Some(Known::Resume | Known::Reperform))
}
