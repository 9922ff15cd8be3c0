//! Reads the text form back, for tests. The first function is the entry.

use index_vec::IndexVec;
use lamb_ir::{Comparison, FunctionId, GlobalId, Site, Span, Type};
use lamb_runtime::arithmetic::IntOp;

use super::{
    Block, Exit, Failure, FloatOp, Function, Inst, Module, Op, Operand, Operands, Service, Ty,
    Value,
};

pub(crate) fn parse(text: &str) -> Module {
    let lines: Vec<Vec<&str>> = text.lines().map(words).filter(|words| !words.is_empty()).collect();
    let names: Vec<&str> =
        lines.iter().filter(|words| words[0] == "fn").map(|words| words[1]).collect();
    let mut functions = IndexVec::new();
    for line in &lines {
        if let ["fn", name, ref result @ ..] = line[..] {
            let site = super::nowhere_in(functions.next_idx());
            let types = IndexVec::new();
            let blocks = IndexVec::new();
            let result = result.last().map(|name| ty(name));
            functions.push(Function {
                name: name.to_owned(),
                site,
                result,
                distance: 0,
                stays_apart: false,
                types,
                blocks,
            });
        } else {
            parse_line(functions.last_mut().unwrap(), line, &names);
        }
    }
    let entry = FunctionId::new(0);
    let globals = globals(&functions);
    let lengths = index_vec::index_vec![1000; globals.len()];
    Module {
        movable_arrays: Default::default(),
        functions,
        entry,
        globals,
        lengths,
        records: IndexVec::new(),
        static_cells: Vec::new(),
        gates: Default::default(),
    }
}

/// Returns the types of the globals. A global that is never loaded or stored is taken for an array.
fn globals(functions: &IndexVec<FunctionId, Function>) -> IndexVec<GlobalId, Ty> {
    let mut globals = index_vec::index_vec![Ty::Array; 2];
    for function in functions {
        for inst in function.insts() {
            if let Op::Load(global) | Op::Store(global) = inst.op {
                let value = inst.result.map_or_else(|| inst.args[0], Operand::from);
                globals[global] = function.type_of(value);
            }
        }
    }
    globals
}

fn words(line: &str) -> Vec<&str> {
    line.split([' ', ',', ':', '(', ')']).filter(|word| !word.is_empty()).collect()
}

fn parse_line(function: &mut Function, line: &[&str], names: &[&str]) {
    let operands =
        |words: &[&str]| words.iter().map(|word| operand(word, names)).collect::<Operands>();
    let block = |word: &str| Block::new(numbered(word, "b").unwrap());
    if let Some(number) = numbered(line[0], "b") {
        assert_eq!(
            function.add_block(Exit::Unreachable),
            Block::new(number),
            "blocks are in order"
        );
        let params = line[1..].chunks(2).map(|pair| define(function, pair[0], pair[1])).collect();
        function.blocks[number].params = params;
        return;
    }
    let (result, line) = match line {
        [value, ty, "=", rest @ ..] => (Some(define(function, value, ty)), rest),
        _ => (None, line),
    };
    let site = Site { span: Span::default(), ..function.site };
    let data = function.blocks.last_mut().unwrap();
    match *line {
        ["jump", target, ref args @ ..] => data.exit = Exit::Jump(block(target), operands(args)),
        ["branch", condition, yes, no] => {
            data.exit = Exit::Branch {
                condition: operand(condition, names),
                yes: block(yes),
                no: block(no),
                site,
            };
        }
        ["return", ref value @ ..] => data.exit = Exit::Return(operands(value).pop(), site),
        ["tail_call", ref args @ ..] => data.exit = Exit::TailCall(operands(args), site),
        _ => data.insts.push(Inst::new(op(line[0]), &operands(&line[1..]), result, site)),
    }
}

fn numbered(word: &str, prefix: &str) -> Option<usize> {
    word.strip_prefix(prefix)?.parse().ok()
}

fn define(function: &mut Function, name: &str, type_name: &str) -> Value {
    let number = numbered(name, "v").unwrap();
    function.types.resize(function.types.len().max(number + 1), Ty::Int);
    function.types[number] = ty(type_name);
    Value::new(number)
}

fn ty(name: &str) -> Ty {
    let all = [
        Ty::Int,
        Ty::Float,
        Ty::Bool,
        Ty::Code,
        Ty::Text,
        Ty::Array,
        Ty::Hole,
        Ty::List(1),
        Ty::List(2),
    ];
    all.into_iter().find(|ty| ty.to_string() == name).unwrap()
}

fn operand(word: &str, names: &[&str]) -> Operand {
    let function = names.iter().position(|&name| word.strip_prefix('@') == Some(name));
    (numbered(word, "v").map(|number| Operand::Value(Value::new(number))))
        .or(numbered(word, "g").map(|number| Operand::Array(GlobalId::new(number))))
        .or(numbered(word, "nil").map(|depth| Operand::List { cell: 0, depth: depth as u32 }))
        .or(function.map(|number| Operand::Code(FunctionId::new(number))))
        .or(word.parse().ok().map(Operand::Int))
        .or(word.parse().ok().map(Operand::float))
        .or(word.parse().ok().map(Operand::Bool))
        .unwrap_or_else(|| panic!("unknown operand {word}"))
}

fn op(name: &str) -> Op {
    use Comparison::*;
    use Op::*;
    let ints = [IntOp::Add, IntOp::Subtract, IntOp::Multiply, IntOp::Divide, IntOp::FloorDivide];
    let floats =
        [FloatOp::Add, FloatOp::Subtract, FloatOp::Multiply, FloatOp::Divide, FloatOp::Remainder];
    let globals = [0, 1].map(GlobalId::new);
    [
        Copy,
        ToFloat,
        ToInt,
        Outside,
        Not,
        And,
        Or,
        IsEmpty,
        Head,
        Tail,
        Cons,
        Append,
        Start(0),
        Push,
        Finish,
    ]
    .into_iter()
    .chain([
        RemainderOfNaturals,
        Select,
        LoadElement,
        StoreElement,
        Call,
        Retain,
        Release,
        Op::Service(self::Service::CopyArray),
        Op::Service(self::Service::Write(Type::Int)),
    ])
    .chain(
        ints.into_iter().flat_map(|op| [Exact(op), Wrapping(op), Checked(op), Op::speculative(op)]),
    )
    .chain(floats.map(Float))
    .chain([Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual].map(Compare))
    .chain([Failure::Head, Failure::Tail, Failure::Index, Failure::Division].map(Check))
    .chain(globals.into_iter().flat_map(|global| [Load(global), Store(global)]))
    .find(|op| op.to_string() == name)
    .unwrap_or_else(|| panic!("unknown operation {name}"))
}
