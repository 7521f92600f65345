//! A PROBLEM from the variables that an old program's READ statements have filled.

use std::collections::BTreeMap;
use std::path::Path;

use super::column::{self, Column};
use super::layout::NO_ARC_DEFAULT;
use super::schema::Unit;
use super::{Document, FileKind, ReadOptions};
use crate::fortran::container::Opened;
use crate::fortran::{Harvest, Number, Program, Variable};
use crate::message::{Message, Setting, message};
use crate::model::Scale;
use crate::support::memory;
use crate::support::wording::{counted, sample};
use crate::{Error, InputError, Result};

/// What a deck may lack, with the value that a network has until a flag gives another.
const PARAMETERS: [(&str, i64); 7] =
    [("NMED", 0), ("CENT", 1), ("LOCFIX", 1), ("LOCVAR", 0), ("INTFIX", 0), ("INTVAR", 0), ("CSTINS", 0)];
const ARCS: [&str; 3] = ["EXTR1", "EXTR2", "DIST"];
const MATRIX: &str = "DIJ";

/// A variable, or a row, a column or an element of one.
#[derive(Clone)]
struct View<'a> {
    variable: &'a Variable,
    /// `None` where the subscript runs.
    subscripts: Vec<Option<i64>>,
}

/// A value, and the element that it is in.
#[derive(Clone)]
struct Entry<'a> {
    number: Number,
    origin: Option<(&'a Variable, usize)>,
}

impl Entry<'_> {
    fn whole(value: i64) -> Self {
        Self { number: Number::from_units(value, 0), origin: None }
    }
}

impl<'a> View<'a> {
    /// `IQ`, `IPAR(3)` or `ARC(*,2)`.
    fn parse(text: &str, variables: &'a [Variable]) -> std::result::Result<Self, String> {
        let text = text.replace(' ', "").to_uppercase();
        let (name, list) = text.split_once('(').map_or((&*text, None), |(name, list)| (name, Some(list)));
        let known = || {
            format!(
                "nothing is read into {name}; the variables are {}",
                sample(variables.iter().map(|known| &known.name))
            )
        };
        let variable = variables.iter().find(|variable| variable.name == name).ok_or_else(known)?;
        let subscript = |text: &str| if matches!(text, "*" | ":") { Some(None) } else { text.parse().ok().map(Some) };
        let subscripts = match list {
            None => Some(vec![None; variable.shape.len()]),
            Some(list) => list.strip_suffix(')').and_then(|list| list.split(',').map(subscript).collect()),
        };
        let wrong =
            || format!("{name} has {}, each of which takes a number or *", counted(variable.shape.len(), "dimension"));
        Ok(Self { variable, subscripts: subscripts.filter(|all| all.len() == variable.shape.len()).ok_or_else(wrong)? })
    }

    /// The first subscript and the last that has data, in each dimension that runs.
    fn ranges(&self) -> Vec<(i64, i64)> {
        let all = self.variable.axes().into_iter().zip(&self.variable.shape).zip(&self.subscripts);
        all.filter(|(_, fixed)| fixed.is_none())
            .map(|(((first, _), &used), _)| (first, first.saturating_add(used as i64 - 1)))
            .collect()
    }

    fn offset(&self, running: &[i64]) -> Option<usize> {
        let mut running = running.iter().copied();
        let subscripts: Option<Vec<i64>> =
            self.subscripts.iter().map(|fixed| fixed.or_else(|| running.next())).collect();
        self.variable.offset(&subscripts?).filter(|&offset| self.variable.get(offset).is_some())
    }
}

struct Binder<'a> {
    path: &'a Path,
    harvest: &'a Harvest,
    options: &'a ReadOptions,
    views: BTreeMap<&'static str, View<'a>>,
    columns: Vec<Column>,
    notes: Vec<Message>,
}

