//! Looks up the names in expressions and lists, and checks that their types make sense.

use super::code::{Count, Function, Item, Place, Term};
use super::symbols::{Symbols, Usable};
use super::syntax::{self, Argument, Expression, Operator, Reference};
use super::variables::Store;
use crate::fortran::format::{Datum, Type};

const INTEGER: Type = Type::Integer(4);
const LOGICAL: Type = Type::Logical(4);
/// The length of a text that is computed.
const TEXT: Type = Type::Character(0);

const FUNCTIONS: [(&str, Function); 11] = [
    ("ABS", Function::Abs),
    ("IABS", Function::Abs),
    ("MOD", Function::Mod),
    ("MIN", Function::Min),
    ("MIN0", Function::Min),
    ("MAX", Function::Max),
    ("MAX0", Function::Max),
    ("INDEX", Function::Index),
    ("LEN_TRIM", Function::LenTrim),
    ("TRIM", Function::Trim),
    ("ADJUSTL", Function::AdjustLeft),
];

fn is_alike(a: Type, b: Type) -> bool {
    std::mem::discriminant(&a) == std::mem::discriminant(&b)
}

/// Refuses an assignment that would round its value. Text may go in any variable, as a Hollerith constant did.
pub(super) fn admit_assignment(target: Type, value: Type) -> Usable<()> {
    match (target, value) {
        (Type::Real(_), Type::Integer(_)) | (_, Type::Character(_)) => Ok(()),
        _ if is_alike(target, value) => Ok(()),
        _ => Err(format!("{} is assigned where {} is needed", value.noun(), target.noun())),
    }
}

impl Symbols {
    pub(super) fn constant_integer(&mut self, expression: &Expression) -> Usable<i64> {
        match self.constant_of(expression, Type::Integer(8))? {
            (Datum::Integer(whole), _) => Ok(whole),
            _ => Err("an integer is needed".into()),
        }
    }

    pub(super) fn constant_of(&mut self, expression: &Expression, kind: Type) -> Usable<(Datum, Type)> {
        if !self.is_constant(expression) {
            return Err("a constant is needed, and a name in it is no PARAMETER".into());
        }
        let (term, found) = self.term(expression)?;
        admit_assignment(kind, found)?;
        let datum = Store::default().value(&term)?;
        Ok((if kind == TEXT { datum } else { datum.fitted(kind)? }, kind))
    }

    pub(super) fn integer_term(&mut self, expression: &Expression) -> Usable<Term> {
        self.term_of(expression, INTEGER)
    }

    pub(super) fn condition(&mut self, expression: &Expression) -> Usable<Term> {
        self.term_of(expression, LOGICAL)
    }

    fn term_of(&mut self, expression: &Expression, wanted: Type) -> Usable<Term> {
        match self.term(expression)? {
            (term, found) if is_alike(found, wanted) => Ok(term),
            (_, Type::Real(_)) if wanted == INTEGER => {
                let name = if let Expression::Reference(reference) = expression { &reference.name } else { "a value" };
                Err(format!("{name} is REAL, and only integers are computed with: reals are read, copied and compared"))
            }
            (_, found) => Err(format!("{} stands where {} is needed", found.noun(), wanted.noun())),
        }
    }

    pub(super) fn term(&mut self, expression: &Expression) -> Usable<(Term, Type)> {
        let constant = |datum, kind| Ok((Term::Constant(datum, kind), kind));
        match expression {
            Expression::Integer(whole) => constant(Datum::Integer(*whole), INTEGER),
            Expression::Real(number, size) => constant(Datum::real(number.clone()), Type::Real(*size)),
            Expression::Logical(truth) => constant(Datum::Logical(*truth), LOGICAL),
            Expression::Text(text) => constant(Datum::Text(text.clone().into_bytes()), TEXT),
            Expression::Reference(reference) => self.named(reference),
            Expression::Negative(inner) => match self.term(inner)? {
                (term, kind @ (Type::Integer(_) | Type::Real(_))) => Ok((Term::Negative(term.into()), kind)),
                (_, other) => Err(format!("{} has a sign", other.noun())),
            },
            Expression::Not(inner) => Ok((Term::Not(self.condition(inner)?.into()), LOGICAL)),
            Expression::Chain(first, others) => self.chain(first, others),
        }
    }

