//! What the grader does with the front end's tree of an imperative program. This file walks it.

pub(crate) mod facts;
pub(crate) mod portable;
pub(crate) mod shrink;
pub(crate) mod types;

use lamb_frontend::tree::{
    Body, Expr, ExprKind, Function, Item, Main, Program, Stmt, StmtKind, build,
};

/// Every function, with main last.
fn functions_mut<'a, 's>(program: &'a mut Program<'s>) -> Vec<&'a mut Function<'s>> {
    let mut all = Vec::new();
    for item in &mut program.items {
        if let Item::Function(function) = item {
            all.push(function);
        }
    }
    if let Main::Block(main) = &mut program.main {
        all.push(main);
    }
    all
}

/// Visits each list of statements, starting with main's.
pub(crate) fn each_block<'s>(program: &mut Program<'s>, visit: &mut dyn FnMut(&mut Vec<Stmt<'s>>)) {
    let mut functions = functions_mut(program);
    functions.rotate_right(1);
    functions.into_iter().for_each(|function| each_block_of(&mut function.body, visit));
}

/// Visits each list of statements, an outer one before those inside it. The declarations at the
/// start of the body are left out.
pub(crate) fn each_block_of<'s>(body: &mut Body<'s>, visit: &mut dyn FnMut(&mut Vec<Stmt<'s>>)) {
    let mut statements = body.statements.split_off(body.statements.len() - actions(body).len());
    walk(&mut statements, visit);
    body.statements.append(&mut statements);
}

/// The statements of a body, after the declarations at its start.
fn actions<'a, 's>(body: &'a Body<'s>) -> &'a [Stmt<'s>] {
    let declares = |statement: &&Stmt<'_>| matches!(statement.kind, StmtKind::Declare(_));
    &body.statements[body.statements.iter().take_while(declares).count()..]
}

fn walk<'s>(block: &mut Vec<Stmt<'s>>, visit: &mut dyn FnMut(&mut Vec<Stmt<'s>>)) {
    visit(block);
    for inner in block.iter_mut().flat_map(|statement| parts(statement).1) {
        walk(inner, visit);
    }
}

/// Visits each expression whose value is used, an outer one before its operands.
fn each_expr<'s>(program: &mut Program<'s>, visit: &mut dyn FnMut(&mut Expr<'s>)) {
    each_block(program, &mut |block| each_expr_in(block, visit));
}

/// Visits the outermost expressions in the order in which they are written.
pub(crate) fn each_expr_in_order<'s>(program: &Program<'s>, visit: &mut dyn FnMut(&Expr<'s>)) {
    let mut all = Vec::new();
    each_block(&mut program.clone(), &mut |block| {
        for statement in block {
            if let StmtKind::Evaluate(call) = &statement.kind {
                all.push(Expr::clone(call));
            } else {
                all.extend(parts(statement).0.into_iter().map(|expr| expr.clone()));
            }
        }
    });
    all.sort_by_key(|expr| expr.span.start());
    all.iter().for_each(visit);
}

/// Like [`each_expr`], for the statements of one block, without the blocks inside them.
fn each_expr_in<'s>(block: &mut [Stmt<'s>], visit: &mut dyn FnMut(&mut Expr<'s>)) {
    fn descend<'s>(expr: &mut Expr<'s>, visit: &mut dyn FnMut(&mut Expr<'s>)) {
        visit(expr);
        operands(expr).iter_mut().for_each(|operand| descend(operand, visit));
    }
    for expr in block.iter_mut().flat_map(|statement| parts(statement).0) {
        descend(expr, visit);
    }
}

/// The expressions and the blocks directly inside a statement.
fn parts<'a, 's>(
    statement: &'a mut Stmt<'s>,
) -> (Vec<&'a mut Expr<'s>>, Vec<&'a mut Vec<Stmt<'s>>>) {
    match &mut statement.kind {
        StmtKind::Assign(target, _, value) => {
            (target.indexes.iter_mut().chain([&mut **value]).collect(), Vec::new())
        }
        StmtKind::Evaluate(call) => (operands(call).iter_mut().collect(), Vec::new()),
        StmtKind::Print(items) => (items.iter_mut().collect(), Vec::new()),
        StmtKind::Read(target) => (target.indexes.iter_mut().collect(), Vec::new()),
        StmtKind::Return(value) => (Vec::from_iter(value.as_deref_mut()), Vec::new()),
        StmtKind::Block(inner) => (Vec::new(), vec![inner]),
        StmtKind::If(condition, then, otherwise) => {
            let branches = [&mut **then].into_iter().chain(otherwise.as_deref_mut());
            (vec![condition], branches.map(braced).collect())
        }
        StmtKind::While(condition, body) | StmtKind::DoWhile(body, condition) => {
            (vec![condition], vec![braced(body)])
        }
        StmtKind::Declare(_) | StmtKind::Fill(..) => (Vec::new(), Vec::new()),
    }
}

/// The statements of a branch or a loop. One that had no braces gets them.
fn braced<'a, 's>(statement: &'a mut Stmt<'s>) -> &'a mut Vec<Stmt<'s>> {
    if !matches!(statement.kind, StmtKind::Block(_)) {
        *statement = build::block(vec![statement.clone()]);
    }
    let StmtKind::Block(inner) = &mut statement.kind else { unreachable!("it is now a block") };
    inner
}

fn is_literal(expr: &Expr<'_>) -> bool {
    expr.kind.parts().is_empty() && !matches!(expr.kind, ExprKind::Access(_) | ExprKind::Call(..))
}

fn operands<'a, 's>(expr: &'a mut Expr<'s>) -> &'a mut [Expr<'s>] {
    match &mut expr.kind {
        ExprKind::Access(access) => &mut access.indexes,
        ExprKind::Group(only) | ExprKind::Unary(_, only) => std::slice::from_mut(only),
        ExprKind::Binary(_, pair) | ExprKind::Random(pair) => &mut pair[..],
        ExprKind::Call(_, arguments) => arguments,
        ExprKind::Int(_)
        | ExprKind::Float(_)
        | ExprKind::Bool(_)
        | ExprKind::String(_)
        | ExprKind::Char(_) => &mut [],
    }
}
