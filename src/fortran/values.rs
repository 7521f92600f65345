//! READ and WRITE for lists of typed variables, as a Fortran program has them.

use super::format::Descriptor;
use super::{
    Blanks, Cards, Cause, Fault, Format, Medium, Output, Reader, Rules, Sink, Source, Writer, edit, number::Number,
    scan,
};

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

/// The value of a variable.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// An INTEGER of either size.
    Integer(i64),
    /// A REAL of either size.
    Real(f64),
    /// A LOGICAL.
    Logical(bool),
    /// A CHARACTER value. Its columns are bytes.
    Text(String),
}

impl Format {
    /// Performs one READ statement on records that end in line feeds.
    pub fn read(&self, records: &str, kinds: &[Kind]) -> Result<Vec<Value>, Fault> {
        let mut reader = Reader::new(Cards::new(records.as_bytes(), 0, Rules::default()));
        reader.begin(Some(self), kinds.len())?;
        let values = kinds.iter().map(|&kind| read_field(&mut reader, kind)).collect::<Result<_, _>>()?;
        reader.end()?;
        Ok(values)
    }

    /// Performs one WRITE statement. As in Fortran, reals are rounded and a value too wide becomes asterisks.
    pub fn write(&self, values: &[Value]) -> Result<String, Fault> {
        let mut bytes = Vec::new();
        let mut writer = Writer::new(Output::new(Medium::default(), &mut bytes), false);
        writer.begin(Some(self));
        for value in values {
            let (descriptor, _) = writer.descriptor()?;
            let text = edit_field(&writer, descriptor, value).map_err(|cause| writer.fault(cause))?;
            writer.field(&text)?;
        }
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
    let mut reader = Reader::new(Cards::new(records.as_bytes(), 0, Rules::default()));
    reader.begin(None, kinds.len())?;
    let read = |&kind: &Kind| {
        let value = reader.constant()?.map(|constant| match kind {
            Kind::Character(length) => {
                Ok(text(&constant[usize::from(matches!(constant[0], b'\'' | b'"'))..], length.into()))
            }
            _ => convert(constant, kind, 10, (0, 0), Blanks::Null),
        });
        value.transpose().map_err(|cause| cause.at(reader.span()))
    };
    kinds.iter().map(read).collect()
}

fn read_field(reader: &mut Reader, kind: Kind) -> Result<Value, Fault> {
    let (descriptor, _) = reader.descriptor()?;
    let (suits, wanted) = match kind {
        Kind::Integer4 | Kind::Integer8 => (descriptor.radix().is_some(), "an integer"),
        Kind::Real4 | Kind::Real8 => (descriptor.is_real(), "a real"),
        Kind::Logical => (descriptor.letter == 'L', "a logical"),
        Kind::Character(_) => (descriptor.letter == 'A', "text"),
    };
    if !suits && descriptor.letter != 'G' {
        return Err(descriptor.mismatch(wanted).nowhere());
    }
    if let Kind::Character(length) = kind {
        let length = usize::from(length);
        let width = if descriptor.width == 0 { length } else { descriptor.width };
        let field = reader.field(width, false)?;
        return Ok(text(&field[field.len().saturating_sub(length)..], length));
    }
    let field = reader.field(descriptor.width, true)?;
    let point = (descriptor.decimals(), reader.cursor.scale);
    convert(&field, kind, descriptor.radix().unwrap_or(10), point, reader.blanks())
        .map_err(|cause| cause.at(reader.span()))
}

fn text(field: &[u8], length: usize) -> Value {
    let mut bytes = field.to_vec();
    bytes.resize(length, b' ');
    Value::Text(String::from_utf8_lossy(&bytes).into_owned())
}

fn convert(
    field: &[u8],
    kind: Kind,
    radix: u32,
    (decimals, scale): (usize, i32),
    blanks: Blanks,
) -> Result<Value, Cause> {
    match kind {
        Kind::Integer4 | Kind::Integer8 => match scan::integer(field, radix, blanks)? {
            whole if kind == Kind::Integer4 && i32::try_from(whole).is_err() => {
                Err(Cause::Field(format!("{whole} is too large for INTEGER*4")))
            }
            whole => Ok(Value::Integer(whole)),
        },
        Kind::Real4 | Kind::Real8 => Ok(Value::Real(match scan::special(field) {
            Some(special) => special,
            None if kind == Kind::Real4 => scan::real(field, decimals, scale, blanks)?.to_float::<f32>().into(),
            None => scan::real(field, decimals, scale, blanks)?.to_float(),
        })),
        Kind::Logical | Kind::Character(_) => scan::logical(field).map(Value::Logical),
    }
}

fn edit_field(writer: &Writer, descriptor: Descriptor, value: &Value) -> Result<Vec<u8>, Cause> {
    let (width, scale, plus) = (descriptor.width, writer.cursor.scale, writer.cursor.plus);
    let text = match (value, descriptor.letter) {
        (Value::Integer(whole), 'I' | 'Z' | 'O' | 'G') => edit::integer(*whole, descriptor, plus),
        (Value::Real(real), 'F' | 'E' | 'D' | 'G') => match Number::exactly(*real) {
            Some(number) => edit::real(&number, descriptor, scale, plus)?,
            None => edit::special(*real, width, plus),
        },
        (Value::Logical(truth), 'L' | 'G') => edit::justified(if *truth { "T" } else { "F" }, width),
        (Value::Text(text), 'A' | 'G') if width == 0 => Some(text.clone()),
        (Value::Text(text), 'A' | 'G') if width < text.len() => return Ok(text.as_bytes()[..width].to_vec()),
        (Value::Text(text), 'A' | 'G') => edit::justified(text, width),
        _ => return Err(descriptor.mismatch("a descriptor of the value's type")),
    };
    Ok(text.map_or_else(|| vec![b'*'; width], String::into_bytes))
}
