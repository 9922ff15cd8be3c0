//! Finds symbols by position and by name. Highlighting asks about every word, so each lookup uses
//! an index and never searches all the symbols.

use lamb_ir::Span;
use rustc_hash::FxHashMap;

use crate::analysis::{Declarations, Symbol, SymbolKind};

/// The position of a function's or a lambda's scope, or `None` for the globals.
type ScopeId = Option<usize>;

pub(super) struct Scopes {
    pub(super) declared: Declarations,
    /// The scope and position of each symbol, by the offset of its name.
    by_offset: FxHashMap<usize, (ScopeId, usize)>,
    /// The position of the first symbol for each scope, name, and whether it is callable.
    by_name: FxHashMap<(ScopeId, String, bool), usize>,
    /// The offsets at which the innermost scope changes, in order, each with the new scope.
    boundaries: Vec<(usize, ScopeId)>,
}

impl Scopes {
    pub(super) fn new(text: &str, mut declared: Declarations) -> Self {
        // A name that error recovery inserted has an empty span.
        let is_written = |symbol: &Symbol| !symbol.name.range().is_empty();
        declared.globals.retain(is_written);
        declared.scopes.iter_mut().for_each(|scope| scope.locals.retain(is_written));

        let mut by_offset = FxHashMap::default();
        let mut by_name = FxHashMap::default();
        let locals = declared.scopes.iter().enumerate().map(|(at, each)| (Some(at), &each.locals));
        for (scope, symbols) in locals.chain([(None, &declared.globals)]) {
            for (at, symbol) in symbols.iter().enumerate() {
                by_offset.insert(symbol.name.start(), (scope, at));
                let name = text[symbol.name.range()].to_owned();
                by_name.entry((scope, name, symbol.signature.parameters.is_some())).or_insert(at);
            }
        }
        Self { boundaries: boundaries(&declared), declared, by_offset, by_name }
    }

    /// Returns the symbol whose declaration has its name at this place.
    pub(super) fn declared_at(&self, name: Span) -> Option<&Symbol> {
        let &(scope, at) = self.by_offset.get(&name.start())?;
        Some(&self.symbols(scope)[at])
    }

    /// Returns the symbols that are in scope at `offset`, innermost first.
    pub(super) fn visible(&self, offset: usize) -> impl Iterator<Item = &Symbol> {
        let symbols = self.around(offset).flat_map(|scope| self.symbols(scope));
        symbols.filter(move |symbol| is_visible(symbol, offset))
    }

    /// Returns the symbols called `name` that are in scope at `offset`.
    pub(super) fn visible_named(&self, offset: usize, name: &str) -> Vec<&Symbol> {
        let namesakes = self.around(offset).flat_map(|scope| {
            let positions = [false, true].into_iter().filter_map(move |is_callable| {
                self.by_name.get(&(scope, name.to_owned(), is_callable))
            });
            positions.map(move |&at| &self.symbols(scope)[at])
        });
        namesakes.filter(|symbol| is_visible(symbol, offset)).collect()
    }

    /// Returns the innermost scope around `offset`, if there is one, and then the global scope.
    fn around(&self, offset: usize) -> impl Iterator<Item = ScopeId> {
        let passed = self.boundaries.partition_point(|&(start, _)| start <= offset);
        let innermost = self.boundaries[..passed].last().and_then(|&(_, scope)| scope);
        innermost.map(Some).into_iter().chain([None])
    }

    fn symbols(&self, scope: ScopeId) -> &[Symbol] {
        scope.map_or(&self.declared.globals, |scope| &self.declared.scopes[scope].locals)
    }
}

fn is_visible(symbol: &Symbol, offset: usize) -> bool {
    match symbol.kind {
        SymbolKind::Function => true,
        SymbolKind::Parameter | SymbolKind::Variable => symbol.name.end() < offset,
        SymbolKind::MainBlock => false,
    }
}

/// Finds where the innermost scope changes, by walking the text with a stack of open scopes.
fn boundaries(declared: &Declarations) -> Vec<(usize, ScopeId)> {
    // A cursor just before the closing bracket is still inside.
    let after = |scope: usize| declared.scopes[scope].span.end() + 1;
    let starts = declared.scopes.iter().enumerate().map(|(at, each)| (each.span.start(), Some(at)));
    let mut boundaries: Vec<(usize, ScopeId)> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    for (start, scope) in starts.chain([(usize::MAX, None)]) {
        while let Some(closed) = open.pop_if(|innermost| after(*innermost) <= start) {
            // In a text with errors, a scope may outlast the one that it starts in.
            let previous = boundaries.last().map_or(0, |&(offset, _)| offset);
            boundaries.push((after(closed).max(previous), open.last().copied()));
        }
        boundaries.push((start, scope));
        open.extend(scope);
    }
    boundaries
}
