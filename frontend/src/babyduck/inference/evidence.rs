//! What speaks for or against a theory: a file's errors, the shape of its code, and how a word looks.

use std::ops::Add;

use lamb_ir::spelling::closest;

use super::parsing::{LIKE_NAMES, is_name};
use super::places::Places;
use super::theory::Theory;
use crate::babyduck::{FRONT_END, SYNTAX, keywords};
use crate::dialect::{Role, Roles, Spellings};
use crate::front_end::FrontEnd;
use crate::imperative::tree::{Expr, ExprKind, Main, Stmt, StmtKind};
use crate::options::Unit;
use crate::syntax::{Stream, Token, starts_with};

/// Words that other languages, or people, are apt to choose for a role. These only break ties.
const FAMILIAR: [(Role, &str); 20] = [
    (Role::Var, "let val dim declare"),
    (Role::Int, "integer ent long num number"),
    (Role::Float, "double real decimal flot doble"),
    (Role::Bool, "boolean logico"),
    (Role::String, "str text texto letrero"),
    (Role::Void, "none null nada vacio"),
    (Role::Function, "def fn fun proc procedure modulo"),
    (Role::ElseIf, "elsif sinosi"),
    (Role::While, "loop ciclo"),
    (Role::Do, "repeat repetir"),
    (Role::Print, "println printf writeln puts echo out output show display muestra mostrar"),
    (Role::Read, "input readln scan scanf cin entrada ingresa pide"),
    (Role::Return, "devuelve devolver"),
    (Role::True, "cierto verdad yes"),
    (Role::False, "mentira no"),
    (Role::And, "y"),
    (Role::Or, "o"),
    (Role::Not, "no"),
    (Role::EndIf, "fi finsi"),
    (Role::EndWhile, "done wend finmientras"),
];

/// How much doubt each sign of an unlikely program casts.
const WARNING: usize = 2;
const NO_OUTPUT: usize = 8;
const LOOP_THAT_CHANGES_NOTHING: usize = 10;
const UNCLOSED: usize = 10;
const BRANCH_THAT_COUNTS: usize = 4;

/// How badly a theory fits. The most important field comes first.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cost {
    pub(super) unparsed_files: usize,
    pub(super) invalid_files: usize,
    pub(super) errors: usize,
    pub(super) allowances: usize,
    pub(super) doubt: usize,
}

impl Add for Cost {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            unparsed_files: self.unparsed_files + other.unparsed_files,
            invalid_files: self.invalid_files + other.invalid_files,
            errors: self.errors + other.errors,
            allowances: self.allowances + other.allowances,
            doubt: self.doubt + other.doubt,
        }
    }
}

pub(super) struct File<'s> {
    pub(super) text: &'s str,
    places: Places<'s>,
    /// The roles that it writes with words that lamb knows.
    known_roles: Vec<Role>,
}

impl<'s> File<'s> {
    pub(super) fn new(text: &'s str) -> Self {
        let tokens = SYNTAX.lex(text).tokens;
        let stream = Stream { source: text, tokens: &tokens };
        let written = keywords::written(stream);
        let mut known_roles: Vec<_> = written.map(|(_, role, _)| role).collect();
        known_roles.sort_unstable();
        known_roles.dedup();
        Self { text, places: Places::new(stream), known_roles }
    }

    pub(super) fn is_valid(&self, theory: &Theory) -> bool {
        self.cost(theory).invalid_files == 0
    }

    pub(super) fn cost(&self, theory: &Theory) -> Cost {
        let options = theory.options();
        let unit = Unit::new(self.text, &options);
        let tree = SYNTAX.stops_at(unit).is_none().then(|| FRONT_END.tree(unit).ok()).flatten();
        let Some(tree) = tree else {
            return Cost { unparsed_files: 1, invalid_files: 1, ..Cost::default() };
        };
        let (analysis, rejection) = FRONT_END.analyse(unit);
        let main = if let Main::Block(main) = &tree.main { Some(main) } else { None };
        let mut all = Vec::new();
        for function in tree.functions().chain(main) {
            function.body.statements.iter().for_each(|each| flatten(each, &mut all));
        }
        let prints = all.iter().any(|each| matches!(each.kind, StmtKind::Print(_)));
        let doubt = WARNING * analysis.warnings.len()
            + if prints { 0 } else { NO_OUTPUT }
            + all.into_iter().map(doubt_of).sum::<usize>()
            + UNCLOSED * unclosed(unit, theory);
        let errors = rejection.semantic.len();
        Cost { invalid_files: usize::from(errors > 0), errors, doubt, ..Cost::default() }
    }

