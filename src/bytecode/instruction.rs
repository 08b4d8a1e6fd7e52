//! Decodes the instruction stream, folding the short forms of each opcode into one.

/// A position in the code, in words.
pub type Pc = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Arithmetic {
    Add, Sub, Mul, Div, Mod, And, Or, Xor, ShiftLeft, ShiftRightUnsigned, ShiftRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Test { Eq, Ne, Lt, Le, Gt, Ge, UnsignedLt, UnsignedGe }

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[rustfmt::skip]
pub enum Instruction<'a> {
    Nothing,
    Access(u32), Pop(u32), Assign(u32),
    /// A word of the running closure, counted from its code pointer.
    Environment(u32),
    /// A closure of the same recursive group, as a distance in words.
    Sibling(i32),
    PushReturnAddress,
    /// `framed` calls lie on top of a `PushReturnAddress`.
    Apply { count: u32, framed: bool },
    TailApply(u32), Return, Grab(u32),
    Closure { captured: u32, code: Pc },
    RecursiveClosures { captured: u32, code: Targets<'a> },
    GetGlobal(u32), GetGlobalField(u32, u32), SetGlobal(u32),
    MakeBlock { tag: u8, size: u32 },
    GetField(u32), SetField(u32), GetFloatField(u32), SetFloatField(u32),
    ArrayLength, GetElement, SetElement, GetBytesChar, SetBytesChar, GetStringChar,
    Branch(Pc),
    BranchIf { when: bool, target: Pc },
    /// Compares `constant`, on the left, with the accumulator.
    BranchCompare { test: Test, constant: i32, target: Pc },
    Switch { ints: Targets<'a>, tags: Targets<'a> },
    PushTrap(Pc), PopTrap, Raise, Reraise, RaiseUntraced,
    External { primitive: u32, count: u32 },
    Constant(i32), Not, Negate, Arithmetic(Arithmetic), Test(Test),
    AddConstant(i32), AddToRef(i32), IsInt,
    GetMethod, GetPublicMethod(i32), GetDynamicMethod,
    Stop,
    Perform, Resume, TailResume, TailReperform,
}

/// A table of code offsets that share one origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Targets<'a> {
    origin: Pc,
    offsets: &'a [i32],
}

impl Targets<'_> {
    pub fn count(&self) -> usize {
        self.offsets.len()
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = Pc> {
        (self.offsets.iter()).map(|&offset| self.origin.wrapping_add_signed(offset))
    }
}

pub struct Decoded<'a> {
    /// The accumulator is pushed before the instruction acts.
    pub push: bool,
    pub instruction: Instruction<'a>,
    pub next: Pc,
}

const FLOAT_ARRAY_TAG: u8 = 254;

struct Operands<'a> {
    code: &'a [i32],
    at: Pc,
}

impl<'a> Operands<'a> {
    fn signed(&mut self) -> Option<i32> {
        let word = *self.code.get(self.at as usize)?;
        self.at += 1;
        Some(word)
    }

    /// A count or an index. Nothing real comes near the bound, and sums of a few cannot overflow.
    fn natural(&mut self) -> Option<u32> {
        u32::try_from(self.signed()?).ok().filter(|&n| n < 1 << 28)
    }

    fn tag(&mut self) -> Option<u8> {
        u8::try_from(self.signed()?).ok()
    }

    fn target(&mut self) -> Option<Pc> {
        Some(self.at.wrapping_add_signed(self.signed()?))
    }

    fn targets(&mut self, origin: Pc, count: u32) -> Option<Targets<'a>> {
        let offsets = self.code.get(self.at as usize..)?.get(..count as usize)?;
        self.at += count;
        Some(Targets { origin, offsets })
    }
}

