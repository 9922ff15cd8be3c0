//! Short runs of quadruples that leave no call or list unfinished.

use super::{CELLS, Maker, Type};
use crate::choices::when;

#[derive(Clone, Copy)]
enum Form {
    Show,
    Copy,
    Compute,
    Array,
    List,
    Call,
}

#[derive(Clone, Copy)]
enum Access {
    Read,
    Write,
    Fill,
}

impl Maker<'_> {
    pub(super) fn variable(&mut self, ty: Type) -> &'static str {
        if ty == Type::Int && self.choices.chance(15) {
            return "total";
        }
        self.choices.pick(ty.variables())
    }

    fn operand(&mut self, ty: Type) -> &'static str {
        if ty == Type::List || !self.choices.chance(30) {
            self.variable(ty)
        } else if ty == Type::Int && self.choices.chance(3) {
            self.choices.pick(&["9223372036854775806", "-9223372036854775807"])
        } else {
            self.choices.pick(ty.constants())
        }
    }

    pub(super) fn show(&mut self, operand: &str) {
        self.emit(format!("writeword {operand}"));
    }

    pub(super) fn condition(&mut self) -> String {
        if !self.choices.chance(80) {
            return self.variable(Type::Bool).to_owned();
        }
        let result = self.new_name("t");
        self.comparison(&result);
        result
    }

    fn comparison(&mut self, result: &str) {
        let ty = self.choices.weighted(&[(8, Type::Int), (1, Type::Float), (1, Type::Text)]);
        let symbol = self.choices.pick(&["<", ">", "==", "!=", "<=", ">="]);
        let (left, right) = (self.variable(ty), self.operand(ty));
        self.emit(format!("{symbol} {left} {right} {result}"));
    }

    pub(super) fn operation(&mut self, depth: usize) {
        let form = self.choices.weighted(&[
            (3, Form::Show),
            (3, Form::Copy),
            (10, Form::Compute),
            (3, Form::Array),
            (when(depth > 0, 2), Form::List),
            (when(depth > 0 && !self.signatures.is_empty(), 3), Form::Call),
        ]);
        let ty = self.any_type();
        let (operand, result) = (self.operand(ty), self.variable(ty));
        match form {
            Form::Show if ty == Type::List => self.emit(format!("print {operand}")),
            Form::Show => self.show(operand),
            Form::Copy => self.emit(format!("= {operand} _ {result}")),
            Form::Compute => self.compute(ty, operand, result),
            Form::Array => self.array_access(),
            Form::List => self.list(depth - 1),
            Form::Call => self.call(depth - 1),
        }
    }

    /// No text or list is joined to a variable, since a cycle would then double it.
    fn compute(&mut self, ty: Type, left: &str, result: &str) {
        match ty {
            Type::Int | Type::Float => {
                let symbol = self.choices.weighted(&[(8, "+"), (6, "-"), (2, "*"), (1, "/")]);
                let right = self.operand(ty);
                self.emit(format!("{symbol} {left} {right} {result}"));
            }
            Type::Bool if self.choices.chance(30) => self.emit(format!("not {left} _ {result}")),
            Type::Bool => self.comparison(result),
            Type::Text => {
                let right = self.choices.pick(ty.constants());
                self.emit(format!("+ {left} {right} {result}"));
            }
            Type::List => {
                let element = self.variable(Type::Int);
                if !self.choices.chance(45) {
                    return self.emit(format!("insert {element} {left} {result}"));
                }
                let (is_empty, after) = (self.new_name("t"), self.new_name("skip"));
                self.emit(format!("empty {left} _ {is_empty}"));
                self.emit(format!("gotot {is_empty} _ {after}"));
                self.emit(format!("head {left} _ {element}"));
                self.emit(format!("tail {left} _ {result}"));
                self.place_label(&after);
            }
        }
    }

    fn array_access(&mut self) {
        let (array, value) = (self.choices.pick(&["own", "shared"]), self.variable(Type::Int));
        let index = match self.choices.chance(30) {
            true => self.variable(Type::Int).to_owned(),
            false => self.choices.below(CELLS).to_string(),
        };
        let accesses = [(5, Access::Read), (5, Access::Write), (1, Access::Fill)];
        let line = match self.choices.weighted(&accesses) {
            Access::Read => format!("cell {array} {index} {value}"),
            Access::Write => format!("store {value} {index} {array}"),
            Access::Fill => format!("fill indexes _ {array}"),
        };
        self.emit(line);
    }

    /// Adds an item or an argument. Each of two paths may add its own.
    fn add(&mut self, operator: &str, ty: Type, depth: usize) {
        let add_one = |maker: &mut Self| {
            if maker.choices.chance(30) {
                maker.operation(depth);
            }
            let operand = maker.operand(ty);
            maker.emit(format!("{operator} {operand}"));
        };
        if !self.choices.chance(40) {
            return add_one(self);
        }
        let (condition, other, after) =
            (self.condition(), self.new_name("other"), self.new_name("join"));
        self.emit(format!("gotof {condition} _ {other}"));
        add_one(self);
        self.emit(format!("goto _ _ {after}"));
        self.place_label(&other);
        add_one(self);
        self.place_label(&after);
    }

    fn list(&mut self, depth: usize) {
        self.emit("list int");
        for _ in 0..self.choices.below(3) {
            self.add("item", Type::Int, depth);
        }
        if self.choices.chance(35) {
            self.items_in_a_cycle(depth);
        }
        let result = self.variable(Type::List);
        self.emit(format!("endlist _ _ {result}"));
    }

    /// The cycle has two ways in, and runs while the list is unfinished.
    fn items_in_a_cycle(&mut self, depth: usize) {
        let [top, middle, after] = ["top", "middle", "full"].map(|each| self.new_name(each));
        let condition = self.condition();
        self.emit(format!("gotot {condition} _ {middle}"));
        self.place_label(&top);
        self.add("item", Type::Int, depth);
        self.place_label(&middle);
        self.use_fuel(&after);
        let condition = self.condition();
        self.emit(format!("gotot {condition} _ {top}"));
        self.place_label(&after);
    }

    fn call(&mut self, depth: usize) {
        let index = self.choices.below(self.signatures.len());
        let signature = self.signatures[index].clone();
        self.emit("era");
        for ty in signature.parameters {
            self.add("param", ty, depth);
        }
        let result = self.variable(signature.result);
        self.emit(format!("call f{index} _ {result}"));
    }
}
