//! The *roles* that keywords play in BabyDuck, and the words that lamb knows for each.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Program,
    Var,
    Int,
    Float,
    Bool,
    String,
    Void,
    Function,
    Main,
    End,
    If,
    Then,
    ElseIf,
    Else,
    While,
    Do,
    Print,
    Read,
    Return,
    True,
    False,
    And,
    Or,
    Not,
    EndIf,
    EndWhile,
    EndFunction,
}

/// Each role with its name, and then its words: the usual English one, the usual Spanish one, and
/// any others. The name is both a terminal of the grammar and a key of `[words]` in `lamb.toml`.
const TABLE: [(Role, &str, &[&str]); 27] = [
    (Role::Program, "program", &["program", "programa", "prog"]),
    (Role::Var, "var", &["var", "vars", "variables"]),
    (Role::Int, "int", &["int", "entero"]),
    (Role::Float, "float", &["float", "flotante"]),
    (Role::Bool, "bool", &["bool", "bool", "booleano"]),
    (Role::String, "string", &["string", "string", "cadena"]),
    (Role::Void, "void", &["void", "nula", "nil", "nulo"]),
    (Role::Function, "function", &["function", "funcion", "func"]),
    (Role::Main, "main", &["main", "inicio", "begin", "principal"]),
    (Role::End, "end", &["end", "fin"]),
    (Role::If, "if", &["if", "si"]),
    (Role::Then, "then", &["then", "haz", "entonces"]),
    (Role::ElseIf, "else_if", &["elif", "sino_si", "elseif"]),
    (Role::Else, "else", &["else", "sino"]),
    (Role::While, "while", &["while", "mientras"]),
    (Role::Do, "do", &["do", "haz"]),
    (
        Role::Print,
        "print",
        &["print", "escribe", "write", "cout", "print!", "imprime", "imprimir", "escribir"],
    ),
    (Role::Read, "read", &["read", "lee", "leer"]),
    (
        Role::Return,
        "return",
        &["return", "regresa", "ret", "retorna", "retornar", "retorno", "regresar"],
    ),
    (Role::True, "true", &["true", "true", "verdadero"]),
    (Role::False, "false", &["false", "false", "falso"]),
    (Role::And, "and", &["and", "and"]),
    (Role::Or, "or", &["or", "or"]),
    (Role::Not, "not", &["not", "not"]),
    (Role::EndIf, "end_if", &["endif", "fin_si"]),
    (Role::EndWhile, "end_while", &["endwhile", "fin_mientras"]),
    (Role::EndFunction, "end_function", &["finf", "finf"]),
];

impl Role {
    pub(crate) const TYPES: [Self; 4] = [Self::Int, Self::Float, Self::Bool, Self::String];

    pub fn all() -> impl Iterator<Item = Self> + Clone {
        TABLE.iter().map(|&(role, ..)| role)
    }

    pub fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::all().find(|role| role.name() == name)
    }

    /// Returns the words that have this role with no set-up, in lower case.
    pub fn known_words(self) -> &'static [&'static str] {
        TABLE[self as usize].2
    }

    pub(crate) fn usual_word(self, is_spanish: bool) -> &'static str {
        self.known_words()[usize::from(is_spanish)]
    }

    /// Says which line of `lamb.toml` gives a word this role.
    pub(crate) fn advice(self, word: &str) -> String {
        format!("add `{self} = [\"{word}\"]` under `[words]` in lamb.toml")
    }
}

impl fmt::Display for Role {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// Further words for some roles. A role's first word is the one that lamb writes.
pub type Spellings = BTreeMap<Role, Vec<String>>;

/// A set of roles.
#[derive(Clone, Copy, Default)]
pub(crate) struct Roles(u32);

impl Roles {
    /// Returns every role that a word may have. Where it stands decides which one it has, if any.
    pub(crate) fn of(word: &str, further: &Spellings) -> Self {
        static KNOWN: LazyLock<FxHashMap<String, Roles>> = LazyLock::new(|| {
            let mut known = FxHashMap::<String, Roles>::default();
            for role in Role::all() {
                for word in role.known_words() {
                    for case in Case::ALL {
                        known.entry(case.applied_to(word)).or_default().add(role);
                    }
                }
            }
            known
        });
        let mut roles = KNOWN.get(word).copied().unwrap_or_default();
        for (&role, words) in further {
            if words.iter().any(|each| each.eq_ignore_ascii_case(word)) {
                roles.add(role);
            }
        }
        roles
    }

    fn add(&mut self, role: Role) {
        self.0 |= 1 << role as u32;
    }

    pub(crate) fn has(self, role: Role) -> bool {
        self.0 & 1 << role as u32 != 0
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(crate) fn iter(self) -> impl Iterator<Item = Role> {
        Role::all().filter(move |&role| self.has(role))
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Case {
    #[default]
    Lower,
    Capitalised,
    Upper,
}

impl Case {
    pub const ALL: [Self; 3] = [Self::Lower, Self::Capitalised, Self::Upper];

    /// The word must be ASCII, and in lower case.
    pub fn applied_to(self, word: &str) -> String {
        let capitals = match self {
            Self::Lower => 0,
            Self::Capitalised => word.len().min(1),
            Self::Upper => word.len(),
        };
        word[..capitals].to_ascii_uppercase() + &word[capitals..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_is_in_the_order_of_the_roles_and_has_their_keys() {
        use serde::de::value::{Error, StrDeserializer};
        for (position, role) in Role::all().enumerate() {
            assert_eq!(role as usize, position);
            assert_eq!(Role::deserialize(StrDeserializer::<Error>::new(role.name())), Ok(role));
        }
    }

    #[test]
    fn a_word_is_known_in_three_cases_and_may_have_several_roles() {
        let further = Spellings::from([(Role::Print, vec!["muestra".to_owned()])]);
        let roles = |word| Vec::from_iter(Roles::of(word, &further).iter());
        for word in ["haz", "Haz", "HAZ"] {
            assert_eq!(roles(word), [Role::Then, Role::Do]);
        }
        assert_eq!(roles("hAz"), []);
        assert_eq!(roles("Muestra"), [Role::Print]);
    }
}
