//! Layout files: a few lines of TOML that describe another program's files.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::layout::{Builtin, Plan, Transfer};
use super::schema::{Shape, Statement};
use super::{FileKind, Layout};
use crate::fortran::{self, Blanks, Format, Number};
use crate::message::Message;
use crate::model::Scale;
use crate::support::keyword::Keyword;
use crate::{Error, InputError, Place, Result, files};

const MAX_BYTES: usize = 1 << 16;
pub(super) const MAX_STATED_TITLES: usize = 1000;
const MAX_COLUMN: usize = 32_767;
const SETTINGS: &str =
    "format, time, no_arc, titles, ignore_columns, sequence, full_cards, blanks, integer_bytes, real_bytes";

type Entry<'a> = Spanned<DeValue<'a>>;

impl Layout {
    /// Reads a layout file.
    pub fn load(path: &Path) -> Result<Self> {
        let layout = Self::parse(path, &fortran::decode_text(&files::read(path)?, None))?;
        Ok(Self { file: Some(path.to_owned()), ..layout })
    }

    /// Parses the text of a layout file. `path` names it in messages.
    pub fn parse(path: &Path, text: &str) -> Result<Self> {
        if text.len() > MAX_BYTES {
            return Err(InputError::new(path, format!("a layout file is past the limit of {MAX_BYTES} bytes")).into());
        }
        let source = Source { path, text };
        let table = DeTable::parse(text)
            .map_err(|failure| source.fault(failure.span().unwrap_or_default(), "TOML", failure.message()))?;
        source.layout(table.get_ref())
    }
}

struct Source<'a> {
    path: &'a Path,
    text: &'a str,
}

