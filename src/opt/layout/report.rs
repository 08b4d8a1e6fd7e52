//! Says why blocks stay arrays, at the head of `--dump-ir layout`.

use crate::analysis::layout::{Class, Layouts, Obstacle, Reason};
use crate::analysis::{Temperature, temperatures};
use crate::ir::*;
use std::collections::BTreeMap;
use std::fmt::Write;

const MOST_CLASSES_SHOWN: usize = 20;

struct Entry {
    obstacle: Obstacle,
    hot: usize,
    all: usize,
    hottest: (Temperature, Var, Location),
}

/// `unit_at` gives the name of a module.
pub fn explain<'a>(
    program: &Program,
    nesting: &Nesting,
    layouts: &Layouts,
    unit_at: impl Fn(Location) -> Option<&'a str>,
) -> String {
    let mut entries: BTreeMap<Class, Entry> = BTreeMap::new();
    let mut total = 0;
    for &id in &nesting.order {
        let func = &program.funcs[id];
        for (block, temperature) in func.blocks.iter().zip(temperatures(func, nesting.closures[id])) {
            for instr in block.instrs.iter().filter(|instr| matches!(instr.op, Op::Block { .. })) {
                total += 1;
                let Some((class, obstacle)) = layouts.obstacle(instr.result.into()) else { continue };
                let place = (temperature, instr.result, instr.location);
                let entry = entries.entry(class).or_insert(Entry { obstacle, hot: 0, all: 0, hottest: place });
                entry.hot += usize::from(temperature == Temperature::Hot);
                entry.all += 1;
                entry.hottest = entry.hottest.max(place);
            }
        }
    }
    let mut entries: Vec<Entry> = entries.into_values().collect();
    entries.sort_by_key(|entry| std::cmp::Reverse((entry.hot, entry.all)));
    let kept: usize = entries.iter().map(|entry| entry.all).sum();
    let mut text = format!("; of {total} places that make blocks, {kept} are in classes that stay arrays\n");
    let within = |location| unit_at(location).map(|unit| format!(" in {unit}")).unwrap_or_default();
    for Entry { obstacle, hot, all, hottest: (_, var, location) } in entries.into_iter().take(MOST_CLASSES_SHOWN) {
        let why = match obstacle {
            Obstacle::Indexed => "they are only used as arrays".to_owned(),
            Obstacle::Floats => "they hold floats, which an array keeps unboxed".to_owned(),
            Obstacle::Mixed => "they meet arrays".to_owned(),
            Obstacle::Outside(reason) => {
                let Reason { external, location } = layouts.reasons[reason as usize];
                let way =
                    external.map_or("the Js library".to_owned(), |id| format!("`{}`", program.externals[id].name));
                format!("JavaScript may see them through {way}{}", within(location))
            }
        };
        let _ = writeln!(text, "; {all} places, {hot} of them hot, such as {var}{}: {why}", within(location));
    }
    text
}
