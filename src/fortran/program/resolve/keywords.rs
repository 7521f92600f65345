//! Arguments that are given by keyword.

use super::Usable;
use crate::fortran::program::parser::syntax::{Argument, Expression};

/// Arguments by position, with those that have keywords put where `names` has them. Alternate returns are left out.
pub fn by_keywords<'e>(arguments: &'e [Argument], names: &[&str]) -> Usable<Vec<Option<&'e Expression>>> {
    let mut ordered = Vec::new();
    for argument in arguments {
        match argument {
            Argument::Value(value) => ordered.push(Some(value)),
            Argument::Label(_) => {}
            Argument::Named(keyword, value) if let Argument::Value(value) = &**value => {
                let index = names
                    .iter()
                    .position(|name| name == keyword)
                    .ok_or_else(|| format!("no argument is named {keyword}"))?;
                ordered.resize(ordered.len().max(index + 1), None);
                ordered[index] = Some(value);
            }
            _ => return Err("an argument is not understood".into()),
        }
    }
    Ok(ordered)
}
