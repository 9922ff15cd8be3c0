//! Lists the programs that are one step simpler than a given one. Some of them are not valid.

use std::collections::HashSet;

use lamb_frontend::Name;
use lamb_frontend::tree::{Expr, ExprKind, Item, Program, Stmt, StmtKind, build};

use super::{
    each_block, each_expr, each_expr_in, functions_mut, is_literal, operands, parts, walk,
};

/// Visits each part of one kind.
type Walk<'s, Part> = fn(&mut Program<'s>, &mut dyn FnMut(&mut Part));

/// `program` is in portable form, and was parsed from `source`. The largest changes come first.
pub(crate) fn simpler<'s>(program: &Program<'s>, source: &str) -> Vec<Program<'s>> {
    let mut all = vec![program.clone()];
    all.extend(with_each(program, each_block, |block| halves(block)));
    all.extend(with_each(program, each_block, |block| without_a_statement(block)));
    all.extend(with_each(program, each_block, |block| without_a_variable(block, source)));
    all.extend(without_a_parameter(program));
    all.extend(with_each(program, each_expr, simpler_exprs));
    all.iter_mut().for_each(drop_unused);
    all
}

/// Makes one program for each change to each of the parts that `walk` visits.
fn with_each<'s, Part: Clone>(
    program: &Program<'s>,
    walk: Walk<'s, Part>,
    changes: impl Fn(&Part) -> Vec<Part>,
) -> Vec<Program<'s>> {
    let mut replacements = Vec::new();
    walk(&mut program.clone(), &mut |part| replacements.push(changes(part)));
    let mut all = Vec::new();
    for (wanted, replacements) in replacements.into_iter().enumerate() {
        for replacement in replacements {
            let mut changed = program.clone();
            let mut position = 0;
            walk(&mut changed, &mut |part| {
                if position == wanted {
                    *part = replacement.clone();
                }
                position += 1;
            });
            all.push(changed);
        }
    }
    all
}

fn without_a_parameter<'s>(program: &Program<'s>) -> Vec<Program<'s>> {
    let mut all = Vec::new();
    for (index, function) in program.functions().enumerate() {
        for position in 0..function.parameters.len() {
            let mut changed = program.clone();
            functions_mut(&mut changed)[index].parameters.remove(position);
            each_call(&mut changed, &mut |callee, arguments| {
                if callee.text == function.name.text && position < arguments.len() {
                    arguments.remove(position);
                }
            });
            all.push(changed);
        }
    }
    all
}

fn each_call<'s>(program: &mut Program<'s>, visit: &mut dyn FnMut(Name<'s>, &mut Vec<Expr<'s>>)) {
    let mut visit_if_call = |expr: &mut Expr<'s>| {
        if let ExprKind::Call(name, arguments) = &mut expr.kind {
            visit(*name, arguments);
        }
    };
    each_block(program, &mut |block| {
        for statement in block.iter_mut() {
            if let StmtKind::Evaluate(call) = &mut statement.kind {
                visit_if_call(call);
            }
        }
        each_expr_in(block, &mut visit_if_call);
    });
}

fn drop_unused(program: &mut Program<'_>) {
    let mut used = HashSet::new();
    each_call(program, &mut |callee, _| _ = used.insert(callee.text));
    program.items.retain(|item| match item {
        Item::Function(function) => used.contains(function.name.text),
        Item::Globals(_) => true,
    });
    each_block(program, &mut |block| {
        for statement in block.iter() {
            if let StmtKind::Assign(target, ..) | StmtKind::Read(target) = &statement.kind {
                used.insert(target.name.text);
            } else if let StmtKind::Fill(_, array) = &statement.kind {
                used.insert(array.text);
            }
        }
        each_expr_in(block, &mut |expr| {
            if let ExprKind::Access(access) = &expr.kind {
                used.insert(access.name.text);
            }
        });
    });
    for item in &mut program.items {
        if let Item::Globals(globals) = item {
            globals.retain(|global| used.contains(global.name.text));
        }
    }
    for function in functions_mut(program) {
        if let [Stmt { kind: StmtKind::Declare(locals), .. }, ..] =
            &mut function.body.statements[..]
        {
            locals.retain(|local| used.contains(local.name.text));
        }
    }
}

