//! Lambdish programs. A function is made when an expression wants to call one.
//!
//! They end because a function calls only finished ones, but for recursion on the tail of a list
//! or on a counter that starts at a small number.

pub mod code;
mod expressions;
mod functions;

use crate::choices::Choices;
use crate::options::Options;
use code::{Code, Type};
use functions::Function;

const DEPTH: usize = 3;

/// Declared only if they are used.
const SPECIAL_NUMBERS: &str = "\
func square :: num x => num (*(x, x))

func infinity :: => num (square(square(square(square(square(9007199254740992))))))

";

/// A program before it is laid out.
pub struct Draft {
    pub functions: String,
    pub entry: Code,
    /// The type of the entry.
    pub ty: Type,
}

pub(crate) fn program(options: Options, choices: &mut Choices) -> String {
    draft(options.is_core, choices).text(options.is_core)
}

pub fn draft(is_core: bool, choices: &mut Choices) -> Draft {
    let mut maker = Maker {
        is_core,
        choices,
        functions: Vec::new(),
        started_functions: 0,
        scope: Vec::new(),
        cost: 0,
        repeats: 1,
    };
    let ty = maker.value_type();
    let mut results = vec![maker.expression(&ty, DEPTH)];
    loop {
        let start = maker.choices.position();
        if results.len() == 4 || !maker.choices.chance(75) {
            break;
        }
        results.push(maker.new_call(&ty, DEPTH - 1));
        maker.choices.end_part(start);
    }
    let (entry, ty) = match results.len() {
        1 => (results.remove(0), ty),
        _ => (Code::between("[".to_owned(), results, "]"), ty.list()),
    };
    let functions = maker.functions.iter().map(|function| function.text.as_str()).collect();
    Draft { functions, entry, ty }
}

impl Draft {
    pub fn text(self, is_core: bool) -> String {
        let Self { functions: mut text, mut entry, ty } = self;
        // The original implementation takes only a call as the entry.
        if is_core {
            let function = Code::between(format!("func result :: => {ty} ("), [entry], ")");
            text += &(function.laid_out(0) + "\n\n");
            entry = Code::word("result()");
        }
        text += &(entry.laid_out(0) + "\n");
        if text.contains("infinity") { SPECIAL_NUMBERS.to_owned() + &text } else { text }
    }
}

struct Maker<'a> {
    is_core: bool,
    choices: &'a mut Choices,
    functions: Vec<Function>,
    started_functions: usize,
    /// The parameters, and some expressions that are worth writing again.
    scope: Vec<(Code, Type)>,
    /// An estimate of the calls that the current function makes.
    cost: usize,
    /// An estimate of how often the code being made runs.
    repeats: usize,
}

impl Maker<'_> {
    fn scalar_type(&mut self) -> Type {
        self.choices.weighted(&[(16, &Type::Num), (2, &Type::Bool), (1, &Type::Char)]).clone()
    }

    /// A type whose values print in full.
    fn value_type(&mut self) -> Type {
        let depth = self.choices.weighted(&[(10, 0), (10, 1), (2, 2)]);
        (0..depth).fold(self.scalar_type(), |inner, _| inner.list())
    }

    fn function_type(&mut self, result: Type) -> Type {
        let count = self.choices.weighted(&[(6, 1), (3, 2), (1, 0)]);
        Type::Function((0..count).map(|_| self.value_type()).collect(), Box::new(result))
    }
}
