//! The intrinsic functions that go element by element, and those that ask about a type.

use super::declarations::sized;
use super::expressions::{common_type, negation};
use super::keywords::by_keywords;
use super::typed::{Form, Typed, binary, part, recast, unary};
use super::{Compiler, Usable, library};
use crate::fortran::program::code::{ComplexTerm, DataType, OtherPlace, Place, Query, Term, Value};
use crate::fortran::program::intrinsics::{
    Binary, ComplexPart, ComplexUnary, Function, Precision, Relation, Search, Unary,
};
use crate::fortran::program::parser::syntax::{Argument, Base, Expression, Operator};
use crate::fortran::program::storage::Cell;

const DOUBLE: DataType = DataType::Real(8);
const SINGLE: DataType = DataType::Real(4);

/// Each generic name with the specific ones that mean the same.
const SPECIFIC: [(&str, &str); 25] = [
    ("INT", "IFIX IDINT JINT JIFIX"),
    ("NINT", "IDNINT JNINT"),
    ("DBLE", "DFLOAT DREAL DFLOTJ"),
    ("ABS", "IABS CABS CDABS ZABS JIABS"),
    ("AIMAG", "DIMAG IMAG"),
    ("CONJG", "DCONJG"),
    ("AINT", "DINT"),
    ("MOD", "AMOD JMOD"),
    ("SIGN", "ISIGN"),
    ("DIM", "IDIM"),
    ("MAX", "MAX0 AMAX1 DMAX1"),
    ("MIN", "MIN0 AMIN1 DMIN1"),
    ("SQRT", "CSQRT CDSQRT ZSQRT"),
    ("EXP", "CEXP CDEXP ZEXP"),
    ("LOG", "ALOG CLOG CDLOG ZLOG"),
    ("LOG10", "ALOG10"),
    ("SIN", "CSIN CDSIN ZSIN"),
    ("COS", "CCOS CDCOS ZCOS"),
    ("ASIN", "ARSIN DARSIN"),
    ("ACOS", "ARCOS DARCOS"),
    ("LOG_GAMMA", "ALGAMA DLGAMA LGAMMA"),
    ("ICHAR", "IACHAR"),
    ("CHAR", "ACHAR"),
    ("LEN_TRIM", "LNBLNK"),
    ("ANINT", "DNINT"),
];

/// Those with a count of arguments, and the keywords that any may have.
const ELEMENTAL: [(&str, usize, &[&str]); 6] = [
    ("INT NINT FLOOR CEILING REAL LOGICAL ICHAR CHAR", 1, &["A", "KIND"]),
    ("FLOAT SNGL DBLE ABS AIMAG CONJG NOT LEN_TRIM ADJUSTL ADJUSTR ISNAN IS_IOSTAT_END IS_IOSTAT_EOR", 1, &[]),
    ("CMPLX DCMPLX", 1, &["X", "Y", "KIND"]),
    ("INDEX SCAN VERIFY", 2, &["STRING", "SET", "BACK"]),
    ("MERGE IBITS", 3, &["TSOURCE", "FSOURCE", "MASK"]),
    (
        "MOD MODULO SIGN DIM MAX MIN AMAX0 AMIN0 MAX1 MIN1 ATAN2 DPROD LGE LGT LLE LLT IAND IOR IEOR AND OR XOR ISHFT \
         LSHIFT RSHIFT BTEST IBSET IBCLR",
        2,
        &[],
    ),
];

fn has(names: &str, name: &str) -> bool {
    names.contains(name) && names.split_whitespace().any(|known| known == name)
}

fn elemental_form(name: &str) -> Option<(usize, &'static [&'static str])> {
    let listed = ELEMENTAL.iter().find(|known| has(known.0, name)).map(|known| (known.1, known.2));
    listed.or(Function::named(name).map(|_| (1, &["X", "KIND"][..])))
}

