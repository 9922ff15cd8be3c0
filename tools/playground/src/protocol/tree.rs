//! The syntax tree of an imperative program, from which the page makes blocks.
//!
//! Every node has the same shape: a kind, a place in the text, and its parts. So the page reads each
//! name, operator and literal from the text, as it was written.

use std::sync::Arc;

use lamb_driver::{Error, Notation, Status};
use lamb_frontend::tree::{
    Access, Declaration, Expr, ExprKind, Function, Item, Main, Program, Stmt, StmtKind,
};
use lamb_ir::{Diagnostic, Span};
use serde_json::{Value, json};

use super::reply::Utf16Offsets;
use super::request::Draft;

/// The page reads the tree recursively, and a deeper one would overflow its stack.
const MAX_DEPTH: usize = 1000;

pub(super) fn of(draft: &Draft) -> Result<Value, Error> {
    let language = draft.language()?;
    let text = &draft.text;
    let source = Arc::new(draft.source()?);
    let notation = Notation::of(&source, Some(language))?;
    let rejection = |errors: Vec<Diagnostic>| notation.rejection(&source, errors);
    let Some(parsed) = language.imperative_tree(text) else {
        return Err(Error::new(Status::Usage, format!("{language} has no blocks")));
    };
    let program = parsed.map_err(rejection)?;
    let tokens = language.tokens(text).map_err(rejection)?;
    let tokens = tokens.into_iter().map(|(_, span)| span).collect();
    let mut writer =
        Writer { text, offsets: Utf16Offsets::of(text), tokens, depth: 0, too_deep: None };
    let items = writer.items(&program);
    if let Some(span) = writer.too_deep {
        let error = Diagnostic::new(span, format!("blocks cannot nest over {MAX_DEPTH} deep"));
        return Err(Error::in_source(Status::Rejected, &source, vec![error]));
    }
    let comments = language.highlights(text).into_iter().filter(|(kind, _)| *kind == "comment");
    let comments: Value = comments.map(|(_, span)| writer.leaf("comment", span)).collect();
    Ok(json!({ "items": items, "comments": comments }))
}

struct Writer<'a> {
    text: &'a str,
    offsets: Utf16Offsets,
    tokens: Vec<Span>,
    depth: usize,
    too_deep: Option<Span>,
}

