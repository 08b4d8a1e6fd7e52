//! Receives swc's tokens: drops needless semicolons, breaks long lines, and notes positions.

use swc_common::{BytePos, Span};
use swc_ecma_codegen::Result;
use swc_ecma_codegen::text_writer::WriteJs;

use crate::link::position::Position;

/// Past this length, a line ends where a line break can stand in for a semicolon.
const LONG_LINE: usize = 9000;

#[derive(Clone, Copy, Default)]
pub struct Style {
    pub pretty: bool,
    /// Whether to fill `Writer::marks`.
    pub marks: bool,
}

#[derive(Default)]
pub struct Writer {
    pub text: String,
    /// The offset in `text` at which each node with a position starts.
    pub marks: Vec<(usize, BytePos)>,
    /// Printed statements that replace the one at `Position::Body`.
    pub body: Vec<Writer>,
    style: Style,
    line_start: usize,
    /// The offset after the last semicolon that ended a statement, an empty one aside.
    statement_end: usize,
    indent: usize,
    owes_semicolon: bool,
    owes_space: bool,
    skips_semicolon: bool,
    /// The open brackets, when printing prettily.
    brackets: Vec<u8>,
}

impl Writer {
    pub fn new(style: Style) -> Self {
        Self { style, ..Self::default() }
    }

    #[inline]
    fn end_statement(&mut self) {
        if self.owes_semicolon {
            self.owes_semicolon = false;
            self.text.push(';');
            // Where no keyword has offered a place to break, the semicolon stays and a break follows it.
            if self.text.len() - self.line_start > 2 * LONG_LINE {
                return self.end_line();
            }
            self.statement_end = self.text.len();
        }
    }

    /// Writes what the last token left for the next one to decide.
    #[inline]
    fn settle(&mut self) {
        self.end_statement();
        if self.style.pretty {
            if self.line_start == self.text.len() {
                // Deeper indentation shows nothing more, and its size grows quadratically.
                (0..self.indent.min(32)).for_each(|_| self.text.push_str("  "));
            } else if self.owes_space {
                self.text.push(' ');
            }
            self.owes_space = false;
        }
    }

    #[inline]
    fn token(&mut self, span: Option<Span>, text: &str) -> Result {
        self.settle();
        if let Some(span) = span {
            self.mark(span.lo);
        }
        self.text.push_str(text);
        Ok(())
    }

    #[inline]
    fn mark(&mut self, position: BytePos) {
        if self.style.marks && !position.is_dummy() {
            self.marks.push((self.text.len(), position));
        }
    }

    /// Breaks a long line before a keyword that cannot continue the previous statement.
    fn maybe_break_before(&mut self, keyword: &str) {
        if self.statement_end == self.text.len()
            && self.text.len() - self.line_start > LONG_LINE
            && matches!(keyword, "var" | "if" | "return" | "function")
        {
            self.text.pop();
            self.end_line();
        }
    }

    fn end_line(&mut self) {
        self.text.push('\n');
        self.line_start = self.text.len();
    }

    pub fn end_file(&mut self) {
        self.end_statement();
        if self.line_start < self.text.len() {
            self.end_line();
        }
    }

    fn append_body(&mut self) {
        for chunk in std::mem::take(&mut self.body) {
            self.end_statement();
            self.maybe_break_before(chunk.text.split([' ', '(']).next().unwrap_or(""));
            let start = self.text.len();
            let marks = chunk.marks.iter();
            self.marks.extend(marks.map(|&(offset, position)| (start + offset, position)));
            self.text.push_str(&chunk.text);
            if chunk.line_start > 0 {
                self.line_start = start + chunk.line_start;
            }
            self.owes_semicolon = chunk.owes_semicolon;
        }
        self.skips_semicolon = true;
        self.mark(Position::Wrapper.span().lo);
    }

    /// swc puts each element of an array on its own line, and every OCaml block is an array.
    fn in_array(&self) -> bool {
        self.brackets.last() == Some(&b'[')
    }
}

impl WriteJs for Writer {
    fn increase_indent(&mut self) -> Result {
        self.indent += usize::from(!self.in_array());
        Ok(())
    }

    fn decrease_indent(&mut self) -> Result {
        self.indent = self.indent.saturating_sub(usize::from(!self.in_array()));
        Ok(())
    }

    fn write_semi(&mut self, _: Option<Span>) -> Result {
        if std::mem::take(&mut self.skips_semicolon) {
            return Ok(());
        }
        if self.style.pretty {
            return self.token(None, ";");
        }
        self.settle();
        self.owes_semicolon = true;
        Ok(())
    }

    fn write_space(&mut self) -> Result {
        if self.style.pretty {
            self.owes_space = true;
            return Ok(());
        }
        self.token(None, " ")
    }

    fn write_keyword(&mut self, span: Option<Span>, keyword: &'static str) -> Result {
        if span.is_some_and(|span| span.lo.0 == Position::Body.raw()) {
            self.append_body();
            return Ok(());
        }
        self.settle();
        self.maybe_break_before(keyword);
        self.token(span, keyword)
    }

    fn write_operator(&mut self, span: Option<Span>, text: &str) -> Result {
        self.token(span, text)
    }

    fn write_param(&mut self, text: &str) -> Result {
        self.token(None, text)
    }

    fn write_property(&mut self, text: &str) -> Result {
        self.token(None, text)
    }

    fn write_line(&mut self) -> Result {
        if self.in_array() {
            self.owes_space = !self.text.ends_with('[');
        } else if self.line_start < self.text.len() {
            self.end_line();
        }
        Ok(())
    }

    fn write_lit(&mut self, span: Span, text: &str) -> Result {
        self.token(Some(span), text)
    }

    fn write_comment(&mut self, text: &str) -> Result {
        self.token(None, text)
    }

    fn write_str_lit(&mut self, span: Span, text: &str) -> Result {
        // When it prints prettily, swc keeps a string as it was written.
        if self.style.pretty && text.contains("<!--") {
            return self.token(Some(span), &text.replace("<!--", "<\\x21--"));
        }
        self.token(Some(span), text)
    }

    fn write_str(&mut self, text: &str) -> Result {
        self.token(None, text)
    }

    fn write_symbol(&mut self, span: Span, text: &str) -> Result {
        self.token(Some(span), text)
    }

    #[inline]
    fn write_punct(&mut self, span: Option<Span>, text: &'static str, _: bool) -> Result {
        self.owes_semicolon &= text != "}";
        if self.style.pretty {
            match text {
                "[" | "(" | "{" | "${" => self.brackets.push(text.as_bytes()[0]),
                "]" | ")" | "}" => drop(self.brackets.pop()),
                _ => {}
            }
            self.owes_space &= text != "]";
        }
        self.token(span, text)
    }

    fn care_about_srcmap(&self) -> bool {
        self.style.marks
    }

    #[inline]
    fn add_srcmap(&mut self, position: BytePos) -> Result {
        if self.style.marks {
            // Looking ahead, so that asking for a map changes nothing in the text.
            let gap = match self.style.pretty {
                true if self.line_start == self.text.len() => 2 * self.indent.min(32),
                true => usize::from(self.owes_space),
                false if self.owes_semicolon => 1 + usize::from(self.text.len() + 1 - self.line_start > 2 * LONG_LINE),
                false => 0,
            };
            self.marks.push((self.text.len() + gap, position));
        }
        Ok(())
    }

    #[inline]
    fn commit_pending_semi(&mut self) -> Result {
        self.end_statement();
        Ok(())
    }

    fn can_ignore_invalid_unicodes(&mut self) -> bool {
        true
    }
}
