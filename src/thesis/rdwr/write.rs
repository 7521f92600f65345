//! Writes a document in a layout, on a medium. A value that would not come back the same is an error.

use std::io::Write;
use std::ops::Range;
use std::path::Path;

use super::document::NO_ARC;
use super::layout::{Builtin, Plan, Transfer};
use super::schema::{Shape, Unit};
use super::{Document, Field, Section, WriteOptions, deck};
use crate::files::Outputs;
use crate::fortran::{BinaryWriter, Cause, Fault, Framing, Number, Output, Sink, Writer};
use crate::message::{Message, Setting, message};
use crate::model::Scale;
use crate::{Error, InputError, Result};

/// How many values are prepared at a time.
const BATCH: usize = 4096;

impl Document<'_> {
    /// Writes the file. `path` names it in messages. After an error, `out` holds only a part of it.
    pub fn write(&self, path: &Path, options: &WriteOptions, out: &mut dyn Write) -> Result<()> {
        self.check_sizes().and(self.scale.validate()).map_err(|error| error.in_file(path))?;
        let (plan, output) = (options.layout.plan(self.kind), Output::new(options.medium, out));
        let job = Job { document: self, path, options, plan: &plan };
        if options.medium.records.framing == Framing::Stream {
            Err(InputError::new(path, "the eight files need records, which a stream does not have").into())
        } else if !options.medium.records.framing.is_unformatted() && options.medium.floats.is_some() {
            Err(InputError::new(path, "only an unformatted file has a kind of floats").into())
        } else if !options.medium.records.framing.is_unformatted() {
            job.run(Writer::new(output.reserving(&plan.ignored, plan.sequence.as_deref(), plan.full_cards), true))
        } else if plan.is_free() || options.medium.carriage_control {
            Err(InputError::new(path, "an unformatted file cannot be free-form or have carriage control").into())
        } else {
            job.run(BinaryWriter::new(output, plan.integer_bytes, plan.real_bytes.unwrap_or(4)))
        }
    }

    /// Prepares the file as one of a command's outputs.
    pub(crate) fn stage(&self, outputs: &mut Outputs, path: &Path, options: &WriteOptions) -> Result<()> {
        outputs.add(path, |out| self.write(path, options, out))
    }
}

#[derive(Clone, Copy)]
struct Job<'a> {
    document: &'a Document<'a>,
    path: &'a Path,
    options: &'a WriteOptions,
    plan: &'a Plan,
}

/// How one field's values are written.
struct Rule {
    places: u32,
    /// The least value that may not be written.
    ceiling: i64,
    /// "No arc" in the field's units, if it has one there.
    no_arc: Option<i64>,
}

impl<'a> Job<'a> {
    fn run(self, mut sink: impl Sink<'a>) -> Result<()> {
        let Document { kind, scale, sections, .. } = self.document;
        if *scale != Scale::default() && !self.plan.writes_decimals(*kind) {
            sink.card(&deck::scale_card(*scale)).map_err(|fault| self.error(fault, None))?;
        }
        for title in self.titles() {
            let written = self.admit_title(title).and_then(|()| sink.card(title));
            written.map_err(|fault| self.error(fault, Some("title".into())))?;
        }
        let mut batch = Vec::new();
        for section in sections {
            let mut fields = section.fields.as_slice();
            for (statement, transfer) in kind.statements().iter().zip(&self.plan.transfers) {
                let own = fields.split_off(..statement.fields.len()).unwrap_or_default();
                self.statement(&mut sink, section, own, transfer, &mut batch)?;
            }
        }
        sink.finish().map_err(|fault| self.error(fault, None))
    }

    fn tell(self, note: Message) {
        self.options.tell(InputError::new(self.path, note).message());
    }

