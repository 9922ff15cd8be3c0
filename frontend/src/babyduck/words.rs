//! Decides what the words of a BabyDuck program are, which depends on its declarations.
//!
//! A word that is not reserved is a keyword where one of its roles can stand and a declared name
//! cannot. In an expression, `a-b` is one name if such a variable is visible, and otherwise a
//! subtraction. Declarations are easy to spot, so all this is settled on the tokens, before parsing.

use lamb_ir::{Diagnostic, Span};

use super::candidates::Candidates;
use super::declarations::{OPENERS, Part};
use super::keywords;
use super::names::{HashedWord, Names};
use crate::dialect::{Role, Roles, Spellings};
use crate::syntax::{Spanned, Token};

/// The terminals that an operand follows.
const BEFORE_OPERAND: [&str; 20] = [
    "=", "(", ",", "+", "-", "*", "/", "<", "<=", ">", ">=", "==", "!=", "&&", "||", "!", "and",
    "or", "not", "return",
];

/// Where a word stands.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    Operand,
    AfterOperand,
    /// Outside any expression.
    Structure,
}

/// Returns the tokens with each keyword as the terminal of its role.
pub(super) fn resolve<'s>(
    words: &Candidates<'_, 's>,
    parts: &[Part],
    further: &Spellings,
    is_spanish: bool,
) -> Vec<Spanned<'s>> {
    let mut resolver = Resolver {
        words,
        parts,
        further,
        is_spanish,
        functions: Names::default(),
        globals: Names::default(),
        locals: None,
        has_main: false,
        depth: 0,
        header: None,
        resolved: Vec::with_capacity(words.tokens.len()),
    };
    let functions = (0..parts.len()).filter(|&at| parts[at] == Part::Function);
    functions.filter_map(|at| words.name(at)).for_each(|name| resolver.functions.add(name));
    (0..parts.len()).for_each(|at| resolver.take(at));
    resolver.resolved
}

struct Resolver<'a, 's> {
    words: &'a Candidates<'a, 's>,
    parts: &'a [Part],
    further: &'a Spellings,
    is_spanish: bool,
    functions: Names<'s>,
    globals: Names<'s>,
    /// `None` until the first function.
    locals: Option<Names<'s>>,
    has_main: bool,
    /// How many brackets are open.
    depth: isize,
    /// The role of the last `if (..)`, `while (..)`, `main ()` or `f(..)`, and the token after it.
    header: Option<(Role, usize)>,
    resolved: Vec<Spanned<'s>>,
}

