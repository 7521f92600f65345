//! The data sets of a container, as a table.

use std::fmt;

use serde::Serialize;

use crate::fortran::container::{Container, DataSet};
use crate::support::wording::counted;

#[derive(Debug, Serialize)]
pub(super) struct Listing {
    container: &'static str,
    #[serde(skip)]
    phrase: &'static str,
    volume: Option<String>,
    data_sets: Vec<Entry>,
    /// The number of the one that is examined.
    data_set: usize,
}

#[derive(Debug, Serialize)]
struct Entry {
    number: usize,
    name: Option<String>,
    recfm: Option<String>,
    lrecl: Option<usize>,
    blksize: Option<usize>,
    bytes: u64,
    /// Why it cannot be read whole.
    fault: Option<String>,
}

impl Listing {
    pub(super) fn new(container: &Container, chosen: &DataSet) -> Self {
        let entry = |set: &DataSet| {
            let (recfm, lrecl, blksize) = set.attributes();
            let name = Some(set.name().to_owned()).filter(|name| !name.is_empty());
            let (number, recfm) = (set.number, recfm.map(str::to_owned));
            Entry { number, name, recfm, lrecl, blksize, bytes: set.bytes(), fault: set.obstacle() }
        };
        let ((word, phrase), volume) = (container.names(), container.volume.clone());
        Self {
            container: word,
            phrase,
            volume,
            data_sets: container.sets.iter().map(entry).collect(),
            data_set: chosen.number,
        }
    }
}

impl fmt::Display for Listing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let volume = self.volume.as_ref().map(|volume| format!(", volume {volume}")).unwrap_or_default();
        writeln!(f, "Container {}{volume}, with {}\n", self.phrase, counted(self.data_sets.len(), "data set"))?;
        let width =
            self.data_sets.iter().filter_map(|set| Some(set.name.as_ref()?.chars().count())).fold(4, usize::max);
        writeln!(f, "  number  {:width$}  RECFM  LRECL  BLKSIZE       bytes", "name")?;
        for Entry { number, name, recfm, lrecl, blksize, bytes, fault } in &self.data_sets {
            let [name, recfm] = [name, recfm].map(|text| text.as_deref().unwrap_or("-"));
            let [lrecl, blksize] = [lrecl, blksize].map(|size| size.map_or("-".into(), |size| size.to_string()));
            let fault = fault.as_ref().map(|fault| format!("  {fault}")).unwrap_or_default();
            writeln!(f, "  {number:6}  {name:width$}  {recfm:5}  {lrecl:>5}  {blksize:>7}  {bytes:10}{fault}")?;
        }
        writeln!(f, "\nData set  {}", self.data_set)
    }
}
