//! Prints the syntax tree of an imperative program, for `lamb emit`.

use super::tree::{
    Access, Declaration, Expr, ExprKind, Function, Item, Main, Program, Stmt, StmtKind,
};
use crate::outline::Outline;

pub(crate) fn outline(source: &str, program: &Program<'_>) -> String {
    let mut outline = Outline::new(source);
    for item in &program.items {
        match item {
            Item::Globals(globals) => outline.declarations("global", globals),
            Item::Function(function) => {
                outline.function(
                    format!(
                        "function {}: {}",
                        function.name.text,
                        outline.spelling(function.result.span)
                    ),
                    function,
                );
            }
        }
    }
    if let Main::Block(main) = &program.main {
        let keyword = outline.spelling(main.name.span);
        outline.function(if keyword.is_empty() { "main".to_owned() } else { keyword }, main);
    }
    outline.text
}

impl Outline<'_> {
    fn function(&mut self, title: String, function: &Function<'_>) {
        self.node(title, |outline| {
            outline.declarations("parameter", &function.parameters);
            function.body.statements.iter().for_each(|each| outline.statement(each));
        });
    }

    fn declarations(&mut self, kind: &str, declarations: &[Declaration<'_>]) {
        for Declaration { ty, name, dimensions, initialiser, .. } in declarations {
            self.node(format!("{kind} {}: {}", name.text, self.spelling(ty.span)), |outline| {
                dimensions.iter().for_each(|size| outline.over("size", [size]));
                initialiser.iter().for_each(|value| outline.expr(value));
            });
        }
    }

    fn statement(&mut self, statement: &Stmt<'_>) {
        match &statement.kind {
            StmtKind::Declare(locals) => self.declarations("local", locals),
            StmtKind::Assign(target, _, value) => self.node("assign", |outline| {
                outline.access(target);
                outline.expr(value);
            }),
            StmtKind::Evaluate(value) => self.expr(value),
            StmtKind::Block(statements) => self.node("block", |outline| {
                statements.iter().for_each(|each| outline.statement(each))
            }),
            StmtKind::If(condition, yes, no) => self.node("if", |outline| {
                outline.expr(condition);
                [yes].into_iter().chain(no).for_each(|branch| outline.statement(branch));
            }),
            StmtKind::While(condition, body) => self.node("while", |outline| {
                outline.expr(condition);
                outline.statement(body);
            }),
            StmtKind::DoWhile(body, condition) => self.node("do while", |outline| {
                outline.statement(body);
                outline.expr(condition);
            }),
            StmtKind::Return(value) => self.over("return", value.as_deref()),
            StmtKind::Print(items) => self.over("print", items),
            StmtKind::Read(target) => self.node("read", |outline| outline.access(target)),
            StmtKind::Fill(mode, array) => self.over(&format!("fill {}", array.text), [&**mode]),
        }
    }

    fn over<'t, 's: 't>(&mut self, label: &str, children: impl IntoIterator<Item = &'t Expr<'s>>) {
        self.node(label, |outline| children.into_iter().for_each(|child| outline.expr(child)));
    }

    fn access(&mut self, access: &Access<'_>) {
        let kind = if access.indexes.is_empty() { "name" } else { "cell" };
        self.over(&format!("{kind} {}", access.name.text), &access.indexes);
    }

    fn expr(&mut self, expr: &Expr<'_>) {
        let kind = match &expr.kind {
            ExprKind::Int(_) => "int",
            ExprKind::Float(_) => "float",
            ExprKind::Bool(_) => "bool",
            ExprKind::String(_) => "string",
            ExprKind::Char(_) => "char",
            ExprKind::Access(access) => return self.access(access),
            ExprKind::Group(inner) => return self.expr(inner),
            ExprKind::Unary(operator, operand) => {
                return self.over(&format!("unary {}", self.spelling(operator.span)), [&**operand]);
            }
            ExprKind::Binary(operator, operands) => {
                return self.over(&format!("binary {}", self.spelling(operator.span)), &**operands);
            }
            ExprKind::Call(name, arguments) => {
                return self.over(&format!("call {}", name.text), arguments);
            }
            ExprKind::Random(bounds) => return self.over("random", &**bounds),
        };
        self.leaf(format!("{kind} {}", self.spelling(expr.span)));
    }
}
