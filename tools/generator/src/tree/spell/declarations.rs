//! The frame of a program in the languages that have one spelling.

use super::{Target, Writer};
use crate::tree::{Function, Program, Stmt, Type, Variable};

impl Writer<'_> {
    pub(super) fn type_name(&self, ty: Option<Type>) -> &'static str {
        self.word(match ty {
            None => "void",
            Some(Type::Int) => "int",
            Some(Type::Float) => "float",
            Some(Type::Bool) if self.target == Target::Japtor => "boolean",
            Some(Type::Bool) => "bool",
            Some(Type::String) => "string",
            Some(Type::Char) => "char",
        })
    }

    pub(super) fn program(&mut self, program: &Program) {
        if self.target != Target::Luyer {
            self.line("program sample;");
        }
        self.variables(&program.globals);
        for function in &program.functions {
            let keyword = if self.target == Target::Luyer { "func" } else { "function" };
            let parameters: Vec<_> =
                function.parameters.iter().map(|each| self.declarator(each)).collect();
            let name = self.typed(function.result, &function.name);
            self.line(format!("{keyword} {name}({}) {{", parameters.join(", ")));
            // The original Roonie wants a `return` at the end of every function.
            let owes_return = self.target == Target::Roonie
                && function.result.is_none()
                && !matches!(function.body.last(), Some(Stmt::Return(_)));
            self.body(function, &Vec::from_iter(owes_return.then_some(Stmt::Return(None))));
        }
        self.line(if self.target == Target::Japtor { "function void main() {" } else { "main {" });
        self.body(&program.main, &[]);
    }

    fn body(&mut self, function: &Function, ending: &[Stmt]) {
        self.indented(|writer| writer.variables(&function.locals));
        self.statements(&[&function.body, ending].concat());
        self.line("}");
    }

    fn variables(&mut self, variables: &[Variable]) {
        let start = if self.target == Target::Luyer { "" } else { "var " };
        variables
            .iter()
            .for_each(|variable| self.line(format!("{start}{};", self.declarator(variable))));
    }

    fn declarator(&self, Variable { name, ty, sizes }: &Variable) -> String {
        self.typed(Some(*ty), &self.indexed(name, sizes))
    }

    fn typed(&self, ty: Option<Type>, name: &str) -> String {
        let colon = if self.target == Target::Luyer { " :" } else { "" };
        format!("{}{colon} {name}", self.type_name(ty))
    }
}
