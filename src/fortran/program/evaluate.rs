//! The values of expressions, and the elements that subscripts stand for.

use std::cmp::Ordering;

use super::code::{Bounds, Count, Function, Place, Term};
use super::symbols::Usable;
use super::syntax::Operator;
use super::variables::{self, Store};
use crate::fortran::format::{Datum, Type};

const MAX_TEXT_BYTES: usize = 1 << 17;
const OVERFLOW: &str = "an integer overflows";

/// A loop as it begins.
#[derive(Clone, Copy, Default)]
pub(super) struct Passes {
    pub(super) first: i64,
    pub(super) step: i64,
    pub(super) count: u64,
}

impl Passes {
    /// The counter's value once so many passes have been made.
    pub(super) fn after(self, passes: u64) -> Usable<i64> {
        i64::try_from(i128::from(self.first) + i128::from(passes) * i128::from(self.step)).map_err(|_| OVERFLOW.into())
    }
}

impl Store<'_> {
    pub(super) fn lay_out(&mut self, variable: usize, bounds: &[Bounds]) -> Usable<()> {
        let mut evaluate = |(first, last): &Bounds| {
            let first = self.integer(first)?;
            let extent = last.as_ref().map(|last| self.integer(last)).transpose()?;
            Ok((first, extent.map_or(usize::MAX, |last| variables::extent(first, last).min(usize::MAX - 1))))
        };
        let bounds = bounds.iter().map(&mut evaluate).collect::<Usable<Vec<_>>>();
        let bounds = bounds
            .map_err(|cause| format!("the bounds of {} are not known: {cause}", self.variables[variable].name))?;
        let by_rows = self.declared[variable].has_row_loop && !self.declared[variable].is_taken_whole;
        self.elements += self.variables[variable].lay_out(&bounds, by_rows, self.elements)?;
        Ok(())
    }

    /// An array gets its bounds when it is first used, so that they may be read before it.
    #[inline]
    pub(super) fn prepare(&mut self, variable: usize) -> Usable<()> {
        match &self.declared[variable] {
            _ if self.variables[variable].has_room => Ok(()),
            declared if declared.is_allocatable => Err(format!("{} is used before it is allocated", declared.name)),
            declared => self.lay_out(variable, &declared.dimensions),
        }
    }

    /// Where an element is, with room made for it.
    #[inline]
    pub(super) fn locate(&mut self, place: &Place) -> Usable<usize> {
        if place.subscripts.is_empty() {
            return Ok(0);
        }
        self.prepare(place.variable)?;
        let mut offset = 0_usize;
        for (index, subscript) in place.subscripts.iter().enumerate() {
            let (subscript, dimension) = (self.integer(subscript)?, self.variables[place.variable].dimensions[index]);
            let Some(position) = dimension.index(subscript) else { return Err(self.out_of_bounds(place)) };
            offset = offset.saturating_add(position.saturating_mul(dimension.stride));
        }
        let variable = &mut self.variables[place.variable];
        if offset >= variable.size() {
            self.elements += variable.grow(offset.saturating_add(1), self.elements)?;
        }
        Ok(offset)
    }

    #[cold]
    fn out_of_bounds(&mut self, place: &Place) -> String {
        let show = |subscript| self.integer(subscript).map_or("?".into(), |value| value.to_string());
        let subscripts: Vec<String> = place.subscripts.iter().map(show).collect();
        let variable = &self.variables[place.variable];
        let bounds = variable.dimensions.iter().map(|dimension| match dimension.extent {
            usize::MAX => format!("{}:*", dimension.first),
            extent => format!("{}:{}", dimension.first, i128::from(dimension.first) + extent as i128 - 1),
        });
        let (name, bounds) = (&variable.name, bounds.collect::<Vec<_>>().join(","));
        format!("the subscript in {name}({}) is out of bounds: the array is {name}({bounds})", subscripts.join(","))
    }

    /// The characters of a substring, counted from 0.
    pub(super) fn columns(&mut self, variable: usize, [first, last]: &[Term; 2]) -> Usable<std::ops::Range<usize>> {
        let (first, last, declared) = (self.integer(first)?, self.integer(last)?, &self.declared[variable]);
        match declared.kind.size() {
            _ if last < first => Ok(0..0),
            length if first >= 1 && last <= length as i64 => Ok(first as usize - 1..last as usize),
            length => {
                Err(format!("the substring {}({first}:{last}) is out of bounds: the length is {length}", declared.name))
            }
        }
    }

    pub(super) fn passes(&mut self, Count { terms: [first, last, step], .. }: &Count) -> Usable<Passes> {
        let (first, last, step) = (self.integer(first)?, self.integer(last)?, self.integer(step)?);
        let span = i128::from(last) - i128::from(first) + i128::from(step);
        let count = span.checked_div(step.into()).ok_or("a loop has a step of 0")?;
        Ok(Passes { first, step, count: u64::try_from(count.max(0)).unwrap_or(u64::MAX) })
    }

    #[inline]
    pub(super) fn integer(&mut self, term: &Term) -> Usable<i64> {
        match term {
            Term::Constant(Datum::Integer(whole), _) => Ok(*whole),
            Term::Variable(place)
                if place.subscripts.is_empty()
                    && let Some(whole) = self.variables[place.variable].cells.integer(0) =>
            {
                Ok(whole)
            }
            _ => match self.value(term)? {
                Datum::Integer(whole) => Ok(whole),
                _ => Err("text stands where an integer is needed".into()),
            },
        }
    }

    pub(super) fn truth(&mut self, term: &Term) -> Usable<bool> {
        if let Datum::Logical(truth) = self.value(term)? {
            Ok(truth)
        } else {
            Err("text stands where a logical is needed".into())
        }
    }

    pub(super) fn text(&mut self, term: &Term) -> Usable<String> {
        match self.value(term)? {
            Datum::Text(bytes) => Ok(String::from_utf8_lossy(&bytes).into_owned()),
            _ => Err("a number stands where text is needed".into()),
        }
    }

    pub(super) fn value(&mut self, term: &Term) -> Usable<Datum> {
        self.fuel -= 1;
        Ok(match term {
            Term::Constant(Datum::Text(text), kind) => self.padded(text, kind.size()),
            Term::Constant(datum, _) => datum.clone(),
            Term::Variable(place) => self.element(place)?,
            Term::Negative(inner) => match self.value(inner)? {
                Datum::Integer(whole) => Datum::Integer(whole.checked_neg().ok_or(OVERFLOW)?),
                real => Datum::real(real.to_number().ok_or("a value that is no number has a sign")?.negated()),
            },
            Term::Not(inner) => Datum::Logical(!self.truth(inner)?),
            Term::Arithmetic(first, others) => {
                let first = self.integer(first)?;
                self.fuel -= others.len() as i64;
                Datum::Integer(
                    others
                        .iter()
                        .try_fold(first, |sum, (operator, other)| compute(sum, *operator, self.integer(other)?))?,
                )
            }
            Term::Logic(first, others) => {
                let first = self.truth(first)?;
                // Stopping early lets `I .LE. N .AND. A(I) .GT. 0` pass, as it did on most compilers.
                Datum::Logical(others.iter().try_fold(first, |truth, (operator, other)| match operator {
                    Operator::And if !truth => Ok(false),
                    Operator::Or if truth => Ok(true),
                    Operator::Equivalent => Ok(truth == self.truth(other)?),
                    Operator::Inequivalent => Ok(truth != self.truth(other)?),
                    _ => self.truth(other),
                })?)
            }
            Term::Comparison(sides, operator) => Datum::Logical(holds(self.compare(&sides[0], &sides[1])?, *operator)),
            Term::Joined(parts) => {
                let mut text = Vec::new();
                for part in parts {
                    text.extend(self.text(part)?.into_bytes());
                    if text.len() > MAX_TEXT_BYTES {
                        return Err(format!("a text is past the limit of {MAX_TEXT_BYTES} bytes"));
                    }
                }
                Datum::Text(text)
            }
            Term::Function(function, arguments) => self.call(*function, arguments)?,
            Term::Bound { variable, dimension, is_first } => {
                self.prepare(*variable)?;
                let dimension = self.variables[*variable].dimensions[*dimension];
                let last = || dimension.first.checked_add(i64::try_from(dimension.extent).ok()? - 1);
                Datum::Integer(if *is_first {
                    dimension.first
                } else {
                    last().ok_or("an array that ends in * has no last element")?
                })
            }
        })
    }

    /// Text with the blanks that fill its variable.
    pub(super) fn padded(&mut self, text: &[u8], length: usize) -> Datum {
        self.fuel -= (length.max(text.len()) / 4) as i64 + 4;
        Datum::Text(format!("{:length$}", String::from_utf8_lossy(text)).into_bytes())
    }

    fn element(&mut self, place: &Place) -> Usable<Datum> {
        let offset = self.locate(place)?;
        let variable = &self.variables[place.variable];
        let unset =
            || format!("{} is used before it has a value: add an assignment that gives it one", variable.label(offset));
        let datum = variable.get(offset).ok_or_else(unset)?.into_owned();
        let Datum::Text(text) = &datum else { return Ok(datum) };
        match (self.padded(text, variable.kind.size()), &place.substring) {
            (Datum::Text(text), Some(ends)) => {
                let columns = self.columns(place.variable, ends)?;
                let part =
                    String::from_utf8_lossy(&text).chars().skip(columns.start).take(columns.len()).collect::<String>();
                Ok(Datum::Text(part.into_bytes()))
            }
            (whole, _) => Ok(whole),
        }
    }

    fn call(&mut self, function: Function, arguments: &[Term]) -> Usable<Datum> {
        if matches!(function, Function::Abs | Function::Mod | Function::Min | Function::Max) {
            self.fuel -= arguments.len() as i64;
            let values = arguments.iter().map(|argument| self.integer(argument)).collect::<Usable<Vec<i64>>>()?;
            let result = match (function, &values[..]) {
                (Function::Mod, &[_, 0]) => return Err("an integer is divided by 0".into()),
                (Function::Mod, &[a, b]) => a.checked_rem(b),
                (Function::Abs, &[a]) => a.checked_abs(),
                (Function::Min, _) => values.into_iter().min(),
                _ => values.into_iter().max(),
            };
            return Ok(Datum::Integer(result.ok_or(OVERFLOW)?));
        }
        let texts = arguments.iter().map(|argument| self.text(argument)).collect::<Usable<Vec<String>>>()?;
        let (text, sought) = (texts[0].as_str(), texts[texts.len() - 1].as_str());
        Ok(match function {
            Function::Index => Datum::Integer(text.find(sought).map_or(0, |at| text[..at].chars().count() as i64 + 1)),
            Function::LenTrim => Datum::Integer(text.trim_end_matches(' ').chars().count() as i64),
            Function::Trim => Datum::Text(text.trim_end_matches(' ').into()),
            _ => self.padded(text.trim_start_matches(' ').as_bytes(), text.chars().count()),
        })
    }

    /// The type in which a number is compared.
    fn precision(&self, term: &Term) -> Type {
        match term {
            Term::Constant(_, kind) => *kind,
            Term::Variable(place) => self.declared[place.variable].kind,
            Term::Negative(inner) => self.precision(inner),
            _ => Type::Integer(8),
        }
    }

    /// `None` if either side is not a number at all.
    pub(super) fn compare(&mut self, left: &Term, right: &Term) -> Usable<Option<Ordering>> {
        match (self.value(left)?, self.value(right)?) {
            (Datum::Integer(a), Datum::Integer(b)) => Ok(Some(a.cmp(&b))),
            (Datum::Logical(a), Datum::Logical(b)) => Ok(Some(a.cmp(&b))),
            (Datum::Text(mut a), Datum::Text(mut b)) => {
                let length = a.len().max(b.len());
                a.resize(length, b' ');
                b.resize(length, b' ');
                Ok(Some(a.cmp(&b)))
            }
            (a, b) => {
                self.fuel -= 16;
                // An integer takes the precision of the real beside it.
                let (ours, theirs) = (self.precision(left), self.precision(right));
                let own = |own, other| if let Type::Real(_) = own { own } else { other };
                let floats = a.to_float(own(ours, theirs)).zip(b.to_float(own(theirs, ours)));
                floats.map(|(a, b)| a.partial_cmp(&b)).ok_or_else(|| "a number is compared with something else".into())
            }
        }
    }
}

fn compute(left: i64, operator: Operator, right: i64) -> Usable<i64> {
    let result = match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide if right == 0 => return Err("an integer is divided by 0".into()),
        Operator::Divide => left.checked_div(right),
        _ if right < 0 => return Err("an integer has a negative power".into()),
        _ => u32::try_from(right).ok().and_then(|power| left.checked_pow(power)),
    };
    result.ok_or_else(|| OVERFLOW.into())
}

fn holds(order: Option<Ordering>, operator: Operator) -> bool {
    let Some(order) = order else { return operator == Operator::Unequal };
    match operator {
        Operator::Less => order.is_lt(),
        Operator::LessOrEqual => order.is_le(),
        Operator::Equal => order.is_eq(),
        Operator::GreaterOrEqual => order.is_ge(),
        Operator::Greater => order.is_gt(),
        _ => order.is_ne(),
    }
}
