//! What a program's system gave it: intrinsic subroutines, a clock that stands still, and routines that it may lack.

use std::collections::BTreeSet;

use super::keywords::by_keywords;
use super::outline::{self, Head, Unit};
use super::typed::Typed;
use super::{Compiler, Usable};
use crate::fortran::program::code::{DataType, Operation, OtherPlace, Query, Value};
use crate::fortran::program::parser::syntax::{Argument, Designator, Expression, Item, Part, Specification, Syntax};
use crate::fortran::program::source::{self, Origin, Statement};

/// The intrinsic functions that may be passed as arguments: the type of their arguments and result, and how many they take.
const PASSABLE: [(&str, &str, usize, &str); 10] = [
    ("REAL", "REAL", 1, "ABS AINT ANINT SQRT EXP ALOG ALOG10 SIN COS TAN ASIN ACOS ATAN SINH COSH TANH"),
    (
        "REAL*8",
        "REAL*8",
        1,
        "DABS DINT DNINT DSQRT DEXP DLOG DLOG10 DSIN DCOS DTAN DASIN DACOS DATAN DSINH DCOSH DTANH",
    ),
    ("COMPLEX", "COMPLEX", 1, "CONJG CSQRT CEXP CLOG CSIN CCOS"),
    ("REAL", "REAL", 2, "AMOD SIGN DIM ATAN2"),
    ("REAL*8", "REAL*8", 2, "DMOD DSIGN DDIM DATAN2"),
    ("INTEGER", "INTEGER", 2, "MOD ISIGN IDIM"),
    ("COMPLEX", "REAL", 1, "CABS AIMAG"),
    ("INTEGER", "INTEGER", 1, "IABS"),
    ("REAL", "INTEGER", 1, "NINT"),
    ("REAL*8", "INTEGER", 1, "IDNINT"),
];
const MORE_PASSABLE: [(&str, &str, usize, &str); 3] =
    [("REAL", "REAL*8", 2, "DPROD"), ("CHARACTER*(*)", "INTEGER", 1, "LEN"), ("CHARACTER*(*)", "INTEGER", 2, "INDEX")];

/// The other intrinsic functions of FORTRAN 77.
const STANDARD: &str = "INT IFIX IDINT REAL FLOAT SNGL DBLE CMPLX ICHAR CHAR MAX MAX0 AMAX1 DMAX1 AMAX0 MAX1 MIN MIN0 AMIN1 \
                        DMIN1 AMIN0 MIN1 LOG LOG10 LGE LGT LLE LLT";

/// The machine constants of the PORT library, which published programs expect to find, and two routines of bits.
const ROUTINES: [(&str, &str); 4] = [
    (
        "R1MACH",
        "REAL FUNCTION R1MACH(I);REAL C(5);C=[TINY(0.),HUGE(0.),EPSILON(0.)/2,EPSILON(0.),LOG10(2.)];R1MACH=C(I);END",
    ),
    (
        "D1MACH",
        "REAL*8 FUNCTION D1MACH(I);REAL*8 C(5);C=[TINY(0D0),HUGE(0D0),EPSILON(0D0)/2,EPSILON(0D0),LOG10(2D0)];D1MACH=C(I);END",
    ),
    (
        "I1MACH",
        "FUNCTION I1MACH(I);DIMENSION K(16);DATA K/5,6,7,0,32,4,2,31,2147483647,2,24,-125,128,53,-1021,1024/;I1MACH=K(I);END",
    ),
    ("MVBITS", "SUBROUTINE MVBITS(I,J,N,K,L);K=IOR(IAND(K,NOT(ISHFT(IBITS(-1,0,N),L))),ISHFT(IBITS(I,J,N),L));END"),
];

const SYSTEM_CALLS: &str =
    "SYSTEM EXECUTE_COMMAND_LINE SYSTEMQQ RUNQQ LIB$SPAWN UNLINK RENAME CHDIR CHMOD LINK SYMLNK KILL FORK";

