//! Spots the declarations of a BabyDuck program among its tokens, before there is a tree.

use crate::syntax::{Spanned, Token, starts_with};

/// What a word does in a declaration.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    None,
    /// A type, or another word that starts a function.
    Type,
    Variable,
    Function,
}

/// Returns whether a function starts at the first token. Keywords must already be resolved.
pub(super) fn starts_function(tokens: &[Spanned<'_>]) -> bool {
    tokens[0].0.is_any(&["main", "bare main"])
        || starts_with(tokens, "void¦function¦int¦float¦bool¦string NAME (")
}

/// Returns the role of each token.
pub(super) fn roles(tokens: &[Spanned<'_>]) -> Vec<Role> {
    let mut roles = vec![Role::None; tokens.len()];
    let is_name = |at: usize| matches!(tokens.get(at), Some((Token::Name(_), _)));
    let is_any =
        |at: usize, texts: &[&str]| tokens.get(at).is_some_and(|(token, _)| token.is_any(texts));
    for (at, (token, _)) in tokens.iter().enumerate() {
        // `a, b : int`
        if token.is(":") && at > 0 && is_name(at - 1) {
            let mut name = at - 1;
            roles[name] = Role::Variable;
            while name >= 2
                && is_any(name - 1, &[","])
                && is_name(name - 2)
                && roles[name - 2] != Role::Type
            {
                name -= 2;
                roles[name] = Role::Variable;
            }
            if starts_with(&tokens[at + 1..], "bool¦string") {
                roles[at + 1] = Role::Type;
            }
        }
        let is_reserved = token.is_any(&["int", "float", "void"]);
        let is_type = is_reserved || matches!(token, Token::Name("bool" | "string"));
        let is_opener = is_type || matches!(token, Token::Name("function" | "func"));
        if !is_opener || !is_name(at + 1) {
            continue;
        }
        // A function starts only after these tokens. Elsewhere, `string and (b)` is an expression.
        let starts_part = is_reserved || at > 0 && is_any(at - 1, &[";", "}", "]", "var"]);
        if starts_part && is_any(at + 2, &["("]) {
            roles[at..at + 2].copy_from_slice(&[Role::Type, Role::Function]);
        } else if is_type && (is_reserved || is_any(at + 2, &[",", ";", ")"])) {
            // `int a, b`
            roles[at..at + 2].copy_from_slice(&[Role::Type, Role::Variable]);
            let mut name = at + 1;
            while is_any(name + 1, &[","]) && is_name(name + 2) && !is_name(name + 3) {
                name += 2;
                roles[name] = Role::Variable;
            }
        }
    }
    roles
}