    /// The title cards to write: as many as the layout has.
    fn titles(self) -> impl Iterator<Item = &'a str> {
        let titles = &self.document.titles;
        let count = self.plan.titles.unwrap_or(if self.options.keep_titles { titles.len() } else { 0 });
        if let Some(lost) = titles.iter().skip(count).find(|title| !title.is_empty()) {
            let remedy = || message!["; ", Setting::KEEP_TITLES.on(), " writes it all the same"];
            let note = format!("the layout has no card for the title {:?}, so it is left out", lost.trim());
            self.tell(message![note, self.plan.titles.is_none().then(remedy)]);
        }
        titles.iter().map(String::as_str).chain(std::iter::repeat("")).take(count)
    }

    /// Refuses a title that would not be read back as it is.
    fn admit_title(self, title: &str) -> std::result::Result<(), Fault> {
        let is_ignored = |column: usize| self.plan.ignored.iter().any(|range| range.contains(&column));
        let fields = self.document.kind.statements()[0].fields.len();
        let cause = if title.chars().zip(0..).any(|(letter, column)| letter != ' ' && is_ignored(column)) {
            "reaches columns that the layout ignores"
        } else if title.contains('\u{85}') && self.options.medium.records.framing == Framing::Nel {
            "holds the character that ends these lines"
        } else if deck::is_scale_card(title) {
            "would be taken for a scale card"
        } else if self.plan.titles.is_none() && !deck::is_title(title.as_bytes(), fields) {
            "would be taken for data: write it in a layout file that states its titles"
        } else {
            return Ok(());
        };
        Err(Cause::Field(format!("{:?} {cause}", title.trim())).nowhere())
    }

    fn statement(
        self,
        sink: &mut impl Sink<'a>,
        section: &Section,
        fields: &[Field],
        transfer: &'a Transfer,
        batch: &mut Vec<i64>,
    ) -> Result<()> {
        let rules: Vec<Rule> = fields.iter().map(|field| self.rule(field)).collect();
        let (repeats, each) = fields[0].shape.extent(fields[0].count, transfer.one_statement);
        let step = if fields.len() == 1 { BATCH } else { 1 };
        let name = |label: String| Some(section.net().map_or(label.clone(), |net| format!("NET {net}, {label}")));
        for first in (0..repeats).map(|repeat| repeat * each) {
            sink.begin(transfer.format.as_ref());
            for start in (first..first + each).step_by(step) {
                for (field, rule) in fields.iter().zip(&rules) {
                    self.values(sink, field, rule, start..(start + step).min(first + each), batch)
                        .map_err(|(index, fault)| self.error(fault, name(field.label(index))))?;
                }
            }
            sink.end().map_err(|fault| self.error(fault, name(fields[0].name().into())))?;
        }
        Ok(())
    }

    fn rule(self, field: &Field) -> Rule {
        let (plan, unit) = (self.plan, field.spec.unit);
        let places = if field.is_time() || plan.writes_decimals(self.document.kind) { field.places } else { 0 };
        let mark = plan.no_arc.units(places);
        let takes_no_arc = plan.no_arc(field.spec).is_some();
        let is_capped = takes_no_arc || unit == Unit::Length || (plan.builtin.is_some() && !field.is_time());
        let ceiling = mark.filter(|&mark| is_capped && mark > 0 && (takes_no_arc || !plan.is_free()));
        Rule { places, ceiling: ceiling.unwrap_or(NO_ARC), no_arc: mark.filter(|_| takes_no_arc) }
    }

    /// Writes a range of a field's values. A fault comes with its value's index.
    fn values(
        self,
        sink: &mut impl Sink<'a>,
        field: &Field,
        rule: &Rule,
        range: Range<usize>,
        batch: &mut Vec<i64>,
    ) -> std::result::Result<(), (usize, Fault)> {
        field.values.copy(range.clone(), batch);
        // A negative value ends a run, and so marks whatever needs a closer look.
        let (least, no_arc) = (i64::from(rule.no_arc == Some(0)), rule.no_arc.filter(|&mark| mark > 0).unwrap_or(-1));
        for value in batch.iter_mut() {
            *value = match *value {
                NO_ARC => no_arc,
                value if value < least || value >= rule.ceiling => -1,
                value => value,
            };
        }
        let mut done = 0;
        while done < batch.len() {
            done += sink.run(&batch[done..], rule.places).map_err(|fault| (range.start + done, fault))?;
            if done < batch.len() {
                self.value(sink, field, rule, range.start + done).map_err(|fault| (range.start + done, fault))?;
                done += 1;
            }
        }
        Ok(())
    }

    fn value(
        self,
        sink: &mut impl Sink<'a>,
        field: &Field,
        rule: &Rule,
        index: usize,
    ) -> std::result::Result<(), Fault> {
        let refusal = |cause: String| Cause::Field(cause).nowhere();
        let (units, no_arc) = (field.values.get(index), &self.plan.no_arc);
        let is_diagonal = matches!(field.shape, Shape::Rows(_)) && index.is_multiple_of(field.count + 1);
        let number = match field.get(index) {
            None if self.plan.no_arc(field.spec).is_none() || (no_arc.is_zero() && is_diagonal) => {
                return Err(refusal("\"no arc\" cannot be written here in a layout that has 0 for it".into()));
            }
            None => no_arc.clone(),
            Some(value) if units < 0 => return Err(refusal(format!("{value} is negative"))),
            Some(value) if units >= rule.ceiling || (units == 0 && rule.no_arc == Some(0) && !is_diagonal) => {
                let scaled = if rule.places == field.places { String::new() } else { format!(", kept as {units},") };
                return Err(self.too_wide(format!("{value}{scaled} reaches \"no arc\" ({no_arc})")));
            }
            Some(_) => Number::from_units(units, rule.places),
        };
        if let Some(kept) = self.plan.scale.and_then(|scale| field.spec.unit.places(scale))
            && number.places() > kept
            && number != *no_arc
        {
            return Err(refusal(format!("{number} has more decimal places than the {kept} of the layout's scale")));
        }
        let is_exact = sink.number(&number, field.is_time()).map_err(|fault| match fault.cause {
            Cause::DoesNotFit(_) => self.too_wide(format!("{number} {fault}")),
            Cause::Inexact(_) => refusal(format!("{number} {fault}, and will not be rounded")),
            _ => fault,
        })?;
        if !is_exact {
            self.tell(message!["TIME {number} is rounded to fit its field"]);
        }
        Ok(())
    }

    /// Refuses a value that the layout has no room for, and says what would make room.
    fn too_wide(self, cause: String) -> Fault {
        let remedy = match self.plan.builtin {
            Some(Builtin::Wide) => "use larger units or fewer decimals".into(),
            Some(_) => message!["use ", Setting::LAYOUT.word("wide")],
            None => message!["change the layout file, or use ", Setting::LAYOUT.word("wide")],
        };
        Cause::Advised(message![cause, ": ", remedy]).nowhere()
    }

    fn error(self, fault: Fault, field: Option<String>) -> Error {
        match fault.cause {
            Cause::Io(source) => Error::io(self.path, source),
            cause => InputError { field, ..InputError::new(self.path, cause.message()) }.into(),
        }
    }
}
