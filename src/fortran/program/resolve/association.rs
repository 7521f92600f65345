//! Storage that names share: COMMON blocks, EQUIVALENCE, and the results of one function's entries.
//!
//! Members follow each other with no padding, as the standard has it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::scopes::{Meaning, SymbolId};
use super::{Compiler, Usable};
use crate::fortran::program::parser::syntax::{Argument, Designator, Part, Specification, Syntax};
use crate::fortran::program::storage::{MAX_MEMORY_BYTES, Reference, View};

#[derive(Default)]
pub struct Blocks {
    all: Vec<Block>,
    by_name: FxHashMap<String, usize>,
}

#[derive(Default)]
struct Block {
    bytes: u64,
    /// It gets one at its first use.
    address: Option<u32>,
    is_common: bool,
}

/// Symbols that lie at known offsets from each other.
#[derive(Default)]
struct Group {
    members: Vec<(SymbolId, i64)>,
    /// The COMMON block that begins at offset 0.
    common: Option<usize>,
}

#[derive(Default)]
struct Groups {
    all: Vec<Group>,
    /// Each symbol's group and offset.
    places: BTreeMap<SymbolId, (usize, i64)>,
}

impl Groups {
    fn place(&mut self, symbol: SymbolId) -> (usize, i64) {
        *self.places.entry(symbol).or_insert_with(|| {
            self.all.push(Group { members: vec![(symbol, 0)], common: None });
            (self.all.len() - 1, 0)
        })
    }

    /// Makes a byte of one symbol the same as a byte of another.
    fn join(&mut self, first: (SymbolId, i64), second: (SymbolId, i64)) -> Usable<()> {
        let [mut kept, mut moved] =
            [first, second].map(|(symbol, within)| (self.place(symbol).0, self.place(symbol).1 + within));
        let weight = |group: usize| (self.all[group].common.is_some(), self.all[group].members.len());
        if weight(moved.0) > weight(kept.0) {
            (kept, moved) = (moved, kept);
        }
        if kept == moved {
            return Ok(());
        } else if kept.0 == moved.0 || self.all[moved.0].common.is_some() {
            return Err("EQUIVALENCE puts a variable in two places".into());
        }
        for (symbol, offset) in std::mem::take(&mut self.all[moved.0].members) {
            self.places.insert(symbol, (kept.0, offset + kept.1 - moved.1));
            self.all[kept.0].members.push((symbol, offset + kept.1 - moved.1));
        }
        Ok(())
    }
}

