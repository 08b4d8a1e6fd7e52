//! Errors and warnings as data, and their rendering.

use std::fmt;

/// An error or a warning: what is wrong, where, and what to try.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    is_error: bool,
    title: String,
    file: Option<String>,
    place: Option<Place>,
    /// The word of the program's code that is at fault.
    word: Option<u32>,
    hints: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Place {
    line: usize,
    column: usize,
    excerpt: String,
}

impl Diagnostic {
    /// `title` states the cause as a lower-case clause with no full stop.
    pub fn error(title: impl Into<String>) -> Self {
        Self::new(true, title.into())
    }

    pub fn warning(title: impl Into<String>) -> Self {
        Self::new(false, title.into())
    }

    fn new(is_error: bool, title: String) -> Self {
        Self(Box::new(Details { is_error, title, file: None, place: None, word: None, hints: Vec::new() }))
    }

    /// Adds something to try.
    pub fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hints.push(hint.into());
        self
    }

    /// Names the file at fault, unless one is named already.
    pub fn in_file(mut self, name: impl Into<String>) -> Self {
        self.0.file.get_or_insert_with(|| name.into());
        self
    }

    /// Points into a text file. Both numbers start at 1, `column` counts characters, and
    /// `excerpt` is the whole of that line.
    pub fn at(mut self, line: usize, column: usize, excerpt: impl Into<String>) -> Self {
        self.0.place = Some(Place { line, column, excerpt: excerpt.into() });
        self
    }

    /// Points at the byte `offset` of a file whose text is `source`.
    pub fn at_offset(self, source: &str, offset: usize) -> Self {
        let offset = (0..=offset.min(source.len())).rfind(|&index| source.is_char_boundary(index)).unwrap_or(0);
        let before = &source[..offset];
        let line_start = before.rfind('\n').map_or(0, |index| index + 1);
        let excerpt = source[line_start..].lines().next().unwrap_or("");
        let line = before.matches('\n').count() + 1;
        self.at(line, before[line_start..].chars().count() + 1, excerpt)
    }

    /// Blames a word of the program's code, for stages that do not know which file it came from.
    pub(crate) fn at_word(mut self, word: u32) -> Self {
        self.0.word = Some(word);
        self
    }

    pub(crate) fn word(&self) -> Option<u32> {
        self.0.word
    }

    pub fn is_error(&self) -> bool {
        self.0.is_error
    }

    pub fn title(&self) -> &str {
        &self.0.title
    }

    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line and column, both from 1.
    pub fn position(&self) -> Option<(usize, usize)> {
        let place = self.0.place.as_ref()?;
        Some((place.line, place.column))
    }

    pub fn hints(&self) -> &[String] {
        &self.0.hints
    }

    /// The message as a terminal shows it, with no final newline.
    pub fn render(&self, colour: bool) -> String {
        use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

        let details = &*self.0;
        let level = if details.is_error { Level::ERROR } else { Level::WARNING };
        // With an excerpt, the file heads the excerpt instead.
        let title = match (&details.file, &details.place) {
            (Some(file), None) => format!("{file}: {}", details.title),
            _ => details.title.clone(),
        };
        let mut group = Group::with_title(level.primary_title(title));
        if let Some(place) = &details.place {
            let mut characters = place.excerpt.char_indices();
            let span = match characters.nth(place.column.saturating_sub(1)) {
                Some((start, character)) => start..start + character.len_utf8(),
                None => place.excerpt.len()..place.excerpt.len(),
            };
            group = group.element(
                Snippet::source(&place.excerpt)
                    .line_start(place.line)
                    .path(details.file.as_deref())
                    .annotation(AnnotationKind::Primary.span(span)),
            );
        }
        group = group.elements(details.hints.iter().map(|hint| Level::HELP.message(hint)));
        let renderer = if colour { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false))
    }
}

impl std::error::Error for Diagnostic {}
