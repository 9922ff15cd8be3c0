//! `.quads` files with control flow that no front end makes: cycles with several ways in.
//!
//! They end because each jump backward and each call uses up some of one global fuel. They
//! also put ints near their limits in short lists and in arrays, and pass arrays that are written.

mod operations;
mod records;

use lamb_generator::choices::Choices;

const MAX_FUNCTIONS: usize = 3;
const MAX_BLOCKS: usize = 7;
const MAX_OPERATIONS: usize = 5;
const ARRAY_LENGTH: usize = 6;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Int,
    Float,
    Bool,
    Text,
    List,
    /// A list that never has more than four elements.
    Record,
    /// A list of records.
    Table,
}

impl Type {
    const ALL: [Self; 7] =
        [Self::Int, Self::Float, Self::Bool, Self::Text, Self::List, Self::Record, Self::Table];

    /// `None` unless this is a type of lists.
    fn element(self) -> Option<Self> {
        match self {
            Self::List | Self::Record => Some(Self::Int),
            Self::Table => Some(Self::Record),
            Self::Int | Self::Float | Self::Bool | Self::Text => None,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Int => "int",
            Self::Float => "float",
            Self::Bool => "bool",
            Self::Text => "text",
            Self::List | Self::Record => "[int]",
            Self::Table => "[[int]]",
        }
    }

    /// The temporaries that every function uses as variables.
    fn variables(self) -> &'static [&'static str] {
        match self {
            Self::Int => &["i", "j", "k"],
            Self::Float => &["x", "y"],
            Self::Bool => &["p", "q"],
            Self::Text => &["s", "t"],
            Self::List => &["xs", "ys"],
            Self::Record => &["r", "u"],
            Self::Table => &["rs"],
        }
    }

    fn constants(self) -> &'static [&'static str] {
        match self {
            Self::Int => &["1", "2", "0", "3", "-1", "7"],
            Self::Float => &["1.5", "0.25", "-2.0"],
            Self::Bool => &["true", "false"],
            Self::Text => &["\"ewe\"", "\"\"", "\"año\""],
            Self::List | Self::Record | Self::Table => &[],
        }
    }
}

#[derive(Clone)]
struct Signature {
    parameters: Vec<Type>,
    result: Type,
}

struct Maker<'a> {
    choices: &'a mut Choices,
    /// Those of `f0`, `f1` and so on. Any function may call any of them.
    signatures: Vec<Signature>,
    text: String,
    /// How many labels and temporaries have been named.
    names: usize,
    /// Whether the program prints only once, at its end. The optimiser speculates on no other.
    is_quiet: bool,
    /// Whether ints near their limits are common. They make many programs fail early.
    has_extreme_ints: bool,
    /// The arrays that the current function can name.
    arrays: &'static [&'static str],
}

pub(crate) fn program(choices: &mut Choices) -> String {
    let is_quiet = choices.chance(50);
    let has_extreme_ints = choices.chance(40);
    let floats = if is_quiet { "fixed" } else { "python" };
    let tail_calls = choices.pick(&["no", "yes"]);
    let text = format!(
        "quads 1\nfloats {floats}\ntailcalls {tail_calls}\n\
         global fuel: int\nglobal total: int\nglobal shared: int[{ARRAY_LENGTH}]\n"
    );
    let mut maker = Maker {
        choices,
        signatures: Vec::new(),
        text,
        names: 0,
        is_quiet,
        has_extreme_ints,
        arrays: &["own", "shared"],
    };
    for _ in 0..maker.choices.below(MAX_FUNCTIONS + 1) {
        let parameters = (0..maker.choices.below(4)).map(|_| maker.any_type()).collect();
        let result = maker.any_type();
        maker.signatures.push(Signature { parameters, result });
    }
    maker.text += "\nfunc main()\n";
    maker.body(None);
    maker.arrays = &["own", "shared", "lent"];
    for (index, signature) in maker.signatures.clone().iter().enumerate() {
        let parameters = signature.parameters.iter().enumerate();
        let parameters: String =
            parameters.map(|(index, ty)| format!(", a{index}: {}", ty.name())).collect();
        maker.text += &format!(
            "\nfunc f{index}(lent: int[{ARRAY_LENGTH}]{parameters}): {}\n",
            signature.result.name()
        );
        maker.body(Some(signature));
    }
    maker.text
}

