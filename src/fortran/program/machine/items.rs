//! Walks the list of a READ, a WRITE, a DATA statement or an array constructor.

use super::Machine;
use super::halt::Outcome;
use crate::fortran::program::code::{Count, DataType, Item, Leaf, Place, UNNAMED, Value, VariableId};
use crate::fortran::program::intrinsics::convert;
use crate::fortran::program::storage::{Cell, Mark, Reference, View};

/// Values a stride apart.
pub struct Run {
    pub next: Reference,
    pub stride: i32,
    pub left: u64,
    pub leaf: Leaf,
    pub variable: VariableId,
}

impl Run {
    fn one(next: Reference, leaf: Leaf, variable: Option<VariableId>) -> Self {
        Self { next, stride: 0, left: 1, leaf, variable: variable.unwrap_or(UNNAMED) }
    }

    pub fn pass(&mut self, count: usize) {
        self.next.address = self.next.address.wrapping_add((count as u32).wrapping_mul(self.stride as u32));
        self.left -= count as u64;
    }
}

/// What is done with each value of a list.
pub trait Channel<'a, 'i> {
    /// Takes the whole run, or leaves it at the value that failed.
    fn take(&mut self, machine: &mut Machine<'a, 'i>, run: &mut Run) -> Outcome;
}

impl<'a, 'i, F: FnMut(&mut Machine<'a, 'i>, &Run) -> Outcome> Channel<'a, 'i> for F {
    fn take(&mut self, machine: &mut Machine<'a, 'i>, run: &mut Run) -> Outcome {
        while run.left > 0 {
            machine.spend(1)?;
            self(machine, run)?;
            run.pass(1);
        }
        Ok(())
    }
}

impl<'a, 'i> Machine<'a, 'i> {
    pub(super) fn walk(&mut self, items: &'a [Item], channel: &mut dyn Channel<'a, 'i>) -> Outcome {
        let level = self.memory.level();
        for item in items {
            match item {
                Item::Scalar(place, leaf) => self.walk_one(place, *leaf, channel)?,
                Item::Array(array, leaf) => {
                    let view = self.sized_view(array)?;
                    self.walk_view(&view, *leaf, array.variable(), channel)?;
                }
                Item::Each(operands, inner) => self.each_element(operands, |this| this.walk(inner, channel))?,
                Item::Loop(inner, count) => {
                    let passes = self.begin_count(count)?;
                    self.repeat(count, passes, |this| this.walk(inner, channel))?;
                }
                Item::Run(place, leaf, count) => self.walk_run(place, *leaf, count, channel)?,
            }
            self.memory.release(level);
        }
        Ok(())
    }

    fn walk_one(&mut self, place: &'a Place, leaf: Leaf, channel: &mut dyn Channel<'a, 'i>) -> Outcome {
        let next = self.locate(place)?;
        channel.take(self, &mut Run::one(next, leaf, place.variable()))
    }

    pub(super) fn walk_view(
        &mut self,
        view: &View,
        leaf: Leaf,
        variable: Option<VariableId>,
        channel: &mut dyn Channel<'a, 'i>,
    ) -> Outcome {
        let (count, first) = (view.count(), view.all_axes[0]);
        let (left, stride) =
            if view.is_packed() { (count, view.first.length as i32) } else { (first.count.into(), first.stride) };
        (0..count).step_by(left.max(1) as usize).try_for_each(|start| {
            channel.take(self, &mut Run { stride, left, ..Run::one(view.first.at(view.nth(start)), leaf, variable) })
        })
    }

    fn repeat(
        &mut self,
        count: &Count,
        (passes, step, counter): (u64, u64, u32),
        mut body: impl FnMut(&mut Self) -> Outcome,
    ) -> Outcome {
        (0..passes).try_for_each(|_| {
            self.spend(self.cost.min(4))?;
            body(self).map(|()| self.advance_counter(counter, count.cell, step))
        })
    }