impl Writer<'_> {
    fn node(
        &mut self,
        kind: &str,
        span: Span,
        parts: impl FnOnce(&mut Self) -> Vec<Value>,
    ) -> Value {
        let mut node = self.leaf(kind, span);
        if self.depth == MAX_DEPTH {
            self.too_deep.get_or_insert(span);
            return node;
        }
        self.depth += 1;
        node["parts"] = parts(self).into();
        self.depth -= 1;
        node
    }

    fn leaf(&self, kind: &str, span: Span) -> Value {
        let [from, to] = [span.start(), span.end()].map(|offset| self.offsets.at(offset));
        json!({ "kind": kind, "from": from, "to": to, "parts": [] })
    }

    /// The tree leaves out keywords and punctuation, so these two find them among the tokens.
    fn token_before(&self, span: Span) -> Span {
        self.tokens
            [self.tokens.partition_point(|each| each.start() < span.start()).saturating_sub(1)]
    }

    fn next(&self, symbol: &str, after: Span) -> Span {
        let rest = &self.tokens[self.tokens.partition_point(|each| each.start() < after.end())..];
        rest.iter().copied().find(|each| self.text[each.range()] == *symbol).unwrap_or(after)
    }

    fn items(&mut self, program: &Program<'_>) -> Vec<Value> {
        let mut items = Vec::new();
        if let [keyword, name, end, ..] = self.tokens[..] {
            items.push(
                self.node("program", keyword.to(end), |writer| vec![writer.leaf("word", name)]),
            );
        }
        for item in &program.items {
            match item {
                Item::Function(function) => items.push(self.function(function)),
                Item::Globals(globals) => items.extend(globals.first().map(|first| {
                    let span = self.token_before(first.ty.span).to(self.next(";", first.name.span));
                    self.node("declare", span, |writer| writer.declarations(globals))
                })),
            }
        }
        if let Main::Block(main) = &program.main {
            let span = main.name.span.to(main.body.closing_brace);
            items.push(self.node("main", span, |writer| writer.statements(&main.body.statements)));
        }
        items
    }

    fn function(&mut self, Function { result, name, parameters, body }: &Function<'_>) -> Value {
        let open = self.next("(", name.span);
        let inside = Span::new(open.end(), self.next(")", open).start());
        self.node("function", self.token_before(result.span).to(body.closing_brace), |writer| {
            vec![
                writer.leaf("word", result.span),
                writer.leaf("word", name.span),
                writer.node("parameters", inside, |writer| writer.declarations(parameters)),
                writer.node("block", body.closing_brace, |writer| {
                    writer.statements(&body.statements)
                }),
            ]
        })
    }

    /// The parts of a declaration are its type, its name, and then its dimensions or its
    /// initialiser.
    fn declarations(&mut self, declarations: &[Declaration<'_>]) -> Vec<Value> {
        let declaration = |declaration: &Declaration<'_>| {
            let Declaration { ty, name, dimensions, initialiser, .. } = declaration;
            let (kind, end) = match (dimensions.last(), initialiser) {
                (Some(size), _) => ("array", self.next("]", size.span)),
                (None, value) => ("variable", value.as_ref().map_or(name.span, |value| value.span)),
            };
            self.node(kind, name.span.to(end), |writer| {
                let words = [ty.span, name.span].map(|word| writer.leaf("word", word));
                let sizes = writer.exprs(dimensions);
                let first_value = initialiser.as_ref().map(|value| writer.expr(value));
                words.into_iter().chain(sizes).chain(first_value).collect()
            })
        };
        declarations.iter().map(declaration).collect()
    }

    fn statements(&mut self, statements: &[Stmt<'_>]) -> Vec<Value> {
        statements.iter().map(|each| self.statement(each)).collect()
    }

    fn statement(&mut self, Stmt { kind, span, .. }: &Stmt<'_>) -> Value {
        let span = *span;
        match kind {
            StmtKind::Declare(all) => self.node("declare", span, |writer| writer.declarations(all)),
            StmtKind::Assign(target, _, value) => {
                self.node("assign", span, |writer| vec![writer.access(target), writer.expr(value)])
            }
            StmtKind::Evaluate(value) => {
                self.node("evaluate", span, |writer| vec![writer.expr(value)])
            }
            StmtKind::Block(all) => self.node("block", span, |writer| writer.statements(all)),
            StmtKind::If(condition, yes, no) => self.node("if", span, |writer| {
                let condition = writer.expr(condition);
                let branches = [yes].into_iter().chain(no);
                [condition].into_iter().chain(branches.map(|each| writer.statement(each))).collect()
            }),
            StmtKind::While(condition, body) => self
                .node("while", span, |writer| vec![writer.expr(condition), writer.statement(body)]),
            StmtKind::Return(value) => {
                self.node("return", span, |writer| writer.exprs(value.as_deref()))
            }
            StmtKind::Print(items) => self.node("print", span, |writer| writer.exprs(items)),
            StmtKind::Read(target) => self.node("read", span, |writer| vec![writer.access(target)]),
            StmtKind::DoWhile(..) | StmtKind::Fill(..) => self.leaf("other", span),
        }
    }

    fn exprs<'t, 's: 't>(&mut self, exprs: impl IntoIterator<Item = &'t Expr<'s>>) -> Vec<Value> {
        exprs.into_iter().map(|each| self.expr(each)).collect()
    }

    /// Makes a node whose first part is a name or an operator, and whose other parts are operands.
    fn applied(&mut self, kind: &str, span: Span, word: Span, operands: &[Expr<'_>]) -> Value {
        self.node(kind, span, |writer| {
            [writer.leaf("word", word)].into_iter().chain(writer.exprs(operands)).collect()
        })
    }

    fn access(&mut self, access: &Access<'_>) -> Value {
        self.applied("access", access.span, access.name.span, &access.indexes)
    }

    fn expr(&mut self, Expr { kind, span, .. }: &Expr<'_>) -> Value {
        let span = *span;
        match kind {
            ExprKind::Int(_) | ExprKind::Float(_) => self.leaf("number", span),
            ExprKind::Bool(_) => self.leaf("bool", span),
            ExprKind::String(_) => self.leaf("string", span),
            ExprKind::Char(_) => self.leaf("char", span),
            ExprKind::Unary(_, operand) => {
                self.node("unary", span, |writer| vec![writer.expr(operand)])
            }
            ExprKind::Access(access) => self.access(access),
            ExprKind::Group(inner) => self.node("group", span, |writer| vec![writer.expr(inner)]),
            ExprKind::Binary(operator, pair) => {
                self.applied("binary", span, operator.span, &pair[..])
            }
            ExprKind::Call(name, arguments) => self.applied("call", span, name.span, arguments),
            ExprKind::Random(bounds) => self.node("random", span, |writer| writer.exprs(&**bounds)),
        }
    }
}
