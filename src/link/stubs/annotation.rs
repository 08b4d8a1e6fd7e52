//! The comments that describe a fragment, such as `//Provides: name pure`.

use std::cmp::Ordering;

use swc_atoms::Atom;
use swc_ecma_ast::Ident;

use crate::boundary::Purity;
use crate::link::runtime::config::Config;

#[derive(Clone)]
pub struct Annotations {
    pub provides: Option<Atom>,
    pub purity: Purity,
    /// Each name, with the offset in the file of the comment that asks for it.
    pub requires: Vec<(Atom, usize)>,
    pub aliases: Vec<Atom>,
    pub deprecated: Option<String>,
    pub always: bool,
    pub weak: bool,
    /// Whether its `Version` and `If` conditions hold.
    pub applies: bool,
    /// Whether it is only for the chosen `--target-env`.
    pub targeted: bool,
}

pub enum Line {
    Annotation,
    /// An ordinary comment.
    Other,
    /// An annotation that is ignored, and why.
    Suspect(String),
    /// A comment that starts like an annotation but is not one.
    Malformed(&'static str),
}

impl Annotations {
    pub fn new() -> Self {
        Self {
            provides: None,
            purity: Purity::Effectful,
            requires: Vec::new(),
            aliases: Vec::new(),
            deprecated: None,
            always: false,
            weak: false,
            applies: true,
            targeted: false,
        }
    }

    /// Takes in the text after the `//` of a comment.
    pub fn read(&mut self, comment: &str, offset: usize, config: &Config) -> Line {
        let (keyword, value) = match comment.split_once(':') {
            Some((keyword, value)) => (keyword.trim(), Some(value.trim())),
            None => (comment.trim(), None),
        };
        match (keyword, value) {
            ("Always", None) => self.always = true,
            ("Weakdef", None) => self.weak = true,
            ("Deprecated", Some(text)) => self.deprecated = Some(text.to_owned()),
            ("Provides", Some(value)) => {
                let Some((name, purity)) = provides(value) else {
                    return Line::Malformed("//Provides: name [pure|const|mutable|mutator]");
                };
                if let Some(first) = &self.provides {
                    return Line::Suspect(format!("the fragment already provides `{first}`"));
                }
                (self.provides, self.purity) = (Some(name), purity);
            }
            ("Requires", Some(value)) => match names(value) {
                Some(names) => self.requires.extend(names.into_iter().map(|n| (n, offset))),
                None => return Line::Malformed("//Requires: name, name"),
            },
            ("Alias", Some(value)) => match names(value) {
                Some(names) => self.aliases.extend(names),
                None => return Line::Malformed("//Alias: name"),
            },
            ("Version", Some(value)) => {
                let tests = value.split(',').map(|test| version_holds(test, config));
                match tests.collect::<Option<Vec<bool>>>() {
                    Some(results) => self.applies &= !results.contains(&false),
                    // Libraries state their own versions like this.
                    None => return Line::Other,
                }
            }
            ("If", Some(value)) => return self.condition(value, config),
            _ => return Line::Other,
        }
        Line::Annotation
    }

    fn condition(&mut self, value: &str, config: &Config) -> Line {
        let flag = value.strip_prefix('!').map_or(value, str::trim_start);
        let wanted = flag.len() == value.len();
        let holds = match flag {
            "nodejs" | "browser" | "isomorphic" => {
                self.targeted |= wanted && flag != "isomorphic";
                flag == config.options.target_env.name()
            }
            "js-string" => true,
            // Closures take no continuation, whether or not the program performs effects.
            "effects" | "doubletranslate" | "wasm" => false,
            _ if flag.contains(char::is_whitespace) => return Line::Other,
            _ => return Line::Suspect(format!("`{flag}` is not a condition that //If knows")),
        };
        self.applies &= holds == wanted;
        Line::Annotation
    }
}

fn name(text: &str) -> Option<Atom> {
    let text = text.trim();
    let starts_well = text.starts_with(Ident::is_valid_start);
    (starts_well && text.chars().all(Ident::is_valid_continue)).then(|| text.into())
}

fn names(list: &str) -> Option<Vec<Atom>> {
    let items = list.split(',').filter(|item| !item.trim().is_empty());
    items.map(name).collect()
}

/// The kinds of the arguments say nothing about whether they are kept, so they are not used.
fn provides(value: &str) -> Option<(Atom, Purity)> {
    let head = match value.split_once('(') {
        Some((head, arguments)) => arguments.ends_with(')').then_some(head)?,
        None => value,
    };
    let mut words = head.split_whitespace();
    let name = name(words.next()?)?;
    let purity = match words.next() {
        Some("pure" | "const") => Purity::Pure,
        Some("mutable") => Purity::Reads,
        Some("mutator") | None => Purity::Effectful,
        Some(_) => return None,
    };
    words.next().is_none().then_some((name, purity))
}

/// Bytecode has no patch level, so only major and minor numbers are compared.
fn version_holds(test: &str, config: &Config) -> Option<bool> {
    let test = test.trim();
    let (operator, version) = test.split_at(test.find(|c: char| c.is_ascii_digit())?);
    let wanted = version.split('.').map(|number| number.parse::<u32>().ok());
    let wanted: Vec<u32> = wanted.collect::<Option<_>>()?;
    let release = [config.version.major, config.version.minor].map(u32::from);
    let compared = wanted.len().min(2);
    let order = release[..compared].cmp(&wanted[..compared]);
    match operator.trim() {
        "<" => Some(order == Ordering::Less),
        "<=" => Some(order != Ordering::Greater),
        "=" => Some(order == Ordering::Equal),
        ">=" => Some(order != Ordering::Less),
        ">" => Some(order == Ordering::Greater),
        _ => None,
    }
}
