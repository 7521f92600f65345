//! The lists of READ, WRITE, DATA and array constructors.

use super::typed::{Form, Typed};
use super::{Compiler, Usable};
use crate::fortran::program::code::{
    Array, Column, Component, Count, DataType, Item, Leaf, Operand, OtherPlace, Place, Term, UNNAMED, Value, VariableId,
};
use crate::fortran::program::intrinsics::Binary;
use crate::fortran::program::parser::syntax::{self, Expression, Part};
use crate::fortran::program::storage::Reference;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Purpose {
    Transfer,
    Data,
    Constructor,
}

/// What is learnt of a list while it is compiled.
pub struct Listing {
    pub is_read: bool,
    pub columns: Vec<Column>,
    purpose: Purpose,
    is_in_loop: bool,
    /// That of a constructor's first value.
    kind: Option<DataType>,
}

impl Listing {
    pub fn new(is_read: bool) -> Self {
        Self { is_read, columns: Vec::new(), purpose: Purpose::Transfer, is_in_loop: false, kind: None }
    }

    pub fn leaf(&mut self, name: &str, kind: DataType, is_array: bool) -> Leaf {
        if !self.is_read {
            return Leaf { kind, column: 0 };
        }
        let known = self.columns.iter().position(|column| column.name == name);
        match known {
            Some(known) => self.columns[known].is_list = true,
            None => self.columns.push(Column { name: name.into(), kind, is_list: is_array || self.is_in_loop }),
        }
        Leaf { kind, column: known.unwrap_or(self.columns.len() - 1) }
    }
}

/// The power of the counter in a term, if that is a polynomial which the values for `array` cannot change.
fn degree(term: &Term, counter: VariableId, array: VariableId) -> Option<u32> {
    match term {
        Term::Constant(_) => Some(0),
        Term::Load(_, Place::Fixed(_, variable) | Place::Bound(_, variable)) if *variable != array => {
            Some((*variable == counter).into())
        }
        Term::Binary(operation, both) => {
            let (left, right) = (degree(&both[0], counter, array)?, degree(&both[1], counter, array)?);
            match operation {
                Binary::Add(_) | Binary::Subtract(_) => Some(left.max(right)),
                Binary::Multiply(_) => Some(left + right),
                _ => (left + right == 0).then_some(0),
            }
        }
        _ => None,
    }
}

fn is_linear(place: &Place, count: &Count) -> bool {
    let (Some(counter), Some(array)) = (count.counter.variable(), place.variable()) else { return false };
    let is_linear = |term: &Term| degree(term, counter, array).is_some_and(|degree| degree < 2);
    !count.cell.is_real()
        && match place {
            Place::FixedElement(element) => element.subscripts.iter().all(|subscript| is_linear(&subscript.0)),
            Place::BoundElement(_, element) => element.0.iter().all(is_linear),
            _ => false,
        }
}