fn halves<'s>(block: &[Stmt<'s>]) -> Vec<Vec<Stmt<'s>>> {
    let (first, second) = block.split_at(block.len() / 2);
    if block.len() < 4 { Vec::new() } else { vec![first.to_vec(), second.to_vec()] }
}

/// Removes each statement in turn, or replaces it with a part of itself. Later statements go first,
/// since nothing depends on them.
fn without_a_statement<'s>(block: &[Stmt<'s>]) -> Vec<Vec<Stmt<'s>>> {
    let mut blocks = Vec::new();
    for (at, statement) in block.iter().enumerate().rev() {
        for new in [Vec::new()].into_iter().chain(pieces(statement)) {
            blocks.push([&block[..at], &new, &block[at + 1..]].concat());
        }
    }
    blocks
}

/// Each way to keep only a part of a statement.
fn pieces<'s>(statement: &Stmt<'s>) -> Vec<Vec<Stmt<'s>>> {
    let print = |item: &Expr<'s>| vec![Stmt::from(StmtKind::Print(vec![item.clone()]))];
    let guarded = |condition: &Expr<'s>, body: &Stmt<'s>| {
        vec![build::if_then(condition.clone(), body.as_block().to_vec())]
    };
    match &statement.kind {
        StmtKind::If(_, then, None) => vec![then.as_block().to_vec()],
        StmtKind::If(condition, then, Some(otherwise)) => {
            vec![then.as_block().to_vec(), otherwise.as_block().to_vec(), guarded(condition, then)]
        }
        StmtKind::While(condition, body) | StmtKind::DoWhile(body, condition) => {
            vec![body.as_block().to_vec(), guarded(condition, body)]
        }
        StmtKind::Print(items) if items.len() > 1 => items.iter().map(print).collect(),
        StmtKind::Assign(_, _, value) => vec![print(value)],
        StmtKind::Declare(_)
        | StmtKind::Evaluate(_)
        | StmtKind::Block(_)
        | StmtKind::Return(_)
        | StmtKind::Print(_)
        | StmtKind::Read(_)
        | StmtKind::Fill(..) => Vec::new(),
    }
}

/// Removes each assignment in turn, and writes its value wherever the rest of the block reads its
/// target.
fn without_a_variable<'s>(block: &[Stmt<'s>], source: &str) -> Vec<Vec<Stmt<'s>>> {
    let mut blocks = Vec::new();
    for (at, statement) in block.iter().enumerate() {
        let StmtKind::Assign(target, _, value) = &statement.kind else { continue };
        let text = |expr: &Expr<'_>| &source[expr.span.range()];
        let is_target = |expr: &Expr<'_>| {
            matches!(&expr.kind, ExprKind::Access(access) if access.name.text == target.name.text
                && access.indexes.iter().map(text).eq(target.indexes.iter().map(text)))
        };
        let mut rest = block[at + 1..].to_vec();
        walk(&mut rest, &mut |block| {
            for expr in block.iter_mut().flat_map(|statement| parts(statement).0) {
                substitute(expr, &is_target, value);
            }
        });
        blocks.push([&block[..at], &rest].concat());
    }
    blocks
}

fn substitute<'s>(expr: &mut Expr<'s>, is_target: &dyn Fn(&Expr<'s>) -> bool, value: &Expr<'s>) {
    if is_target(expr) {
        *expr = value.clone();
    } else {
        operands(expr).iter_mut().for_each(|operand| substitute(operand, is_target, value));
    }
}

fn simpler_exprs<'s>(expr: &Expr<'s>) -> Vec<Expr<'s>> {
    if is_literal(expr) {
        return Vec::new();
    }
    expr.kind
        .parts()
        .iter()
        .cloned()
        .chain([ExprKind::Int("2").into(), build::float("1.5")])
        .collect()
}
