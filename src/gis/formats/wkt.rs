//! Geometries in the cells of a table: well-known text with its curves, and what PostGIS writes.

use super::parts::{self, KINDS, Kind, MOST_NESTING, Part, TOO_DEEP};
use super::wkb;
use crate::gis::geometry::{Position, Shape};
use crate::model::Point;
use crate::support::wording::quoted;

/// A shape, and the code of its coordinate system if it states one. An empty cell has no shape.
pub(crate) fn parse(text: &str) -> Result<(Shape, Option<u32>), String> {
    if let Some(bytes) = from_hexadecimal(text.trim_start_matches("\\x")) {
        return wkb::parse_bare(&bytes).map_err(|cause| format!("{} is not valid WKB: {cause}", quoted(text)));
    }
    let invalid = |cause: String| format!("{} is not valid WKT: {cause}", quoted(text));
    let (srid, rest) = match text.split_once(';').filter(|(start, _)| start.to_ascii_uppercase().starts_with("SRID=")) {
        Some((start, rest)) => (start[5..].trim().parse().map_err(|_| invalid("its SRID is no number".into()))?, rest),
        None => (0, text),
    };
    if text.matches('(').count() > text.matches(')').count() {
        return Err(invalid("it is cut short, as spreadsheets do with long cells".into()));
    }
    let mut reader = Text { rest, has_z: true };
    let parts = if text.is_empty() { Vec::new() } else { reader.geometry(None, MOST_NESTING).map_err(invalid)? };
    if !reader.rest.trim().is_empty() {
        return Err(invalid(reader.expected("its end")));
    }
    Ok((parts::shape(parts)?, Some(srid).filter(|&srid: &i64| srid > 0).and_then(|srid| srid.try_into().ok())))
}

/// The points of a geometry that is one line; none for an empty cell.
pub(crate) fn single_line(text: &str) -> Result<Vec<Point>, String> {
    let (shape, _) = parse(text)?;
    shape.validate()?;
    shape.into_line().ok_or_else(|| format!("{} is not one line", quoted(text)))
}

fn from_hexadecimal(text: &str) -> Option<Vec<u8>> {
    let (pairs, []) = text.as_bytes().as_chunks::<2>() else { return None };
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let byte = |&[high, low]: &[u8; 2]| Some((digit(high)? * 16 + digit(low)?) as u8);
    text.starts_with('0').then(|| pairs.iter().map(byte).collect())?
}

struct Text<'a> {
    rest: &'a str,
    /// Whether a third number is a height, and not a measure.
    has_z: bool,
}

impl<'a> Text<'a> {
    fn take_while(&mut self, fits: impl Fn(char) -> bool) -> &'a str {
        let (rest, taken) = (self.rest.trim_start(), self.rest.trim_start().trim_start_matches(fits));
        self.rest = taken;
        &rest[..rest.len() - taken.len()]
    }

    fn word(&mut self) -> String {
        self.take_while(|letter| letter.is_ascii_alphabetic()).to_ascii_uppercase()
    }

    fn takes(&mut self, sign: char) -> bool {
        self.rest.trim_start().strip_prefix(sign).inspect(|rest| self.rest = rest).is_some()
    }

    fn expected(&self, what: &str) -> String {
        format!("expected {what} at {}", quoted(self.rest.trim_start()))
    }

    /// Items in brackets, with commas between them.
    fn list<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T, String>) -> Result<Vec<T>, String> {
        if !self.takes('(') {
            return Err(self.expected("a bracket"));
        }
        let mut items = vec![item(self)?];
        while self.takes(',') {
            items.push(item(self)?);
        }
        if self.takes(')') { Ok(items) } else { Err(self.expected("a comma or a bracket")) }
    }

    fn position(&mut self) -> Result<Position, String> {
        let mut numbers = [None; 4];
        for number in &mut numbers {
            let text = self.take_while(|letter| letter.is_ascii_alphanumeric() || "+-.".contains(letter));
            let parsed = Some(text).filter(|text| !text.is_empty()).map(str::parse::<f64>).transpose();
            *number = parsed.map_err(|_| format!("{} is no number", quoted(text)))?;
        }
        let [Some(x), Some(y), third, _] = numbers else { return Err(self.expected("two coordinates")) };
        Ok(Position::new(x, y, third.filter(|_| self.has_z)))
    }

    /// `implied` is the kind of a member that has no name.
    fn geometry(&mut self, implied: Option<Kind>, nesting: usize) -> Result<Vec<Part>, String> {
        let (inner, mut word) = (nesting.checked_sub(1).ok_or(TOO_DEEP)?, self.word());
        let (kind, of_members) = match (word.as_str(), implied) {
            ("EMPTY", Some(_)) => return Ok(Vec::new()),
            ("", Some(Kind::Point)) if !self.rest.starts_with('(') => return Ok(vec![Part::Point(self.position()?)]),
            ("", Some(kind)) if kind != Kind::Collection => (kind, Kind::Line),
            _ => {
                let name = word.trim_end_matches(['Z', 'M']);
                let known = KINDS.iter().find(|entry| entry.0 == name);
                let &(_, _, kind, of_members) = known.ok_or_else(|| format!("{} is no geometry", quoted(&word)))?;
                word = word[name.len()..].to_owned() + &self.word() + &self.word();
                let dimensions = word.trim_end_matches("EMPTY");
                if !matches!(dimensions, "" | "Z" | "M" | "ZM") {
                    return Err(format!("{} is neither Z nor M", quoted(dimensions)));
                }
                self.has_z = if dimensions.is_empty() { self.has_z } else { dimensions != "M" };
                (kind, of_members)
            }
        };
        match kind {
            _ if word.ends_with("EMPTY") => Ok(Vec::new()),
            Kind::Point | Kind::Line | Kind::Arcs => parts::of_positions(kind, self.list(Self::position)?),
            _ => {
                let members = self.list(|text| text.geometry(Some(of_members), inner))?;
                parts::of_members(kind, members.into_iter().flatten().collect())
            }
        }
    }
}
