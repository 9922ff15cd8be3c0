//! Answers an editor's questions about one text, in any language, even if it has errors.
//!
//! Positions are byte offsets. The other files of this module add more methods to [`Index`].

mod colours;
mod completion;
mod fixes;
mod rename;
mod scopes;

use lamb_ir::{Diagnostic, Span};

use crate::Language;
use crate::analysis::{Analysis, Builtin, Signature, Symbol, SymbolKind};
use crate::options::{Indent, Options, Unit};
use crate::syntax::{Spanned, Token};
pub use colours::Colour;
pub use completion::{Call, Suggestion};
use scopes::Scopes;

/// A text, with all that the front end knows of it.
pub struct Index {
    language: Language,
    text: String,
    options: Options,
    analysis: Analysis,
    builtins: Vec<Builtin>,
    keywords: Vec<String>,
    words: Vec<Word>,
    scopes: Scopes,
    /// The offset of each LF.
    line_ends: Vec<usize>,
}

/// The kind and span of a token. Unlike a `Token`, it does not borrow the text.
#[derive(Clone, Copy)]
struct Word {
    kind: WordKind,
    span: Span,
    is_type: bool,
    /// The position of the built-in that it spells, if there is one.
    builtin: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum WordKind {
    Name,
    Keyword,
    Symbol,
    Number,
    Text,
    Invalid,
}

/// What a word stands for.
#[derive(Clone, Copy)]
pub enum Meaning<'a> {
    Declared(&'a Symbol),
    Builtin(&'a Builtin),
}

impl<'a> Meaning<'a> {
    pub fn signature(self) -> &'a Signature {
        match self {
            Self::Declared(symbol) => &symbol.signature,
            Self::Builtin(builtin) => &builtin.signature,
        }
    }

    pub fn symbol(self) -> Option<&'a Symbol> {
        match self {
            Self::Declared(symbol) => Some(symbol),
            Self::Builtin(_) => None,
        }
    }
}