impl<'s> Resolver<'_, 's> {
    fn take(&mut self, at: usize) {
        let words = self.words;
        let (token, span) = words.tokens[at].clone();
        if self.starts_main_without_keyword(at) {
            self.locals = Some(Names::default());
        }
        self.depth += token.nesting();
        let resolved = match (self.parts[at], words.name(at)) {
            (Part::Function, _) => {
                self.enter(Role::Function, at);
                token
            }
            (Part::Variable, Some(name)) => {
                self.locals.as_mut().unwrap_or(&mut self.globals).add(name);
                token
            }
            (Part::Type, Some(_)) => {
                let role = OPENERS.into_iter().find(|&role| words.roles(at).has(role));
                role.map_or(token, |role| Token::Fixed(role.name()))
            }
            (Part::None, Some(_)) if self.follows(&["program"]) => token,
            (Part::None, _) if let Some(role) = self.role(at) => self.keyword(role, at),
            // `i--` and `i-=` are mistakes, which the parser should see as operators.
            (Part::None, Some(word))
                if self.place(at) != Place::Structure || word.ends_with('-') =>
            {
                return self.split(word, span, words.is(at + 1, "("));
            }
            (Part::None, _) | (Part::Variable | Part::Type, None) => token,
        };
        self.resolved.push((resolved, span));
    }

    fn starts_main_without_keyword(&self, at: usize) -> bool {
        let after = self.words.after_brackets(at).filter(|_| self.depth == 0);
        after.is_some_and(|after| self.words.is_ending(after))
            && self.follows(&[";", "}", "]", "end_function"])
            && !self.has_main
    }

    /// Notes the start of a function, a branch or a loop.
    fn enter(&mut self, role: Role, at: usize) {
        if matches!(role, Role::Function | Role::Main) {
            self.locals = Some(Names::default());
        }
        self.has_main |= role == Role::Main;
        if self.words.is(at + 1, "(") {
            self.header = self.words.after_brackets(at + 1).map(|body| (role, body));
        }
    }

    fn follows(&self, terminals: &[&str]) -> bool {
        self.resolved.last().is_some_and(|(last, _)| last.is_any(terminals))
    }

    fn follows_header(&self, at: usize, roles: &[Role]) -> bool {
        self.header.is_some_and(|(role, body)| body == at && roles.contains(&role))
    }

    fn place(&self, at: usize) -> Place {
        let ends_operand = |(last, _): &Spanned<'_>| {
            last.ends_operand() && !last.is("]") || last.is_any(&["true", "false"])
        };
        if self.follows(&BEFORE_OPERAND) {
            Place::Operand
        } else if self.resolved.last().is_some_and(ends_operand)
            && self.header.is_none_or(|(_, body)| body != at)
        {
            Place::AfterOperand
        } else {
            Place::Structure
        }
    }

    /// Returns the first of a word's roles that fits where it stands. A reserved word has its own
    /// role even where none fits.
    fn role(&self, at: usize) -> Option<Role> {
        let roles = Some(self.words.roles(at)).filter(|roles| !roles.is_empty())?;
        roles.iter().find(|&role| self.fits(role, at)).or_else(|| {
            let Token::Fixed(terminal) = self.words.tokens[at].0 else { return None };
            Role::named(terminal)
        })
    }

    fn fits(&self, role: Role, at: usize) -> bool {
        let words = self.words;
        let place = self.place(at);
        let precedes = |pattern: &str| words.is(at + 1, pattern);
        let is_variable = words.name(at).is_some_and(|word| self.is_variable(word));
        let is_called = self.is_call(at);
        let is_outermost = self.depth == 0 || words.unclosed_brackets != 0;
        match role {
            Role::And | Role::Or => place == Place::AfterOperand,
            Role::Not if place != Place::Operand || is_called => false,
            Role::Not if precedes("+¦-¦and¦or") => !is_variable,
            Role::Not => precedes("NAME¦NUMBER¦TEXT¦!¦("),
            // The types are spotted with the declarations, and `split` finds the two values.
            Role::Int | Role::Float | Role::Bool | Role::String | Role::Void | Role::Function => {
                false
            }
            Role::True | Role::False => false,
            // Outside an expression, a name starts an assignment or a call.
            _ if place == Place::Operand || is_called || precedes("=") => false,
            Role::Program => at == 0,
            Role::Var => !precedes("("),
            Role::Main => is_outermost && !self.has_main,
            Role::End => words.is_ending(at) || is_outermost && words.roles(at).iter().count() == 1,
            Role::If | Role::ElseIf | Role::While | Role::Print | Role::Read => {
                precedes("(¦{¦[") || !is_variable
            }
            Role::Then => self.starts_body(at),
            Role::Do => self.starts_body(at) || precedes("{¦[") || self.follows(&["}", "]"]),
            Role::Else | Role::Return => true,
            Role::EndIf | Role::EndWhile => !precedes("("),
            Role::EndFunction => is_outermost,
        }
    }

    fn is_call(&self, at: usize) -> bool {
        self.words.is(at + 1, "(")
            && self.words.name(at).is_some_and(|word| self.functions.has(word))
    }

    fn starts_body(&self, at: usize) -> bool {
        self.follows_header(at, &[Role::If, Role::ElseIf, Role::While]) || self.follows(&["else"])
    }

    /// Picks the terminal for a keyword. Where a role has several, an LR(1) parser could not choose.
    fn keyword(&mut self, role: Role, at: usize) -> Token<'s> {
        if matches!(role, Role::Then | Role::Do) {
            return self.then_or_do(at);
        }
        if matches!(role, Role::If | Role::ElseIf | Role::While | Role::Main) {
            self.enter(role, at);
        }
        Token::Fixed(if role == Role::Main && !self.main_has_braces(at) {
            "bare main"
        } else if role == Role::Var && self.has_marked_section(at) {
            "vars"
        } else {
            role.name()
        })
    }

    /// A word between a condition and its body is `then`. One that starts a loop is `do`.
    fn then_or_do(&self, at: usize) -> Token<'s> {
        let words = self.words;
        let test = words
            .after_brackets(at + 1)
            .filter(|&end| words.may_be(end, &[Role::While]) && !self.is_call(end));
        let end = test.and_then(|test| words.after_brackets(test + 1));
        let starts_loop =
            words.may_be(at, &[Role::Do]) && end.is_some_and(|end| words.is(end, ";"));
        let starts_branch = self.starts_body(at) && !self.follows_header(at, &[Role::While]);
        if starts_loop || !self.starts_body(at) && self.place(at) == Place::Structure {
            return Token::Fixed("do");
        }
        if !starts_branch || words.may_be(at, &[Role::Then]) {
            return Token::Fixed("then");
        }
        let word = words.name(at).unwrap_or("do");
        let message = format!("only the body of a `while` starts with `{word}`");
        let help = format!(
            "remove the `{word}`, or if your compiler wants it, {}",
            Role::Then.advice(word)
        );
        Token::Invalid(
            Diagnostic::new(words.tokens[at].1, message).help(help).rewrite(word, "").into(),
        )
    }

    /// Returns whether braces enclose all of `main`, or were meant to.
    fn main_has_braces(&self, at: usize) -> bool {
        let words = self.words;
        let body = if words.is(at + 1, "( )") { at + 3 } else { at + 1 };
        if !words.is(body, "{¦[") {
            let mut last_few = words.tokens.len().saturating_sub(4)..words.tokens.len();
            return words.unclosed_brackets < 0
                && last_few.any(|at| words.is(at, "}") && words.is_ending(at + 1));
        }
        // In Patito, braces that more statements follow are a block.
        let goes_on =
            |after: usize| words.is(after, "NAME¦print¦if¦while¦do¦{¦[") && !words.is_ending(after);
        !(self.is_spanish
            && words.unclosed_brackets == 0
            && words.after_brackets(body).is_some_and(goes_on))
    }

    /// Returns whether a `:` follows a `var`, or braces that hold its declarations.
    fn has_marked_section(&self, at: usize) -> bool {
        let words = self.words;
        let declares = matches!(self.parts.get(at + 2), Some(Part::Variable | Part::Type));
        // After a function's header, `var { }` is no declaration and then an empty body.
        let is_empty = words.is(at + 1, "{ }") && (self.is_spanish || words.is_name(at));
        words.is(at + 1, ":") || is_empty || words.is(at + 1, "{") && declares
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
            } else {
                (self.undeclared(rest), rest.len())
            };
            self.resolved
                .push((token, Span::new(span.start() + start, span.start() + start + length)));
            start += length;
        }
    }

    fn undeclared(&self, word: &'s str) -> Token<'s> {
        let roles = Roles::of(word, self.further);
        let value = [Role::True, Role::False].into_iter().find(|&role| roles.has(role));
        let role = keywords::reserved(word, self.is_spanish).or(value);
        role.map_or(Token::Name(word), |role| Token::Fixed(role.name()))
    }

    /// Returns the length of the longest visible variable that lies at `start` in a word.
    fn longest_variable(&self, word: &HashedWord<'_>, start: usize) -> Option<usize> {
        self.scopes().filter_map(|scope| scope.longest_at(word, start)).max()
    }

    fn is_variable(&self, word: &str) -> bool {
        self.scopes().any(|scope| scope.has(word))
    }

    fn scopes(&self) -> impl Iterator<Item = &Names<'s>> {
        self.locals.iter().chain([&self.globals])
    }
}
