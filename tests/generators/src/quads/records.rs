//! Short lists of ints, which the optimiser may pack in a word, and a result that shows them.

use super::{ARRAY_LENGTH, Maker, Type};

const LONGEST_RECORD: usize = 4;

impl Maker<'_> {
    pub(super) fn record(&mut self, result: &str) {
        self.emit("list int");
        for _ in 0..=self.choices.below(LONGEST_RECORD) {
            let field = self.operand(Type::Int);
            self.emit(format!("item {field}"));
        }
        self.emit(format!("endlist _ _ {result}"));
    }

    /// Takes a list apart, unless it is empty.
    pub(super) fn split(&mut self, list: &str, head: &str, tail: &str) {
        let is_empty = self.new_name("t");
        let after = self.new_name("skip");
        self.emit(format!("empty {list} _ {is_empty}"));
        self.emit(format!("gotot {is_empty} _ {after}"));
        self.emit(format!("head {list} _ {head}"));
        self.emit(format!("tail {list} _ {tail}"));
        self.place_label(&after);
    }

    /// Prints the ints of main as one list. A record that was printed whole could not be packed, so
    /// its fields are copied to that list.
    pub(super) fn print_everything(&mut self) {
        for variable in ["i", "j", "k", "total"] {
            self.emit(format!("insert {variable} xs xs"));
        }
        for array in self.arrays {
            for index in 0..ARRAY_LENGTH {
                self.emit(format!("cell {array} {index} element"));
                self.emit("insert element xs xs");
            }
        }
        // By now the variables may hold anything that the program has computed. The jump is seldom
        // taken, but it keeps the optimiser from reading the fields without making the record.
        let skip = self.new_name("skip");
        self.emit("< fuel -9 unlikely");
        self.emit(format!("gotot unlikely _ {skip}"));
        self.record("r");
        self.place_label(&skip);
        self.split("rs", "u", "rs");
        for record in ["r", "r", "u", "u"] {
            self.split(record, "i", record);
            self.emit("insert i xs xs");
        }
        self.emit("print xs");
    }
}