impl Compiler<'_> {
    /// `None` if there is none of this name.
    pub(super) fn intrinsic(&mut self, name: &str, arguments: &[Argument]) -> Option<Usable<Typed>> {
        let name = SPECIFIC.iter().find(|known| has(known.1, name)).map_or(name, |known| known.0);
        // DSQRT and its like.
        let double = name
            .strip_prefix('D')
            .filter(|rest| Function::named(rest).is_some() || has("ABS MOD SIGN DIM ATAN2", rest));
        let name = double.unwrap_or(name);
        let Some((least, keywords)) = elemental_form(name) else {
            return self.inquiry(name, arguments).or_else(|| self.array_function(name, arguments));
        };
        Some(by_keywords(arguments, keywords).and_then(|mut given| {
            let size = keywords.iter().position(|&keyword| keyword == "KIND").filter(|&index| index + 1 == given.len());
            let size = size.and_then(|_| given.pop().flatten()).map(|size| self.constant_integer(size)).transpose()?;
            let mut values = given.into_iter().flatten().map(|it| self.expression(it)).collect::<Usable<Vec<_>>>()?;
            if values.len() < least
                || values.len() > least.max(keywords.len()) && !name.contains("MAX") && !name.contains("MIN")
            {
                return Err(format!("{name} is given {} arguments", values.len()).into());
            } else if double.is_some() {
                values = values.into_iter().map(|value| self.converted(value, DOUBLE)).collect::<Usable<_>>()?;
            }
            self.spend(values.len() as u32)?;
            self.elemental(values, |this, values| this.apply(name, values, size))
        }))
    }

    fn apply(&mut self, name: &str, mut values: Vec<Typed>, size: Option<i64>) -> Usable<Typed> {
        let first = values.remove(0);
        if first.kind.is_text() && !has("INT REAL MERGE IAND IOR IEOR AND OR XOR", name) || name == "CHAR" {
            return self.text_function(name, first, values);
        } else if !values.is_empty() || name.ends_with("CMPLX") {
            return self.function_of_several(name, first, values, size);
        }
        let (kind, cell, integer) = (first.kind, first.cell(), sized(&Base::Integer, size.unwrap_or(4)));
        let precision = Precision::of(cell);
        let of_real = |name: &str, value: Typed| {
            let function = Function::named(name).filter(|_| matches!(kind, DataType::Real(_)));
            let function = function.ok_or_else(|| format!("{name} does not take {kind}"))?;
            Usable::Ok(Typed::number(unary(Unary::Function(function, precision), value.term()), kind))
        };
        let is = |term: Term, value| {
            Typed::number(binary(Binary::Compare(Relation::EQUAL), term, Term::integer(value)), DataType::LOGICAL)
        };
        match (name, kind) {
            ("INT", _) => self.converted(first, integer?),
            ("NINT", _) => self.converted(of_real("ANINT", first)?, integer?),
            ("FLOOR" | "CEILING", _) => self.converted(of_real(name, first)?, integer?),
            ("REAL", DataType::Complex(own)) if size.is_none() => self.converted(first, DataType::Real(own)),
            ("REAL" | "FLOAT" | "SNGL", _) => self.converted(first, sized(&Base::Real, size.unwrap_or(4))?),
            ("DBLE", _) => self.converted(first, DOUBLE),
            ("LOGICAL", _) => self.converted(first, sized(&Base::Logical, size.unwrap_or(4))?),
            ("NOT", _) => negation(first),
            ("IS_IOSTAT_END", DataType::Integer(_)) => Ok(is(first.term(), -1)),
            ("IS_IOSTAT_EOR", DataType::Integer(_)) => Ok(is(first.term(), -2)),
            ("ISNAN", DataType::Real(_)) => {
                let is_number = binary(
                    Binary::RealCompare(Relation::LESS_OR_EQUAL),
                    first.term(),
                    Term::Constant(f64::INFINITY.to_bits()),
                );
                Ok(is(is_number, 0))
            }
            ("ABS", DataType::Integer(_) | DataType::Real(_)) => {
                Ok(Typed::number(unary(Unary::Absolute(cell), first.term()), kind))
            }
            ("ABS" | "AIMAG", DataType::Complex(own)) => {
                let which = if name == "ABS" { ComplexPart::Modulus } else { ComplexPart::Imaginary };
                Ok(Typed::number(part(which, precision, first.complex()), DataType::Real(own)))
            }
            (_, DataType::Complex(_)) => {
                let operation = match name {
                    "CONJG" => ComplexUnary::Conjugate,
                    "SQRT" => ComplexUnary::SquareRoot,
                    "EXP" => ComplexUnary::Exponential,
                    "LOG" => ComplexUnary::Logarithm,
                    "SIN" => ComplexUnary::Sine,
                    "COS" => ComplexUnary::Cosine,
                    _ => return Err(format!("{name} does not take {kind}").into()),
                };
                Ok(Typed::computed(ComplexTerm::Unary(operation, precision, first.complex().into()).into(), kind))
            }
            _ => {
                self.mind_precision(kind);
                let result = of_real(name, first)?;
                self.converted(result, size.map_or(Ok(kind), |size| sized(&Base::Real, size))?)
            }
        }
    }

    fn function_of_several(
        &mut self,
        name: &str,
        first: Typed,
        mut others: Vec<Typed>,
        size: Option<i64>,
    ) -> Usable<Typed> {
        let (kind, cell, one) = (first.kind, first.cell(), Term::integer(1));
        let shifted = |value: Term, places: Term| binary(Binary::Shift(cell), value, places);
        let second = match name {
            "CMPLX" | "DCMPLX" => {
                let size = size.unwrap_or(if name == "CMPLX" { 4 } else { 8 });
                let complex @ DataType::Complex(size) = sized(&Base::Complex, size)? else { return Ok(first) };
                return match others.pop() {
                    Some(imaginary) => self.complex_of([first, imaginary], size),
                    None => self.converted(first, complex),
                };
            }
            "MERGE" => {
                let (second, mask) =
                    (self.converted(others.remove(0), kind)?, self.converted(others.remove(0), DataType::LOGICAL)?);
                let [first, second] = [first, second].map(|it| self.place_of(it.value, it.kind));
                return Ok(Typed::computed(Value::Stored(OtherPlace::Choose(mask.term(), first, second).into()), kind));
            }
            "DPROD" => {
                let first = self.converted(first, DOUBLE)?;
                return self.operation(Operator::Multiply, first, others.remove(0), true);
            }
            "ISHFT" | "LSHIFT" | "RSHIFT" | "BTEST" | "IBSET" | "IBCLR" | "IBITS"
                if matches!(kind, DataType::Integer(_)) =>
            {
                self.whole_number(others.remove(0))?
            }
            _ => {
                return others
                    .into_iter()
                    .try_fold(first, |left, right| self.function_of_two(name, left, right))
                    .and_then(|it| match name {
                        "AMAX0" | "AMIN0" => self.converted(it, SINGLE),
                        "MAX1" | "MIN1" => self.converted(it, DataType::INTEGER),
                        _ => Ok(it),
                    });
            }
        };
        let (bits, down) = (first.term(), |places| unary(Unary::Negate(Cell::Integer8), places));
        let flipped = |term| binary(Binary::Xor, term, Term::integer(-1));
        Ok(match name {
            "BTEST" => Typed::number(binary(Binary::And, shifted(bits, down(second)), one), DataType::LOGICAL),
            "IBSET" => Typed::number(binary(Binary::Or, bits, shifted(one, second)), kind),
            "IBCLR" => Typed::number(binary(Binary::And, bits, flipped(shifted(one, second))), kind),
            "IBITS" => {
                let mask = flipped(shifted(Term::integer(-1), self.whole_number(others.remove(0))?));
                Typed::number(binary(Binary::And, shifted(bits, down(second)), mask), kind)
            }
            "RSHIFT" => Typed::number(
                recast(binary(Binary::Shift(Cell::Integer8), bits, down(second)), Cell::Integer8, cell),
                kind,
            ),
            _ => Typed::number(shifted(bits, second), kind),
        })
    }

    fn function_of_two(&mut self, name: &str, left: Typed, right: Typed) -> Usable<Typed> {
        let kind = common_type(&left, &right)?;
        let cell = kind.cell().filter(|_| !kind.is_complex()).ok_or_else(|| format!("{name} does not take {kind}"))?;
        let operation = match name {
            "MOD" => Binary::Remainder(cell),
            "MODULO" => Binary::Modulo(cell),
            "SIGN" => Binary::Sign(cell),
            "DIM" => Binary::Excess(cell),
            "MAX" | "AMAX0" | "MAX1" => Binary::Greatest(cell),
            "MIN" | "AMIN0" | "MIN1" => Binary::Least(cell),
            "ATAN2" if cell.is_real() => Binary::Angle(Precision::of(cell)),
            "IAND" | "AND" if !cell.is_real() => Binary::And,
            "IOR" | "OR" if !cell.is_real() => Binary::Or,
            "IEOR" | "XOR" if !cell.is_real() => Binary::Xor,
            _ => return Err(format!("{name} does not take these arguments").into()),
        };
        Ok(Typed::number(
            binary(operation, self.converted(left, kind)?.term(), self.converted(right, kind)?.term()),
            kind,
        ))
    }

    fn text_function(&mut self, name: &str, first: Typed, mut others: Vec<Typed>) -> Usable<Typed> {
        let (kind, count) = (first.kind, |query: Query| Ok(Typed::number(query, DataType::INTEGER)));
        if name == "CHAR" {
            let place = OtherPlace::Character(self.converted(first, DataType::Integer(8))?.term());
            return Ok(Typed::computed(Value::Stored(self.stacked(place)), DataType::Character(Some(1))));
        } else if let Some(letter) =
            self.spelling(&first).and_then(|it| it.chars().next()).filter(|it| name == "ICHAR" && it.is_ascii())
        {
            return Ok(Typed::integer(letter as i64));
        }
        let relations = [
            ("LGE", Relation::GREATER_OR_EQUAL),
            ("LGT", Relation::GREATER),
            ("LLE", Relation::LESS_OR_EQUAL),
            ("LLT", Relation::LESS),
        ];
        if let Some(&(_, relation)) = relations.iter().find(|known| known.0 == name) {
            return self.comparison(relation, first, others.remove(0));
        }
        let text = self.place_of(first.value, kind);
        let search = match name {
            "ICHAR" => return count(Query::Code(text)),
            "LEN_TRIM" => return count(Query::Length(OtherPlace::Trimmed(text).into())),
            "ADJUSTL" | "ADJUSTR" => {
                return Ok(Typed::computed(
                    Value::Stored(self.stacked(OtherPlace::Adjusted(text, name == "ADJUSTR"))),
                    kind,
                ));
            }
            "INDEX" if others[0].kind.is_text() => Search::Index,
            "SCAN" if others[0].kind.is_text() => Search::Scan,
            "VERIFY" if others[0].kind.is_text() => Search::Verify,
            _ => return Err(format!("{name} does not take these arguments").into()),
        };
        let wanted = others.remove(0);
        let backwards = others.pop().map(|it| self.converted(it, DataType::LOGICAL)).transpose()?;
        count(Query::Search(
            search,
            text,
            self.place_of(wanted.value, wanted.kind),
            backwards.map_or(Term::Constant(0), Typed::term),
        ))
    }

    /// A name need not become a variable for its type to be known.
    fn type_of_expression(&mut self, expression: &Expression) -> Usable<DataType> {
        match expression {
            Expression::Designator(it) if it.parts.is_empty() => {
                let symbol = self.symbol(&it.name);
                self.type_of(symbol)
            }
            _ => self.expression(expression).map(|typed| typed.kind),
        }
    }

    fn inquiry(&mut self, name: &str, arguments: &[Argument]) -> Option<Usable<Typed>> {
        let zero = Typed::number(Term::Constant(0), SINGLE);
        let keywords: &[&str] = match name {
            _ if library::is_system_call(name) => return Some(Err(library::system_refusal(name))),
            "IARGC" | "COMMAND_ARGUMENT_COUNT" => {
                return Some(Ok(Typed::number(Query::ArgumentCount, DataType::INTEGER)));
            }
            "NARGS" => {
                return Some(Ok(Typed::number(
                    binary(Binary::Add(Cell::Integer4), Query::ArgumentCount.into(), Term::integer(1)),
                    DataType::INTEGER,
                )));
            }
            "SECOND" | "SECNDS" | "ETIME" | "DTIME" => return Some(Ok(zero)),
            "TIME" | "MCLOCK" => return Some(Ok(Typed::integer(0))),
            "RAND" | "RAN" => return Some(Ok(Typed::number(Query::Random, SINGLE))),
            "NEW_LINE" => return Some(self.literal("\n")),
            "SELECTED_REAL_KIND" | "SELECTED_INT_KIND" => &["P", "R"],
            _ if has("KIND HUGE TINY EPSILON DIGITS PRECISION RANGE RADIX MINEXPONENT MAXEXPONENT BIT_SIZE", name) => {
                &["X"]
            }
            "LEN" | "TRIM" | "REPEAT" | "TRANSFER" | "PRESENT" | "ALLOCATED" | "ASSOCIATED" => &["STRING", "TARGET"],
            _ => return None,
        };
        Some(by_keywords(arguments, keywords).and_then(|given| match (name, &given[..]) {
            ("SELECTED_REAL_KIND" | "SELECTED_INT_KIND", _) => self.selected_kind(name == "SELECTED_INT_KIND", &given),
            ("PRESENT" | "ALLOCATED" | "ASSOCIATED", [Some(first), rest @ ..]) => {
                self.presence(name, first, rest.first().copied().flatten())
            }
            ("LEN", [Some(text)]) => match self.type_of_expression(text)? {
                DataType::Character(Some(length)) => Ok(Typed::integer(length.into())),
                _ => {
                    let text = self.expression(text)?;
                    Ok(Typed::number(Query::Length(OtherPlace::First(self.array_of(text)).into()), DataType::INTEGER))
                }
            },
            ("TRIM", [Some(text)]) => Ok(Typed::computed(
                Value::Stored(OtherPlace::Trimmed(self.text(text)?).into()),
                DataType::Character(None),
            )),
            ("REPEAT", [Some(text), Some(times)]) => {
                let (unit, times) = (self.type_of_expression(text)?.size(), self.integer(times)?);
                self.spend(self.needs.operators)?;
                let length =
                    unit.zip(times.as_integer()).and_then(|(unit, times)| unit.checked_mul(times.try_into().ok()?));
                let place = OtherPlace::Repeated(self.text(text)?, times);
                Ok(Typed::computed(Value::Stored(self.stacked(place)), DataType::Character(length)))
            }
            ("TRANSFER", [Some(source), Some(mould)]) => {
                let (source, mould) = (self.expression(source)?, self.scalar(mould)?.kind);
                let (bytes, length) = (
                    OtherPlace::Packed(self.array_of(source)).into(),
                    mould.size().ok_or("the mould has no constant size")?,
                );
                Ok(Typed::computed(
                    Value::Stored(self.stacked(OtherPlace::Resized(bytes, Term::integer(length.into())))),
                    mould,
                ))
            }
            (_, [Some(only)]) => self.type_of_expression(only).and_then(|kind| model(name, kind)),
            _ => Err(format!("{name} does not take these arguments").into()),
        }))
    }

    fn selected_kind(&mut self, is_integer: bool, given: &[Option<&Expression>]) -> Usable<Typed> {
        let mut needed = [0; 2];
        for (slot, value) in needed.iter_mut().zip(given) {
            *slot = value.map_or(Ok(0), |value| self.constant_integer(value))?;
        }
        let kinds: &[(i64, i64, i64)] = match is_integer {
            true => &[(1, 2, 2), (2, 4, 4), (4, 9, 9), (8, 18, 18)],
            false => &[(4, 6, 37), (8, 15, 307), (16, 33, 4931)],
        };
        Ok(Typed::integer(
            kinds.iter().find(|kind| kind.1 >= needed[0] && kind.2 >= needed[1]).map_or(-1, |kind| kind.0),
        ))
    }

    fn presence(&mut self, name: &str, first: &Expression, target: Option<&Expression>) -> Usable<Typed> {
        let slot = match name {
            "PRESENT" => {
                let dummy = first.as_name().and_then(|name| self.find(name)).filter(|&it| self.symbols[it].is_dummy);
                let variable = self.variable(dummy.ok_or("PRESENT takes a dummy argument")?)?;
                Place::Fixed(self.code.variables[variable as usize].home.slot(), variable)
            }
            _ => self.descriptor(first)?.place,
        };
        self.spend(self.needs.operators)?;
        let (relation, other) = match target.map(|target| self.expression(target)).transpose()? {
            Some(target) if target.form == Form::Variable => {
                (Relation::EQUAL, Query::Start(self.array_of(target)).into())
            }
            Some(_) => return Err("a target must be a variable".into()),
            None => (Relation::UNEQUAL, Term::Constant(0)),
        };
        Ok(Typed::number(binary(Binary::Compare(relation), Query::Address(slot).into(), other), DataType::LOGICAL))
    }
}

