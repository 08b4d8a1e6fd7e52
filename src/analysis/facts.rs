//! What the flow analysis knows of one variable.

use crate::ir::{Exit, ExitKind, Kinds, Value};

index_vec::define_index_type! {
    /// An instruction that makes a block or a closure.
    pub struct SiteId = u32;
    DISABLE_MAX_INDEX_CHECK = true;
}

/// Past this, a variable may hold anything. It bounds how often each one changes.
const MOST_SITES: usize = 6;

/// A set of integers: a bit for each of 0 to 30, and one for all the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SmallInts(u32);

impl SmallInts {
    pub const NONE: Self = SmallInts(0);
    pub const BOOLEANS: Self = SmallInts(3);
    pub const ALL: Self = SmallInts(!0);

    pub fn of(n: i32) -> Self {
        SmallInts(1 << (n as u32).min(31))
    }

    pub fn with(self, other: Self) -> Self {
        SmallInts(self.0 | other.0)
    }

    pub fn may_hold(self, n: i32) -> bool {
        self.0 & Self::of(n).0 != 0
    }

    /// The members, when all are small.
    pub fn members(self) -> Option<impl Iterator<Item = i32>> {
        (self.0 >> 31 == 0).then(move || (0..31).filter(move |&n| self.may_hold(n)))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Facts {
    /// `Kinds::ANY` stands for every value that the analysis has lost sight of.
    pub kinds: Kinds,
    pub ints: SmallInts,
    /// The tags found in the constant blocks that it may be, at any depth. This is enough to tell
    /// which cases of the format interpreter a program's format strings can reach.
    pub constant_tags: SmallInts,
    /// The one constant that it always is, or `Unused`.
    constant: Value,
    site_count: u8,
    sites: [SiteId; MOST_SITES],
}

impl Facts {
    /// No value ever gets here.
    pub const NOTHING: Facts = Facts {
        kinds: Kinds::NONE,
        ints: SmallInts::NONE,
        constant_tags: SmallInts::NONE,
        constant: Value::Unused,
        site_count: 0,
        sites: [SiteId::from_raw_unchecked(0); MOST_SITES],
    };

    pub const ANYTHING: Facts =
        Facts { kinds: Kinds::ANY, ints: SmallInts::ALL, constant_tags: SmallInts::ALL, ..Facts::NOTHING };

    pub fn of_kinds(kinds: Kinds) -> Facts {
        let ints = if kinds.meets(Kinds::INT) { SmallInts::ALL } else { SmallInts::NONE };
        if kinds == Kinds::ANY { Facts::ANYTHING } else { Facts { kinds, ints, ..Facts::NOTHING } }
    }

    pub fn of_ints(ints: SmallInts) -> Facts {
        match ints.0 {
            0 => Facts::NOTHING,
            bit if bit.is_power_of_two() && bit >> 31 == 0 => Facts::of_int(bit.trailing_zeros() as i32),
            _ => Facts { kinds: Kinds::INT, ints, ..Facts::NOTHING },
        }
    }

    pub fn of_int(n: i32) -> Facts {
        Facts { kinds: Kinds::INT, ints: SmallInts::of(n), constant: Value::Int(n), ..Facts::NOTHING }
    }

    pub fn of_constant(constant: Value, kind: Kinds, constant_tags: SmallInts) -> Facts {
        if kind == Kinds::ANY { Facts::ANYTHING } else { Facts { constant, constant_tags, ..Facts::of_kinds(kind) } }
    }

    /// Any part of constant blocks with these tags.
    pub fn of_constant_parts(constant_tags: SmallInts) -> Facts {
        let data = Kinds::INT | Kinds::FLOAT | Kinds::STRING | Kinds::INT64 | Kinds::BLOCK;
        Facts { constant_tags, ..Facts::of_kinds(data) }
    }

    pub fn of_site(site: SiteId, kinds: Kinds) -> Facts {
        Facts { kinds, site_count: 1, sites: [site; MOST_SITES], ..Facts::NOTHING }
    }

    pub fn is_nothing(&self) -> bool {
        self.kinds == Kinds::NONE
    }

    pub fn is_anything(&self) -> bool {
        self.kinds == Kinds::ANY
    }

    pub fn constant(&self) -> Option<Value> {
        (self.constant != Value::Unused).then_some(self.constant)
    }

    /// In the order in which they arrived.
    pub fn sites(&self) -> &[SiteId] {
        &self.sites[..self.site_count as usize]
    }

    pub fn may_be_constant_block(&self) -> bool {
        self.constant_tags != SmallInts::NONE
    }

    /// The one site that makes every value it holds.
    pub fn only_site(&self) -> Option<SiteId> {
        let alone = self.kinds.within(Kinds::BLOCK | Kinds::CLOSURE) && !self.may_be_constant_block();
        (alone && self.site_count == 1).then_some(self.sites[0])
    }

    /// Whether an exit that looks at such a value may take its edge number `index`.
    pub fn may_take(&self, exit: &Exit, index: usize) -> bool {
        match exit.kind {
            ExitKind::Branch if index == 0 => !self.is_nothing() && self.constant != Value::Int(0),
            // JavaScript values of other kinds can be false too.
            ExitKind::Branch => self.ints.may_hold(0) || self.kinds.meets(Kinds::FLOAT | Kinds::STRING),
            ExitKind::Switch => self.ints.may_hold(index as i32),
            _ => true,
        }
    }

    /// Adds what `other` may be. After `Growth::TooMuch` it holds only some of that.
    #[inline]
    pub fn absorb(&mut self, other: &Facts) -> Growth {
        if other.is_anything() {
            return Growth::TooMuch;
        }
        if other.is_nothing() {
            return Growth::None;
        }
        if self.is_nothing() {
            *self = *other;
            return Growth::Some;
        }
        let outline = |facts: &Facts| (facts.kinds, facts.ints, facts.constant_tags, facts.constant, facts.site_count);
        let before = outline(self);
        self.kinds |= other.kinds;
        self.ints = self.ints.with(other.ints);
        self.constant_tags = self.constant_tags.with(other.constant_tags);
        if self.constant != other.constant {
            self.constant = Value::Unused;
        }
        for &site in other.sites() {
            if self.sites().contains(&site) {
                continue;
            }
            let Some(room) = self.sites.get_mut(self.site_count as usize) else { return Growth::TooMuch };
            *room = site;
            self.site_count += 1;
        }
        if outline(self) == before { Growth::None } else { Growth::Some }
    }
}

pub enum Growth {
    None,
    Some,
    /// It may now be anything.
    TooMuch,
}
