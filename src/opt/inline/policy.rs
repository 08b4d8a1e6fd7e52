//! When inlining and specialisation are worth their bytes.
//!
//! Engines inline small known functions by themselves, so we copy a body only where that is no
//! longer than the call, or where it lets us remove an unknown call or an allocation.

use super::summary::Summary;
use crate::analysis::{HotShare, Temperature};
use crate::ir::Location;

/// Larger functions take engines long to optimise, and V8 gives up at about five times this.
const LARGEST_CALLER: u32 = 1000;
/// Engines inline functions up to about this size, which a shared one should not outgrow.
const LARGEST_INLINED_BY_ENGINES: u32 = 50;
const LARGEST_TIGHT_LOOP: u32 = 30;
const LARGEST_UNROLLED: u32 = 24;
const MOST_FUNCTOR_COPIES: u32 = 4;
/// How many bodies may be put one inside another in a round.
const DEEPEST: u32 = 8;
/// Engines parse by recursion, so a chain of functions must not become one tower of statements.
const DEEPEST_STATEMENTS: u32 = 40;

pub enum Action {
    Inline,
    /// On this parameter.
    Specialise(usize),
}

pub struct CallSite {
    pub temperature: Temperature,
    pub depth: u32,
    pub in_main: bool,
    pub caller_size: u32,
    pub caller_is_shared: bool,
    pub callee_is_global: bool,
    pub callee_uses: u32,
    pub arguments: u32,
    /// Masks, as in `Summary`.
    pub function_arguments: u32,
    pub constant_arguments: u32,
    /// Bytes made from a string.
    pub converted_arguments: u32,
    /// Its result is made into a string.
    pub is_result_converted: bool,
}

/// Which functions are left alone so that they show in the engine's stack traces.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Frames {
    #[default]
    None,
    /// Those outside the standard library that lead to a `raise` by known calls, unless they are called in a loop.
    ToRaises,
    /// All that call, raise or check a bound.
    All,
}

#[derive(Clone, Copy, Default)]
pub struct Policy {
    /// Move the body of a function that is used once.
    pub single_use: bool,
    /// Copy bodies for their small size, or for the allocation that it saves.
    pub by_cost: bool,
    /// Copy functors, and functions that are given a known function.
    pub specialise: bool,
    /// Copy the functions on bytes that those on strings are made of.
    pub for_strings: bool,
    /// Put small branching recursions inside themselves, once.
    pub unroll: bool,
    pub frames: Frames,
    /// How much code may still be copied.
    pub budget: u32,
    pub share: HotShare,
    /// Where the code of the standard library ends.
    pub library_end: Location,
}

impl Policy {
    /// Engines do not inline a function into itself, and calls are nearly all that these do.
    pub fn unrolls(&self, func: &Summary) -> bool {
        let is_plain = func.closures == 0 && func.other_calls == 0 && !func.has_handler;
        self.unroll && is_plain && func.self_calls >= 2 && func.size <= LARGEST_UNROLLED
    }

    pub fn decide(&mut self, site: &CallSite, callee: &Summary) -> Option<Action> {
        if callee.depth > DEEPEST_STATEMENTS || self.keeps_frame(site, callee) {
            return None;
        }
        let keeps_main_cold = !(site.in_main && callee.has_loop);
        if site.callee_uses == 1 {
            let outgrows_engines = site.callee_is_global
                && site.caller_is_shared
                && site.caller_size <= LARGEST_INLINED_BY_ENGINES
                && callee.size > LARGEST_INLINED_BY_ENGINES;
            let fits = site.in_main
                || callee.size <= 20
                || (site.caller_size + callee.size <= LARGEST_CALLER && !outgrows_engines);
            return (self.single_use && fits && keeps_main_cold && !callee.is_recursive).then_some(Action::Inline);
        }
        if site.depth >= DEEPEST {
            return None;
        }
        let is_plain = !callee.is_recursive && !callee.has_loop && !callee.has_handler;
        if self.by_cost && is_plain && callee.closures == 0 && callee.size <= 1 + site.arguments / 2 {
            return Some(Action::Inline);
        }
        if callee.size >= self.budget || (site.caller_size > LARGEST_CALLER && !site.in_main) {
            return None;
        }
        let action = self.for_known_function(site, callee).or_else(|| {
            let pays = self.is_functor_worth_copying(site, callee)
                || (is_plain && self.saves_work(site, callee))
                || self.saves_bytes(site, callee);
            pays.then_some(Action::Inline)
        })?;
        self.budget -= callee.size;
        Some(action)
    }

    fn keeps_frame(&self, site: &CallSite, callee: &Summary) -> bool {
        let is_functor = site.in_main && callee.closures > 1;
        let is_wanted = self.frames == Frames::All || (!callee.is_standard && site.temperature != Temperature::Hot);
        callee.may_raise && is_wanted && !is_functor
    }

    /// A copy can call the argument directly, and often inline it.
    fn for_known_function(&self, site: &CallSite, callee: &Summary) -> Option<Action> {
        let known = site.function_arguments & callee.called;
        let largest = match site.temperature {
            Temperature::Hot => 60,
            Temperature::Warm => 30,
            Temperature::Cold => 0,
        };
        if !self.specialise || known == 0 || callee.size > self.allowance(site, largest) {
            return None;
        }
        match known & callee.invariant {
            _ if !callee.is_recursive => (!(site.in_main && callee.has_loop)).then_some(Action::Inline),
            0 => None,
            params => Some(Action::Specialise(params.trailing_zeros() as usize)),
        }
    }

    /// Each copy keeps only the functions that are used of it, and they know their comparison.
    fn is_functor_worth_copying(&self, site: &CallSite, callee: &Summary) -> bool {
        self.specialise
            && site.in_main
            && site.temperature == Temperature::Cold
            && site.callee_uses <= self.share.of(MOST_FUNCTOR_COPIES)
            && callee.closures > 1
            && !callee.is_recursive
            && !callee.has_loop
    }

    fn saves_bytes(&self, site: &CallSite, callee: &Summary) -> bool {
        let gains = site.converted_arguments & callee.read_as_bytes != 0
            || (site.is_result_converted && callee.fills_bytes && !callee.has_loop);
        // In the small function that only converts, so that there is one copy.
        self.for_strings
            && gains
            && !site.in_main
            && !callee.is_recursive
            && site.caller_size <= 20
            && callee.size <= 40
    }

    fn saves_work(&self, site: &CallSite, callee: &Summary) -> bool {
        let gains = callee.returns_allocation || site.constant_arguments & callee.decisive != 0;
        let largest = match site.temperature {
            Temperature::Hot | Temperature::Warm if site.constant_arguments & callee.shifted_by != 0 => 24,
            Temperature::Hot if gains => 20,
            Temperature::Hot => 6,
            Temperature::Warm if gains => 8,
            _ => 0,
        };
        self.by_cost && callee.size <= self.allowance(site, largest)
    }

    /// In a tight loop a call is much of the work, however large the program is.
    fn allowance(&self, site: &CallSite, full: u32) -> u32 {
        let is_tight = site.temperature == Temperature::Hot && site.caller_size <= LARGEST_TIGHT_LOOP;
        if is_tight { full } else { self.share.of(full) }
    }
}
