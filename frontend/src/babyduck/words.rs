//! Decides what the words of a BabyDuck program are, which depends on its declarations.
//!
//! In an expression, `a-b` is one name if such a variable is visible, and otherwise a subtraction.
//! A word that is not reserved, such as `return` or `and`, is a keyword only where it cannot be a
//! name. Declarations come before their uses and are easy to spot, so this is settled on the
//! tokens, before parsing, and one grammar serves every dialect.

use lamb_ir::{Diagnostic, Span};

use super::declarations::{Role, roles};
use super::keywords;
use super::names::{HashedWord, Names};
use crate::syntax::{Spanned, Token, closers, starts_with};

pub(super) fn resolve<'s>(tokens: &[Spanned<'s>], is_spanish: bool) -> Vec<Spanned<'s>> {
    let mut resolver = Resolver {
        tokens,
        roles: roles(tokens),
        closers: closers(tokens),
        brackets_pair_up: tokens.iter().map(|(token, _)| token.nesting()).sum::<isize>() == 0,
        is_spanish,
        functions: Names::default(),
        globals: Names::default(),
        locals: None,
        header: None,
        resolved: Vec::with_capacity(tokens.len()),
    };
    for ((token, _), role) in tokens.iter().zip(&resolver.roles) {
        if let (Token::Name(name), Role::Function) = (token, role) {
            resolver.functions.add(name);
        }
    }
    (0..tokens.len()).for_each(|at| resolver.take(at));
    resolver.resolved
}

struct Resolver<'a, 's> {
    tokens: &'a [Spanned<'s>],
    roles: Vec<Role>,
    closers: Vec<Option<usize>>,
    brackets_pair_up: bool,
    is_spanish: bool,
    functions: Names<'s>,
    globals: Names<'s>,
    /// `None` until the first function.
    locals: Option<Names<'s>>,
    /// The keyword of the last `if (..)`, `while (..)` or `main ()`, and the token after it.
    header: Option<(&'s str, usize)>,
    resolved: Vec<Spanned<'s>>,
}