/// Gives `None` for an unknown opcode, an absurd operand or the end of the code.
#[rustfmt::skip]
#[inline(always)]
pub fn decode(code: &[i32], pc: Pc) -> Option<Decoded<'_>> {
    use Instruction as I;
    const ARITHMETIC: [Arithmetic; 11] = {
        use Arithmetic::*;
        [Add, Sub, Mul, Div, Mod, And, Or, Xor, ShiftLeft, ShiftRightUnsigned, ShiftRight]
    };
    const TESTS: [Test; 8] = {
        use Test::*;
        [Eq, Ne, Lt, Le, Gt, Ge, UnsignedLt, UnsignedGe]
    };
    let mut operands = Operands { code, at: pc };
    let read = &mut operands;
    let opcode = read.natural()?;
    let push = matches!(opcode, 9..=18 | 26..=30 | 49..=52 | 54 | 56 | 60 | 61 | 104..=108);
    let instruction = match opcode {
        0..=7 => I::Access(opcode),
        8 | 18 => I::Access(read.natural()?),
        9 | 41 | 92 => I::Nothing,
        10..=17 => I::Access(opcode - 10),
        19 => I::Pop(read.natural()?),
        20 => I::Assign(read.natural()?),
        21..=24 => I::Environment(opcode - 20),
        25 | 30 => I::Environment(read.natural()?),
        26..=29 => I::Environment(opcode - 25),
        31 => { read.target()?; I::PushReturnAddress }
        32 => I::Apply { count: read.natural()?, framed: true },
        33..=35 => I::Apply { count: opcode - 32, framed: false },
        36 => { let count = read.natural()?; read.natural()?; I::TailApply(count) }
        37..=39 => { read.natural()?; I::TailApply(opcode - 36) }
        40 => { read.natural()?; I::Return }
        42 => I::Grab(read.natural()?),
        43 => I::Closure { captured: read.natural()?, code: read.target()? },
        44 => {
            let (count, captured) = (read.natural()?, read.natural()?);
            I::RecursiveClosures { captured, code: read.targets(read.at, count)? }
        }
        45..=47 => I::Sibling((opcode as i32 - 46) * 3),
        49..=51 => I::Sibling((opcode as i32 - 50) * 3),
        48 | 52 => I::Sibling(read.signed()?),
        53 | 54 => I::GetGlobal(read.natural()?),
        55 | 56 => I::GetGlobalField(read.natural()?, read.natural()?),
        57 => I::SetGlobal(read.natural()?),
        58 | 60 => I::MakeBlock { tag: 0, size: 0 },
        59 | 61 => I::MakeBlock { tag: read.tag()?, size: 0 },
        62 => I::MakeBlock { size: read.natural()?, tag: read.tag()? },
        63..=65 => I::MakeBlock { size: opcode - 62, tag: read.tag()? },
        66 => I::MakeBlock { size: read.natural()?, tag: FLOAT_ARRAY_TAG },
        67..=70 => I::GetField(opcode - 67),
        71 => I::GetField(read.natural()?),
        72 => I::GetFloatField(read.natural()?),
        73..=76 => I::SetField(opcode - 73),
        77 => I::SetField(read.natural()?),
        78 => I::SetFloatField(read.natural()?),
        79 => I::ArrayLength,
        80 => I::GetElement,
        81 => I::SetElement,
        82 => I::GetBytesChar,
        83 => I::SetBytesChar,
        84 => I::Branch(read.target()?),
        85 | 86 => I::BranchIf { when: opcode == 85, target: read.target()? },
        87 => {
            let sizes = read.signed()? as u32;
            let origin = read.at;
            let ints = read.targets(origin, sizes & 0xffff)?;
            I::Switch { ints, tags: read.targets(origin, sizes >> 16)? }
        }
        88 => I::Not,
        89 => I::PushTrap(read.target()?),
        90 => I::PopTrap,
        91 => I::Raise,
        146 => I::Reraise,
        147 => I::RaiseUntraced,
        93..=97 => I::External { count: opcode - 92, primitive: read.natural()? },
        98 => I::External { count: read.natural()?, primitive: read.natural()? },
        99..=102 => I::Constant(opcode as i32 - 99),
        104..=107 => I::Constant(opcode as i32 - 104),
        103 | 108 => I::Constant(read.signed()?),
        109 => I::Negate,
        110..=120 => I::Arithmetic(ARITHMETIC[opcode as usize - 110]),
        121..=126 => I::Test(TESTS[opcode as usize - 121]),
        127 => I::AddConstant(read.signed()?),
        128 => I::AddToRef(read.signed()?),
        129 => I::IsInt,
        130 => I::GetMethod,
        131..=136 | 139 | 140 => {
            let test = TESTS[opcode as usize - if opcode < 139 { 131 } else { 133 }];
            I::BranchCompare { test, constant: read.signed()?, target: read.target()? }
        }
        137 | 138 => I::Test(TESTS[opcode as usize - 131]),
        141 => { let label = read.signed()?; read.signed()?; I::GetPublicMethod(label) }
        142 => I::GetDynamicMethod,
        143 => I::Stop,
        148 => I::GetStringChar,
        149 => I::Perform,
        150 => I::Resume,
        151 => { read.natural()?; I::TailResume }
        152 => { read.natural()?; I::TailReperform }
        _ => return None,
    };
    Some(Decoded { push, instruction, next: operands.at })
}