/// What a type's numbers are like.
fn model(name: &str, kind: DataType) -> Usable<Typed> {
    let size = match kind {
        DataType::Integer(size) | DataType::Real(size) | DataType::Complex(size) | DataType::Logical(size) => size,
        _ => 1,
    };
    let (bits, is_single) = (8 * i64::from(size), size == 4);
    let real = |single: f32, double: f64| {
        Ok(Typed::number(
            Term::Constant(if is_single { single.into() } else { double }.to_bits()),
            DataType::Real(size),
        ))
    };
    let either = |single: i64, double: i64| Ok(Typed::integer(if is_single { single } else { double }));
    match (name, kind) {
        ("KIND", _) => Ok(Typed::integer(size.into())),
        ("RADIX", _) => Ok(Typed::integer(2)),
        ("BIT_SIZE", DataType::Integer(_)) => Ok(Typed::integer(bits)),
        ("DIGITS", DataType::Integer(_)) => Ok(Typed::integer(bits - 1)),
        ("HUGE", DataType::Integer(_)) => Ok(Typed::number(Term::integer(i64::MAX >> (64 - bits)), kind)),
        ("RANGE", DataType::Integer(_)) => Ok(Typed::integer((i64::MAX >> (64 - bits)).ilog10().into())),
        (_, DataType::Real(_) | DataType::Complex(_)) => match name {
            "HUGE" => real(f32::MAX, f64::MAX),
            "TINY" => real(f32::MIN_POSITIVE, f64::MIN_POSITIVE),
            "EPSILON" => real(f32::EPSILON, f64::EPSILON),
            "DIGITS" => either(24, 53),
            "PRECISION" => either(6, 15),
            "RANGE" => either(37, 307),
            "MINEXPONENT" => either(-125, -1021),
            "MAXEXPONENT" => either(128, 1024),
            _ => Err(format!("{name} does not take {kind}").into()),
        },
        _ => Err(format!("{name} does not take {kind}").into()),
    }
}