impl<'s> Resolver<'_, 's> {
    fn take(&mut self, at: usize) {
        let (token, span) = self.tokens[at].clone();
        if token.is("main") || self.roles[at] == Role::Function {
            self.locals = Some(Names::default());
        }
        let resolved = match (token, self.roles[at]) {
            (Token::Name("func"), Role::Type) => Token::Fixed("function"),
            (Token::Name(word), Role::Type) => Token::Fixed(word),
            (Token::Name(word), Role::Variable) => {
                self.locals.as_mut().unwrap_or(&mut self.globals).add(word);
                Token::Name(word)
            }
            (Token::Name(word), Role::None) if !self.follows(&["program"]) => {
                match self.unreserved(word, at) {
                    Some(keyword) => Token::Fixed(keyword),
                    // `i--` and `i-=` are mistakes, which the parser should see as operators.
                    None if self.starts_statement(at) && !word.ends_with('-') => Token::Name(word),
                    None => return self.split(word, span, self.precedes(at, "(")),
                }
            }
            (Token::Fixed(keyword), _) => self.reserved(keyword, at),
            (other, _) => other,
        };
        self.resolved.push((resolved, span));
    }

    fn follows(&self, terminals: &[&str]) -> bool {
        self.resolved.last().is_some_and(|(last, _)| last.is_any(terminals))
    }

    fn precedes(&self, at: usize, pattern: &str) -> bool {
        starts_with(&self.tokens[at + 1..], pattern)
    }

    fn follows_header(&self, at: usize, keyword: &str) -> bool {
        self.header == Some((keyword, at))
    }

    fn starts_statement(&self, at: usize) -> bool {
        self.follows(&[";", "{", "}", "[", "]", "var", "else", "then", "bare main"])
            || self.header.is_some_and(|(_, body)| body == at)
    }

    /// Returns the token after the brackets that open at `at`.
    fn after_brackets(&self, at: usize) -> Option<usize> {
        Some((*self.closers.get(at)?)? + 1)
    }

    /// Picks the terminal for a reserved word that has several uses, which the grammar cannot do.
    fn reserved(&mut self, keyword: &'s str, at: usize) -> Token<'s> {
        if matches!(keyword, "if" | "while" | "main") && self.precedes(at, "(") {
            self.header = self.after_brackets(at + 1).map(|body| (keyword, body));
        }
        Token::Fixed(match keyword {
            "do" => return self.meaning_of_do(at),
            "main" if self.is_spanish && !self.main_has_braces(at) => "bare main",
            "var" if self.is_spanish && self.has_marked_section(at) => "vars",
            _ => keyword,
        })
    }

    fn meaning_of_do(&self, at: usize) -> Token<'s> {
        let test = self
            .after_brackets(at + 1)
            .filter(|&after| starts_with(&self.tokens[after..], "while ("));
        let end = test.and_then(|test| self.after_brackets(test + 1));
        let starts_loop = end.is_some_and(|end| starts_with(&self.tokens[end..], ";"));
        let follows_branch = self.follows_header(at, "if") || self.follows(&["else"]);
        if starts_loop {
            Token::Fixed("do")
        } else if follows_branch && !self.is_spanish {
            let error =
                Diagnostic::new(self.tokens[at].1, "only the body of a `while` starts with `do`");
            Token::Invalid(error.help("remove the `do`").rewrite("do", "").into())
        } else if follows_branch || self.follows_header(at, "while") || !self.starts_statement(at) {
            Token::Fixed("then")
        } else {
            Token::Fixed("do")
        }
    }

    /// Returns whether braces enclose all of `main`. If statements follow them, they are a block.
    fn main_has_braces(&self, at: usize) -> bool {
        let body = if self.precedes(at, "( )") { at + 3 } else { at + 1 };
        let goes_on =
            |after: usize| starts_with(&self.tokens[after..], "NAME¦print¦if¦while¦do¦{¦[");
        starts_with(&self.tokens[body..], "{")
            && !(self.after_brackets(body).is_some_and(goes_on) && self.brackets_pair_up)
    }

    fn has_marked_section(&self, at: usize) -> bool {
        let declares = matches!(self.roles.get(at + 2), Some(Role::Variable | Role::Type));
        self.precedes(at, ":") || self.precedes(at, "{ }") || self.precedes(at, "{") && declares
    }

    /// Returns the keyword that an unreserved word means here, unless it is a declared name.
    fn unreserved(&self, word: &'s str, at: usize) -> Option<&'s str> {
        let means = |terminal: &str| keywords::may_mean(word, terminal, self.is_spanish);
        if self.starts_statement(at) {
            let is_free = !self.precedes(at, "=") && !self.functions.has(word);
            return match word {
                "entonces" if self.is_spanish && self.follows_header(at, "if") => {
                    (!self.precedes(at, "=¦(")).then_some("then")
                }
                _ if is_free && means("return") => Some("return"),
                _ if is_free && means("read") && self.precedes(at, "(") => Some("read"),
                _ => None,
            };
        }
        let follows_operand = self
            .resolved
            .last()
            .is_some_and(|(last, _)| last.ends_operand() || last.is_any(&["true", "false"]));
        let is_keyword = match word {
            "and" | "or" => follows_operand,
            "not" if self.precedes(at, "(") => !self.functions.has(word),
            "not" if self.precedes(at, "+¦-¦and¦or") => {
                !self.scopes().any(|scope| scope.has(word))
            }
            "not" => self.precedes(at, "NAME¦NUMBER¦TEXT¦!"),
            _ => false,
        };
        is_keyword.then_some(word)
    }

    /// Splits a word of an expression into names and minus signs.
    fn split(&mut self, word: &'s str, span: Span, is_called: bool) {
        let hashed = HashedWord::new(word);
        let mut start = 0;
        while start < word.len() {
            let rest = &word[start..];
            let (token, length) = if rest.starts_with('-') {
                (Token::Fixed("-"), 1)
            } else if is_called && self.functions.has(rest) {
                (Token::Name(rest), rest.len())
            } else if let Some(length) = self.longest_variable(&hashed, start) {
                (Token::Name(&rest[..length]), length)
            } else if let Some(keyword) = keywords::reserved(rest, self.is_spanish) {
                (Token::Fixed(keyword), rest.len())
            } else if matches!(rest, "true" | "false") {
                (Token::Fixed(rest), rest.len())
            } else {
                (Token::Name(rest), rest.len())
            };
            self.resolved
                .push((token, Span::new(span.start() + start, span.start() + start + length)));
            start += length;
        }
    }

    /// Returns the length of the longest visible variable that lies at `start` in a word.
    fn longest_variable(&self, word: &HashedWord<'_>, start: usize) -> Option<usize> {
        self.scopes().filter_map(|scope| scope.longest_at(word, start)).max()
    }

    fn scopes(&self) -> impl Iterator<Item = &Names<'s>> {
        self.locals.iter().chain([&self.globals])
    }
}
