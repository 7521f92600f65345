//! The program that a FORMAT stands for: it reads the same names from each record, until the file ends.

use crate::fortran::format::{Format, Type};
use crate::fortran::program::code::Code;
use crate::message::{Setting, message};
use crate::support::wording::quoted;
use crate::{Error, Result};

const MAX_FIELDS: usize = 100_000;
const MAX_NAMES: usize = 5000;

pub struct Layout {
    /// `None` is list-directed.
    format: Option<Format>,
    /// Each with its type, and with its count if it is a list.
    names: Vec<(String, Type, Option<usize>)>,
}

/// `W(4)` is a list of four.
fn split(name: &str) -> (&str, Option<usize>) {
    let list = name.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
    list.and_then(|(own, count)| Some((own.trim_end(), Some(count.trim().parse().ok()?)))).unwrap_or((name, None))
}

impl Layout {
    pub fn new(format: &str, names: &[&str]) -> Result<Self> {
        let text = format.trim();
        let text = if text.starts_with('(') || text == "*" { text.to_owned() } else { format!("({text})") };
        let format = (text != "*")
            .then(|| text.parse::<Format>())
            .transpose()
            .map_err(|fault| Error::invalid(Setting::FORMAT, fault.message()))?;
        let (types, first_pass) =
            format.as_ref().map_or((vec![Type::Real(8); MAX_FIELDS], MAX_FIELDS), |it| it.field_types(MAX_FIELDS));
        if first_pass == 0 {
            return Err(Error::invalid(Setting::FORMAT, "it has no field to read a value from"));
        } else if names.is_empty() && first_pass > MAX_NAMES {
            return Err(Error::invalid(
                Setting::FORMAT,
                message!["it does not say how many values a row has, which takes ", Setting::NAMES],
            ));
        } else if names.len() > MAX_NAMES {
            return Err(Error::invalid(Setting::NAMES, format!("they are more than the limit of {MAX_NAMES}")));
        }
        let numbered: Vec<String> =
            (1..=if names.is_empty() { first_pass } else { 0 }).map(|it| format!("V{it}")).collect();
        let (mut all, mut types) = (Vec::<(String, Type, Option<usize>)>::new(), &types[..]);
        for (name, count) in
            names.iter().map(|name| split(name.trim())).chain(numbered.iter().map(|name| (&**name, None)))
        {
            let refusal = |cause: &str| Error::invalid(Setting::NAMES, format!("{} {cause}", quoted(name)));
            let own =
                types.split_off(..count.unwrap_or(1)).ok_or_else(|| refusal("has no field left in the FORMAT"))?;
            let kind = own.iter().copied().max_by_key(|kind| kind.size()).ok_or_else(|| refusal("has no values"))?;
            if name.is_empty() || ["record", "file"].contains(&name) {
                return Err(refusal("cannot be a column's name"));
            } else if all.iter().any(|known| known.0.eq_ignore_ascii_case(name)) {
                return Err(refusal("is given twice; a list of four is named as W(4)"));
            } else if own.iter().any(|other| std::mem::discriminant(other) != std::mem::discriminant(&kind)) {
                return Err(refusal("would have fields of several types"));
            }
            all.push((name.to_owned(), kind, count));
        }
        Ok(Self { format, names: all })
    }

    pub fn source(&self) -> String {
        let declaration = |(index, (_, kind, count)): (usize, &(String, Type, Option<usize>))| {
            format!("{kind} V{index}{}\n", count.map(|count| format!("({count})")).unwrap_or_default())
        };
        let declarations: String = self.names.iter().enumerate().map(declaration).collect();
        let items: Vec<String> = (0..self.names.len()).map(|index| format!("V{index}")).collect();
        let format = if self.format.is_some() { "'(I1)'" } else { "*" };
        format!("PROGRAM MAIN\n{declarations}1 READ (5, {format}, END=2) {}\nGO TO 1\n2 END\n", items.join(","))
    }

    /// Gives the code of that source the user's own FORMAT and names, which need not be Fortran's.
    pub fn restore(self, code: &mut Code) {
        code.formats = self.format.into_iter().map(Ok).collect();
        let own = |name: &str| Some(self.names.get(name.strip_prefix('V')?.parse::<usize>().ok()?)?.0.clone());
        let columns = code.reads.iter_mut().flat_map(|read| &mut read.columns).map(|column| &mut column.name);
        for name in columns.chain(code.variables.iter_mut().map(|variable| &mut variable.name)) {
            *name = own(name).unwrap_or_else(|| name.clone());
        }
        code.is_made_up = true;
    }
}