impl Source<'_> {
    fn fault(&self, span: Range<usize>, key: &str, cause: impl Into<Message>) -> Error {
        let line = self.text.bytes().take(span.start).filter(|&byte| byte == b'\n').count() + 1;
        InputError::new(self.path, cause).at(Place::Line(line as u64)).field(key).into()
    }

    fn layout(&self, table: &DeTable) -> Result<Layout> {
        let (mut shared, mut own, mut scale) = (Vec::new(), BTreeMap::new(), None);
        for (key, entry) in entries(table) {
            match (key, key.parse::<FileKind>()) {
                ("version", _) => _ = self.whole(key, entry, 1..=1)?,
                ("scale", _) => scale = Some(self.scale(entry)?),
                (_, Ok(kind)) => _ = own.insert(kind, entries(self.table(key, entry)?).collect::<Vec<_>>()),
                _ if entry.get_ref().is_table() => {
                    return Err(self.fault(entry.span(), key, "a table must be [scale] or one of the eight files"));
                }
                _ => shared.push((key, entry)),
            }
        }
        let describes_all = own.is_empty() || shared.iter().any(|&(key, _)| key == "format");
        let mut layout = Layout::default();
        for kind in FileKind::ALL.into_iter().filter(|kind| describes_all || own.contains_key(kind)) {
            let name = self.path.display().to_string();
            let mut plan = Plan { name, builtin: None, scale, ..Builtin::Default.plan(kind) };
            shared.iter().try_for_each(|&(key, entry)| self.set(&mut plan, kind, key, entry))?;
            self.set_own(&mut plan, kind, own.get(&kind).map_or(&[], Vec::as_slice))?;
            layout.plans.insert(kind, self.checked(plan, kind)?);
        }
        Ok(layout)
    }

    /// Applies a file's own table: its settings first, so that a statement's FORMAT overrides them.
    fn set_own(&self, plan: &mut Plan, kind: FileKind, own: &[(&str, &Entry)]) -> Result<()> {
        let position = |key: &str| kind.statements().iter().position(|found| found.key.eq_ignore_ascii_case(key));
        for &(key, entry) in own.iter().filter(|(key, _)| position(key).is_none()) {
            self.set(plan, kind, key, entry)?;
        }
        for (index, key, entry) in own.iter().filter_map(|&(key, entry)| Some((position(key)?, key, entry))) {
            plan.transfers[index] = self.transfer(&kind.statements()[index], key, entry)?;
        }
        Ok(())
    }

    fn set(&self, plan: &mut Plan, kind: FileKind, key: &str, entry: &Entry) -> Result<()> {
        let wrong = |cause: &str| self.fault(entry.span(), key, cause);
        match key {
            "format" | "time" => {
                let format = self.format(key, entry)?;
                let transfers = kind.statements().iter().zip(&mut plan.transfers);
                for (_, transfer) in transfers.filter(|(statement, _)| (statement.key == "TIME") == (key == "time")) {
                    transfer.format.clone_from(&format);
                }
            }
            "no_arc" => plan.no_arc = self.number(entry).ok_or_else(|| wrong("it must be a finite number"))?,
            "titles" => plan.titles = Some(self.whole(key, entry, 0..=MAX_STATED_TITLES)?),
            "ignore_columns" => plan.ignored = self.columns(key, entry)?,
            "sequence" => {
                let label = entry.get_ref().as_str().filter(|label| label.bytes().all(|byte| byte.is_ascii_graphic()));
                plan.sequence = Some(label.ok_or_else(|| wrong("it must be a label such as \"NET\", or \"\""))?.into());
            }
            "full_cards" => {
                plan.full_cards = entry.get_ref().as_bool().ok_or_else(|| wrong("it must be true or false"))?;
            }
            "blanks" => {
                let name = entry.get_ref().as_str().unwrap_or_default();
                plan.blanks = Some(Blanks::from_word(name).ok_or_else(|| wrong("it must be \"null\" or \"zero\""))?);
            }
            "integer_bytes" | "real_bytes" => {
                let size = self.whole(key, entry, 2..=8)?;
                match (key, size) {
                    ("integer_bytes", 2 | 4 | 8) => plan.integer_bytes = size,
                    ("real_bytes", 4 | 8) => plan.real_bytes = Some(size),
                    _ => return Err(wrong("an integer has 2, 4 or 8 bytes, and a real 4 or 8")),
                }
            }
            _ => {
                let statements: Vec<_> = kind.statements().iter().map(|statement| statement.key).collect();
                let known = format!("{SETTINGS}, and under [{kind}] the statements {}", statements.join(", "));
                return Err(wrong(&format!("unknown key; the keys are {known}")));
            }
        }
        Ok(())
    }

    fn checked(&self, plan: Plan, kind: FileKind) -> Result<Plan> {
        let room = plan.ignored.last().map_or(0, Range::len);
        let cause = if plan.sequence.as_ref().is_some_and(|label| label.len() >= room) {
            "sequence needs ignore_columns that are wider than its label"
        } else if kind != FileKind::Problem && plan.has_reals(kind) && plan.scale.is_none() {
            "real fields need a [scale] table, such as length = 2, so that all the files of a run have one scale"
        } else {
            return Ok(plan);
        };
        Err(InputError::new(self.path, cause).field(kind.name()).into())
    }

    fn transfer(&self, statement: &Statement, key: &str, entry: &Entry) -> Result<Transfer> {
        let Some(table) = entry.get_ref().as_table() else {
            return Ok(Transfer { format: self.format(key, entry)?, one_statement: false });
        };
        let loops = matches!(statement.shape, Shape::Rows(_) | Shape::Tuples(_));
        let one_statement = table.get("one_statement").and_then(|flag| flag.get_ref().as_bool());
        match (table.get("format"), one_statement) {
            (Some(format), Some(one_statement)) if loops && table.len() == 2 => {
                Ok(Transfer { format: self.format(key, format)?, one_statement })
            }
            _ => {
                let cause = "give a FORMAT or, for arcs and matrices, { format = \"…\", one_statement = true }";
                Err(self.fault(entry.span(), key, cause))
            }
        }
    }

    fn format(&self, key: &str, entry: &Entry) -> Result<Option<Format>> {
        let wrong = |cause: String| self.fault(entry.span(), key, cause);
        let text = entry.get_ref().as_str().ok_or_else(|| wrong("a FORMAT in quotes is needed".into()))?;
        if text.trim() == "*" {
            return Ok(None);
        }
        let format: Format = text.parse().map_err(|fault: fortran::Fault| wrong(fault.to_string()))?;
        if !format.is_numeric() || !text.is_ascii() {
            return Err(wrong("the FORMAT must be ASCII and transfer numbers only; skip a label with nX".into()));
        }
        Ok(Some(format))
    }

    fn number(&self, entry: &Entry) -> Option<Number> {
        if let Some(whole) = entry.get_ref().as_integer() {
            return Some(Number::from_units(i64::from_str_radix(whole.as_str(), whole.radix()).ok()?, 0));
        }
        Number::shortest(entry.get_ref().as_float()?.as_str().parse::<f64>().ok()?)
    }

    fn whole(&self, key: &str, entry: &Entry, range: std::ops::RangeInclusive<usize>) -> Result<usize> {
        let whole = self.number(entry).and_then(|number| usize::try_from(number.units(0)?).ok());
        whole.filter(|whole| range.contains(whole)).ok_or_else(|| {
            self.fault(
                entry.span(),
                key,
                format!("it must be a whole number from {} to {}", range.start(), range.end()),
            )
        })
    }

    fn table<'t, 'i>(&self, key: &str, entry: &'t Entry<'i>) -> Result<&'t DeTable<'i>> {
        entry.get_ref().as_table().ok_or_else(|| self.fault(entry.span(), key, format!("it must be a table: [{key}]")))
    }

    fn scale(&self, entry: &Entry) -> Result<Scale> {
        let mut places = [0; 3];
        for (key, entry) in entries(self.table("scale", entry)?) {
            let index = ["length", "demand", "cost"].iter().position(|&name| name == key);
            let index = index.ok_or_else(|| self.fault(entry.span(), key, "the keys are length, demand and cost"))?;
            places[index] = self.whole(key, entry, 0..=18)? as u32;
        }
        let scale = Scale::new(places[0], places[1], places[2]);
        scale.validate().map_err(|error| self.fault(entry.span(), "scale", error.to_string()))?;
        Ok(scale)
    }

    /// `"73-80"`, or several such ranges parted by commas.
    fn columns(&self, key: &str, entry: &Entry) -> Result<Vec<Range<usize>>> {
        let range = |text: &str| {
            let (first, last) = text.split_once('-').unwrap_or((text, text));
            let (first, last) = (first.trim().parse::<usize>().ok()?, last.trim().parse().ok()?);
            (1 <= first && first <= last && last <= MAX_COLUMN).then(|| first - 1..last)
        };
        let ranges: Option<Vec<_>> = entry.get_ref().as_str().and_then(|text| text.split(',').map(range).collect());
        ranges
            .filter(|ranges| ranges.is_sorted_by(|earlier, later| earlier.end <= later.start))
            .ok_or_else(|| self.fault(entry.span(), key, "give ranges of columns in order, as in \"1-4, 73-80\""))
    }
}

fn entries<'t, 'i>(table: &'t DeTable<'i>) -> impl Iterator<Item = (&'t str, &'t Entry<'i>)> {
    table.iter().map(|(key, entry)| (key.get_ref().as_ref(), entry))
}