    fn chain(&mut self, first: &Expression, others: &[(Operator, Expression)]) -> Usable<(Term, Type)> {
        let mut all = |wanted| -> Usable<(Box<Term>, Vec<_>)> {
            let first = self.term_of(first, wanted)?.into();
            let others = others.iter().map(|(operator, other)| Ok((*operator, self.term_of(other, wanted)?)));
            Ok((first, others.collect::<Usable<_>>()?))
        };
        match others {
            [(Operator::Add | Operator::Subtract | Operator::Multiply | Operator::Divide | Operator::Power, _), ..] => {
                all(INTEGER).map(|(first, others)| (Term::Arithmetic(first, others), INTEGER))
            }
            [(Operator::And | Operator::Or | Operator::Equivalent | Operator::Inequivalent, _), ..] => {
                all(LOGICAL).map(|(first, others)| (Term::Logic(first, others), LOGICAL))
            }
            [(Operator::Join, _), ..] => {
                let (first, others) = all(TEXT)?;
                Ok((Term::Joined([*first].into_iter().chain(others.into_iter().map(|other| other.1)).collect()), TEXT))
            }
            [(operator, second)] => {
                Ok((Term::Comparison([self.term(first)?.0, self.term(second)?.0].into(), *operator), LOGICAL))
            }
            _ => Err("a comparison has two sides".into()),
        }
    }

    fn named(&mut self, reference: &Reference) -> Usable<(Term, Type)> {
        let Reference { name, groups } = reference;
        if let Some(constant) = self.constant(name).filter(|_| groups.is_empty()) {
            return constant.map(|(datum, kind)| (Term::Constant(datum, kind), kind));
        }
        let is_substring =
            self.is_text(name) && matches!(groups.first().map(Vec::as_slice), Some([Argument::Range(_)]));
        if let [arguments] = &groups[..]
            && !self.is_array(name)
            && !is_substring
        {
            return self.function(name, arguments);
        }
        let place = self.place(reference)?;
        let declared = &mut self.variables[place.variable];
        declared.is_used = true;
        Ok((Term::Variable(place), declared.kind))
    }

    fn function(&mut self, name: &str, arguments: &[Argument]) -> Usable<(Term, Type)> {
        let values: Vec<&Expression> = arguments.iter().map(Argument::value).collect::<Option<_>>().unwrap_or_default();
        let size = |size: usize| Ok((Term::integer(size as i64), INTEGER));
        let function = match (name, &values[..]) {
            ("KIND", [value]) => return size(self.term(value)?.1.size()),
            ("SELECTED_REAL_KIND", [digits, ..]) => {
                return size(if self.constant_integer(digits)? > 6 { 8 } else { 4 });
            }
            ("SELECTED_INT_KIND", [digits]) => {
                let digits = self.constant_integer(digits)?;
                return size(1 << [2, 4, 9].iter().filter(|&&most| digits > most).count());
            }
            _ => FUNCTIONS.iter().find(|known| known.0 == name).map(|known| known.1),
        };
        let (wanted, found) = match (function, values.len()) {
            (Some(Function::Abs), 1) | (Some(Function::Mod), 2) | (Some(Function::Min | Function::Max), 2..) => {
                (INTEGER, INTEGER)
            }
            (Some(Function::Index), 2) | (Some(Function::LenTrim), 1) => (TEXT, INTEGER),
            (Some(Function::Trim | Function::AdjustLeft), 1) => (TEXT, TEXT),
            _ => return Err(format!("{name} is no array and no function that is known: is its DIMENSION missing?")),
        };
        let terms = values.iter().map(|value| self.term_of(value, wanted)).collect::<Usable<_>>()?;
        Ok((Term::Function(function.unwrap_or(Function::Abs), terms), found))
    }

    pub(super) fn place(&mut self, reference: &Reference) -> Usable<Place> {
        match self.target(reference)? {
            Item::One(place) => Ok(place),
            _ => Err(format!("{} is an array, where one value is needed", reference.name)),
        }
    }

