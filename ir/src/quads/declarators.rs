//! Reads the names and types on a line of a `.quads` file.

use super::words::{RESERVED, TYPES};
use crate::line::{Line, Word, is_label};
use crate::{Parsed, Type, Types, refuse};

impl<'a> Line<'a> {
    pub(super) fn name(&mut self, wanted: &str) -> Parsed<Word<'a>> {
        self.convert(wanted, |word| is_name(word.text).then_some(word))
    }

    pub(super) fn ty(&mut self, types: &mut Types) -> Parsed<Type> {
        self.nested_type(types, 0)
    }

    /// Reads a result type. Returns `None` for `void`.
    pub(super) fn result(&mut self, types: &mut Types, depth: usize) -> Parsed<Option<Type>> {
        if self.take("void") { Ok(None) } else { self.nested_type(types, depth).map(Some) }
    }

    fn nested_type(&mut self, types: &mut Types, depth: usize) -> Parsed<Type> {
        if depth > Types::MAX_DEPTH {
            refuse(self.taken, format!("a type nests at most {} levels deep", Types::MAX_DEPTH))
        } else if self.take("[") {
            let element = self.nested_type(types, depth + 1)?;
            self.expect("]").map(|()| types.list_of(element))
        } else if self.take("(") {
            let parameters = self.list("=>", |line| line.nested_type(types, depth + 1))?;
            let result = self.result(types, depth + 1)?;
            self.expect(")").map(|()| Type::Function(types.intern_signature(parameters, result)))
        } else {
            let scalar = self.one_of("a type", TYPES)?;
            if !self.take("[") {
                return Ok(scalar);
            }
            let length = self.size()?;
            self.expect("]").map(|()| types.array_of(scalar, length))
        }
    }
}

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && is_label(text)
        && !RESERVED.contains(&text)
}
