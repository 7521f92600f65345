//! Two files: what they are, and so how they are compared.

use std::io::{self, BufRead, BufReader};
use std::path::Path;

use serde_json::value::RawValue;

use super::design::DesignChanges;
use super::finding::{Extent, Finding};
use super::json::{self, Members, Schema};
use super::report::{FileReport, Form};
use super::rules::Rules;
use super::side::Side;
use super::tally::Tally;
use super::{csv, deck, text};
use crate::exchange::design;
use crate::files::Input;
use crate::fortran::container::{Container, WHOLE};
use crate::message::{Setting, message};
use crate::port::{self, extract};
use crate::table::text::decode;
use crate::{Error, Result};

/// JSON is held in memory, so a longer file is compared as text.
const MAX_JSON_BYTES: u64 = 1 << 30;

const DESIGN: Schema = Schema {
    keyed: &[
        ("concentrators", &[]),
        ("links", &["level", "from", "to", "parallel"]),
        ("assignment", &["id", "node"]),
        ("unserved", &["id"]),
    ],
    incidental: &["subproblems", "iterations"],
};
/// These have the paths that the command was given.
const EXTRACTION: Schema = Schema { keyed: &[], incidental: &["notes", "reads[].source", "reads[].rows[].file"] };

pub(super) struct Files<'p> {
    pub(super) paths: [&'p Path; 2],
    pub(super) inputs: [Input<'static>; 2],
}

impl<'p> Files<'p> {
    pub(super) fn open(paths: [&'p Path; 2]) -> Result<Self> {
        Ok(Self { paths, inputs: [Input::open(paths[0])?, Input::open(paths[1])?] })
    }

    /// One report, or one for each data set of two tapes.
    pub(super) fn compare(&self, name: &str, rules: &Rules) -> Result<Vec<FileReport>> {
        let are_as_long = self.inputs[0].length == self.inputs[1].length;
        let mut reports = if rules.reading.reads.is_none() && are_as_long && self.first_difference()?.is_none() {
            vec![Tally::new(rules, name).finish(Form::Bytes)]
        } else {
            self.data_sets(name, rules)?
        };
        reports.iter_mut().for_each(|report| report.paths = self.paths.map(|path| Some(path.to_owned())));
        Ok(reports)
    }

    /// The offset of the first byte that differs.
    fn first_difference(&self) -> Result<Option<u64>> {
        let failed = |side: usize| move |cause: io::Error| Error::io(self.paths[side], cause);
        let reader = |side: usize| {
            self.inputs[side].reader().map(|it| BufReader::with_capacity(1 << 16, it)).map_err(failed(side))
        };
        let (mut a, mut b, mut offset) = (reader(0)?, reader(1)?, 0);
        loop {
            let (own, other) = (a.fill_buf().map_err(failed(0))?, b.fill_buf().map_err(failed(1))?);
            let length = own.len().min(other.len());
            if length == 0 || own[..length] != other[..length] {
                let same = own.iter().zip(other).take_while(|(own, other)| own == other).count();
                return Ok((own != other).then_some(offset + same as u64));
            }
            a.consume(length);
            b.consume(length);
            offset += length as u64;
        }
    }

    fn data_sets(&self, name: &str, rules: &Rules) -> Result<Vec<FileReport>> {
        let containers = self.inputs.each_ref().map(|input| Container::open(input, None, None));
        if containers.iter().any(std::result::Result::is_err) && rules.reading.reads.is_none() {
            return Ok(vec![self.as_bytes(name, rules)?]);
        }
        let containers = containers.map(|container| container.ok().flatten());
        let titles = containers.each_ref().map(|container| {
            let sets = container.iter().filter(|it| !it.is_job()).flat_map(|it| &it.sets);
            sets.map(|set| set.title()).collect::<Vec<_>>()
        });
        let (chosen, most) = (&rules.reading.data_set, titles[0].len().max(titles[1].len()));
        if chosen.is_some() || most < 2 || titles.iter().any(Vec::is_empty) {
            // The statements of a job count too, unless a program is to read its data.
            let choice = |container: &Option<Container>| match container {
                Some(job) if job.is_job() && chosen.is_none() && rules.reading.reads.is_none() => Some(WHOLE.into()),
                None if containers.iter().any(Option::is_some) => None,
                _ => chosen.clone(),
            };
            return Ok(vec![self.contents(name, containers.each_ref().map(choice), rules)?]);
        }
        let one = |index: usize| {
            let found = titles.each_ref().map(|titles| titles.get(index));
            let name = format!("{name}({})", found[0].or(found[1]).map_or("", String::as_str));
            match found {
                [Some(_), Some(_)] => self.contents(&name, [0, 1].map(|_| Some((index + 1).to_string())), rules),
                [a, _] => Ok(FileReport::whole(&name, Finding::lone(Extent::File, None, a.is_some()))),
            }
        };
        (0..most).map(one).collect()
    }

    fn contents(&self, name: &str, [in_a, in_b]: [Option<String>; 2], rules: &Rules) -> Result<FileReport> {
        let mut tally = Tally::new(rules, name);
        if let Some(program) = &rules.reading.reads {
            let open = |side: usize, data_set| {
                let options = crate::thesis::rdwr::ReadOptions { data_set, ..rules.reading.clone() };
                port::open(self.paths[side], self.inputs[side].clone(), &options)
            };
            return deck::compare(program, [&open(0, in_a)?, &open(1, in_b)?], &mut tally)
                .map(|()| tally.finish(Form::Deck));
        }
        let open =
            |side: usize, data_set| Side::open(self.paths[side], self.inputs[side].clone(), data_set, &rules.reading);
        let sides = [open(0, in_a)?, open(1, in_b)?];
        if !sides.iter().all(Side::is_text) {
            let paths = [&*sides[0].opened.path, &*sides[1].opened.path];
            return Files { paths, inputs: sides.each_ref().map(|side| side.opened.input.clone()) }
                .as_bytes(name, rules);
        }
        if let Some(report) = as_json(&sides, name, &mut tally)? {
            return Ok(report);
        } else if sides.iter().any(|side| side.has_extension(&["csv", "tsv"])) {
            return csv::compare(&sides, &mut tally).map(|()| tally.finish(Form::Csv));
        }
        text::compare(&sides, &mut tally).map(|()| tally.finish(Form::Text))
    }

    fn as_bytes(&self, name: &str, rules: &Rules) -> Result<FileReport> {
        let mut tally = Tally::new(rules, name);
        if let Some(offset) = self.first_difference()? {
            let sizes = self.inputs.each_ref().map(|input| format!("{} bytes", input.length));
            let place = format!("from byte {} on", offset + 1);
            tally.differ(|| Finding::new(Extent::File, Some(&place), sizes.each_ref().map(|size| Some(&**size))));
            let is_of_a_design = self.paths[0].extension().is_some_and(|end| end == "gpkg");
            let advice = (!is_of_a_design).then(|| message!["; if a Fortran program reads it, give ", Setting::READS]);
            tally.remark(message!["it is no text, so only its bytes are compared", advice]);
        }
        Ok(tally.finish(Form::Bytes))
    }
}

/// `None` if the two are not JSON, with a remark in `as_text` if their names say that they are.
fn as_json(sides: &[Side; 2], name: &str, as_text: &mut Tally) -> Result<Option<FileReport>> {
    let is_named = sides.iter().any(|side| side.has_extension(&["json", "geojson"]));
    // Lines in brackets are common in logs, and a long log is not to be held in memory for that.
    let most = if is_named { MAX_JSON_BYTES } else { MAX_JSON_BYTES >> 6 };
    let begins = |side: &Side| decode(&side.opened.input.head(64)).trim_start().starts_with(['{', '[']);
    let mut give_up = |reason: String| {
        is_named.then(|| as_text.remark(format!("{reason}, so the two are compared as text")));
        Ok(None)
    };
    if !is_named && !sides.iter().all(begins) {
        return Ok(None);
    } else if sides.iter().any(|side| side.opened.input.length > most) {
        return give_up(format!("JSON is compared by key up to {} GiB", MAX_JSON_BYTES >> 30));
    }
    let read = |side: &Side| side.opened.input.read_all(&side.opened.path);
    let bytes = [read(&sides[0])?, read(&sides[1])?];
    let texts = bytes.each_ref().map(|bytes| decode(bytes));
    let texts = texts.each_ref().map(|text| json::with_specials_quoted(text));
    let documents = match texts.each_ref().map(|text| serde_json::from_str::<&RawValue>(text)) {
        [Ok(a), Ok(b)] => [a, b],
        [Err(fault), _] => return give_up(format!("A is not JSON ({fault})")),
        [_, Err(fault)] => return give_up(format!("B is not JSON ({fault})")),
    };
    let formats = documents.map(|document| Members::of(document)?.word("format"));
    let are = |format: &str| formats.iter().all(|own| own.as_deref() == Some(format));
    let schema = if are(design::FORMAT) {
        DESIGN
    } else if are(extract::FORMAT) {
        EXTRACTION
    } else {
        Schema::default()
    };
    let mut tally = Tally::new(as_text.rules, name);
    json::compare(documents, schema, &mut tally);
    let design = (are(design::FORMAT) && tally.count() > 0).then(|| DesignChanges::between(documents)).flatten();
    Ok(Some(FileReport { design, ..tally.finish(if are(design::FORMAT) { Form::Design } else { Form::Json }) }))
}
