//! Compares two documents value by value, and keeps the tally.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;

use super::difference::{Difference, Value};
use crate::message::Message;
use crate::thesis::rdwr::{Document, Field, FileKind, Section};
use crate::{Error, Result};

/// What [`diff`](super::diff()) found.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// The files that were compared.
    pub files: Vec<&'static str>,
    /// How many differences there are, listed or not.
    pub count: usize,
    /// Those that are listed.
    pub differences: Vec<Difference>,
    /// The most to list for each file.
    #[serde(skip)]
    limit: usize,
    /// One for each of `files`.
    #[serde(skip)]
    pub(in crate::compare) parts: Vec<Part>,
}

#[derive(Clone, Debug, Default)]
pub(in crate::compare) struct Part {
    pub(in crate::compare) count: usize,
    /// Where each side has the file or its checksum, if that is in a folder.
    pub(in crate::compare) paths: [Option<PathBuf>; 2],
    /// Why it could not be read.
    pub(in crate::compare) damage: Option<Message>,
}

impl Comparison {
    pub(in crate::compare) fn listing(limit: usize) -> Self {
        Self { limit, ..Self::default() }
    }

    fn begin(&mut self, kind: FileKind, damage: Option<Message>) {
        self.files.push(kind.name());
        self.parts.push(Part { damage, ..Part::default() });
    }

    pub(super) fn damaged(&mut self, kind: FileKind, damage: &Error) {
        self.begin(kind, Some(damage.message()));
        self.whole(None, Value::Text("damaged".to_owned()), presence(&Some(())));
    }

    /// A file that only one side has.
    pub(super) fn one_sided<T>(&mut self, kind: FileKind, a: &Option<T>, b: &Option<T>) {
        self.begin(kind, None);
        self.whole(None, presence(a), presence(b));
    }

    pub(super) fn checksums(&mut self, kind: FileKind, a: String, b: String) {
        self.begin(kind, None);
        if a != b {
            self.add(None, Some("SHA-256"), Vec::new, Value::Text(a), Value::Text(b));
        }
    }

    pub(in crate::compare) fn documents(&mut self, a: &Document, b: &Document) -> Result<()> {
        let is_graph = |document: &Document| matches!(document.kind(), FileKind::Prgraph | FileKind::Prgrphc);
        if a.kind() != b.kind() && !(is_graph(a) && is_graph(b)) {
            return Err(Error::invalid("diff", format!("a {} cannot be compared with a {}", a.kind(), b.kind())));
        }
        self.begin(a.kind(), None);
        // Sub-networks pair up by NET, so that one more median does not shift all that follows.
        let mut pairs = BTreeMap::<_, [Vec<&Section>; 2]>::new();
        for (side, document) in [a, b].into_iter().enumerate() {
            for section in document.sections() {
                pairs.entry((section.net() == Some(0), section.net())).or_default()[side].push(section);
            }
        }
        for ((_, net), [in_a, in_b]) in pairs {
            for repeat in 0..in_a.len().max(in_b.len()) {
                match (in_a.get(repeat), in_b.get(repeat)) {
                    (Some(a), Some(b)) => a.fields().zip(b.fields()).for_each(|(a, b)| self.fields(net, a, b)),
                    (a, b) => self.whole(net, presence(&a), presence(&b)),
                }
            }
        }
        Ok(())
    }

    fn fields(&mut self, net: Option<i64>, a: &Field, b: &Field) {
        if a.is_time() {
            return;
        }
        if a.len() != b.len() {
            let size = |field: &Field| Value::Text(format!("{} values", field.len()));
            self.add(net, Some(a.name()), Vec::new, size(a), size(b));
            // The cells of two matrices of different orders do not line up.
            if a.len() > 0 && a.subscripts(0).len() > 1 {
                return;
            }
        }
        let value = |field: &Field, at| field.get(at).map_or_else(|| Value::Text("no arc".to_owned()), Value::Number);
        for at in (0..a.len().min(b.len())).filter(|&at| a.get(at) != b.get(at)) {
            self.add(net, Some(a.name()), || a.subscripts(at), value(a, at), value(b, at));
        }
    }

    fn whole(&mut self, net: Option<i64>, a: Value, b: Value) {
        self.add(net, None, Vec::new, a, b);
    }

    fn add(
        &mut self,
        net: Option<i64>,
        field: Option<&'static str>,
        index: impl Fn() -> Vec<usize>,
        a: Value,
        b: Value,
    ) {
        let Some((&file, part)) = self.files.last().zip(self.parts.last_mut()) else { return };
        (self.count, part.count) = (self.count + 1, part.count + 1);
        if part.count <= self.limit {
            self.differences.push(Difference { file, net, field, index: index(), a, b });
        }
    }
}

fn presence<T>(thing: &Option<T>) -> Value {
    Value::Text(if thing.is_some() { "present" } else { "absent" }.to_owned())
}
