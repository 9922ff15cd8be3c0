//! Reports the dialect that some programs were written in.

use super::declarations::starts_function;
use super::{SYNTAX, keywords};
use crate::dialect::{
    Block, Case, Comment, Dialect, Keywords, Logic, Loop, NotEqual, Quotes, Role, Routine, Section,
};
use crate::options::Unit;
use crate::syntax::{Stream, Token, closers, starts_with};

const TYPE: &str = "int¦float¦bool¦string";
/// A dialect writes these keywords only if it has a word of its own for them.
const OPTIONAL: [Role; 5] = [Role::Function, Role::Then, Role::ElseIf, Role::EndIf, Role::EndWhile];

/// Returns the dialect of valid BabyDuck programs. What none of them shows is as in the course's
/// own, and where they differ the last one counts.
pub fn dialect_of(units: &[Unit<'_>]) -> Dialect {
    let mut dialect = Dialect::default();
    let mut words = Vec::new();
    for &unit in units {
        let lexed = SYNTAX.lex_for_parser(unit);
        let stream = Stream { source: unit.text, tokens: &lexed.tokens };
        let mut observer =
            Observer { stream, closers: closers(stream.tokens), dialect: &mut dialect };
        words.extend(observer.words());
        observer.punctuation();
        if let Some(comment) = lexed.comments.last() {
            dialect.comments = comment_kind(&unit.text[comment.range()]);
        }
    }
    with_words(dialect, &words)
}

fn with_words(mut dialect: Dialect, written: &[(Role, &str)]) -> Dialect {
    let words = || written.iter().map(|&(_, word)| word);
    if keywords::lead_of_spanish(words()) > 0 {
        dialect.keywords = Keywords::Spanish;
    }
    let has_case =
        |case: Case, word: &str| word.is_ascii() && case.applied_to(&word.to_lowercase()) == word;
    let count = |&case: &Case| words().filter(|word| has_case(case, word)).count();
    dialect.case = Case::ALL.into_iter().rev().max_by_key(count).unwrap_or_default();
    let usual = dialect.clone();
    for &(role, word) in written {
        if OPTIONAL.contains(&role) || word != usual.spell(role) {
            let own = dialect.words.entry(role).or_default();
            if !own.iter().any(|each| each == word) {
                own.push(word.to_owned());
            }
        }
    }
    dialect
}

fn comment_kind(comment: &str) -> Comment {
    let kinds = [("#", Comment::Hash), ("/*", Comment::SlashStar), ("**", Comment::Stars)];
    let kind = kinds.into_iter().find(|(mark, _)| comment.starts_with(mark));
    kind.map_or(Comment::Slashes, |(_, kind)| kind)
}

struct Observer<'a, 's> {
    stream: Stream<'a, 's>,
    closers: Vec<Option<usize>>,
    dialect: &'a mut Dialect,
}

impl<'s> Observer<'_, 's> {
    fn is(&self, at: usize, pattern: &str) -> bool {
        starts_with(self.stream.tokens.get(at..).unwrap_or_default(), pattern)
    }

    /// Returns the next position if the token at this one matches, and otherwise this one.
    fn skip(&self, at: usize, pattern: &str) -> usize {
        at + usize::from(self.is(at, pattern))
    }

    /// Returns the position after a token, or after the brackets that it opens.
    fn after(&self, at: usize) -> usize {
        self.closers.get(at).copied().flatten().unwrap_or(at) + 1
    }

    fn words(&self) -> Vec<(Role, &'s str)> {
        // A word such as `haz` has both roles, so its statement decides.
        let loops = (0..self.closers.len()).filter(|&at| self.is(at, "while ("));
        let mut bodies: Vec<usize> = loops.map(|at| self.after(at + 1)).collect();
        bodies.sort_unstable();
        let word = |(at, role, word): (usize, Role, &'s str)| {
            let own = if bodies.binary_search(&at).is_ok() { Role::Do } else { Role::Then };
            (if self.is(at, "then") { own } else { role }, word)
        };
        keywords::written(self.stream).map(word).collect()
    }

    fn punctuation(&mut self) {
        let mut is_in_section = false;
        for (at, (token, _)) in self.stream.tokens.iter().enumerate() {
            let text = self.stream.text(at);
            if let Token::Text(_) = token {
                self.dialect.quotes =
                    if text.starts_with('\'') { Quotes::Single } else { Quotes::Double };
            }
            let Token::Fixed(terminal) = *token else { continue };
            match terminal {
                "program" => self.dialect.colon_after_name = self.is(at + 2, ":"),
                "main" | "bare main" => self.main(at),
                "end" => {
                    self.dialect.end_keyword = !text.is_empty();
                    let mark = [";", "."].into_iter().find(|mark| self.is(at + 1, mark));
                    mark.unwrap_or_default().clone_into(&mut self.dialect.ending);
                }
                "var" if is_in_section => self.dialect.var = Section::Each,
                "vars" if self.is(at + 1, ":") => self.dialect.var = Section::Colon,
                "vars" => self.dialect.var = Section::Braces,
                "if" | "else_if" | "else" => self.branch(at),
                "while" => self.repetition(at),
                "&&" | "||" | "!" => self.dialect.logic = Logic::Symbols,
                "and" | "or" | "not" => self.dialect.logic = Logic::Words,
                "!=" if text == "<>" => self.dialect.not_equal = NotEqual::Diamond,
                _ if starts_function(self.stream.tokens, at) => self.function(at),
                _ if self.is(at, TYPE) && !self.is(at.wrapping_sub(2), ") :") => {
                    self.dialect.type_first = self.is(at + 1, "NAME¦:");
                    self.dialect.colon_after_type = self.is(at + 1, ":");
                }
                _ => {}
            }
            is_in_section = terminal == "var"
                || is_in_section && !self.is(at, "(¦{¦[¦=¦}¦]") && terminal != "bare main";
        }
    }

    fn main(&mut self, keyword: usize) {
        self.dialect.main_keyword = !self.stream.text(keyword).is_empty();
        self.dialect.main_parentheses = self.is(keyword + 1, "(");
        self.dialect.main_braces = self.is(keyword, "main");
        let body = keyword + if self.dialect.main_parentheses { 3 } else { 1 };
        let mut closer =
            self.stream.tokens.iter().rposition(|(token, _)| token.is("end")).unwrap_or(0);
        if self.dialect.main_braces {
            closer = self.after(body) - 1;
            self.dialect.main_brackets = self.is(body, "[");
            self.dialect.semicolon_after_main = self.is(closer + 1, ";");
        }
        self.dialect.main_returns = self.is(closer.wrapping_sub(3), "return NUMBER ;");
    }

    /// Notes the brackets of the block at a position. Returns the position after it, if it is one.
    fn block(&mut self, at: usize) -> Option<usize> {
        self.is(at, "{¦[").then(|| {
            self.dialect.blocks = if self.is(at, "[") { Block::Brackets } else { Block::Braces };
            self.after(at)
        })
    }

    fn branch(&mut self, keyword: usize) {
        let is_else = self.is(keyword, "else");
        if self.is(keyword, "else if") || self.is(keyword, "else_if") {
            self.dialect.else_if = true;
        }
        let then = if is_else { keyword + 1 } else { self.after(keyword + 1) };
        let Some(end) = self.block(self.skip(then, "then")) else { return };
        if is_else {
            self.dialect.then_after_else = self.is(then, "then");
        }
        if self.is(end, ";else¦else¦else_if") {
            self.dialect.semicolon_before_else = self.is(end, ";else");
        } else {
            self.dialect.semicolon_after_if = self.is(self.skip(end, "end_if"), ";¦;spare");
        }
    }

    fn repetition(&mut self, keyword: usize) {
        let body = self.after(keyword + 1);
        let (form, end) = if !self.is(keyword + 1, "(") {
            (Loop::WhileBlockDo, self.block(keyword + 1).map(|test| self.after(test + 1)))
        } else if self.is(body, ";") {
            (Loop::DoWhile, Some(body))
        } else if self.is(body, "then") {
            (Loop::WhileDo, self.block(body + 1))
        } else {
            (Loop::While, self.block(body))
        };
        self.dialect.loop_form = form;
        if let Some(end) = end {
            self.dialect.semicolon_after_loop = self.is(self.skip(end, "end_while"), ";¦;spare");
        }
    }

    fn function(&mut self, start: usize) {
        let opener = self.skip(start, "bare_function");
        let mut body = self.after(opener + 2);
        if self.is(body, ":") && self.is(body + 1, &format!("{TYPE}¦void")) {
            self.dialect.result_last = true;
            body += 2;
        } else {
            self.dialect.colon_after_header = self.is(body, ":");
            body = self.skip(body, ":");
        }
        let next = |from: usize, pattern: &str| {
            let mut outermost = std::iter::successors(Some(from), |&at| Some(self.after(at)));
            let is_wanted = |at: usize| self.is(at, pattern) && !self.is(at - 1, "vars");
            outermost.find(|&at| is_wanted(at) || self.is(at, "EDGE")).unwrap_or(from)
        };
        let first_action = next(body + 1, "{¦}¦]¦(¦=¦return¦do¦while");
        let wraps_block =
            self.is(first_action, "{") && self.after(first_action) + 1 == self.after(body);
        let has_locals = self.is(body + 1, "var¦vars");
        let (form, last) = if opener > start {
            (Routine::ClosingWord, next(body, "end_function"))
        } else if self.is(body, "var¦vars") {
            (Routine::VarsFirst, next(body, "{"))
        } else if self.is(body, "[") && self.is(self.after(body), "{") {
            (Routine::VarsInBrackets, self.after(body))
        } else if self.is(body, "[") {
            (if wraps_block { Routine::Brackets } else { Routine::AllInBrackets }, body)
        } else if wraps_block {
            (Routine::InnerBraces, body)
        } else if !has_locals && self.dialect.function_body == Routine::VarsFirst {
            (Routine::VarsFirst, body)
        } else {
            (Routine::VarsInside, body)
        };
        self.dialect.function_body = form;
        self.dialect.semicolon_after_function = self.is(self.after(last), ";");
    }
}
