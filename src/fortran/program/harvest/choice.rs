//! Which of a program's variables are its result.
//!
//! They are those of the first routine that hold anything, those in COMMON or in a module that hold more than constants,
//! and any other that has been read into. Storage that several names share is shown once, and by the type that it has.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

use super::variable::Variable;
use crate::fortran::format::Type;
use crate::fortran::program::code::{self, Code, DataType, Home, VariableId};
use crate::fortran::program::journal::Journal;
use crate::fortran::program::storage::{ASSUMED, Axis, Mark, Memory, Reference, View};

/// Bounds what one derived type is spread into.
const MAX_PARTS: usize = 10_000;

struct Candidate<'a> {
    found: &'a code::Variable,
    view: View,
    is_of_start: bool,
    /// Whether a READ has named it.
    is_read: bool,
    is_replaced: bool,
}

impl Candidate<'_> {
    fn extent(&self) -> Range<u32> {
        let reach: u64 =
            self.view.axes().iter().map(|it| u64::from(it.count.saturating_sub(1)) * it.stride as u64).sum();
        let first = self.view.first;
        first.address..first.address.saturating_add(reach as u32).saturating_add(first.length)
    }

    fn is_dummy(&self) -> bool {
        matches!(self.found.home, Home::Dummy(..)) && !self.is_of_start
    }

    /// Storage that is used as one of these does not mean anything as another.
    fn class(&self) -> Type {
        match self.found.kind {
            DataType::Character(_) | DataType::Derived(..) => Type::Character(0),
            DataType::Logical(size) => Type::Integer(size),
            kind => kind.field(0),
        }
    }
}

fn candidate<'a>(
    code: &'a Code,
    memory: &Memory,
    journal: &Journal,
    id: VariableId,
    is_of_start: bool,
) -> Option<Candidate<'a>> {
    let (found, sighting) = (&code.variables[id as usize], journal.sightings[id as usize].as_deref());
    let mut view = match (&found.home, sighting) {
        _ if found.uses.is_hidden => return None,
        (Home::Fixed(_), _) => found.view(memory),
        _ if is_of_start => found.view(memory),
        (Home::Dummy(..), Some(sighting)) if !memory.is_on_stack(sighting.view.first.address) => sighting.view,
        _ => return None,
    };
    if view.first.address == 0 {
        view = journal.retired[id as usize].as_deref().copied().unwrap_or(view);
    }
    // A last bound of 1 or * says nothing of how far the array goes.
    if let Some(last) = view.rank.checked_sub(1).map(|last| &mut view.all_axes[last]) {
        let is_own = is_of_start && !matches!(found.home, Home::Fixed(_)) && !found.is_indirect;
        let end = if is_own {
            Some(view.first.high)
        } else {
            sighting.filter(|it| it.view.first == view.first).map(|it| it.end)
        };
        let reached = end.map_or(0, |end| end.saturating_sub(view.first.address).div_ceil(last.stride.max(1) as u32));
        let room = view.first.high.saturating_sub(view.first.address).div_ceil(last.stride.max(1) as u32);
        let is_open = last.count == ASSUMED || matches!(found.home, Home::Dummy(..)) && !is_of_start;
        last.count = if is_open { reached } else { last.count.max(reached) }.min(room);
    }
    let is_sound = view.axes().iter().all(|axis| axis.stride >= 0)
        && view.bytes() <= 2 * u64::from(view.first.high.saturating_sub(view.first.low)) + 64;
    is_sound.then_some(Candidate {
        found,
        view,
        is_of_start,
        is_read: sighting.is_some(),
        is_replaced: journal.is_replaced[id as usize],
    })
}

/// The storage that is written as each type.
#[derive(Default)]
struct Writings(Vec<(Type, Vec<Range<u32>>)>);

impl Writings {
    fn new(candidates: &[Candidate]) -> Self {
        let mut all = Self::default();
        for candidate in candidates.iter().filter(|it| it.is_read || it.found.uses.is_assigned) {
            let known = all.0.iter().position(|known| known.0 == candidate.class()).unwrap_or(all.0.len());
            all.0.extend((known == all.0.len()).then(|| (candidate.class(), Vec::new())));
            all.0[known].1.push(candidate.extent());
        }
        for (_, ranges) in &mut all.0 {
            ranges.sort_by_key(|range| range.start);
            (1..ranges.len()).for_each(|index| ranges[index].end = ranges[index].end.max(ranges[index - 1].end));
        }
        all
    }

    fn clash_with(&self, candidate: &Candidate) -> bool {
        let own = candidate.extent();
        let overlaps = |ranges: &[Range<u32>]| {
            ranges[..ranges.partition_point(|it| it.start < own.end)].last().is_some_and(|it| it.end > own.start)
        };
        self.0.iter().any(|(class, ranges)| *class != candidate.class() && overlaps(ranges))
    }
}

