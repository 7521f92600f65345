//! READ and WRITE for lists of typed variables, as a Fortran program has them.

use super::datum::{Datum, Type, Value};
use super::read::{Cards, Lines, Reader, Rules};
use super::specification::Format;
use super::transfer::Sink;
use super::writer::Writer;
use crate::fortran::fault::{Cause, Fault};
use crate::fortran::medium::{Medium, Output};

/// The type of a variable in a READ statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// INTEGER*4.
    Integer4,
    /// INTEGER*8.
    Integer8,
    /// REAL*4.
    Real4,
    /// REAL*8.
    Real8,
    /// LOGICAL.
    Logical,
    /// CHARACTER of this length.
    Character(u16),
}

impl Format {
    /// Performs one READ statement on records that end in line feeds.
    pub fn read(&self, records: &str, kinds: &[Kind]) -> Result<Vec<Value>, Fault> {
        Ok(read(Some(self), records, kinds)?.into_iter().flatten().collect())
    }

    /// Performs one WRITE statement. As in Fortran, reals are rounded and a value too wide becomes asterisks.
    pub fn write(&self, values: &[Value]) -> Result<String, Fault> {
        let mut bytes = Vec::new();
        let mut writer = Writer::new(Output::new(Medium::default(), &mut bytes), false);
        writer.begin(Some(self));
        values.iter().try_for_each(|value| writer.value(value, str::len))?;
        writer.end()?;
        writer.finish()?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }
}

/// Performs one list-directed READ statement. `None` is a variable that a null value or a slash left alone.
///
/// ```
/// use opnet::fortran::{Kind, Value, read_list};
///
/// let seven = Some(Value::Integer(7));
/// assert_eq!(read_list("2*7 /\n", &[Kind::Integer4; 3])?, [seven.clone(), seven, None]);
/// # Ok::<(), opnet::fortran::Fault>(())
/// ```
pub fn read_list(records: &str, kinds: &[Kind]) -> Result<Vec<Option<Value>>, Fault> {
    read(None, records, kinds)
}

fn read(format: Option<&Format>, records: &str, kinds: &[Kind]) -> Result<Vec<Option<Value>>, Fault> {
    let mut cards = Cards::new(Lines::new(records.as_bytes(), None), 0, Rules::default());
    let mut reader = Reader::new(&mut cards);
    reader.start(format)?;
    let item = |&kind: &Kind| {
        let wanted = match kind {
            Kind::Integer4 => Type::Integer(4),
            Kind::Integer8 => Type::Integer(8),
            Kind::Real4 => Type::Real(4),
            Kind::Real8 => Type::Real(8),
            Kind::Logical => Type::Logical(4),
            Kind::Character(length) => Type::Character(length.into()),
        };
        let value = |datum| match datum {
            Datum::Integer(whole) => Ok(Value::Integer(whole)),
            Datum::Logical(truth) => Ok(Value::Logical(truth)),
            Datum::Text(mut bytes) if let Kind::Character(length) = kind => {
                bytes.resize(length.into(), b' ');
                Ok(Value::Text(String::from_utf8_lossy(&bytes).into_owned()))
            }
            Datum::Text(_) => {
                Err(Cause::Format(format!("the FORMAT has A where {} is needed", wanted.noun())).nowhere())
            }
            real => Ok(Value::Real(real.to_float(wanted).unwrap_or_default())),
        };
        reader.item(wanted)?.map(value).transpose()
    };
    let values = kinds.iter().map(item).collect::<Result<_, _>>()?;
    reader.finish().map(|()| values)
}
