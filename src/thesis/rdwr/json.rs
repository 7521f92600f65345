//! Any of the eight files as JSON: the thesis's field names, values in the user's units, and `null` for "no arc".

use std::io::{self, Write};
use std::path::Path;

use super::column::{self, Column};
use super::document::NO_ARC;
use super::members::{Members, Text};
use super::schema::Shape;
use super::{Document, Field, FileKind, Section};
use crate::fortran::Number;
use crate::message::message;
use crate::model::Scale;
use crate::{Error, Result};

const FORMAT: &str = "opnet-file";
const VERSION: u32 = 1;
const SUB_NETWORKS: &str = "sub_networks";

impl Document<'_> {
    /// Writes the file as JSON, which [`Document::parse`] reads too. `path` names it in messages.
    pub fn write_json(&self, path: &Path, out: &mut dyn Write) -> Result<()> {
        self.write_json_with(path, &[], out)
    }

    /// `more` are further members, each already JSON.
    pub(crate) fn write_json_with(&self, path: &Path, more: &[(&str, String)], out: &mut dyn Write) -> Result<()> {
        self.check_sizes().and(self.scale.validate()).map_err(|error| error.in_file(path))?;
        self.members(more, &mut io::BufWriter::new(out)).map_err(|source| Error::io(path, source))
    }

    fn members(&self, more: &[(&str, String)], out: &mut impl Write) -> io::Result<()> {
        let Scale { length, demand, cost } = self.scale;
        write!(out, "{{\n  \"format\": \"{FORMAT}\",\n  \"version\": {VERSION},\n  \"file\": \"{}\"", self.kind)?;
        if self.scale != Scale::default() {
            write!(out, ",\n  \"scale\": {{\"length\": {length}, \"demand\": {demand}, \"cost\": {cost}}}")?;
        }
        if !self.titles.is_empty() {
            write!(out, ",\n  \"titles\": {}", serde_json::to_string(&self.titles)?)?;
        }
        if self.kind.has_sub_networks() {
            write!(out, ",\n  \"{SUB_NETWORKS}\": [")?;
            for (index, section) in self.sections.iter().enumerate() {
                write!(out, "{}\n    {{", if index > 0 { "," } else { "" })?;
                write_section(section, "      ", out)?;
                write!(out, "\n    }}")?;
            }
            write!(out, "\n  ]")?;
        } else {
            write!(out, ",")?;
            write_section(&self.sections[0], "  ", out)?;
        }
        more.iter().try_for_each(|(name, json)| write!(out, ",\n  \"{name}\": {json}"))?;
        writeln!(out, "\n}}").and_then(|()| out.flush())
    }
}

fn write_section(section: &Section, indent: &str, out: &mut impl Write) -> io::Result<()> {
    for (index, field) in section.fields().enumerate() {
        write!(out, "{}\n{indent}\"{}\": ", if index > 0 { "," } else { "" }, field.name())?;
        match field.shape {
            Shape::Scalars => write_value(field, 0, out)?,
            Shape::Vector(_) | Shape::Tuples(_) => write_row(field, 0, out)?,
            Shape::Rows(_) => {
                for row in 0..field.count {
                    write!(out, "{}\n{indent}  ", if row > 0 { "," } else { "[" })?;
                    write_row(field, row, out)?;
                }
                write!(out, "\n{indent}]")?;
            }
        }
    }
    Ok(())
}

fn write_row(field: &Field, row: usize, out: &mut impl Write) -> io::Result<()> {
    out.write_all(b"[")?;
    for column in 0..field.count {
        out.write_all(if column > 0 { b", " } else { b"" })?;
        write_value(field, row * field.count + column, out)?;
    }
    out.write_all(b"]")
}

fn write_value(field: &Field, index: usize, out: &mut impl Write) -> io::Result<()> {
    match field.get(index) {
        Some(value) => write!(out, "{value}"),
        None => out.write_all(b"null"),
    }
}

