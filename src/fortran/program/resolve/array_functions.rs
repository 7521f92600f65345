//! The intrinsic functions of whole arrays.

use super::expressions::common_type;
use super::keywords::by_keywords;
use super::typed::{Typed, binary, part, unary};
use super::{Compiler, Usable};
use crate::fortran::program::code::{Array, ComplexTerm, DataType, Item, Leaf, Measure, Query, Term, Transform, Value};
use crate::fortran::program::intrinsics::{Binary, ComplexPart, ComplexUnary, Precision, Relation, Unary};
use crate::fortran::program::parser::syntax::{Argument, Expression, Operator, Part};
use crate::fortran::program::storage::{Cell, MAX_RANK, View};

/// How a reduction combines two values, and the value that it starts from.
fn folding(name: &str, cell: Cell) -> (Binary, u64) {
    let (precision, most) = (Precision::of(cell), i64::MAX >> (64 - 8 * cell.size()));
    let huge = if cell == Cell::Real4 { f32::MAX.into() } else { f64::MAX };
    match (name, cell.is_real()) {
        ("PRODUCT", true) => (Binary::RealMultiply(precision), 1_f64.to_bits()),
        ("PRODUCT", false) => (Binary::Multiply(cell), 1),
        ("MAXVAL", true) => (Binary::Greatest(cell), (-huge).to_bits()),
        ("MAXVAL", false) => (Binary::Greatest(cell), !most as u64),
        ("MINVAL", true) => (Binary::Least(cell), huge.to_bits()),
        ("MINVAL", false) => (Binary::Least(cell), most as u64),
        ("ANY", _) => (Binary::Or, 0),
        ("ALL", _) => (Binary::And, 1),
        (_, true) => (Binary::RealAdd(precision), 0),
        (_, false) => (Binary::Add(cell), 0),
    }
}

