//! An expression of a wanted type.

use super::Maker;
use super::code::{Code, Type, parameter_list};
use crate::choices::when;

const NUMBERS: [&str; 10] = ["1", "2", "3", "0", "4", "5", "7", "10", "-1", "-3"];
const EDGE_NUMBERS: [&str; 12] = [
    "0.5",
    "0.1",
    "-0",
    "-2.5",
    "999983",
    "0.0000001",
    "9007199254740991",
    "9007199254740993",
    "-9007199254740992",
    "9223372036854775808",
    "infinity()",
    "-(infinity(), infinity())",
];
const CHARS: [&str; 5] = ["'a'", "'b'", "'z'", "' '", "'é'"];
/// How many of them the original implementation can run.
const PLAIN_CHARS: usize = 3;

#[derive(Clone, Copy)]
enum Form {
    Literal,
    Known,
    Operation,
    If,
    Head,
    CallKnown,
    CallNew,
    CallValue,
}

impl Maker<'_> {
    pub(super) fn expression(&mut self, ty: &Type, depth: usize) -> Code {
        let start = self.choices.position();
        let known = self.known(|each| each == ty);
        let goes_on = depth > 0;
        let form = self.choices.weighted(&[
            (if goes_on { 4 } else { 8 }, Form::Literal),
            (when(!known.is_empty(), if goes_on { 16 } else { 50 }), Form::Known),
            (when(goes_on && !matches!(ty, Type::Char | Type::Function(..)), 30), Form::Operation),
            (when(goes_on, 5), Form::If),
            (when(goes_on && ty.depth() < 2, 3), Form::Head),
            (when(goes_on && !self.callable(ty).is_empty(), 10), Form::CallKnown),
            (when(goes_on && self.may_add_function(), 10), Form::CallNew),
            (
                when(
                    goes_on && ty.depth() < 2,
                    if self.functions_in_scope(ty).is_empty() { 1 } else { 30 },
                ),
                Form::CallValue,
            ),
        ]);
        let inner = depth.saturating_sub(1);
        let code = match form {
            Form::Literal => self.literal(ty, inner),
            Form::Known => self.choices.pick(&known).0,
            Form::Operation => self.operation(ty, inner),
            Form::If => Code::call(
                "if",
                [
                    self.expression(&Type::Bool, inner),
                    self.expression(ty, inner),
                    self.expression(ty, inner),
                ],
            ),
            Form::Head => self.part_of_list("head", &ty.clone().list(), ty, inner),
            Form::CallKnown => self.known_call(ty, inner),
            Form::CallNew => self.new_call(ty, inner),
            Form::CallValue => self.call_of_value(ty, inner),
        };
        if matches!(form, Form::CallKnown | Form::CallNew) && code.to_string().len() < 40 {
            self.scope.push((code.clone(), ty.clone()));
        }
        self.choices.end_part(start);
        code
    }

    fn known(&self, wanted: impl Fn(&Type) -> bool) -> Vec<(Code, Type)> {
        self.scope.iter().filter(|(_, ty)| wanted(ty)).cloned().collect()
    }

    fn functions_in_scope(&self, result: &Type) -> Vec<(Code, Type)> {
        self.known(|ty| matches!(ty, Type::Function(_, own) if **own == *result))
    }

    fn literal(&mut self, ty: &Type, depth: usize) -> Code {
        match ty {
            Type::Num if self.choices.chance(12) => Code::word(self.choices.pick(&EDGE_NUMBERS)),
            Type::Num => Code::word(self.choices.pick(&NUMBERS)),
            Type::Bool => Code::word(self.choices.pick(&[true, false])),
            Type::Char => Code::word(self.choices.pick(if self.is_core {
                &CHARS[..PLAIN_CHARS]
            } else {
                &CHARS
            })),
            Type::List(element) if **element == Type::Char && self.choices.chance(50) => {
                Code::word("\"lamb\"")
            }
            Type::List(element) => {
                let length = self.choices.weighted(&[
                    (6, 0),
                    (6, 1),
                    (10, 2),
                    (12, 3),
                    (when(element.depth() == 0, 6), 5),
                    (when(element.depth() == 0, 1), 11),
                ]);
                let depth = depth.min(usize::from(length <= 3 && element.depth() == 0));
                let items: Vec<Code> =
                    (0..length).map(|_| self.expression(element, depth)).collect();
                match &items[..] {
                    [] => Code::word(ty),
                    [only] if only.reads_as_type() => Code::between("[".to_owned(), items, ",]"),
                    _ => Code::between("[".to_owned(), items, "]"),
                }
            }
            Type::Function(parameters, result) => self.function_value(parameters, result, depth),
        }
    }

    fn function_value(&mut self, parameters: &[Type], result: &Type, depth: usize) -> Code {
        let named = self.named_values(parameters, result);
        if !named.is_empty() && self.choices.chance(50) {
            return Code::word(self.choices.pick(&named));
        }
        let names = ["x", "y"].into_iter().zip(parameters);
        let header = parameter_list(names.clone().map(|(name, ty)| format!("{ty} {name}")));
        let outer = std::mem::replace(
            &mut self.scope,
            names.map(|(name, ty)| (Code::word(name), ty.clone())).collect(),
        );
        let body = self.repeated(|maker| {
            maker.expression(result, depth.clamp(usize::from(result.depth() == 0), 2))
        });
        self.scope = outer;
        Code::between(format!("(# {header}=> {result} ("), [body], "))")
    }

    fn operation(&mut self, ty: &Type, depth: usize) -> Code {
        let name = match ty {
            Type::Num => self.choices.weighted(&[
                (8, "+"),
                (7, "-"),
                (5, "*"),
                (3, "/"),
                (4, "%"),
                (when(!self.is_core, 1), "negate"),
            ]),
            Type::Bool => self.choices.weighted(&[
                (5, "<"),
                (4, ">"),
                (5, "equal"),
                (2, "empty"),
                (2, "and"),
                (2, "or"),
                (2, "!"),
            ]),
            Type::Char | Type::List(_) | Type::Function(..) => {
                self.choices.weighted(&[(6, "insert"), (3, "append"), (2, "tail")])
            }
        };
        let operands = match (name, ty.element()) {
            ("tail", _) => return self.part_of_list(name, ty, ty, depth),
            ("negate", _) => return Code::call("-", [self.expression(ty, depth)]),
            ("/" | "%", _) if !self.choices.chance(20) => {
                return Code::call(
                    name,
                    [
                        self.expression(ty, depth),
                        Code::word(self.choices.pick(&["2", "3", "7", "0.5", "-4", "0.1"])),
                    ],
                );
            }
            ("!", _) => vec![Type::Bool],
            ("empty", _) => vec![self.scalar_type().list()],
            ("<" | ">", _) => vec![Type::Num; 2],
            ("equal", _) => vec![self.scalar_type(); 2],
            ("insert", Some(element)) => vec![element.clone(), ty.clone()],
            _ => vec![ty.clone(); 2],
        };
        Code::call(name, self.expressions(&operands, depth))
    }

    pub(super) fn expressions(&mut self, types: &[Type], depth: usize) -> Vec<Code> {
        types.iter().map(|ty| self.expression(ty, depth)).collect()
    }

    /// A head or a tail, most often behind a test that the list has one.
    fn part_of_list(&mut self, name: &str, list_type: &Type, ty: &Type, depth: usize) -> Code {
        let is_known = !self.known(|each| each == list_type).is_empty();
        let list = self.expression(list_type, depth.min(usize::from(is_known)));
        let part = Code::call(name, [list.clone()]);
        if self.choices.chance(12) {
            part
        } else {
            Code::call("if", [Code::call("empty", [list]), self.expression(ty, 0), part])
        }
    }

    fn call_of_value(&mut self, result: &Type, depth: usize) -> Code {
        let known = self.functions_in_scope(result);
        let (callee, ty) = if known.is_empty() {
            let ty = self.function_type(result.clone());
            (self.expression(&ty, depth.min(1)), ty)
        } else {
            self.choices.pick(&known)
        };
        let Type::Function(parameters, _) = ty else { unreachable!("it was chosen as a function") };
        Code::call(callee, self.expressions(&parameters, depth))
    }
}