/// The document in a JSON text, and the members that are no part of it.
pub(crate) fn parse<'a>(text: Text<'a>, wanted: Option<FileKind>) -> Result<(Document<'static>, Members<'a>)> {
    let mut members = text.object()?;
    let kind = identify(&mut members, wanted)?;
    let scale = members.take("scale").map(scale).transpose()?.unwrap_or_default();
    let titles = members.take("titles").map(titles).transpose()?.unwrap_or_default();
    let sections = if kind.has_sub_networks() {
        let list = members.need(SUB_NETWORKS)?;
        let read = |item: Text| {
            let mut members = item.object()?;
            section(kind, &mut members).and_then(|columns| members.finish().map(|()| columns))
        };
        let sections: Vec<_> = list.items()?.map(read).collect::<Result<_>>()?;
        if sections.is_empty() {
            return Err(list.fault("it needs at least one sub-network"));
        }
        sections
    } else {
        vec![section(kind, &mut members)?]
    };
    let document = column::assemble(kind, sections, scale).map_err(|error| error.in_file(text.path))?;
    Ok((Document { titles, ..document }, members))
}

fn identify(members: &mut Members, wanted: Option<FileKind>) -> Result<FileKind> {
    let format = members.need("format")?;
    match format.get::<String>()?.as_str() {
        FORMAT => {}
        "opnet-design" => return Err(format.fault("this is a design, not a network or one of the eight files")),
        other => return Err(format.fault(format!("{other:?} is not \"{FORMAT}\""))),
    }
    let version = members.need("version")?;
    match version.get::<u32>()? {
        VERSION => {}
        other => return Err(version.fault(format!("{other} needs a newer opnet; this one reads {VERSION}"))),
    }
    let file = members.need("file")?;
    let kind: FileKind = file.get::<String>()?.parse().map_err(|error: Error| file.fault(error.to_string()))?;
    match wanted {
        Some(wanted) if wanted != kind => {
            Err(file.fault(format!("this is a {kind} file, but a {wanted} file is needed")))
        }
        _ => Ok(kind),
    }
}

fn scale(text: Text) -> Result<Scale> {
    let mut members = text.object()?;
    let mut places = |name| members.take(name).map_or(Ok(0), |value| value.get::<u32>());
    let scale = Scale::new(places("length")?, places("demand")?, places("cost")?);
    scale.validate().map_err(|error| text.fault(error.to_string()))?;
    members.finish().map(|()| scale)
}

fn titles(text: Text) -> Result<Vec<String>> {
    let titles: Vec<String> = text.get()?;
    if titles.iter().any(|title| title.contains(['\n', '\r'])) {
        return Err(text.fault("a title is one card, and cannot hold a line end"));
    }
    Ok(titles)
}

fn section(kind: FileKind, members: &mut Members) -> Result<Vec<Column>> {
    let mut columns = Vec::new();
    for (spec, shape) in kind.specs() {
        let mut column = Column::after(&columns, spec, shape, None);
        let text = members.need(spec.name)?;
        match shape {
            Shape::Scalars => value(text, &mut column)?,
            Shape::Vector(_) | Shape::Tuples(_) => row(text, &mut column)?,
            Shape::Rows(_) => counted(text, &column)?.try_for_each(|text| row(text, &mut column))?,
        }
        columns.push(column);
    }
    Ok(columns)
}

fn counted<'a>(text: Text<'a>, column: &Column) -> Result<impl Iterator<Item = Text<'a>> + use<'a>> {
    let items = text.items()?;
    if items.len() == column.count {
        return Ok(items);
    }
    let counter = column.shape.counter().unwrap_or_default();
    Err(text.fault(format!("the list has a length of {}, but {counter} is {}", items.len(), column.count)))
}

fn row(text: Text, column: &mut Column) -> Result<()> {
    counted(text, column)?.try_for_each(|text| value(text, column))
}

fn value(text: Text, column: &mut Column) -> Result<()> {
    let outcome = match Number::parse(text.json.as_bytes()) {
        Some(number) => column.push(&number),
        None if text.json == "null" && column.spec.takes_no_arc => {
            column.values.push(NO_ARC);
            Ok(())
        }
        None => Err(message![text.json.chars().take(40).collect::<String>(), " is not a number"]),
    };
    outcome.map_err(|cause| Text { name: &column.label(), ..text }.fault(cause))
}
