//! The types of values. Compound types are interned, so that equality of structure is `==`.

use std::hash::Hash;

use index_vec::{Idx, IndexVec};
use rustc_hash::FxHashMap;

crate::index_type!(pub ListId);
crate::index_type!(pub SignatureId);
crate::index_type!(pub ArrayId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// Signed, with the [range](crate::IntRange) that the program's conventions give.
    Int,
    /// IEEE 754 binary64.
    Float,
    Bool,
    /// One Unicode scalar value.
    Char,
    /// An immutable string.
    Text,
    /// An immutable linked list.
    List(ListId),
    /// The address of a function. Nothing is captured.
    Function(SignatureId),
    /// A fixed number of mutable elements. Passing an array copies it.
    Array(ArrayId),
}

impl Type {
    pub fn is_number(self) -> bool {
        matches!(self, Self::Int | Self::Float)
    }

    /// Returns whether an array can have elements of this type, and `Write` and `Read` take it.
    pub fn is_scalar(self) -> bool {
        matches!(self, Self::Int | Self::Float | Self::Bool | Self::Text)
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub parameters: Vec<Type>,
    pub result: Option<Type>,
}

/// Arrays are flat: a front end multiplies out the dimensions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ArrayType {
    pub element: Type,
    pub length: u64,
}

/// The compound types of one program.
#[derive(Clone, Debug, Default)]
pub struct Types {
    lists: Interner<ListId, Type>,
    signatures: Interner<SignatureId, Signature>,
    arrays: Interner<ArrayId, ArrayType>,
}

impl Types {
    /// A message cuts a type's name short here. Types share their parts, so a small file can
    /// describe a type whose name would fill the memory.
    const MAX_SHOWN_LENGTH: usize = 200;
    const MAX_NAME_LENGTH: usize = 100_000;
    /// How many brackets deep a type may be in a `.quads` file.
    pub(crate) const MAX_DEPTH: usize = 5000;

    pub fn list_of(&mut self, element: Type) -> Type {
        Type::List(self.lists.intern(element))
    }

    pub fn array_of(&mut self, element: Type, length: u64) -> Type {
        Type::Array(self.arrays.intern(ArrayType { element, length }))
    }

    pub fn intern_signature(&mut self, parameters: Vec<Type>, result: Option<Type>) -> SignatureId {
        self.signatures.intern(Signature { parameters, result })
    }

    pub fn signature(&self, id: SignatureId) -> &Signature {
        &self.signatures.items[id]
    }

    /// Returns the type of the elements, if `list` is a list.
    pub fn element(&self, list: Type) -> Option<Type> {
        let Type::List(id) = list else { return None };
        Some(self.lists.items[id])
    }

    /// Returns how many lists deep `ty` is: 0 for anything but a list.
    pub fn list_depth(&self, ty: Type) -> usize {
        std::iter::successors(self.element(ty), |&inner| self.element(inner)).count()
    }

    /// Returns the element type and length, if `array` is an array.
    pub fn array(&self, array: Type) -> Option<ArrayType> {
        let Type::Array(id) = array else { return None };
        Some(self.arrays.items[id])
    }

    /// Returns the parameters and result, if `function` is a function.
    pub fn callable(&self, function: Type) -> Option<&Signature> {
        let Type::Function(id) = function else { return None };
        Some(self.signature(id))
    }

    pub fn name(&self, ty: Type) -> String {
        self.name_with(ty, "float")
    }

    /// Returns the name of a type for a message, with `float` as the word for a float.
    pub fn name_with(&self, ty: Type, float: &str) -> String {
        self.spell(ty, float, Self::MAX_SHOWN_LENGTH).unwrap_or_else(|start| start + "...")
    }

    /// Returns the whole name of a type. If that is too large to write, the error holds its start.
    pub fn full_name(&self, ty: Type, float: &str) -> Result<String, String> {
        self.spell(ty, float, Self::MAX_NAME_LENGTH)
    }

    fn spell(&self, ty: Type, float: &str, max_length: usize) -> Result<String, String> {
        let mut speller = Speller { types: self, float, max_length, name: String::new() };
        if speller.push(ty, 0).is_some() { Ok(speller.name) } else { Err(speller.name) }
    }
}

struct Speller<'a> {
    types: &'a Types,
    float: &'a str,
    max_length: usize,
    name: String,
}

impl Speller<'_> {
    /// Appends the name of a type. Returns `None` if the name grows too long or too deep.
    fn push(&mut self, ty: Type, depth: usize) -> Option<()> {
        if self.name.len() > self.max_length || depth > Types::MAX_DEPTH {
            return None;
        }
        match ty {
            Type::Int => self.name += "int",
            Type::Float => self.name += self.float,
            Type::Bool => self.name += "bool",
            Type::Char => self.name += "char",
            Type::Text => self.name += "text",
            Type::List(id) => {
                self.name += "[";
                self.push(self.types.lists.items[id], depth + 1)?;
                self.name += "]";
            }
            Type::Function(id) => {
                let Signature { parameters, result } = self.types.signature(id);
                self.name += "(";
                for (position, &parameter) in parameters.iter().enumerate() {
                    self.push(parameter, depth + 1)?;
                    self.name += if position + 1 < parameters.len() { ", " } else { " " };
                }
                self.name += "=> ";
                match *result {
                    Some(result) => self.push(result, depth + 1)?,
                    None => self.name += "void",
                }
                self.name += ")";
            }
            Type::Array(id) => {
                let ArrayType { element, length } = self.types.arrays.items[id];
                self.push(element, depth)?;
                self.name += &format!("[{length}]");
            }
        }
        Some(())
    }
}

/// Gives equal items the same index.
#[derive(Clone, Debug)]
pub(crate) struct Interner<Id: Idx, Item> {
    pub(crate) items: IndexVec<Id, Item>,
    ids: FxHashMap<Item, Id>,
}

impl<Id: Idx, Item> Default for Interner<Id, Item> {
    fn default() -> Self {
        Self { items: IndexVec::new(), ids: FxHashMap::default() }
    }
}

impl<Id: Idx, Item: Clone + Eq + Hash> Interner<Id, Item> {
    pub(crate) fn intern(&mut self, item: Item) -> Id {
        *self.ids.entry(item).or_insert_with_key(|item| self.items.push(item.clone()))
    }
}