impl Compiler<'_> {
    /// Gives the names of the scope at hand their offsets in the storage that they share.
    pub(super) fn associate(&mut self) {
        let (unit, mut groups) = (self.scopes[self.scope].unit, Groups::default());
        let mut ends = BTreeMap::new();
        for line in &unit.lines {
            if let Syntax::Specification(Specification::Common(blocks)) = &line.syntax {
                for (name, entity) in blocks.iter().flat_map(|(name, members)| members.iter().map(move |it| (name, it)))
                {
                    let symbol = self.own_symbol(&entity.name);
                    let outcome = self.add_to_common(name, symbol, &mut groups, &mut ends);
                    outcome.unwrap_or_else(|cause| self.spoil(line.origin, cause));
                }
            }
        }
        for line in &unit.lines {
            if let Syntax::Specification(Specification::Equivalence(sets)) = &line.syntax {
                let outcome = sets.iter().try_for_each(|set| {
                    let bytes = set.iter().map(|it| self.first_byte(it)).collect::<Usable<Vec<_>>>()?;
                    bytes.windows(2).try_for_each(|pair| groups.join(pair[0], pair[1]))
                });
                outcome.unwrap_or_else(|cause| self.spoil(line.origin, cause));
            }
        }
        let outcome =
            self.share_results(&mut groups).and_then(|()| groups.all.iter().try_for_each(|it| self.lay_out(it)));
        outcome.unwrap_or_else(|cause| self.spoil(unit.origin, cause));
    }

    /// `ends` has each block's group and how far it goes, unless a member of unknown size has come.
    fn add_to_common(
        &mut self,
        name: &str,
        symbol: SymbolId,
        groups: &mut Groups,
        ends: &mut BTreeMap<usize, (usize, Option<i64>)>,
    ) -> Usable<()> {
        let Blocks { all, by_name } = &mut self.blocks;
        let block = *by_name.entry(name.to_owned()).or_insert_with(|| {
            all.push(Block { is_common: true, ..Block::default() });
            all.len() - 1
        });
        let (group, end) = ends.entry(block).or_insert_with(|| {
            groups.all.push(Group { members: Vec::new(), common: Some(block) });
            (groups.all.len() - 1, Some(0))
        });
        let (own, bytes) = (self.symbols[symbol].name.clone(), self.fixed_view(symbol).map(|view| view.bytes()));
        match (*end, bytes) {
            _ if groups.places.contains_key(&symbol) => return Err(format!("{own} is in COMMON twice").into()),
            (Some(offset), Ok(bytes)) if offset as u64 + bytes.min(u32::MAX.into()) <= MAX_MEMORY_BYTES => {
                groups.places.insert(symbol, (*group, offset));
                groups.all[*group].members.push((symbol, offset));
                *end = Some(offset + bytes as i64);
            }
            // A pasted COMMON may lack the constants that it needs, which does no harm while nothing shares it.
            _ => {
                *end = None;
                if self.scopes.iter().filter(|scope| scope.unit.origin.line > 0).count() > 1 {
                    let cause = format!("the place of {own} in COMMON is not known, or is past the limit of memory");
                    self.symbols[symbol].meaning = Meaning::Unusable(cause.into());
                }
            }
        }
        Ok(())
    }

    /// The symbol that an EQUIVALENCE names, and the offset of the part that it means.
    fn first_byte(&mut self, designator: &Designator) -> Usable<(SymbolId, i64)> {
        let (symbol, mut offset) = (self.own_symbol(&designator.name), 0_i64);
        let view = self.fixed_view(symbol)?;
        let unclear = || format!("EQUIVALENCE has a part of {} that is not understood", designator.name);
        for part in &designator.parts {
            let Part::Arguments(arguments) = part else { return Err(unclear().into()) };
            // FORTRAN 66 let one subscript count through an array of any rank.
            let fits = arguments.len() == view.rank || arguments.len() == 1;
            for (index, argument) in arguments.iter().enumerate() {
                let (subscript, lower, stride) = match (argument, view.axes().get(index)) {
                    (Argument::Value(it), Some(axis)) if fits => (self.constant_integer(it)?, axis.lower, axis.stride),
                    (Argument::Range(ends), _) => {
                        (ends[0].as_ref().map_or(Ok(1), |it| self.constant_integer(it))?, 1, 1)
                    }
                    _ => return Err(unclear().into()),
                };
                let subscript = i32::try_from(subscript).map_err(|_| unclear())?;
                offset = offset.saturating_add((i64::from(subscript) - i64::from(lower)).saturating_mul(stride.into()));
            }
        }
        if offset.unsigned_abs() <= MAX_MEMORY_BYTES { Ok((symbol, offset)) } else { Err(unclear().into()) }
    }

    fn share_results(&mut self, groups: &mut Groups) -> Usable<()> {
        let entries = &self.scopes[self.scope].entries;
        let results: Vec<SymbolId> = entries.iter().filter_map(|&entry| self.signatures[entry].result).collect();
        let [first, others @ ..] = &results[..] else { return Ok(()) };
        for &other in others {
            if self.fixed_view(*first).is_ok() {
                groups.join((*first, 0), (other, 0))?;
            } else {
                self.symbols[other].same_as = Some(*first).filter(|&first| first != other);
            }
        }
        Ok(())
    }

    fn lay_out(&mut self, group: &Group) -> Usable<()> {
        let Some(least) = group.members.iter().map(|member| member.1).min() else { return Ok(()) };
        if group.common.is_some() && least < 0 {
            return Err("EQUIVALENCE makes a COMMON block begin before its first member".into());
        }
        let index = group.common.unwrap_or(self.blocks.all.len());
        self.blocks.all.extend(group.common.is_none().then(Block::default));
        for &(symbol, offset) in &group.members {
            let offset = (offset - if group.common.is_some() { 0 } else { least }) as u64;
            let end = offset.saturating_add(self.fixed_view(symbol)?.bytes());
            let block = &mut self.blocks.all[index];
            block.bytes = block.bytes.max(end);
            self.symbols[symbol].shared = Some((index, offset.min(u32::MAX.into()) as u32));
        }
        Ok(())
    }

    /// Puts an array in its block, and says whether that is a COMMON block.
    pub(super) fn place_in_block(&mut self, view: &mut View, (index, offset): (usize, u32)) -> Usable<bool> {
        let Block { bytes, address, is_common } = self.blocks.all[index];
        let low = address.map_or_else(|| self.reserve(bytes), Ok)?;
        self.blocks.all[index].address = Some(low);
        view.first = Reference { address: low + offset, low, high: low + bytes as u32, ..view.first };
        Ok(is_common)
    }
}
