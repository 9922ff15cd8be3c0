//! Takes a tree to a form that every language and dialect can express, and from there to the text
//! that one compiler gets.
//!
//! In the *portable* form, main is a block of its own. Variables are declared at the start of their
//! function, with no initialiser. There are no loops that test last, and no blocks that stand
//! alone.
//! Each `print` stands for one line of output.

use lamb_frontend::dialect::Dialect;
use lamb_frontend::printer::{Layout, print, print_line};
use lamb_frontend::tree::{
    Declaration, Expr, ExprKind, Main, Prefix, Program, Stmt, StmtKind, build,
};

use super::{actions, each_block, each_expr, functions_mut, parts, walk};
use crate::profile::Profile;

/// How Luyer and Roonie end a line.
const LINE_ENDS: [&str; 2] = ["/n", "\n"];
/// It looks like code, so that a compiler which does not skip it goes wrong.
const COMMENT: &str = "print 1 ; not code";

/// Returns `None` if the program uses something that only one language or dialect has.
pub(crate) fn from_parsed(parsed: Program<'_>) -> Option<Program<'_>> {
    let mut functions: Vec<_> = parsed.functions().cloned().collect();
    let mut globals = Vec::new();
    let initialisers = declare(parsed.globals().cloned().collect(), &mut globals);
    let main = match parsed.main {
        Main::Block(main) => Some(main),
        Main::Function(_) => functions.extract_if(.., |each| each.name.text == "main").last(),
        Main::Absent => None,
    };
    let statements = main.map(|main| main.body.statements).unwrap_or_default();
    let main = build::body(Vec::new(), [initialisers, statements].concat());
    let mut program = build::program(globals, functions, main);

    for function in functions_mut(&mut program) {
        let mut locals = Vec::new();
        let mut statements = std::mem::take(&mut function.body.statements);
        walk(&mut statements, &mut |block| *block = lower_all(std::mem::take(block), &mut locals));
        function.body = build::body(locals, statements);
    }
    let mut is_portable = true;
    each_expr(&mut program, &mut |expr| {
        while let ExprKind::Unary(operator, operand) = &expr.kind
            && operator.kind == Prefix::Plus
        {
            *expr = Expr::clone(operand);
        }
        is_portable &= is_portable_expr(expr);
    });
    each_block(&mut program, &mut |block| {
        for statement in block {
            if let StmtKind::Evaluate(call) = &statement.kind {
                is_portable &= matches!(call.kind, ExprKind::Call(..)) && is_portable_expr(call);
            }
        }
    });
    is_portable.then_some(program)
}

/// Moves declarations into `scope`, and returns an assignment for each initialiser.
fn declare<'s>(all: Vec<Declaration<'s>>, scope: &mut Vec<Declaration<'s>>) -> Vec<Stmt<'s>> {
    let mut assignments = Vec::new();
    for mut declaration in all {
        let target = build::named(declaration.name.text);
        assignments
            .extend(declaration.initialiser.take().map(|value| build::assign(&target, *value)));
        scope.push(declaration);
    }
    assignments
}

/// Rewrites the statements of one block. Those of its branches and loops are left for later.
fn lower_all<'s>(block: Vec<Stmt<'s>>, locals: &mut Vec<Declaration<'s>>) -> Vec<Stmt<'s>> {
    let mut lowered = Vec::new();
    for mut statement in block {
        if let StmtKind::Print(items) = &mut statement.kind {
            items.retain(|item| !ends_line(item));
        }
        match statement.kind {
            StmtKind::Declare(all) => lowered.extend(declare(all, locals)),
            StmtKind::Block(inner) => lowered.extend(lower_all(inner, locals)),
            StmtKind::DoWhile(body, condition) => {
                lowered.extend(lower_all(vec![Stmt::clone(&body)], locals));
                lowered.push(StmtKind::While(condition, body).into());
            }
            StmtKind::Print(items) if items.is_empty() => {}
            StmtKind::Assign(..)
            | StmtKind::Evaluate(_)
            | StmtKind::If(..)
            | StmtKind::While(..)
            | StmtKind::Return(_)
            | StmtKind::Print(_)
            | StmtKind::Read(_)
            | StmtKind::Fill(..) => lowered.push(statement),
        }
    }
    lowered
}

fn ends_line(item: &Expr<'_>) -> bool {
    matches!(&item.kind, ExprKind::String(text) if LINE_ENDS.contains(&&**text))
}

fn is_portable_expr(expr: &Expr<'_>) -> bool {
    if let ExprKind::String(text) | ExprKind::Char(text) = &expr.kind {
        // The dialects disagree on escapes.
        return !text.contains(|each: char| each.is_control() || "\"'\\".contains(each));
    }
    // Each call of main would print the markers again.
    let calls_main = matches!(&expr.kind, ExprKind::Call(name, _) if name.text == "main");
    !calls_main && !matches!(expr.kind, ExprKind::Random(_))
}

/// Writes a portable program for the compiler that `profile` describes.
pub(crate) fn spelled(mut program: Program<'_>, profile: &Profile, has_comments: bool) -> String {
    for function in functions_mut(&mut program) {
        let start = function.body.statements.len() - actions(&function.body).len();
        adapt(&mut function.body.statements[start..], profile, has_comments);
    }
    // The original Roonie wants a `return` at the end of every function.
    let procedure_returns = profile.syntax.procedure_returns || profile.is_for("roonie");
    let dialect = Dialect { procedure_returns, ..profile.syntax.clone() };
    print(&program, profile.language, &dialect, Layout::Compact)
}

/// Adds comments and line ends, drops each empty `else`, and turns `else { if }` into `else if`.
fn adapt(block: &mut [Stmt<'_>], profile: &Profile, has_comments: bool) {
    for statement in block {
        for inner in parts(statement).1 {
            adapt(inner, profile, has_comments);
        }
        if let StmtKind::Print(items) = &mut statement.kind {
            *statement = print_line(profile.language, std::mem::take(items));
        } else if let StmtKind::If(_, _, otherwise) = &mut statement.kind {
            match otherwise.as_deref().map_or(&[][..], Stmt::as_block) {
                [] => *otherwise = None,
                [only @ Stmt { kind: StmtKind::If(..), .. }] => {
                    *otherwise = Some(Box::new(only.clone()));
                }
                [_, ..] => {}
            }
        }
        statement.comment = has_comments.then_some(COMMENT);
    }
}