    /// Takes a loop as one run through the storage, if both its ends lie within that.
    fn walk_run(
        &mut self,
        place: &'a Place,
        leaf: Leaf,
        count: &'a Count,
        channel: &mut dyn Channel<'a, 'i>,
    ) -> Outcome {
        let (passes, step, counter) = self.begin_count(count)?;
        let first = self.memory.load(counter, count.cell);
        let go_to = |this: &mut Self, pass: u64| {
            this.memory.store(counter, count.cell, first.wrapping_add(pass.wrapping_mul(step)))
        };
        let mut ends = None;
        if passes > 1 {
            // The first use of an array may be what gives it storage.
            self.address(place)?;
            go_to(self, passes - 1);
            let last = self.probe(place)?;
            go_to(self, 0);
            ends = self.probe(place)?.zip(last);
        }
        let Some((next, last)) = ends else {
            return self.repeat(count, (passes, step, counter), |this| this.walk_one(place, leaf, channel));
        };
        let stride =
            ((i64::from(last.address) - i64::from(next.address)) / (passes - 1).min(i64::MAX as u64) as i64) as i32;
        let mut run = Run { stride, left: passes, ..Run::one(next, leaf, place.variable()) };
        let outcome = channel.take(self, &mut run);
        // After END=, old programs took the counter for the number of values that there had been.
        go_to(self, passes - run.left);
        outcome
    }

    pub(super) fn constructed(&mut self, items: &'a [Item]) -> Outcome<View> {
        let (mut bytes, mut length, mut count) = (Vec::new(), None, 0_u32);
        self.walk(items, &mut |this: &mut Self, run: &Run| {
            let (start, length) = (bytes.len(), *length.get_or_insert(run.next.length) as usize);
            this.spend(length as u64)?;
            crate::support::memory::reserve("holding an array", &mut bytes, length)
                .map_err(|error| error.to_string())?;
            bytes.extend(this.memory.bytes(run.next).iter().take(length));
            bytes.resize(start + length, b' ');
            count = count.saturating_add(1);
            Ok(())
        })?;
        let view = self.new_array(length.unwrap_or(0), [count].into_iter())?;
        let all = view.first.part(0, bytes.len() as u32);
        self.memory.bytes_mut(all).iter_mut().zip(bytes).for_each(|(to, from)| *to = from);
        self.memory.raise_all(all, Mark::Computed);
        Ok(view)
    }

    /// Values that are left over, or lacking, are let be, as old compilers only warned of them.
    pub(super) fn data(&mut self, items: &'a [Item], values: &'a [(u64, Value, DataType)]) -> Outcome {
        let (mut values, mut due, mut spilt) = (values.iter().filter(|value| value.0 > 0).peekable(), 0, 0);
        self.walk(items, &mut |this: &mut Self, run: &Run| {
            let Some(&(count, value, kind)) = values.peek() else { return Ok(()) };
            let is_last = values.clone().nth(1).is_none();
            if let (Value::Stored(text), true, Some(_)) = (value, kind.is_text(), run.leaf.kind.cell()) {
                // IBM let one long text fill several elements.
                let text = this.locate(text)?;
                let rest = text.part(spilt, text.length - spilt);
                this.memory.move_text(run.next, rest, Mark::Given);
                this.memory.mark_as_text(run.next.address, run.next.length as usize);
                if rest.length > run.next.length && run.left > 1 && is_last && *count == 1 {
                    spilt += run.next.length;
                    return Ok(());
                }
            } else {
                this.give(run.next, run.leaf.kind, value, *kind)?;
            }
            (due, spilt) = (due + 1, 0);
            if due == *count {
                (due, _) = (0, values.next());
            }
            Ok(())
        })
    }

    fn give(&mut self, target: Reference, kind: DataType, value: &'a Value, own: DataType) -> Outcome {
        if own == DataType::TYPELESS && kind.cell().is_some_and(Cell::is_real) {
            let note = "DATA gives a real its bits, which are taken as those of an IEEE float";
            self.journal.remark_once(Default::default(), note.into());
        }
        let (bits, cell) = match (kind, kind.cell(), own.cell()) {
            _ if own == DataType::TYPELESS => {
                (self.value(value, Cell::Integer8)?, Cell::integer(target.length as usize))
            }
            _ if own.is_like(kind) => return self.store(target, value, kind, Mark::Given),
            (DataType::Complex(size), _, Some(_)) => {
                return self
                    .complex_value(value, own)
                    .map(|value| self.store_complex(target.address, size, value, Mark::Given));
            }
            (_, Some(to), Some(from)) => {
                (convert(self.value(value, from)?, from, to).or_else(|it| self.arithmetic_fault(it))?, to)
            }
            (DataType::Character(Some(1)), _, Some(from)) if !from.is_real() => {
                (self.value(value, from)?, Cell::Integer1)
            }
            _ => return Err(format!("DATA puts {own} where {kind} is needed").into()),
        };
        self.memory.store(target.address, cell, bits);
        self.memory.raise(target.address, Mark::Given);
        Ok(())
    }
}