fn passable() -> impl Iterator<Item = (&'static str, &'static str, usize, &'static str)> {
    let all = PASSABLE.into_iter().chain(MORE_PASSABLE);
    all.flat_map(|(takes, gives, count, names)| names.split(' ').map(move |name| (takes, gives, count, name)))
}

pub fn is_standard(name: &str) -> bool {
    passable().map(|function| function.3).chain(STANDARD.split_whitespace()).any(|known| known == name)
}

pub fn is_system_call(name: &str) -> bool {
    SYSTEM_CALLS.split(' ').any(|known| known == name)
}

pub fn system_refusal(name: &str) -> crate::message::Message {
    let skip = crate::message::Setting::SKIP.word(name);
    crate::message::message!["{name} is a call to the system, which is refused; ", skip, " passes over it"]
}

/// The name of the routine that stands for an intrinsic function as an argument.
pub fn wrapper_name(name: &str) -> String {
    format!("$${name}")
}

/// Adds those of the library's routines that the program lacks, and a routine for each function that it may pass.
pub fn add_missing(units: &mut Vec<Unit>) {
    fn collect<'a>(unit: &'a Unit, names: &mut BTreeSet<&'a str>) {
        for line in &unit.lines {
            if let Syntax::Specification(Specification::Declaration(it)) = &line.syntax
                && (it.attributes.is_intrinsic || it.attributes.is_external)
            {
                names.extend(it.entities.iter().map(|entity| entity.name.as_str()));
            }
        }
        unit.children.iter().for_each(|child| collect(child, names));
    }
    let mut declared = BTreeSet::new();
    units.iter().for_each(|unit| collect(unit, &mut declared));
    let wrapper = |(takes, gives, count, name): (&str, &str, usize, &str)| {
        let (own, list) = (wrapper_name(name), ["X", "X,Y"][count - 1]);
        format!("{gives} FUNCTION {own}({list});{takes} {list};{own}={name}({list});END")
    };
    let has = |name: &str| units.iter().any(|unit| matches!(unit.head, Head::Routine(_)) && unit.name() == name);
    let lacking = ROUTINES.iter().filter(|routine| !has(routine.0)).map(|routine| routine.1.to_owned());
    let texts: Vec<String> =
        passable().filter(|function| declared.contains(function.3)).map(wrapper).chain(lacking).collect();
    let statement = |text: &str| Statement {
        origin: Origin::default(),
        label: None,
        text: Ok(source::condensed(text).unwrap_or_default()),
    };
    units.extend(outline::units(texts.iter().flat_map(|text| text.split(';')).map(statement).collect()));
}

fn call(name: &str, argument: Expression) -> Expression {
    Expression::Designator(Designator {
        name: name.into(),
        parts: vec![Part::Arguments(vec![Argument::Value(argument)])],
    })
}

