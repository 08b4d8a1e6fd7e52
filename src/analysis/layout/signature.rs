//! What an external does with blocks and closures, as its `@blocks` tag says. docs/runtime.md has the notation.

use nom::branch::alt;
use nom::bytes::complete::tag;
use nom::character::complete::{alpha1, char};
use nom::combinator::{all_consuming, opt, value};
use nom::multi::separated_list0;
use nom::sequence::{delimited, preceded, separated_pair};
use nom::{IResult, Parser};

#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    /// No block, or one that is only looked at.
    Nothing,
    Outside,
    Data,
    Unmarshalled,
    /// One letter means the same value within a call, and a word within the program.
    Name(String, Box<Term>),
    Array(Box<Term>),
    Block(Vec<Term>),
    Closure(Box<Term>, Box<Term>),
}

impl Term {
    /// As a result, whether it is a block without names.
    pub fn is_made_by_runtime(&self) -> bool {
        match self {
            Term::Name(_, bound) => matches!(**bound, Term::Array(_)),
            other => matches!(other, Term::Array(_) | Term::Block(_)),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Signature {
    pub arguments: Vec<Term>,
    /// Other people's JavaScript runs, and sees any further arguments.
    pub is_foreign: bool,
    pub result: Term,
}

impl Signature {
    pub fn parse(text: &str) -> Option<Signature> {
        let text = text.replace(' ', "");
        let text = if text == "!" { "...->!" } else { &text };
        let foreign = opt(preceded(opt(char(',')), tag("...")));
        let (_, (arguments, foreign, result)) =
            all_consuming((terms, foreign, opt(preceded(tag("->"), term)))).parse(text).ok()?;
        Some(Signature { arguments, is_foreign: foreign.is_some(), result: result.unwrap_or(Term::Nothing) })
    }
}

fn terms(text: &str) -> IResult<&str, Vec<Term>> {
    separated_list0(char(','), term).parse(text)
}

fn term(text: &str) -> IResult<&str, Term> {
    let boxed = |term: Option<Term>| Box::new(term.unwrap_or(Term::Nothing));
    alt((
        value(Term::Nothing, char('_')),
        value(Term::Outside, char('!')),
        delimited(char('['), opt(term), char(']')).map(|element| Term::Array(boxed(element))),
        delimited(char('('), terms, char(')')).map(Term::Block),
        delimited(char('{'), separated_pair(term, tag("->"), term), char('}'))
            .map(|(argument, result)| Term::Closure(argument.into(), result.into())),
        (alpha1, opt(preceded(char('='), term))).map(|(name, bound)| match name {
            "data" => Term::Data,
            "unmarshalled" => Term::Unmarshalled,
            _ => Term::Name(name.to_owned(), boxed(bound)),
        }),
    ))
    .parse(text)
}
