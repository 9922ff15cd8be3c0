//! Tells the reader of a listing what its source declares, so that it needs no tables.

use lamb_frontend::tree::{Declaration, Expr, ExprKind, Prefix, Scalar};
use lamb_frontend::{Options, Unit};
use lamb_ir::Literal;
use lamb_ir::classic::Class;
use lamb_listing::{Constants, Declared, DeclaredFunction};

use crate::profile::Profile;
use crate::sample::Sample;
use crate::tree::each_expr_in_order;

#[derive(Clone, Copy)]
struct Order {
    negation: Negation,
    /// Whether an operand that is a literal gets its address only when a row uses it, after all the
    /// other operands. That may hold for operators, and for calls too.
    delays_operands: bool,
    delays_arguments: bool,
}

/// How a compiler may get a minus sign's constants, which matters where it does not list them.
#[derive(Clone, Copy)]
enum Negation {
    NoConstant,
    /// `-3` is one constant.
    Folded,
    /// It multiplies by this or subtracts from it, and meets it before the operand, or after.
    Before(i64),
    After(i64),
}

const NEGATIONS: [Negation; 6] = [
    Negation::NoConstant,
    Negation::Folded,
    Negation::Before(0),
    Negation::Before(-1),
    Negation::After(0),
    Negation::After(-1),
];

/// Returns each order in which a sound compiler may have met the literals, with the declarations.
pub(super) fn readings(sample: &Sample, profile: &Profile) -> Vec<Declared> {
    // The text that the compiler got may have markers, a filler variable or a repeated condition.
    let text = sample.marked(profile);
    let options = Options { words: profile.syntax.further_words(), ..Options::default() };
    let Some(Ok(program)) = profile.language.imperative_tree(Unit::new(&text, &options)) else {
        return Vec::new();
    };
    let functions = program.functions().map(|function| DeclaredFunction {
        name: function.name.text.to_owned(),
        parameters: variables(&function.parameters),
        locals: variables(function.body.locals()),
        result: function.result.scalar.map(class),
    });
    let declared = Declared {
        globals: variables(program.globals()),
        functions: functions.collect(),
        literals: Vec::new(),
    };
    let is_unlisted =
        profile.listing.as_ref().is_some_and(|form| form.constants == Constants::Unlisted);
    let in_order = |order: Order| {
        let mut literals = Vec::new();
        each_expr_in_order(&program, &mut |expr| add_literals(expr, order, &mut literals));
        literals
    };
    let with_negations = |(delays_operands, delays_arguments)| {
        NEGATIONS.map(|negation| Order { negation, delays_operands, delays_arguments })
    };
    let all = [(false, false), (true, false), (true, true)].into_iter().flat_map(with_negations);
    let mut orders: Vec<_> =
        all.take(if is_unlisted { usize::MAX } else { 1 }).map(in_order).collect();
    orders.dedup();
    orders.into_iter().map(|literals| Declared { literals, ..declared.clone() }).collect()
}

fn add_literals(expr: &Expr<'_>, order: Order, all: &mut Vec<Literal>) {
    let Order { negation, delays_operands, delays_arguments } = order;
    let is_negation =
        matches!(&expr.kind, ExprKind::Unary(operator, _) if operator.kind == Prefix::Minus);
    let operands = expr.kind.parts();
    let folded = operands
        .first()
        .filter(|_| is_negation && matches!(negation, Negation::Folded))
        .and_then(|only| literal(only, "-"));
    if let Some(own) = literal(expr, "").or(folded) {
        return all.push(own);
    }
    if let (true, Negation::Before(constant)) = (is_negation, negation) {
        all.push(Literal::Int(constant));
    }
    let delays =
        if matches!(expr.kind, ExprKind::Call(..)) { delays_arguments } else { delays_operands };
    let is_late = |operand: &&Expr<'_>| delays && literal(operand, "").is_some();
    let (late, early): (Vec<_>, Vec<_>) = operands.iter().partition(is_late);
    early.into_iter().chain(late).for_each(|operand| add_literals(operand, order, all));
    if let (true, Negation::After(constant)) = (is_negation, negation) {
        all.push(Literal::Int(constant));
    }
}

fn literal(expr: &Expr<'_>, sign: &str) -> Option<Literal> {
    match &expr.kind {
        ExprKind::Int(digits) => format!("{sign}{digits}").parse().ok().map(Literal::Int),
        ExprKind::Float(digits) => format!("{sign}{digits}").parse().ok().map(Literal::Float),
        ExprKind::Bool(truth) => Some(Literal::Bool(*truth)),
        ExprKind::String(text) | ExprKind::Char(text) => Some(Literal::Text(text.to_string())),
        ExprKind::Access(_)
        | ExprKind::Group(_)
        | ExprKind::Unary(..)
        | ExprKind::Binary(..)
        | ExprKind::Call(..)
        | ExprKind::Random(_) => None,
    }
}

fn variables<'a, 's: 'a>(
    all: impl IntoIterator<Item = &'a Declaration<'s>>,
) -> Vec<(String, Class)> {
    all.into_iter()
        .filter_map(|each| Some((each.name.text.to_owned(), class(each.ty.scalar?))))
        .collect()
}

fn class(ty: Scalar) -> Class {
    match ty {
        Scalar::Int => Class::Int,
        Scalar::Float | Scalar::Quotient => Class::Float,
        Scalar::Bool => Class::Bool,
        Scalar::String | Scalar::Char => Class::String,
    }
}