    /// Returns the names that the checker has errors about. A theory may make one a keyword.
    pub(super) fn undeclared_names(&self, theory: &Theory) -> Vec<&'s str> {
        let options = theory.options();
        let unit = Unit::new(self.text, &options);
        if SYNTAX.stops_at(unit).is_some() {
            return Vec::new();
        }
        let tokens = SYNTAX.lex(unit).tokens;
        let errors = FRONT_END.analyse(unit).1.semantic;
        let places = errors.iter().map(|error| error.primary.span);
        let places = places.filter(|&place| {
            let found = tokens.binary_search_by_key(&place, |&(_, span)| span);
            found.is_ok_and(|at| matches!(tokens[at].0, Token::Name(_)))
        });
        let names = places.map(|place| &self.text[place.range()]);
        names.filter(|name| !is_name(&tokens, name)).collect()
    }
}

pub(super) fn is_familiar(word: &str, role: Role) -> bool {
    let listed = FAMILIAR.iter().filter(|&&(own, _)| own == role);
    let mut words = listed.flat_map(|(_, words)| words.split(' '));
    words.any(|each| each.eq_ignore_ascii_case(word)) || is_near_miss(word, role)
}

fn is_near_miss(word: &str, role: Role) -> bool {
    closest(word, role.known_words().iter().copied()).is_some()
}

/// Returns how many of a hundred uses of a word would be unusual for a role.
pub(super) fn misfit(word: &str, role: Role, files: &[File<'_>]) -> usize {
    let all: usize = files.iter().map(|file| file.places.uses_of(word)).sum();
    let unusual: usize = files.iter().map(|file| file.places.unusual_uses(word, role)).sum();
    (100 * unusual).div_ceil(all.max(1))
}

/// Returns whether a word is more likely to be a keyword with this role than to be a mistake.
pub(super) fn may_mean(word: &str, role: Role, files: &[File<'_>]) -> bool {
    let has_own = |file: &File<'_>| file.known_roles.contains(&role);
    let is_spelled = files.iter().any(has_own);
    if is_near_miss(word, role) || Roles::of(word, &Spellings::new()).has(role) {
        return !is_spelled;
    }
    if is_familiar(word, role) {
        return true;
    }
    if matches!(role, Role::True | Role::False) {
        // Nothing but its look tells such a word from a variable that was never declared.
        return false;
    }
    let mut users = files.iter().filter(|file| file.places.uses_of(word) > 0);
    if LIKE_NAMES.contains(&role) {
        // It may just as well be a name that was never declared.
        let uses: usize = users.map(|file| file.places.uses_of(word)).sum();
        let knows_print = files.iter().any(|file| file.known_roles.contains(&Role::Print));
        return !is_spelled && (uses > 1 || !knows_print);
    }
    !users.any(has_own)
}

/// Counts the statements that lack a closing word, although the theory has one for them.
fn unclosed(unit: Unit<'_>, theory: &Theory) -> usize {
    let tokens = SYNTAX.lex(unit).tokens;
    let count =
        |pattern: &str| (0..tokens.len()).filter(|&at| starts_with(&tokens[at..], pattern)).count();
    let pairs = [(count("if") - count("else if"), Role::EndIf), (count("while"), Role::EndWhile)];
    let expected = pairs.into_iter().filter(|&(_, closer)| theory.has(closer));
    expected.map(|(statements, closer)| statements.abs_diff(count(closer.name()))).sum()
}

fn flatten<'a, 's>(statement: &'a Stmt<'s>, all: &mut Vec<&'a Stmt<'s>>) {
    all.push(statement);
    statement.kind.inner_statements().for_each(|inner| flatten(inner, all));
}

/// A loop's body changes what its condition reads, and an `if` seldom counts that up or down.
fn doubt_of(statement: &Stmt<'_>) -> usize {
    let (StmtKind::While(condition, body) | StmtKind::If(condition, body, None)) = &statement.kind
    else {
        return 0;
    };
    let mut inner = Vec::new();
    flatten(body, &mut inner);
    if let StmtKind::While(..) = statement.kind {
        let may_end = |each: &&Stmt<'_>| {
            matches!(&each.kind, StmtKind::Assign(target, ..) | StmtKind::Read(target) if reads(condition, target.name.text))
                || matches!(each.kind, StmtKind::Evaluate(_))
        };
        return if inner.iter().any(may_end) { 0 } else { LOOP_THAT_CHANGES_NOTHING };
    }
    let counts = |each: &Stmt<'_>| {
        matches!(&each.kind, StmtKind::Assign(target, _, value)
            if reads(condition, target.name.text) && reads(value, target.name.text))
    };
    if body.as_block().iter().any(counts) { BRANCH_THAT_COUNTS } else { 0 }
}

fn reads(expr: &Expr<'_>, name: &str) -> bool {
    matches!(&expr.kind, ExprKind::Access(access) if access.name.text == name)
        || expr.kind.parts().iter().any(|part| reads(part, name))
}
