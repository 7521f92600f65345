//! What one module of the 1991 system wrote and found.

use std::fmt;
use std::path::{Path, PathBuf};

use serde::{Serialize, Serializer};

use crate::model::{Cost, Decimal, LocationSolution, Node, Problem};
use crate::report::summary::run::Location;
use crate::support::wording::aligned;
use crate::thesis::Scaled;
use crate::thesis::rdwr::FileKind;

/// What a module wrote and found. It displays and serialises as its command prints it.
#[derive(Debug)]
pub struct ModuleReport {
    folder: PathBuf,
    written: Vec<&'static str>,
    findings: Findings,
}

#[derive(Debug)]
pub(super) enum Findings {
    None,
    Location(Scaled<LocationSolution>),
    Trees(Vec<Subnetwork>),
}

#[derive(Debug, Serialize)]
pub(super) struct Subnetwork {
    net: usize,
    root: u32,
    cost: Decimal,
}

impl Findings {
    /// `head` gives a sub-network's NET, RAIZ and LSUP.
    pub(super) fn of_trees<T>(trees: &Scaled<Vec<T>>, head: impl Fn(&T) -> (usize, Node, Cost)) -> Self {
        let subnetwork = |(net, root, cost): (usize, Node, Cost)| Subnetwork {
            net,
            root: root.number(),
            cost: trees.scale.show_cost(cost),
        };
        Self::Trees(trees.content.iter().map(head).map(subnetwork).collect())
    }
}

#[derive(Serialize)]
struct Shown<'a> {
    written: &'a [&'static str],
    #[serde(flatten)]
    location: Option<Location<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    subnetworks: &'a [Subnetwork],
}

impl ModuleReport {
    pub(super) fn new(folder: &Path, written: &[FileKind], findings: Findings) -> Self {
        Self { folder: folder.to_owned(), written: written.iter().map(|kind| kind.name()).collect(), findings }
    }

    fn show<T>(&self, write: impl FnOnce(Shown<'_>) -> T) -> T {
        let bare = Shown { written: &self.written, location: None, subnetworks: &[] };
        match &self.findings {
            Findings::None => write(bare),
            Findings::Trees(subnetworks) => write(Shown { subnetworks, ..bare }),
            Findings::Location(Scaled { scale, content, .. }) => {
                let units = Problem { scale: *scale, ..Problem::default() };
                write(Shown { location: Some(Location::new(&units, content)), ..bare })
            }
        }
    }
}

impl fmt::Display for ModuleReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.show(|Shown { written, location, subnetworks }| {
            let header = (!subnetworks.is_empty()).then(|| ["NET", "root", "cost"].map(str::to_owned).to_vec());
            let row = |net: &Subnetwork| vec![net.net.to_string(), net.root.to_string(), net.cost.to_string()];
            let rows: Vec<_> = header.into_iter().chain(subnetworks.iter().map(row)).collect();
            let location = location.as_ref().map(Location::text).unwrap_or_default();
            writeln!(f, "{location}{}Wrote {} in {}", aligned(&rows), written.join(", "), self.folder.display())
        })
    }
}

impl Serialize for ModuleReport {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.show(|shown| shown.serialize(serializer))
    }
}