    /// What a reference stands for where values are put: an element, a whole array or a section of one.
    pub(super) fn target(&mut self, Reference { name, groups }: &Reference) -> Usable<Item> {
        let variable = self.variable(name)?;
        let (kind, rank) = (self.variables[variable].kind, self.variables[variable].dimensions.len());
        let (arguments, rest) = match &groups[..] {
            [] if rank > 0 => {
                self.variables[variable].is_taken_whole = true;
                return Ok(Item::Whole(variable));
            }
            [arguments, ..] if rank > 0 && arguments.len() != rank => {
                return Err(format!(
                    "{name} has {}, not {}",
                    crate::support::wording::counted(rank, "dimension"),
                    arguments.len()
                ));
            }
            [arguments, rest @ ..] if rank > 0 => (&arguments[..], rest),
            all => (&[][..], all),
        };
        let substring = match (rest, kind) {
            ([], _) => None,
            ([ends], Type::Character(length)) if let [Argument::Range([first, last, None])] = &ends[..] => {
                let mut end = |end: &Option<Expression>, usual| {
                    end.as_ref().map_or(Ok(Term::integer(usual)), |end| self.integer_term(end))
                };
                Some([end(first, 1)?, end(last, length.into())?].into())
            }
            _ => {
                return Err(format!(
                    "{name} has subscripts, but is not declared as an array: its DIMENSION is missing"
                ));
            }
        };
        let (mut subscripts, mut counts) = (Vec::new(), Vec::new());
        for (dimension, argument) in arguments.iter().enumerate() {
            subscripts.push(match argument {
                Argument::Value(value) => self.integer_term(value)?,
                Argument::Open(_) => return Err(format!("a subscript of {name} is an asterisk")),
                Argument::Range([first, last, step]) => {
                    let mut or = |given: &Option<Expression>, usual| {
                        given.as_ref().map_or(Ok(usual), |given| self.integer_term(given))
                    };
                    let bound = |is_first| Term::Bound { variable, dimension, is_first };
                    let terms = [or(first, bound(true))?, or(last, bound(false))?, or(step, Term::integer(1))?];
                    let counter = self.add("", Type::Integer(8), Vec::new(), false)?;
                    counts.push(Count { counter, terms });
                    Term::Variable(Place { variable: counter, subscripts: Vec::new(), substring: None })
                }
            });
        }
        let element = Item::One(Place { variable, subscripts, substring });
        Ok(counts.into_iter().fold(element, |inner, count| self.looped(vec![inner], count)))
    }

    pub(super) fn items(&mut self, items: &[syntax::Item]) -> Usable<Vec<Item>> {
        let item = |item: &syntax::Item| match item {
            syntax::Item::Reference(reference) => self.target(reference),
            syntax::Item::Loop(inner, count) => {
                let (items, count) = (self.items(inner)?, self.count(count)?);
                Ok(self.looped(items, count))
            }
        };
        items.iter().map(item).collect()
    }

    pub(super) fn count(
        &mut self,
        syntax::Count { counter: name, first, last, step }: &syntax::Count,
    ) -> Usable<Count> {
        let counter = self.variable(name)?;
        let declared = &mut self.variables[counter];
        if !matches!(declared.kind, Type::Integer(_)) || !declared.dimensions.is_empty() {
            return Err(format!("a loop counts with {name}, which is not an integer"));
        }
        declared.is_auxiliary = true;
        let step = step.as_ref().map_or(Ok(Term::integer(1)), |step| self.integer_term(step))?;
        Ok(Count { counter, terms: [self.integer_term(first)?, self.integer_term(last)?, step] })
    }

    fn looped(&mut self, items: Vec<Item>, count: Count) -> Item {
        let is_steady = |place: &Place| {
            let changes = |variable| variable == count.counter || variable == place.variable;
            let is_simple = |term: &Term| term.scalar() == Some(count.counter) || !term.mentions(&changes);
            place.substring.is_none() && !place.subscripts.is_empty() && place.subscripts.iter().all(is_simple)
        };
        match &items[..] {
            [Item::One(place)] if is_steady(place) => {
                let is_row = matches!(&place.subscripts[..], [_, .., last] if last.scalar() == Some(count.counter));
                self.variables[place.variable].has_row_loop |= is_row;
                Item::Run(place.clone(), count.into())
            }
            _ => Item::Loop(items, count.into()),
        }
    }
}
