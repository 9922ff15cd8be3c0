//! Short runs of quadruples that leave no call or list unfinished.

use lamb_generator::choices::when;

use super::{ARRAY_LENGTH, Maker, Type};

/// The ends of the ints, and of the shares of a word that the elements of a packed list get.
const EXTREME_INTS: [&str; 14] = [
    "9223372036854775807",
    "9223372036854775806",
    "9223372036854775800",
    "-9223372036854775808",
    "-9223372036854775807",
    "4611686018427387904",
    "9007199254740992",
    "-9007199254740993",
    "1073741823",
    "1073741824",
    "1048576",
    "-1048577",
    "16383",
    "-16385",
];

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

    pub(super) fn operand(&mut self, ty: Type) -> &'static str {
        if ty.element().is_some() || !self.choices.chance(30) {
            self.variable(ty)
        } else {
            self.constant(ty)
        }
    }

    pub(super) fn constant(&mut self, ty: Type) -> &'static str {
        let is_extreme =
            ty == Type::Int && self.choices.chance(if self.has_extreme_ints { 20 } else { 1 });
        self.choices.pick(if is_extreme { &EXTREME_INTS } else { ty.constants() })
    }

    pub(super) fn show(&mut self, operand: &str) {
        if !self.is_quiet {
            self.emit(format!("writeword {operand}"));
        }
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
        let left = self.variable(ty);
        let right = self.operand(ty);
        self.emit(format!("{symbol} {left} {right} {result}"));
    }

    pub(super) fn operation(&mut self, depth: usize) {
        let form = self.choices.weighted(&[
            (when(!self.is_quiet, 3), Form::Show),
            (3, Form::Copy),
            (10, Form::Compute),
            (5, Form::Array),
            (when(depth > 0, 2), Form::List),
            (when(depth > 0 && !self.signatures.is_empty(), 3), Form::Call),
        ]);
        let ty = self.any_type();
        let operand = self.operand(ty);
        let result = self.variable(ty);
        match form {
            Form::Show if ty.element().is_some() => self.emit(format!("print {operand}")),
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
            Type::Record if self.choices.chance(55) => self.record(result),
            Type::List | Type::Table if self.choices.chance(55) => {
                let element = self.variable(ty.element().unwrap_or(Type::Int));
                self.emit(format!("insert {element} {left} {result}"));
            }
            Type::List | Type::Record | Type::Table => {
                let element = self.variable(ty.element().unwrap_or(Type::Int));
                self.split(left, element, result);
            }
        }
    }

    fn array_access(&mut self) {
        let array = self.choices.pick(self.arrays);
        let value = self.variable(Type::Int);
        let index = match self.choices.chance(20) {
            true => self.variable(Type::Int).to_owned(),
            false => self.choices.below(ARRAY_LENGTH).to_string(),
        };
        let accesses =
            [(5, Access::Read), (5, Access::Write), (when(!self.is_quiet, 1), Access::Fill)];
        let line = match self.choices.weighted(&accesses) {
            Access::Read => format!("cell {array} {index} {value}"),
            Access::Write => format!("store {value} {index} {array}"),
            Access::Fill => format!("fill indexes _ {array}"),
        };
        self.emit(line);
    }

    /// Adds an item or an argument. Each of two paths may add its own. With no type it is an array.
    fn add(&mut self, operator: &str, ty: Option<Type>, depth: usize) {
        let add_one = |maker: &mut Self| {
            if maker.choices.chance(30) {
                maker.operation(depth);
            }
            let operand = match ty {
                Some(ty) => maker.operand(ty),
                None => maker.choices.pick(maker.arrays),
            };
            maker.emit(format!("{operator} {operand}"));
        };
        if !self.choices.chance(40) {
            return add_one(self);
        }
        let condition = self.condition();
        let other = self.new_name("other");
        let after = self.new_name("join");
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
            self.add("item", Some(Type::Int), depth);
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
        self.add("item", Some(Type::Int), depth);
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
        self.add("param", None, depth);
        for ty in signature.parameters {
            self.add("param", Some(ty), depth);
        }
        let result = self.variable(signature.result);
        self.emit(format!("call f{index} _ {result}"));
    }
}
