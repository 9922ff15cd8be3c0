//! Reads a value out of native memory, to print it.

use lamb_ir::{Type, Types};
use lamb_runtime::{Printable, Scalar};

use super::heap::Heap;

/// Returns the number or the bool that these bits hold, or `None` for any other type.
pub(super) fn scalar(bits: u64, ty: Type) -> Option<Scalar<'static>> {
    match ty {
        Type::Int => Some(Scalar::Int(bits.cast_signed())),
        Type::Float => Some(Scalar::Float(f64::from_bits(bits))),
        Type::Bool => Some(Scalar::Bool(bits as u8 != 0)),
        Type::Char | Type::Text | Type::List(_) | Type::Function(_) | Type::Array(_) => None,
    }
}

#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    pub(super) heap: &'a Heap,
    pub(super) types: &'a Types,
    /// Whether floats are held as ints.
    pub(super) has_wholes: bool,
}

impl<'a> Reader<'a> {
    pub(super) fn printable(self, bits: u64, ty: Type) -> Printable<Elements<'a>> {
        if ty == Type::Float && self.has_wholes {
            Printable::Scalar(Scalar::Float(bits.cast_signed() as f64))
        } else if let Some(scalar) = scalar(bits, ty) {
            Printable::Scalar(scalar)
        } else if let Some(element) = self.types.element(ty) {
            Printable::List(Elements { reader: self, list: bits, element }, element)
        } else if ty == Type::Char {
            Printable::Char(char::from_u32(bits as u32).expect("every char was a constant"))
        } else {
            Printable::Function
        }
    }
}

#[derive(Clone)]
pub(super) struct Elements<'a> {
    reader: Reader<'a>,
    list: u64,
    element: Type,
}

impl Iterator for Elements<'_> {
    type Item = Printable<Self>;

    fn next(&mut self) -> Option<Self::Item> {
        let (head, tail) = self.reader.heap.split(self.list)?;
        self.list = tail;
        Some(self.reader.printable(head, self.element))
    }
}