impl Compiler<'_> {
    pub(super) fn data_items(&mut self, items: &[syntax::Item]) -> Usable<Vec<Item>> {
        self.items(items, &mut Listing { purpose: Purpose::Data, ..Listing::new(false) })
    }

    pub(super) fn constructor_items(&mut self, items: &[syntax::Item]) -> Usable<(Vec<Item>, DataType)> {
        let mut listing = Listing { purpose: Purpose::Constructor, ..Listing::new(false) };
        Ok((self.items(items, &mut listing)?, listing.kind.unwrap_or(DataType::INTEGER)))
    }

    pub(super) fn items(&mut self, items: &[syntax::Item], listing: &mut Listing) -> Usable<Vec<Item>> {
        let mut compiled = Vec::new();
        for item in items {
            match item {
                syntax::Item::Value(value) => {
                    // The limit on operators is one on depth, which a long list does not add to.
                    let operators = self.needs.operators;
                    self.value_item(value, listing, &mut compiled)?;
                    if listing.purpose != Purpose::Constructor {
                        self.needs.operators = operators;
                    }
                }
                syntax::Item::Loop(inner, count) => compiled.push(self.loop_item(inner, count, listing)?),
            }
        }
        Ok(compiled)
    }

    fn loop_item(&mut self, inner: &[syntax::Item], count: &syntax::Count, listing: &mut Listing) -> Usable<Item> {
        // Outside input and output, the counter belongs to its loop alone.
        let mut outer = None;
        if listing.purpose != Purpose::Transfer {
            let variable = self.hidden_variable(&count.counter, DataType::INTEGER, 0)?;
            let mut symbol =
                super::Symbol { meaning: super::scopes::Meaning::Variable(variable), ..Default::default() };
            symbol.is_counter = true;
            self.symbols.push(symbol);
            outer = Some(self.scopes[self.scope].names.insert(count.counter.clone(), self.symbols.len() - 1));
        }
        let was_in_loop = std::mem::replace(&mut listing.is_in_loop, true);
        let outcome = self.count(count).and_then(|count| Ok((count, self.items(inner, listing)?)));
        listing.is_in_loop = was_in_loop;
        match outer {
            Some(Some(symbol)) => drop(self.scopes[self.scope].names.insert(count.counter.clone(), symbol)),
            Some(None) => drop(self.scopes[self.scope].names.remove(&count.counter)),
            None => {}
        }
        let (count, mut inner) = outcome?;
        let is_run = matches!(&inner[..], [Item::Scalar(place, _)] if is_linear(place, &count));
        Ok(match inner.pop_if(|_| is_run) {
            Some(Item::Scalar(place, leaf)) => Item::Run(place, leaf, count.into()),
            _ => Item::Loop(inner, count.into()),
        })
    }

    fn value_item(&mut self, expression: &Expression, listing: &mut Listing, items: &mut Vec<Item>) -> Usable<()> {
        let (name, value) = match expression {
            Expression::Bracketed(inner) if listing.is_read => return self.value_item(inner, listing, items),
            Expression::Designator(designator) if listing.is_read || listing.purpose == Purpose::Data => {
                let components =
                    designator.parts.iter().filter_map(|it| if let Part::Component(it) = it { Some(it) } else { None });
                let name = components.fold(designator.name.clone(), |name, component| name + "%" + component);
                (name, self.assignable(designator)?)
            }
            _ if listing.is_read => return Err("only a variable can be read into".into()),
            _ => (String::new(), self.expression(expression)?),
        };
        self.uses_of(&value, |uses| uses.is_listed |= listing.is_read);
        let value = match listing.purpose {
            Purpose::Constructor => {
                let kind = *listing.kind.get_or_insert(value.kind);
                self.converted(value, kind)?
            }
            _ => value,
        };
        self.add_item(&name, value, listing, items)
    }

    fn add_item(&mut self, name: &str, value: Typed, listing: &mut Listing, items: &mut Vec<Item>) -> Usable<()> {
        let (kind, rank) = (value.kind, value.rank);
        let components =
            self.definition_of(kind).filter(|_| listing.purpose == Purpose::Transfer).map(|it| it.components.clone());
        if let Some(components) = components {
            let (slot, array) = (self.slot(Reference::BYTES), self.array_of(value));
            let (each, mut inner) = (Place::Bound(slot, array.variable().unwrap_or(UNNAMED)), Vec::new());
            let was_in_loop = listing.is_in_loop;
            listing.is_in_loop |= rank > 0;
            for component in components {
                let part = self.component_of(Typed::variable(each.clone(), kind), &component)?;
                self.add_item(&format!("{name}%{}", component.name), part, listing, &mut inner)?;
            }
            listing.is_in_loop = was_in_loop;
            items.push(Item::Each(vec![Operand { slot, array }], inner));
            return Ok(());
        }
        let leaf = listing.leaf(name, kind, rank > 0);
        items.push(match value.form {
            Form::Scattered => Item::Each(value.operands, vec![Item::Scalar(self.place_of(value.value, kind), leaf)]),
            _ if rank > 0 => Item::Array(self.array_of(value), leaf),
            _ => Item::Scalar(self.place_of(value.value, kind), leaf),
        });
        Ok(())
    }

    /// A component of a scalar, for input or output.
    pub(super) fn component_of(&mut self, whole: Typed, component: &Component) -> Usable<Typed> {
        self.spend(1)?;
        let (Value::Stored(owner), false) = (whole.value, component.is_indirect()) else {
            return Err(format!("the component {} cannot be transferred", component.name).into());
        };
        let first = component.view.first;
        Ok(match component.view.rank {
            0 => Typed::variable(OtherPlace::Component(owner, first.address, first.length).into(), component.kind),
            rank => self.elements(Array::Component(owner, component.view.into()), component.kind, rank),
        })
    }
}