impl Index {
    /// Analyses a text, whose lines must end with LF.
    pub fn new<'s>(language: Language, unit: impl Into<Unit<'s>>) -> Self {
        let unit = language.own(unit);
        let text = unit.text;
        let syntax = language.definition.syntax;
        let mut analysis = language.analyse(unit);
        let scopes = Scopes::new(text, std::mem::take(&mut analysis.declarations));
        let tokens = syntax.lex(unit).tokens;
        let vocabulary = syntax.vocabulary_of(unit, &tokens);
        let builtins = language.definition.front_end.builtins(&vocabulary);
        let types = syntax.groups.iter().filter(|(name, _)| *name == "a type");
        let types: Vec<&str> = types.flat_map(|(_, members)| members.split(' ')).collect();
        let word = |(token, span): &Spanned<'_>| {
            // A file may have several words for one keyword, and the built-in has the first.
            let name = if let Token::Fixed(terminal) = token {
                vocabulary.spell(terminal)
            } else {
                &text[span.range()]
            };
            let builtin = builtins.iter().position(|builtin| builtin.name == name);
            Word { kind: kind_of(token), span: *span, is_type: token.is_any(&types), builtin }
        };
        Self {
            language,
            text: text.to_owned(),
            options: unit.options.clone(),
            analysis,
            keywords: syntax.keywords(&vocabulary).into_iter().map(str::to_owned).collect(),
            words: tokens.iter().map(word).collect(),
            builtins,
            scopes,
            line_ends: text.match_indices('\n').map(|(at, _)| at).collect(),
        }
    }

    /// Returns the text laid out anew, unless it has a syntax error. An indent that the options set
    /// wins over the one that the editor asks for.
    pub fn formatted(&self, indent: Indent) -> Option<String> {
        let mut options = self.options.clone();
        options.style.indent.get_or_insert(indent);
        self.language.format(Unit::new(&self.text, &options)).ok()
    }

    pub fn language(&self) -> Language {
        self.language
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Returns the errors, or the warnings if there are no errors.
    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        self.analysis.errors.iter().chain(&self.analysis.warnings)
    }

    /// Returns the globals and functions in order, each with its parameters and locals.
    pub fn outline(&self) -> impl Iterator<Item = (&Symbol, &[Symbol])> {
        let scopes = &self.scopes.declared.scopes;
        self.scopes.declared.globals.iter().map(|global| {
            let own = scopes.binary_search_by_key(&global.extent.start(), |each| each.span.start());
            (global, own.map_or(&[][..], |scope| &scopes[scope].locals))
        })
    }

    /// Returns the word at or just before the cursor, and what it refers to.
    pub fn meaning_at(&self, offset: usize) -> Option<(Span, Meaning<'_>)> {
        let after = self.words.partition_point(|word| word.span.start() <= offset);
        let touching = (after.saturating_sub(2)..after).rev();
        let mut touching = touching.filter(|&at| offset <= self.words[at].span.end());
        touching.find_map(|at| Some((self.words[at].span, self.meaning(at)?)))
    }

    /// Returns the documentation of a built-in, or the comments just above a function.
    pub fn description(&self, meaning: Meaning<'_>) -> String {
        let symbol = match meaning {
            Meaning::Builtin(builtin) => return builtin.description.to_owned(),
            Meaning::Declared(symbol) if symbol.kind == SymbolKind::Function => symbol,
            Meaning::Declared(_) => return String::new(),
        };
        let mut below = self.line_start(symbol.extent.start());
        // Of several functions on one line, the comments describe the first.
        let globals = &self.scopes.declared.globals;
        let earlier = &globals[..globals.partition_point(|each| each.name < symbol.name)];
        let mut on_same_line = earlier.iter().rev().take_while(|each| each.name.start() >= below);
        if on_same_line.any(|each| each.kind == SymbolKind::Function) {
            return String::new();
        }
        let comments = &self.analysis.comments;
        let above = comments[..comments.partition_point(|each| each.end() < below)].iter().rev();
        let attached = above.map_while(|comment| {
            let start = self.line_start(comment.start());
            let is_alone = self.text[start..comment.start()].trim().is_empty();
            let gap = &self.text[comment.end()..std::mem::replace(&mut below, start)];
            let is_attached = is_alone && gap.trim_start_matches([' ', '\t']) == "\n";
            is_attached.then(|| self.text[comment.range()].trim_matches(['/', '*', '#', ' ']))
        });
        let mut lines: Vec<&str> = attached.collect();
        lines.reverse();
        lines.join("\n")
    }

    /// Returns each word that stands for a symbol, its declaration included.
    pub fn occurrences(&self, symbol: &Symbol) -> Vec<Span> {
        let name = &self.text[symbol.name.range()];
        let namesakes = (0..self.words.len()).filter(|&at| self.spelling(at) == name);
        let own = namesakes.filter(|&at| self.definition(at) == Some(symbol.name));
        own.map(|at| self.words[at].span).collect()
    }

    fn line_start(&self, offset: usize) -> usize {
        let earlier = &self.line_ends[..self.line_ends.partition_point(|&end| end < offset)];
        earlier.last().map_or(0, |end| end + 1)
    }

    fn spelling(&self, at: usize) -> &str {
        self.words.get(at).map_or("", |word| &self.text[word.span.range()])
    }

    fn definition(&self, at: usize) -> Option<Span> {
        Some(self.meaning(at)?.symbol()?.name)
    }

    fn meaning(&self, at: usize) -> Option<Meaning<'_>> {
        let Word { kind, span, builtin, .. } = self.words[at];
        let links = &self.analysis.links;
        let link = links.binary_search_by_key(&span, |link| link.usage).ok();
        let definition = link.map_or(span, |link| links[link].definition);
        if let Some(symbol) = self.scopes.declared_at(definition) {
            return Some(Meaning::Declared(symbol));
        }
        // An operator is a built-in only when a bracket follows it. Otherwise it is infix.
        let is_called = self.spelling(at + 1) == "(";
        let builtin = builtin.map(|position| &self.builtins[position]);
        if let Some(builtin) = builtin.filter(|_| is_called || kind == WordKind::Keyword) {
            return Some(Meaning::Builtin(builtin));
        }
        let may_be_unchecked = kind == WordKind::Name && !self.analysis.errors.is_empty();
        may_be_unchecked.then(|| self.looked_up(at, is_called)).flatten().map(Meaning::Declared)
    }

    /// Looks a name up by scope, since error recovery may have hidden it from the checker.
    fn looked_up(&self, at: usize, is_called: bool) -> Option<&Symbol> {
        let names_program = at == 1 && self.spelling(2) == ";";
        let namesakes = self.scopes.visible_named(self.words[at].span.start(), self.spelling(at));
        let first = namesakes.first().filter(|_| !names_program)?;
        let fits = |symbol: &&&Symbol| !is_called || symbol.signature.parameters.is_some();
        Some(namesakes.iter().find(fits).unwrap_or(first))
    }
}

fn kind_of(token: &Token<'_>) -> WordKind {
    match token {
        Token::Fixed(text) if text.starts_with(char::is_alphabetic) => WordKind::Keyword,
        Token::Fixed(_) => WordKind::Symbol,
        Token::Name(_) => WordKind::Name,
        Token::Int(_) | Token::Float(_) => WordKind::Number,
        Token::Text(_) | Token::Char(_) => WordKind::Text,
        Token::Invalid(_) => WordKind::Invalid,
    }
}