/// The PROBLEM, and whether every record was read for it.
pub(super) fn read(program: &Program, data: &Opened, options: &ReadOptions) -> Result<(Document<'static>, bool)> {
    if let Some(fault) = &data.fault {
        return Err(InputError::new(&data.path, fault.clone()).into());
    }
    let harvest = program.run(data, options.habits(), true)?;
    let mut binder = Binder {
        path: &data.path,
        harvest: &harvest,
        options,
        views: views(&harvest, options)?,
        columns: Vec::new(),
        notes: Vec::new(),
    };
    if let Some(cause) =
        binder.views.values().filter(|_| harvest.is_binary).find_map(|view| view.variable.misread(harvest.medium))
    {
        return Err(InputError::new(&data.path, cause + ": declare it as the program that wrote the file did").into());
    }
    let replaced: Vec<_> =
        binder.views.values().map(|view| view.variable).filter(|it| it.is_replaced).map(|it| &it.name).collect();
    if !replaced.is_empty() {
        binder.notes.push(message!["only the last value that is read into ", sample(replaced), " is kept"]);
    }
    let outcome = binder.fill();
    // A fault in a value is often explained by what was assumed on the way to it.
    let located = binder.notes.iter().map(|note| InputError::new(&data.path, note.clone()).message().into());
    options.tell(harvest.notes.iter().cloned().chain(located));
    outcome?;
    let lacking =
        PARAMETERS.iter().map(|parameter| parameter.0).filter(|name| !binder.views.contains_key(name)).collect();
    let document = column::assemble(FileKind::Problem, vec![binder.columns], Scale::default());
    let document = document.map_err(|error| error.in_file(&data.path))?;
    Ok((Document { lacking, is_foreign: true, ..document }, harvest.records_unread == 0))
}

/// Each of the thesis's names that has a variable: the one that is bound to it, or else its namesake.
fn views<'a>(harvest: &'a Harvest, options: &ReadOptions) -> Result<BTreeMap<&'static str, View<'a>>> {
    let names: Vec<&str> = FileKind::Problem.specs().map(|(spec, _)| spec.name).chain([MATRIX]).collect();
    let mut views = BTreeMap::new();
    for (name, text) in &options.bindings {
        let refusal = |cause: String| Error::invalid(Setting::BIND.pair(name, text), cause);
        let known = names.iter().find(|known| known.eq_ignore_ascii_case(name.trim()));
        let known = known.ok_or_else(|| refusal(format!("the name on the left is one of {}", names.join(", "))))?;
        if views.insert(*known, View::parse(text, &harvest.variables).map_err(refusal)?).is_some() {
            return Err(refusal(format!("{known} is bound twice")));
        }
    }
    let is_taken = |name: &str| views.values().any(|view: &View| view.variable.name == name);
    let free: Vec<&str> = names.into_iter().filter(|name| !views.contains_key(name) && !is_taken(name)).collect();
    views.extend(free.into_iter().filter_map(|name| Some((name, View::parse(name, &harvest.variables).ok()?))));
    for (&name, view) in &views {
        let rank = if name == MATRIX { 2 } else { usize::from(name == "DEMI" || ARCS.contains(&name)) };
        if view.ranges().len() != rank {
            let (own, example) = (&view.variable.name, ["IPAR(3)", "ARC(*,2)", "D(*,*,1)"][rank]);
            let cause = format!(
                "{name} is {}, and {own} is not; a part of an array is bound as in {name}={example}",
                ["one value", "a list", "a matrix"][rank]
            );
            return Err(Error::invalid(Setting::BIND, cause));
        }
    }
    Ok(views)
}

impl<'a> Binder<'a> {
    fn missing(&self, name: &str, meaning: &str) -> Error {
        let known = sample(self.harvest.variables.iter().map(|variable| &variable.name));
        let cause = message![
            "no variable is named {name}, {meaning}: say which it is with ",
            Setting::BIND.pair(name, "NAME"),
            "; the variables are {known}"
        ];
        InputError::new(self.path, cause).into()
    }

