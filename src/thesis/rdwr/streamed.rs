//! The short way with a big, flawless file of plain lines, which is never held in memory as text.

use std::fs::File;
use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use super::deck::Deck;
use super::layout::{Builtin, Plan};
use super::parse::Task;
use super::{Document, FileKind, ReadOptions};
use crate::files;
use crate::fortran::Stream;

/// Titles must end within this many bytes. A smaller file gains nothing.
const START_BYTES: usize = 1 << 14;

impl Document<'static> {
    /// What [`Document::parse`] would give, or `None` for any file that needs a second look.
    pub(crate) fn streamed(path: &Path, kind: Option<FileKind>, options: &ReadOptions) -> Option<Self> {
        let ReadOptions { layout, columns: None, encoding: None, records: None, carriage_control: None, .. } = options
        else {
            return None;
        };
        let ReadOptions { floats: None, byte_order: None, data_set: None, reads: None, round_lengths: None, .. } =
            options
        else {
            return None;
        };
        if !options.bindings.is_empty() {
            return None;
        }
        // A pipe could not be read again.
        let found = path.metadata().ok().filter(|found| found.is_file() && !files::is_standard_stream(path))?;
        let bytes = usize::try_from(found.len()).ok().filter(|_| found.len() <= files::MAX_INPUT_BYTES)?;
        let (mut file, mut start) = (File::open(path).ok()?, vec![0; START_BYTES]);
        file.read_exact(&mut start).ok()?;
        let is_plain = |byte: &u8| matches!(byte, b' '..=b'~' | b'\n');
        let start = std::str::from_utf8(&start).ok().filter(|_| start.iter().all(is_plain))?;
        // These are the big files, and each fails as another within its first statements.
        let named = kind.or_else(|| FileKind::from_path(path));
        let likely = [FileKind::Problem, FileKind::Prgraph, FileKind::Prfcpme];
        let kinds = if named.is_some() { named.as_slice() } else { &likely[..] };
        kinds.iter().find_map(|&kind| {
            let plans = match layout {
                Some(layout) => vec![layout.plan(kind).into_owned()],
                None => vec![Builtin::Default.plan(kind), Builtin::Wide.plan(kind)],
            };
            plans.iter().find_map(|plan| read(&mut file, start, bytes, kind, plan))
        })
    }
}

fn read(file: &mut File, start: &str, bytes: usize, kind: FileKind, plan: &Plan) -> Option<Document<'static>> {
    let heading = Deck::new(start, false, &[]).heading(plan.titles, kind.statements()[0].fields.len(), false).ok()?;
    let skipped: usize = start.split_inclusive('\n').take(heading.cards).map(str::len).sum();
    if skipped == start.len() || !plan.ignored.is_empty() {
        return None;
    }
    file.seek(SeekFrom::Start(skipped as u64)).ok()?;
    Task::new(kind, plan, &heading, bytes).read(&mut Stream::new(Box::new(file))).ok().map(|(document, _)| document)
}