impl Compiler<'_> {
    /// `None` if there is none of this name.
    pub(super) fn array_function(&mut self, name: &str, arguments: &[Argument]) -> Option<Usable<Typed>> {
        let keywords: &[&str] = match name {
            "SIZE" | "LBOUND" | "UBOUND" | "SHAPE" | "MAXLOC" | "MINLOC" | "TRANSPOSE" => &["ARRAY", "DIM"],
            "SUM" | "PRODUCT" | "MAXVAL" | "MINVAL" => &["ARRAY", "DIM", "MASK"],
            "ANY" | "ALL" | "COUNT" => &["MASK", "DIM"],
            "RESHAPE" => &["SOURCE", "SHAPE"],
            "DOT_PRODUCT" | "MATMUL" | "PACK" => &["ARRAY", "MASK"],
            _ => return None,
        };
        Some(by_keywords(arguments, keywords).and_then(|mut given| {
            let wrong = || format!("{name} does not take these arguments");
            let first = given.first().copied().flatten().filter(|_| given.len() <= keywords.len()).ok_or_else(wrong)?;
            given.resize(3, None);
            if let Some(known) = self.constant_measure(name, first, given[1]) {
                return Ok(Typed::integer(known));
            }
            let array = Some(self.expression(first)?).filter(|array| array.rank > 0).ok_or_else(wrong)?;
            if name == "RESHAPE" {
                return self.reshaped(array, given[1].ok_or_else(wrong)?);
            }
            let [second, third] = [given[1], given[2]].map(|it| it.map(|it| self.expression(it)).transpose());
            match (name, second?, third?) {
                ("SIZE" | "LBOUND" | "UBOUND" | "SHAPE", dimension, _) => self.measure(name, array, dimension),
                ("MAXLOC" | "MINLOC", dimension, _)
                    if array.rank == 1 && dimension.as_ref().is_none_or(|it| it.is_constant()) =>
                {
                    self.extreme(name, array, dimension.is_some())
                }
                ("TRANSPOSE", None, _) if array.rank == 2 => Ok(self.transformed(array, 2, Transform::Transpose)),
                ("PACK", Some(mask), _) => {
                    let mask = self.converted(mask, DataType::LOGICAL).map(|mask| self.array_of(mask))?;
                    Ok(self.transformed(array, 1, |array| Transform::Pack(array, mask)))
                }
                ("DOT_PRODUCT", Some(other), _) => self.dot_product(array, other),
                ("MATMUL", Some(other), _) if (3..=4).contains(&(array.rank + other.rank)) => {
                    self.matrix_product(array, other)
                }
                (_, Some(mask), None) if keywords.len() == 3 && matches!(mask.kind, DataType::Logical(_)) => {
                    self.reduction(name, array, None, Some(mask))
                }
                (_, dimension, mask) if keywords.len() == 3 || keywords[0] == "MASK" => {
                    self.reduction(name, array, dimension, mask)
                }
                _ => Err(wrong().into()),
            }
        }))
    }

    /// A size or a bound that declarations may use.
    fn constant_measure(&mut self, name: &str, array: &Expression, dimension: Option<&Expression>) -> Option<i64> {
        let symbol = self.find(array.as_name()?).filter(|_| matches!(name, "SIZE" | "LBOUND" | "UBOUND"))?;
        let view: View = self.fixed_view(symbol).ok().filter(|view| view.rank > 0)?;
        let Some(dimension) = dimension else { return i64::try_from(view.count()).ok().filter(|_| name == "SIZE") };
        let axis = view.axes().get(usize::try_from(self.constant_integer(dimension).ok()?).ok()?.checked_sub(1)?)?;
        Some(match name {
            "SIZE" => axis.count.into(),
            "LBOUND" => axis.lower.into(),
            _ => axis.upper(),
        })
    }

    fn transformed(&mut self, array: Typed, rank: usize, transform: impl FnOnce(Array) -> Transform) -> Typed {
        let (kind, array) = (array.kind, self.array_of(array));
        self.elements(Array::Transformed(transform(array).into()), kind, rank)
    }

    fn measure(&mut self, name: &str, array: Typed, dimension: Option<Typed>) -> Usable<Typed> {
        let measure = match name {
            "LBOUND" => Measure::Lower,
            "UBOUND" => Measure::Upper,
            _ => Measure::Count,
        };
        let array = self.array_of(array);
        Ok(match dimension {
            Some(dimension) => {
                Typed::number(Query::Measure(measure, array, self.whole_number(dimension)?), DataType::INTEGER)
            }
            None if name == "SIZE" => Typed::number(Query::Size(array), DataType::INTEGER),
            None => self.elements(Array::Transformed(Transform::Measures(measure, array).into()), DataType::INTEGER, 1),
        })
    }

    fn extreme(&mut self, name: &str, array: Typed, is_scalar: bool) -> Usable<Typed> {
        let cell = array.kind.cell().filter(|_| !array.kind.is_complex()).ok_or("only numbers have an extreme")?;
        let relation = if name == "MAXLOC" { Relation::GREATER } else { Relation::LESS };
        let position = Typed::number(Query::Extreme(self.array_of(array), cell, relation), DataType::INTEGER);
        if is_scalar {
            return Ok(position);
        }
        let item = Item::Scalar(self.place_of(position.value, position.kind), Leaf { kind: position.kind, column: 0 });
        Ok(self.elements(Array::Constructed(vec![item]), DataType::INTEGER, 1))
    }

    fn reshaped(&mut self, source: Typed, shape: &Expression) -> Usable<Typed> {
        let rank = match shape {
            Expression::Constructor(items) => Some(items.len()),
            Expression::Designator(it)
                if it.name == "SHAPE"
                    && let [Part::Arguments(inner)] = &it.parts[..] =>
            {
                by_keywords(inner, &[])?
                    .pop()
                    .flatten()
                    .and_then(|it| self.find(it.as_name()?))
                    .map(|it| self.rank_of(it))
            }
            _ => self.constant_measure("SIZE", shape, None).map(|count| count as usize),
        };
        let rank = rank.filter(|rank| (1..=MAX_RANK).contains(rank)).ok_or("the rank of RESHAPE is not known")?;
        let shape = self.expression(shape).and_then(|shape| self.converted(shape, DataType::INTEGER))?;
        let shape = self.array_of(shape);
        Ok(self.transformed(source, rank, |source| Transform::Reshape(source, shape, rank)))
    }

    fn dot_product(&mut self, left: Typed, right: Typed) -> Usable<Typed> {
        let kind = left.kind;
        let conjugate =
            |it: Value| ComplexTerm::Unary(ComplexUnary::Conjugate, Precision::Double, it.complex(kind).into()).into();
        let left = if kind.is_complex() { left.map(kind, conjugate) } else { left };
        let products = self.operation(Operator::Multiply, left, right, true)?;
        self.reduction("SUM", products, None, None)
    }

    fn matrix_product(&mut self, left: Typed, right: Typed) -> Usable<Typed> {
        let (kind, rank) = (common_type(&left, &right)?, left.rank + right.rank - 2);
        let cell = kind.cell().filter(|_| !kind.is_complex()).ok_or("MATMUL takes integers and reals")?;
        let (left, right) = (self.converted(left, kind)?, self.converted(right, kind)?);
        let (right, operations) = (self.array_of(right), [folding("PRODUCT", cell).0, folding("SUM", cell).0]);
        Ok(self.transformed(left, rank, |left| Transform::Product(left, right, cell, operations)))
    }

    fn reduction(&mut self, name: &str, array: Typed, dimension: Option<Typed>, mask: Option<Typed>) -> Usable<Typed> {
        let (own, rank) = (array.cell(), array.rank);
        let array = match (name, array.kind) {
            ("ANY" | "ALL" | "COUNT", DataType::Logical(_)) => {
                let kind = if name == "COUNT" { DataType::INTEGER } else { DataType::LOGICAL };
                array.map(kind, |it| {
                    Value::Number(binary(Binary::Compare(Relation::UNEQUAL), it.term(own), Term::Constant(0)))
                })
            }
            ("SUM", DataType::Complex(size)) => {
                self.spend(self.needs.operators + 1)?;
                let sums = [ComplexPart::Real, ComplexPart::Imaginary].map(|which| {
                    let each = |it: Value| Value::Number(part(which, Precision::of(own), it.complex(array.kind)));
                    self.reduction(name, array.clone().map(DataType::Real(size), each), dimension.clone(), mask.clone())
                });
                let [real, imaginary] = sums;
                return self.elemental(vec![real?, imaginary?], |this, mut parts| {
                    this.complex_of([parts.remove(0), parts.remove(0)], size)
                });
            }
            ("SUM" | "PRODUCT" | "MAXVAL" | "MINVAL", DataType::Integer(_) | DataType::Real(_)) => array,
            (_, kind) => return Err(format!("{name} does not take {kind}").into()),
        };
        let (kind, cell) = (array.kind, array.cell());
        let (operation, first) = folding(name, cell);
        let array = self.elemental([array].into_iter().chain(mask).collect(), |_, mut parts| {
            let element = parts.remove(0).term();
            Ok(Typed::number(
                match parts.pop() {
                    Some(mask) => Term::Choose([unary(Unary::Not, mask.term()), Term::Constant(first), element].into()),
                    None => element,
                },
                kind,
            ))
        })?;
        Ok(match dimension.filter(|_| rank > 1) {
            Some(dimension) => {
                let dimension = self.whole_number(dimension)?;
                self.transformed(array, rank - 1, |array| Transform::Fold { array, dimension, cell, operation, first })
            }
            None => Typed::number(
                Query::Fold { operands: array.operands, element: array.value.term(cell), operation, first },
                kind,
            ),
        })
    }
}
