//! Where the keyword of each role usually stands. This looks only at brackets and punctuation, so
//! it needs no other keyword to be known.

use rustc_hash::FxHashMap;

use crate::dialect::Role;
use crate::syntax::{Spanned, Stream, Token, closers, starts_with};

/// The tokens of a file, with every word as a name.
pub(super) struct Places<'s> {
    tokens: Vec<Spanned<'s>>,
    closers: Vec<Option<usize>>,
    /// The position and the depth in brackets of each use of a word.
    uses: FxHashMap<&'s str, Vec<(usize, isize)>>,
}

impl<'s> Places<'s> {
    pub(super) fn new(stream: Stream<'_, 's>) -> Self {
        let mut uses = FxHashMap::<_, Vec<_>>::default();
        let mut tokens = Vec::new();
        let mut depth = 0;
        for (at, (token, span)) in stream.tokens.iter().enumerate() {
            let text = stream.text(at);
            depth += token.nesting();
            let plain = if text.starts_with(|first: char| first.is_alphabetic() || first == '_') {
                uses.entry(text).or_default().push((at, depth));
                Token::Name("")
            } else if text == ";" {
                Token::Fixed(";")
            } else {
                token.clone()
            };
            tokens.push((plain, *span));
        }
        Self { closers: closers(&tokens), tokens, uses }
    }

    pub(super) fn uses_of(&self, word: &str) -> usize {
        self.uses.get(word).map_or(0, Vec::len)
    }

    /// Counts the uses of a word that would be unusual for a role.
    pub(super) fn unusual_uses(&self, word: &str, role: Role) -> usize {
        let uses = self.uses.get(word).map_or(&[][..], Vec::as_slice);
        let is_usual = |&&(at, depth): &&(usize, isize)| {
            let is_last = uses.last().is_some_and(|&(last, _)| last == at);
            let next = at + 1 + usize::from(self.is(at + 1, &[";"]));
            self.is_usual(role, at, depth == 0)
                && (role != Role::Main || is_last)
                && (role != Role::EndFunction || is_last || self.starts_function(next))
        };
        uses.len() - uses.iter().filter(is_usual).count()
    }

    fn is(&self, at: usize, patterns: &[&str]) -> bool {
        let rest = self.tokens.get(at..).unwrap_or_default();
        patterns.iter().any(|pattern| starts_with(rest, pattern))
    }

    /// Returns whether round brackets open at a position, and if so whether a `;` follows them.
    fn ends_statement(&self, open: usize) -> Option<bool> {
        let close = self.closers.get(open).copied().flatten().filter(|_| self.is(open, &["("]))?;
        Some(self.is(close + 1, &[";"]))
    }

    fn starts_function(&self, at: usize) -> bool {
        self.is(at, &["NAME NAME ( )", "NAME NAME ( NAME NAME¦:"])
            && self.ends_statement(at + 2) == Some(false)
    }

    fn is_usual(&self, role: Role, at: usize, is_outermost: bool) -> bool {
        let follows = |pattern: &str| self.is(at.wrapping_sub(1), &[pattern]);
        let precedes = |patterns: &[&str]| self.is(at + 1, patterns);
        let has_condition = |at: usize| self.ends_statement(at + 1) == Some(false);
        let starts_function = is_outermost && self.starts_function(at);
        let is_result = at >= 2 && self.is(at - 2, &[") :"]);
        let starts_statement = follows(";¦{¦}¦[¦]¦)¦NAME¦:");
        let follows_block = follows("}¦]") || at >= 2 && self.is(at - 2, &["}¦] ;"]);
        let precedes_block = precedes(&["{¦["]);
        let block_end = self.closers.get(at + 1).copied().flatten().filter(|_| precedes_block);
        let precedes_tested_block =
            block_end.is_some_and(|end| self.ends_statement(end + 2) == Some(true));
        let is_operand = follows("=¦(¦,¦==¦!=¦&&¦||¦!¦NAME");
        match role {
            Role::Program => at == 0,
            Role::Var => precedes(&["NAME ,¦:", "NAME NAME ,¦;", ": NAME", "{ NAME ,¦:¦NAME"]),
            Role::Int | Role::Float | Role::Bool | Role::String => {
                starts_function
                    || is_result
                    || follows(":") && precedes(&[";¦,¦)"])
                    || precedes(&["NAME ,¦;¦)", ": NAME ,¦;¦)"])
            }
            Role::Void => starts_function || is_result,
            Role::Function => starts_function,
            Role::Main => is_outermost && precedes(&["{¦[¦NAME", "( )"]),
            Role::End => precedes(&[";¦.¦EDGE EDGE"]),
            Role::If => starts_statement && has_condition(at),
            Role::ElseIf => follows_block && has_condition(at),
            Role::While => {
                has_condition(at) || precedes_tested_block || follows_block && precedes(&["("])
            }
            Role::Then => follows(")¦NAME") && precedes_block,
            Role::Do => {
                follows(")") && precedes_block
                    || precedes_tested_block
                    || follows_block && self.ends_statement(at + 1) == Some(true)
            }
            Role::Else => {
                follows_block
                    && (precedes(&["{¦[", "NAME {¦["])
                        || precedes(&["NAME"]) && has_condition(at + 1))
            }
            Role::Print => starts_statement && self.ends_statement(at + 1) == Some(true),
            Role::Read => starts_statement && precedes(&["( NAME ) ;"]),
            Role::Return => {
                starts_statement
                    && precedes(&["NAME¦NUMBER¦TEXT¦(¦-¦+¦!¦;"])
                    && !precedes(&["NAME ="])
            }
            Role::True | Role::False => is_operand && !precedes(&["("]),
            Role::And | Role::Or => {
                follows("NAME¦NUMBER¦TEXT¦)") && precedes(&["NAME¦NUMBER¦TEXT¦(¦-¦!"])
            }
            Role::Not => is_operand && precedes(&["NAME¦NUMBER¦("]),
            Role::EndIf | Role::EndWhile => follows_block && precedes(&["NAME¦;¦}¦]¦EDGE"]),
            Role::EndFunction => is_outermost && starts_statement && precedes(&["NAME¦;¦{¦["]),
        }
    }
}