    fn fault(&self, field: String, origin: Option<(&Variable, usize)>, cause: Message) -> Error {
        let place = origin.and_then(|(variable, offset)| self.harvest.medium.place(variable.record(offset)?));
        let own = origin.map(|(variable, offset)| variable.label(offset)).filter(|own| *own != field);
        let field = Some(own.map_or(field.clone(), |own| format!("{own} as {field}")));
        InputError { place, field, ..InputError::new(self.path, cause) }.into()
    }

    /// The value of one of the thesis's names, if it has one at these subscripts.
    fn entry(&self, name: &str, subscripts: &[i64]) -> Result<Option<Entry<'a>>> {
        let Some((variable, offset)) =
            self.views.get(name).and_then(|view| Some((view.variable, view.offset(subscripts)?)))
        else {
            return Ok(None);
        };
        let origin = Some((variable, offset));
        let number = variable.get(offset).and_then(|datum| datum.to_number());
        Ok(Some(Entry {
            number: number.ok_or_else(|| self.fault(name.into(), origin, "it is not a finite number".into()))?,
            origin,
        }))
    }

    /// Adds PROBLEM's next field, and gives its first value.
    fn add(&mut self, count: usize, mut value: impl FnMut(&Self, usize) -> Result<Entry<'a>>) -> Result<i64> {
        let Some((spec, shape)) = FileKind::Problem.specs().nth(self.columns.len()) else { return Ok(0) };
        let mut column = Column::after(&self.columns, spec, shape, None);
        memory::reserve("holding the network", &mut column.values, count)?;
        for index in 0..count {
            let Entry { number, origin } = value(self, index)?;
            let places = self.options.round_lengths.filter(|_| spec.unit == Unit::Length);
            let number = places.map_or(number.clone(), |places| number.to_places(places as i32));
            column.push(&number).map_err(|cause| self.fault(column.label(), origin, cause))?;
        }
        let first = column.values.first().copied().unwrap_or(0);
        self.columns.push(column);
        Ok(first)
    }

    /// Adds a scalar, which is `usual` if no variable has it.
    fn add_scalar(&mut self, name: &str, usual: i64) -> Result<i64> {
        let entry = match self.entry(name, &[])? {
            None if self.views.contains_key(name) => {
                return Err(self.fault(name.into(), None, "it has no value".into()));
            }
            entry => entry.unwrap_or(Entry::whole(usual)),
        };
        self.add(1, |_, _| Ok(entry.clone()))
    }

    /// Adds NNOS or NARCS, and says so where it differs from what a list holds.
    fn add_count(&mut self, name: &str, list: &str, held: i64) -> Result<usize> {
        let count = self.add_scalar(name, held)?;
        let list = self.views.get(list).map_or(list, |view| &view.variable.name);
        if !self.views.contains_key(name) {
            self.notes.push(message![
                "no variable is named {name}, so it is taken as {count}, from {list}; ",
                Setting::BIND.pair(name, "NAME"),
                " can say otherwise"
            ]);
        } else if held > count {
            let spare = counted((held - count) as usize, "value");
            self.notes.push(message!["{name} is {count}, so the last {spare} of {list} are left out"]);
        }
        Ok(count as usize)
    }

    /// The last subscript with data of a list or matrix by node, which must have none below 1.
    fn last_node(&self, name: &str) -> Result<i64> {
        let ranges = self.views.get(name).map(View::ranges).unwrap_or_default();
        if let Some(&(first, _)) = ranges.iter().find(|range| range.0 < 1)
            && let Some(Entry { origin, .. }) = self.entry(name, &vec![first; ranges.len()])?
        {
            return Err(self.fault(name.into(), origin, "nodes are numbered from 1".into()));
        }
        Ok(ranges.iter().map(|range| range.1).max().unwrap_or(0))
    }

    fn fill(&mut self) -> Result<()> {
        let has_list = ARCS.iter().any(|name| self.views.contains_key(name)) || !self.views.contains_key(MATRIX);
        let needed = [
            ("DEMI", "the nodes' demands"),
            ("EXTR1", "the arcs' first ends"),
            ("EXTR2", "the arcs' second ends"),
            ("DIST", "the arcs' lengths"),
        ];
        if let Some((name, meaning)) =
            needed[..if has_list { 4 } else { 1 }].iter().find(|(name, _)| !self.views.contains_key(name))
        {
            return Err(self.missing(name, meaning));
        }
        let mut last = self.last_node("DEMI")?.max(if has_list { 0 } else { self.last_node(MATRIX)? });
        if has_list && !self.views.contains_key("NNOS") {
            let ends =
                ARCS[..2].iter().flat_map(|name| (1..=self.views[name].ranges()[0].1).map(move |arc| (name, arc)));
            let nodes = ends.filter_map(|(name, arc)| self.entry(name, &[arc]).ok()??.number.units(0));
            last = nodes.fold(last, i64::max);
        }
        let nodes = self.add_count("NNOS", "DEMI", last)?;
        PARAMETERS.iter().try_for_each(|&(name, usual)| self.add_scalar(name, usual).map(drop))?;
        let mut gaps = 0;
        self.add(nodes, |binder, index| {
            let entry = binder.entry("DEMI", &[index as i64 + 1])?;
            gaps += usize::from(entry.is_none());
            Ok(entry.unwrap_or(Entry::whole(0)))
        })?;
        if gaps > 0 {
            self.notes.push(message!["no demand is read for ", counted(gaps, "node"), ", so it is taken as 0"]);
        }
        if has_list { self.add_listed_arcs() } else { self.add_matrix_arcs(nodes.min(last as usize) as i64) }
    }

    fn add_listed_arcs(&mut self) -> Result<()> {
        let (first, last) = self.views["EXTR1"].ranges()[0];
        let first = if self.entry("EXTR1", &[first])?.is_some() { first } else { 1 };
        let count = self.add_count("NARCS", "EXTR1", last.saturating_sub(first).saturating_add(1).max(0))?;
        for name in ARCS {
            self.add(count, |binder, index| {
                let cause = || message!["nothing is read into it, though NARCS is {count}"];
                let entry = binder.entry(name, &[first.saturating_add(index as i64)])?;
                entry.ok_or_else(|| binder.fault(format!("{name}({})", index + 1), None, cause()))
            })?;
        }
        Ok(())
    }

    fn add_matrix_arcs(&mut self, nodes: i64) -> Result<()> {
        let is_arc = |entry: &Entry| {
            !entry.number.is_zero() && entry.number.to_places(0).units(0).is_some_and(|length| length < NO_ARC_DEFAULT)
        };
        let mut arcs = Vec::new();
        let nodes = nodes.min(self.last_node(MATRIX)?);
        crate::model::admit_dense_size(nodes as usize).map_err(|error| error.in_file(self.path))?;
        for (from, to) in (1..=nodes).flat_map(|from| (from + 1..=nodes).map(move |to| (from, to))) {
            match (self.entry(MATRIX, &[from, to])?.filter(is_arc), self.entry(MATRIX, &[to, from])?.filter(is_arc)) {
                (Some(out), Some(back)) if out.number != back.number => {
                    let cause =
                        format!("it is {}, but the other way it is {}: an arc has one length", back.number, out.number);
                    return Err(self.fault(format!("{MATRIX}({to},{from})"), back.origin, cause.into()));
                }
                (out, back) => {
                    memory::reserve("holding the network", &mut arcs, 1)?;
                    arcs.extend(out.or(back).map(|length| (from, to, length)));
                }
            }
        }
        let name = &self.views[MATRIX].variable.name;
        let count = counted(arcs.len(), "arc");
        self.notes.push(message!["{name} gives {count}; 0, and {NO_ARC_DEFAULT} or more, are taken as \"no arc\""]);
        self.add(1, |_, _| Ok(Entry::whole(arcs.len() as i64)))?;
        self.add(arcs.len(), |_, index| Ok(Entry::whole(arcs[index].0)))?;
        self.add(arcs.len(), |_, index| Ok(Entry::whole(arcs[index].1)))?;
        self.add(arcs.len(), |_, index| Ok(arcs[index].2.clone())).map(drop)
    }
}