impl Maker<'_> {
    fn emit(&mut self, line: impl AsRef<str>) {
        self.text += &format!("  {}\n", line.as_ref());
    }

    fn place_label(&mut self, label: &str) {
        self.text += &format!("{label}:\n");
    }

    fn new_name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn any_type(&mut self) -> Type {
        self.choices.weighted(&[
            (8, Type::Int),
            (2, Type::Float),
            (2, Type::Bool),
            (3, Type::Text),
            (4, Type::List),
            (if self.is_quiet { 8 } else { 1 }, Type::Record),
            (if self.is_quiet { 3 } else { 1 }, Type::Table),
        ])
    }

    /// `signature` is `None` for main.
    fn body(&mut self, signature: Option<&Signature>) {
        self.emit(format!("local own: int[{ARRAY_LENGTH}]"));
        self.write_every_variable();
        match signature {
            Some(signature) => {
                for (index, &ty) in signature.parameters.iter().enumerate() {
                    let variable = self.variable(ty);
                    self.emit(format!("= a{index} _ {variable}"));
                }
                self.use_fuel("done");
            }
            None => {
                let fuel = self.choices.pick(&[5, 20, 60]);
                self.emit(format!("= {fuel} _ fuel"));
            }
        }
        let count = 1 + self.choices.below(MAX_BLOCKS);
        // A jump past the first block gives the cycles through it a second way in.
        let condition = self.condition();
        let target = self.choices.below(count);
        self.emit(format!("gotot {condition} _ b{target}"));
        for index in 0..count {
            self.block(index, count);
        }
        self.place_label("done");
        match signature {
            Some(signature) => {
                let value = self.variable(signature.result);
                self.emit(format!("return {value}"));
            }
            None => {
                ["i", "j", "k", "x", "p", "s", "t", "total"]
                    .iter()
                    .for_each(|each| self.show(each));
                self.print_everything();
                self.emit("return");
            }
        }
    }

    /// After this, no path can read a variable before writing it.
    fn write_every_variable(&mut self) {
        for ty in Type::ALL {
            for name in ty.variables() {
                if let Some(element) = ty.element() {
                    self.emit(format!("list {}", element.name()));
                    self.emit(format!("item {}", element.variables()[0]));
                    self.emit(format!("endlist _ _ {name}"));
                } else {
                    let value = self.constant(ty);
                    self.emit(format!("= {value} _ {name}"));
                }
            }
        }
    }

    fn use_fuel(&mut self, when_empty: &str) {
        let is_empty = self.new_name("t");
        self.emit("- fuel 1 fuel");
        self.emit(format!("< fuel 0 {is_empty}"));
        self.emit(format!("gotot {is_empty} _ {when_empty}"));
    }

    fn block(&mut self, index: usize, count: usize) {
        let start = self.choices.position();
        self.place_label(&format!("b{index}"));
        for _ in 0..MAX_OPERATIONS {
            let start = self.choices.position();
            if !self.choices.chance(70) {
                break;
            }
            self.operation(2);
            self.choices.end_part(start);
        }
        for _ in 0..self.choices.weighted(&[(1, 0), (5, 1), (2, 2)]) {
            let target = self.choices.below(count);
            if target <= index {
                self.use_fuel("done");
            }
            let condition = self.condition();
            let jump = self.choices.pick(&["gotot", "gotof"]);
            self.emit(format!("{jump} {condition} _ b{target}"));
        }
        if self.choices.chance(if index + 1 == count { 70 } else { 8 }) {
            self.use_fuel("done");
            let target = self.choices.below(count);
            self.emit(format!("goto _ _ b{target}"));
        }
        self.choices.end_part(start);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    /// The lines that can run, each with those that may run just before it.
    fn predecessors(function: &str) -> BTreeMap<usize, BTreeSet<usize>> {
        let lines: Vec<&str> = function.lines().map(str::trim).collect();
        let mut graph = BTreeMap::from([(0, BTreeSet::new())]);
        let mut pending = vec![0];
        while let Some(from) = pending.pop() {
            let words: Vec<&str> = lines[from].split(' ').collect();
            let next = (!["goto", "return"].contains(&words[0])).then_some(from + 1);
            let target = words[0].starts_with("goto").then(|| {
                lines.iter().position(|line| line.strip_suffix(':') == Some(words[3])).unwrap()
            });
            for to in next.into_iter().chain(target) {
                pending.extend((!graph.contains_key(&to)).then_some(to));
                graph.entry(to).or_default().insert(from);
            }
        }
        graph
    }

    /// A flow is reducible if merging each node into its only predecessor leaves one node.
    fn is_irreducible(function: &str) -> bool {
        let mut graph = predecessors(function);
        while let Some((&node, before)) = graph.iter().find(|(_, before)| before.len() == 1) {
            let parent = *before.first().unwrap();
            graph.remove(&node);
            for (&other, before) in &mut graph {
                if before.remove(&node) && other != parent {
                    before.insert(parent);
                }
            }
        }
        graph.len() > 1
    }

    #[test]
    fn many_programs_have_a_cycle_with_two_ways_in() {
        let cycle = "main()\ngotot p _ b\na:\nb:\ngotot q _ a\nc:\nreturn";
        assert!(is_irreducible(cycle) && !is_irreducible(&cycle.replace("p _ b", "p _ c")));

        let programs = (0..100).map(|seed| crate::quads().program(seed).text);
        let count = programs.filter(|text| text.split("func ").skip(1).any(is_irreducible)).count();
        assert!(count > 50, "{count}");
    }
}
