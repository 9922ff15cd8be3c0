//! Errors and warnings as data. The driver renders them as text.

use std::ops::Range;

use crate::spelling::{excerpt, quoted};

/// A range of bytes in the text that a program was read from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    /// # Panics
    /// If an offset needs more than 32 bits. Sources are limited to far less.
    pub fn new(start: usize, end: usize) -> Self {
        let narrow = |offset: usize| u32::try_from(offset).expect("sources are under 4 GiB");
        Self { start: narrow(start), end: narrow(end) }
    }

    pub fn start(self) -> usize {
        self.start as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn range(self) -> Range<usize> {
        self.start()..self.end()
    }

    /// Returns the empty span where this one starts.
    pub fn before(self) -> Self {
        Self { end: self.start, ..self }
    }

    /// Returns the empty span where this one ends.
    pub fn after(self) -> Self {
        Self { start: self.end, ..self }
    }

    /// Returns the span from the start of this one to the end of a later one.
    pub fn to(self, last: Self) -> Self {
        Self { start: self.start, end: last.end }
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Self {
        Self::new(range.start, range.end)
    }
}

/// A remark on a piece of the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    /// The program is valid, but most likely not what was meant.
    Warning,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
        }
    }
}

/// One error or warning: what is wrong, where, what caused it, and a way out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The error is reported at the start of this label.
    pub primary: Label,
    pub secondary: Vec<Label>,
    pub notes: Vec<String>,
    pub help: Option<String>,
    /// What the help says, as edits that an editor can make.
    pub fixes: Vec<Fix>,
    /// Lines that are printed below it, such as the calls that led to a run-time error.
    pub appendix: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    /// Each piece of the text with what replaces it, in order.
    pub edits: Vec<(Span, String)>,
}

impl Fix {
    /// Makes a fix of one edit, with a title. An empty span inserts, and an empty text removes.
    pub fn replacing(span: Span, old: &str, new: &str) -> Self {
        let title = match (old.trim(), new.trim()) {
            ("", new) => format!("Add {}", quoted(new)),
            (old, "") => format!("Remove {}", quoted(&excerpt(old))),
            (old, new) => format!("Change {} to {}", quoted(&excerpt(old)), quoted(&excerpt(new))),
        };
        Self { title, edits: vec![(span, new.to_owned())] }
    }

    pub fn applied(&self, text: &str) -> String {
        let mut result = String::new();
        let mut copied = 0;
        for (span, new) in &self.edits {
            result += &text[copied..span.start()];
            result += new;
            copied = span.end();
        }
        result + &text[copied..]
    }
}

impl Diagnostic {
    pub fn new(span: Span, message: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            primary: Label { span, text: String::new() },
            secondary: Vec::new(),
            notes: Vec::new(),
            help: None,
            fixes: Vec::new(),
            appendix: Vec::new(),
        }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::new(span, message) }
    }

    pub fn declared_twice(kind: &str, name: &str, second: Span, first: Span) -> Self {
        Self::new(second, format!("the {kind} `{name}` is declared twice"))
            .label("declared again here")
            .secondary(first, "first declared here")
            .help("rename one of them")
    }

    pub fn label(mut self, text: impl Into<String>) -> Self {
        self.primary.text = text.into();
        self
    }

    pub fn secondary(mut self, span: Span, text: impl Into<String>) -> Self {
        self.secondary.push(Label { span, text: text.into() });
        self
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.notes.push(text.into());
        self
    }

    pub fn help(self, text: impl Into<String>) -> Self {
        self.maybe_help(Some(text.into()))
    }

    /// Adds another way out, on a line of its own below any help that there is.
    pub fn further_help(mut self, text: &str) -> Self {
        let earlier = self.help.take().map(|help| help + "\n");
        self.help(earlier.unwrap_or_default() + text)
    }

    pub fn fix(mut self, fixes: impl Into<Option<Fix>>) -> Self {
        self.fixes.extend(fixes.into());
        self
    }

    /// Adds the fix that replaces the text of the primary label, which is `old`.
    pub fn rewrite(self, old: &str, new: &str) -> Self {
        let fix = Fix::replacing(self.primary.span, old, new);
        self.fix(fix)
    }

    /// Suggests another word for the one at the primary label.
    pub fn suggest(self, written: &str, meant: &str) -> Self {
        self.help(format!("did you mean `{meant}`?")).rewrite(written, meant)
    }

    /// Replaces the help if there is any to give.
    pub fn maybe_help(mut self, text: Option<String>) -> Self {
        self.help = text.or(self.help);
        self
    }
}

/// Returns a count with its noun, such as "1 argument" or "2 arguments".
pub fn counted(count: usize, noun: &str) -> String {
    let ending = match count {
        1 => "",
        _ if noun.ends_with('x') => "es",
        _ => "s",
    };
    format!("{count} {noun}{ending}")
}
