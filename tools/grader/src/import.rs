//! Turns the source of an imperative program into a tree that any dialect can spell.

use lamb_frontend::Language;
use lamb_frontend::tree::{self as written, ExprKind, Infix, Item, Main, Prefix, Scalar, StmtKind};
use lamb_generator::tree::{Expr, Function, Program, Stmt, Type, Variable};
use lamb_ir::Comparison;

/// How Luyer and Roonie end a line. In the tree, every `print` does.
const LINE_ENDS: [&str; 2] = ["/n", "\n"];

/// `None` after a syntax error, or for what only one language can say.
pub(crate) fn import(language: Language, source: &str) -> Option<Program> {
    let tree = language.imperative_tree(source)?.ok()?;
    let has_comments = language.highlights(source).iter().any(|(kind, _)| *kind == "comment");
    let mut program = Program { has_comments, ..Program::default() };
    let mut initialisers = Vec::new();
    for item in &tree.items {
        match item {
            Item::Globals(globals) => declare(globals, &mut program.globals, &mut initialisers)?,
            Item::Function(main)
                if main.name.text == "main" && matches!(tree.main, Main::Function(_)) =>
            {
                program.main = function(main)?
            }
            Item::Function(other) => program.functions.push(function(other)?),
        }
    }
    if let Main::Block(main) = &tree.main {
        program.main = function(main)?;
    }
    program.main.body.splice(0..0, initialisers);
    Some(program)
}

fn function(written: &written::Function<'_>) -> Option<Function> {
    let mut function = Function {
        name: written.name.text.to_owned(),
        result: written.result.scalar.map(ty),
        ..Function::default()
    };
    declare(&written.parameters, &mut function.parameters, &mut Vec::new())?;
    for each in &written.body.statements {
        statement(each, &mut function.locals, &mut function.body)?;
    }
    Some(function)
}

fn ty(scalar: Scalar) -> Type {
    match scalar {
        Scalar::Int => Type::Int,
        Scalar::Float | Scalar::Quotient => Type::Float,
        Scalar::Bool => Type::Bool,
        Scalar::String => Type::String,
        Scalar::Char => Type::Char,
    }
}

/// An initialiser becomes an assignment.
fn declare(
    declarations: &[written::Declaration<'_>],
    scope: &mut Vec<Variable>,
    block: &mut Vec<Stmt>,
) -> Option<()> {
    for declaration in declarations {
        let name = declaration.name.text.to_owned();
        if let Some(value) = &declaration.initialiser {
            block.push(Stmt::Assign(Expr::Place(name.clone(), Vec::new()), expr(value)?));
        }
        scope.push(Variable {
            name,
            ty: ty(declaration.ty.scalar?),
            sizes: exprs(&declaration.dimensions)?,
        });
    }
    Some(())
}

fn statement(
    written: &written::Stmt<'_>,
    locals: &mut Vec<Variable>,
    block: &mut Vec<Stmt>,
) -> Option<()> {
    let mut body = |inner: &written::Stmt<'_>| {
        let mut body = Vec::new();
        statement(inner, locals, &mut body).map(|()| body)
    };
    let single = match &written.kind {
        StmtKind::Declare(declarations) => return declare(declarations, locals, block),
        StmtKind::Block(inner) => {
            return inner.iter().try_for_each(|each| statement(each, locals, block));
        }
        StmtKind::Assign(target, _, value) => Stmt::Assign(place(target)?, expr(value)?),
        StmtKind::Evaluate(call) => {
            let Expr::Call(name, arguments) = expr(call)? else { return None };
            Stmt::Call(name, arguments)
        }
        StmtKind::If(condition, yes, no) => Stmt::If(
            expr(condition)?,
            body(yes)?,
            no.as_ref().map_or(Some(Vec::new()), |no| body(no))?,
        ),
        StmtKind::While(condition, inner) => Stmt::While(expr(condition)?, body(inner)?),
        StmtKind::DoWhile(inner, condition) => {
            let inner = body(inner)?;
            block.extend(inner.iter().cloned());
            Stmt::While(expr(condition)?, inner)
        }
        StmtKind::Return(None) => Stmt::Return(None),
        StmtKind::Return(Some(value)) => Stmt::Return(Some(expr(value)?)),
        StmtKind::Print(items) => {
            let ends_line = |item: &&written::Expr<'_>| matches!(&item.kind, ExprKind::String(text) if LINE_ENDS.contains(&&**text));
            let shown = items
                .iter()
                .filter(|item| !ends_line(item))
                .map(expr)
                .collect::<Option<Vec<_>>>()?;
            if shown.is_empty() {
                return Some(());
            }
            Stmt::Print(shown)
        }
        StmtKind::Read(target) => Stmt::Read(place(target)?),
        StmtKind::Fill(mode, array) => {
            let Expr::Literal(_, mode) = expr(mode)? else { return None };
            Stmt::Fill(mode, Expr::Place(array.text.to_owned(), Vec::new()))
        }
    };
    block.push(single);
    Some(())
}

fn place(access: &written::Access<'_>) -> Option<Expr> {
    Some(Expr::Place(access.name.text.to_owned(), exprs(&access.indexes)?))
}

fn exprs(all: &[written::Expr<'_>]) -> Option<Vec<Expr>> {
    all.iter().map(expr).collect()
}

fn expr(written: &written::Expr<'_>) -> Option<Expr> {
    // The dialects disagree on escapes.
    let text = |ty: Type, text: &str| {
        let is_plain = !text.contains(|each: char| each.is_control() || "\"'\\".contains(each));
        is_plain.then(|| Expr::Literal(ty, text.to_owned()))
    };
    Some(match &written.kind {
        ExprKind::Int(digits) => Expr::Literal(Type::Int, (*digits).to_owned()),
        ExprKind::Float(digits) => Expr::Literal(Type::Float, (*digits).to_owned()),
        ExprKind::Bool(value) => Expr::Literal(Type::Bool, value.to_string()),
        ExprKind::String(contents) => text(Type::String, contents)?,
        ExprKind::Char(contents) => text(Type::Char, contents)?,
        ExprKind::Access(access) => place(access)?,
        ExprKind::Group(inner) => Expr::Group(Box::new(expr(inner)?)),
        ExprKind::Unary(operator, operand) => match operator.kind {
            Prefix::Minus => Expr::Negate(Box::new(expr(operand)?)),
            Prefix::Not => Expr::Not(Box::new(expr(operand)?)),
            Prefix::Plus => expr(operand)?,
        },
        ExprKind::Binary(operator, operands) => {
            Expr::binary(expr(&operands[0])?, symbol(operator.kind), expr(&operands[1])?)
        }
        // Each call would print the markers again.
        ExprKind::Call(name, _) if name.text == "main" => return None,
        ExprKind::Call(name, arguments) => Expr::Call(name.text.to_owned(), exprs(arguments)?),
        ExprKind::Random(_) => return None,
    })
}

fn symbol(operator: Infix) -> &'static str {
    match operator {
        Infix::Add => "+",
        Infix::Subtract => "-",
        Infix::Multiply => "*",
        Infix::Divide => "/",
        Infix::And => "&&",
        Infix::Or => "||",
        Infix::Compare(Comparison::Equal) => "==",
        Infix::Compare(Comparison::NotEqual) => "!=",
        Infix::Compare(Comparison::Less) => "<",
        Infix::Compare(Comparison::LessOrEqual) => "<=",
        Infix::Compare(Comparison::Greater) => ">",
        Infix::Compare(Comparison::GreaterOrEqual) => ">=",
    }
}