impl Compiler<'_> {
    /// `None` if there is none of this name. The clock stands at midnight on 1 January 1991.
    pub(super) fn intrinsic_subroutine(&mut self, name: &str, arguments: &[Argument]) -> Option<Usable<()>> {
        let (whole, text) = (Expression::integer, |text: &str| Expression::Text(text.into()));
        let list = |values: &[i64]| Expression::Constructor(values.iter().map(|&it| Item::Value(whole(it))).collect());
        let is_list = |this: &mut Self| matches!(arguments, [Argument::Value(it)] if this.expression(it).is_ok_and(|it| it.rank > 0));
        let (keywords, values): (&[&str], Vec<Expression>) = match name {
            _ if is_system_call(name) => return Some(Err(system_refusal(name))),
            "EXIT" | "ABORT" => return Some(self.exit(arguments, name == "ABORT")),
            "GETARG" | "GET_COMMAND_ARGUMENT" => return Some(self.command_argument(arguments)),
            "GETENV" | "GET_ENVIRONMENT_VARIABLE" => return Some(self.environment(arguments)),
            "RANDOM_NUMBER" => return Some(self.random_numbers(arguments)),
            "FLUSH" | "SLEEP" | "SRAND" | "RANDOM_SEED" | "ERRSET" => return Some(Ok(())),
            "CPU_TIME" | "SECOND" => (&["TIME"], vec![whole(0)]),
            "ETIME" | "DTIME" | "ITIME" | "GETTIM" => (&[], vec![whole(0); 4]),
            "SYSTEM_CLOCK" => {
                (&["COUNT", "COUNT_RATE", "COUNT_MAX"], vec![whole(0), whole(1000), whole(i32::MAX.into())])
            }
            "DATE_AND_TIME" => {
                let values =
                    vec![text("19910101"), text("000000.000"), text("+0000"), list(&[1991, 1, 1, 0, 0, 0, 0, 0])];
                (&["DATE", "TIME", "ZONE", "VALUES"], values)
            }
            "DATE" => (&[], vec![text("01-Jan-91")]),
            "TIME" => (&[], vec![text("00:00:00")]),
            "FDATE" => (&[], vec![text("Tue Jan  1 00:00:00 1991")]),
            "IDATE" if is_list(self) => (&[], vec![list(&[1, 1, 1991])]),
            "IDATE" => (&[], vec![whole(1), whole(1), whole(91)]),
            "GETDAT" => (&[], vec![whole(1991), whole(1), whole(1)]),
            _ => return None,
        };
        Some(by_keywords(arguments, keywords).and_then(|targets| {
            targets
                .into_iter()
                .zip(values)
                .try_for_each(|(target, value)| self.give(target, |this| this.expression(&value)))
        }))
    }

    /// Assigns to an argument, if it is present.
    fn give(&mut self, target: Option<&Expression>, value: impl FnOnce(&mut Self) -> Usable<Typed>) -> Usable<()> {
        let Some(target) = target else { return Ok(()) };
        let Expression::Designator(target) = target else { return Err("an argument must be a variable".into()) };
        let (target, value) = (self.assignable(target)?, value(self)?);
        let operation = self.assignment(target, value, None)?;
        self.emit(operation);
        Ok(())
    }

    fn exit(&mut self, arguments: &[Argument], is_abort: bool) -> Usable<()> {
        let code = by_keywords(arguments, &["STATUS"])?.pop().flatten();
        self.stop(code, is_abort)
    }

    fn command_argument(&mut self, arguments: &[Argument]) -> Usable<()> {
        let mut given = by_keywords(arguments, &["NUMBER", "VALUE", "LENGTH", "STATUS"])?;
        given.resize(4, None);
        let number = given[0].ok_or("the argument's number is missing")?;
        let text = |this: &mut Self| {
            let place = OtherPlace::Argument(this.integer(number)?);
            Ok(Typed::computed(Value::Stored(this.stacked(place)), DataType::Character(None)))
        };
        self.give(given[1], text)?;
        self.give(given[2], |this| {
            let text = text(this)?;
            Ok(Typed::number(Query::Length(this.place_of(text.value, text.kind)), DataType::INTEGER))
        })?;
        self.give(given[3], |_| Ok(Typed::integer(0)))
    }

    fn environment(&mut self, arguments: &[Argument]) -> Usable<()> {
        let given = by_keywords(arguments, &["NAME", "VALUE", "LENGTH", "STATUS"])?;
        self.emit(Operation::Remark("the program asks for a variable of the environment, and is given none".into()));
        let values = [Expression::Text(" ".into()), Expression::integer(0), Expression::integer(1)];
        given
            .into_iter()
            .skip(1)
            .zip(values)
            .try_for_each(|(target, value)| self.give(target, |this| this.expression(&value)))
    }

    fn random_numbers(&mut self, arguments: &[Argument]) -> Usable<()> {
        let target = by_keywords(arguments, &["HARVEST"])?.pop().flatten().ok_or("an argument is missing")?;
        let random = self.expression(&call("RAND", Expression::integer(0)))?;
        self.give(Some(target), |this| Ok(this.expression(target)?.map(random.kind, |_| random.value)))
    }
}
