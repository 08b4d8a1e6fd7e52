//! What a loader tells the back end once: how to compile, and which names its runtime has.
//!
//! It is text. The first line holds the settings, and each later one a name and its tags. The
//! loader's table of values is in the same order.

use std::fmt::{self, Display};

use crate::boundary::{Provided, Purity};
use crate::bytecode::OcamlVersion;
use crate::options::OptLevel;

/// A back end holds this text, by which the compiler knows that it is of the same release.
/// Raise the revision whenever generated code comes to call the runtime in another way.
pub const BACK_END_STAMP: &str = concat!("(byte2js back end ", env!("CARGO_PKG_VERSION"), ", revision 4)");

const OPT_LEVELS: [OptLevel; 3] = [OptLevel::O0, OptLevel::O1, OptLevel::O2];
const PURITIES: [Purity; 3] = [Purity::Pure, Purity::Reads, Purity::Effectful];

pub struct Contract {
    pub version: OcamlVersion,
    pub opt_level: OptLevel,
    pub has_effects: bool,
    pub deep_stack: bool,
    pub names: Vec<(String, Provided)>,
}

impl Display for Contract {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let OcamlVersion { major, minor } = self.version;
        let (effects, deep_stack) = (u8::from(self.has_effects), u8::from(self.deep_stack));
        write!(f, "{major} {minor} {} {effects} {deep_stack}", self.opt_level as u8)?;
        for (name, provided) in &self.names {
            let tags = (provided.purity as u8, u8::from(provided.captures_arguments), u8::from(provided.from_stub));
            write!(f, "\n{name} {}{}{}", tags.0, tags.1, tags.2)?;
        }
        Ok(())
    }
}

impl Contract {
    pub fn parse(text: &str) -> Option<Self> {
        let mut lines = text.lines();
        let settings: Option<Vec<u8>> = lines.next()?.split(' ').map(|word| word.parse().ok()).collect();
        let [major, minor, level, effects, deep_stack] = settings?.try_into().ok()?;
        let names = lines.map(|line| {
            let (name, tags) = line.split_once(' ')?;
            let [purity, captures, from_stub] = tags.as_bytes().try_into().ok()?;
            let purity = *PURITIES.get(usize::from(u8::wrapping_sub(purity, b'0')))?;
            let provided = Provided { purity, captures_arguments: captures == b'1', from_stub: from_stub == b'1' };
            Some((name.to_owned(), provided))
        });
        Some(Self {
            version: OcamlVersion { major, minor },
            opt_level: *OPT_LEVELS.get(usize::from(level))?,
            has_effects: effects != 0,
            deep_stack: deep_stack != 0,
            names: names.collect::<Option<_>>()?,
        })
    }
}