/// With the names that have been read into, and are not among them.
pub fn variables(code: &Code, memory: &Arc<Memory>, journal: &Journal) -> (Vec<Variable>, Vec<String>) {
    let start = code.start.as_ref().map_or(&[][..], |start| &code.routines[start.1].mentioned);
    let own: BTreeSet<VariableId> = start.iter().copied().collect();
    let others = (0..code.variables.len() as VariableId).filter(|id| !own.contains(id));
    let (mut candidates, mut left_out) = (Vec::new(), Vec::new());
    for id in start.iter().copied().chain(others) {
        match candidate(code, memory, journal, id, own.contains(&id)) {
            Some(candidate) => candidates.push(candidate),
            None if journal.sightings[id as usize].is_some() => left_out.push(code.variables[id as usize].name.clone()),
            None => {}
        }
    }
    let writings = Writings::new(&candidates);
    candidates.sort_by_key(|candidate| (!candidate.is_of_start, candidate.is_dummy(), !candidate.is_read));
    let (mut shown, mut names, mut variables) = (BTreeMap::new(), BTreeSet::new(), Vec::new());
    for candidate in candidates {
        let (found, extent) = (candidate.found, candidate.extent());
        let covers = |(_, &(end, kind)): (_, &(u32, DataType))| end >= extent.end && found.kind.is_like(kind);
        let same = shown.get(&(extent.start, found.rank)).map(|known| (&(0, 0), known));
        let around =
            shown.range(..(extent.start + 1, 0)).next_back().filter(|_| candidate.is_dummy() && found.rank == 0);
        let is_repeated = !candidate.is_of_start && same.into_iter().chain(around).any(covers);
        let is_wanted =
            candidate.is_of_start || found.uses.is_shared || candidate.is_read || memory.has_read(candidate.view.first);
        if is_repeated || !is_wanted || !candidate.is_read && writings.clash_with(&candidate) {
            continue;
        }
        let mut name = found.name.clone();
        if names.contains(&name) {
            name = format!("{}.{name}", code.routines[found.routine].name);
        }
        let before = variables.len();
        let mut spread = Spread { code, memory, variables: &mut variables, limit: before + MAX_PARTS };
        spread.add(name.clone(), found.kind, &candidate.view, Vec::new());
        let mut parts = variables.split_off(before);
        parts.retain(|part| is_kept(&candidate, part));
        parts.iter_mut().for_each(|part| part.is_replaced = candidate.is_replaced);
        if !parts.is_empty() && names.insert(name) {
            shown.insert((extent.start, found.rank), (extent.end, found.kind));
            variables.append(&mut parts);
        }
    }
    (variables, left_out)
}

fn is_kept(candidate: &Candidate, part: &Variable) -> bool {
    let uses = candidate.found.uses;
    match part.mark {
        Mark::Unset => {
            candidate.is_of_start
                && uses.is_listed
                && !part.shape.is_empty()
                && !matches!(candidate.found.kind, DataType::Derived(..))
        }
        Mark::Read => true,
        _ if candidate.is_of_start => uses.is_assigned || !uses.is_auxiliary,
        mark => {
            mark == Mark::Computed
                && (uses.is_shared && (uses.is_assigned || !uses.is_auxiliary)
                    || candidate.is_read
                    || !part.shape.is_empty() && !uses.is_shared)
        }
    }
}

/// Makes a variable of each component of a derived type, and a last dimension of the parts of a complex number.
struct Spread<'s> {
    code: &'s Code,
    memory: &'s Arc<Memory>,
    variables: &'s mut Vec<Variable>,
    limit: usize,
}

impl Spread<'_> {
    fn add(&mut self, name: String, kind: DataType, view: &View, mut axes: Vec<Axis>) {
        axes.extend(view.axes());
        let address = view.first.address;
        let DataType::Derived(index, _) = kind else {
            axes.extend(if let DataType::Complex(size) = kind {
                Some(Axis { lower: 1, count: 2, stride: size.into() })
            } else {
                None
            });
            // An array that was never given storage has no bounds.
            axes.iter_mut().filter(|_| address == 0).for_each(|axis| *axis = Axis { lower: 1, count: 0, stride: 1 });
            return self.variables.push(Variable::new(name, kind.field(view.first.length), self.memory, address, axes));
        };
        for component in
            self.code.derived[index as usize].components.iter().filter(|_| address != 0 && name.len() < 200)
        {
            let (name, at) =
                (format!("{name}%{}", component.name), address.saturating_add(component.view.first.address));
            self.limit -= usize::from(self.limit > 0);
            if self.variables.len() >= self.limit {
                return;
            } else if !component.is_indirect() {
                self.add(name, component.kind, &component.view.placed(at), axes.clone());
            } else if component.is_allocatable {
                self.add_allocated(&name, component, at, &axes);
            }
        }
    }

    /// An allocatable component has another size in each element, so each is a variable of its own.
    fn add_allocated(&mut self, name: &str, component: &code::Component, first: u32, axes: &[Axis]) {
        let mut owners = View::scalar(Reference::alone(first, 0));
        axes.iter().for_each(|&axis| owners.push(axis));
        let (whole, own) = name.rsplit_once('%').unwrap_or_default();
        for index in 0..owners.count().min(MAX_PARTS as u64) {
            let view = self.memory.view(owners.nth(index), component.view.rank);
            if view.first.address != 0 && view.fits() && view.is_packed() && self.variables.len() < self.limit {
                self.add(
                    format!("{whole}{}%{own}", owners.subscripts(owners.nth(index).into())),
                    component.kind,
                    &view,
                    Vec::new(),
                );
            }
        }
    }
}
