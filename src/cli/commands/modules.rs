//! The eight commands that run one module or entry point, from files to files.

use std::path::{Path, PathBuf};

use serde::Serialize;

use super::Outcome;
use crate::cli::args::{DEFAULT_FOLDER, LegacyArgs, ParameterArgs, SubgradientArgs};
use crate::cli::print;
use crate::model::{Cost, Decimal, LocationSolution, Node, Problem};
use crate::report::summary::run::Location;
use crate::support::wording::aligned;
use crate::thesis::rdwr::FileKind::{self, Prfcflw, Prfcpme, Prgraph, Prgrphc, Prsfcfl, Prsfcpm, Prsolut};
use crate::thesis::rdwr::{FileOptions, Folder};
use crate::thesis::{Scaled, lelrs, mgrphs, opsnet};
use crate::{Error, Result, files};

pub(super) fn examples(command: &str, flags: &str) -> String {
    format!("Examples:\n  opnet {command} --dir work\n  opnet {command} --dir work {flags}")
}

#[derive(clap::Args)]
pub(super) struct FolderArgs {
    /// The folder or the tape that holds the files
    #[arg(long, value_name = "DIR", default_value = DEFAULT_FOLDER)]
    dir: PathBuf,
    /// The folder to write in [default: that of --dir]
    #[arg(long, short, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Write every TIME as 0.00, so that equal runs give equal bytes
    #[arg(long)]
    zero_time: bool,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    legacy: LegacyArgs,
}

#[derive(clap::Args)]
pub(super) struct MgrphsArgs {
    #[command(flatten)]
    folder: FolderArgs,
    #[command(flatten)]
    parameters: ParameterArgs,
}

#[derive(clap::Args)]
pub(super) struct LocationArgs {
    #[command(flatten)]
    folder: FolderArgs,
    #[command(flatten)]
    subgradient: SubgradientArgs,
}

pub(super) fn mgrphs(args: &MgrphsArgs) -> Result<Outcome> {
    let (folder, given) = (&args.folder, args.parameters.given()?);
    let ([problem], [prgraph, prgrphc]) = folder.paths([FileKind::Problem], [Prgraph, Prgrphc])?;
    mgrphs::mgrphs_with(&problem, &prgraph, &prgrphc, &folder.options()?, |problem| {
        print::notes(given.apply(problem)?);
        print::warn_of_no_demand(problem);
        Ok(())
    })?;
    folder.report(&[Prgraph, Prgrphc], Report::default())
}

pub(super) fn lelrs(LocationArgs { folder, subgradient }: &LocationArgs) -> Result<Outcome> {
    let ([prgrphc], [prfcpme, prsfcpm]) = folder.paths([Prgrphc], [Prfcpme, Prsfcpm])?;
    let location = lelrs::lelrs(&prgrphc, &prfcpme, &prsfcpm, &subgradient.options(), &folder.options()?)?;
    folder.report_location(&[Prfcpme, Prsfcpm], &location)
}

pub(super) fn crfcpm(folder: &FolderArgs) -> Result<Outcome> {
    let ([prgrphc], [prfcpme]) = folder.paths([Prgrphc], [Prfcpme])?;
    lelrs::crfcpm(&prgrphc, &prfcpme, &folder.options()?)?;
    folder.report(&[Prfcpme], Report::default())
}

pub(super) fn rsfcpm(LocationArgs { folder, subgradient }: &LocationArgs) -> Result<Outcome> {
    let ([prfcpme], [prsfcpm]) = folder.paths([Prfcpme], [Prsfcpm])?;
    folder.report_location(&[Prsfcpm], &lelrs::rsfcpm(&prfcpme, &prsfcpm, &subgradient.options(), &folder.options()?)?)
}

pub(super) fn opsnet(folder: &FolderArgs) -> Result<Outcome> {
    let ([prgraph, prgrphc, prsfcpm], [prfcflw, prsfcfl, prsolut]) =
        folder.paths([Prgraph, Prgrphc, Prsfcpm], [Prfcflw, Prsfcfl, Prsolut])?;
    let trees = opsnet::opsnet(&prgraph, &prgrphc, &prsfcpm, &prfcflw, &prsfcfl, &prsolut, &folder.options()?)?;
    folder.report(&[Prfcflw, Prsfcfl, Prsolut], Report::of_trees(&trees, |net| (net.net, net.root, net.cost)))
}

pub(super) fn crfcfl(folder: &FolderArgs) -> Result<Outcome> {
    let ([prgrphc, prsfcpm], [prfcflw]) = folder.paths([Prgrphc, Prsfcpm], [Prfcflw])?;
    opsnet::crfcfl(&prgrphc, &prsfcpm, &prfcflw, &folder.options()?)?;
    folder.report(&[Prfcflw], Report::default())
}

pub(super) fn svfcfl(folder: &FolderArgs) -> Result<Outcome> {
    let ([prfcflw], [prsfcfl]) = folder.paths([Prfcflw], [Prsfcfl])?;
    let trees = opsnet::svfcfl(&prfcflw, &prsfcfl, &folder.options()?)?;
    folder.report(&[Prsfcfl], Report::of_trees(&trees, |net| (net.net, net.root, net.cost)))
}

pub(super) fn svreal(folder: &FolderArgs) -> Result<Outcome> {
    let ([prgraph, prsfcfl], [prsolut]) = folder.paths([Prgraph, Prsfcfl], [Prsolut])?;
    let trees = opsnet::svreal(&prgraph, &prsfcfl, &prsolut, &folder.options()?)?;
    folder.report(&[Prsolut], Report::of_trees(&trees, |net| (net.net, net.root, net.cost)))
}

#[derive(Default, Serialize)]
struct Report<'a> {
    written: Vec<&'static str>,
    #[serde(flatten)]
    location: Option<Location<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    subnetworks: Vec<Subnetwork>,
}

#[derive(Serialize)]
struct Subnetwork {
    net: usize,
    root: u32,
    cost: Decimal,
}

impl FolderArgs {
    fn out(&self) -> &Path {
        self.out.as_ref().unwrap_or(&self.dir)
    }

    /// Where the inputs are found, and where the outputs go.
    fn paths<const N: usize, const M: usize>(
        &self,
        inputs: [FileKind; N],
        outputs: [FileKind; M],
    ) -> Result<([PathBuf; N], [PathBuf; M])> {
        files::refuse_stream_as_folder(self.out())?;
        let mut found = inputs.map(|kind| self.dir.join(kind.name()));
        if self.dir.exists() {
            let folder = Folder::open(&self.dir)?;
            if folder.is_tape && self.out.is_none() {
                return Err(Error::invalid("--dir", "a tape is only read: name a folder for the results with --out"));
            }
            found.iter_mut().zip(inputs).try_for_each(|(path, kind)| folder.expect(kind).map(|named| *path = named))?;
        }
        Ok((found, outputs.map(|kind| self.out().join(kind.name()))))
    }

    fn options(&self) -> Result<FileOptions> {
        self.legacy.file_options(self.zero_time, false)
    }

    fn report_location(&self, written: &[FileKind], location: &Scaled<LocationSolution>) -> Result<Outcome> {
        let units = Problem { scale: location.scale, ..Problem::default() };
        self.report(written, Report { location: Some(Location::new(&units, &location.content)), ..Report::default() })
    }

    fn report(&self, written: &[FileKind], findings: Report<'_>) -> Result<Outcome> {
        let report = Report { written: written.iter().map(|kind| kind.name()).collect(), ..findings };
        if self.json { print::json(&report) } else { print::text(&report.text(self.out())) }.map(|()| Outcome::Done)
    }
}

impl Report<'_> {
    /// `head` gives a sub-network's NET, RAIZ and LSUP.
    fn of_trees<T>(trees: &Scaled<Vec<T>>, head: impl Fn(&T) -> (usize, Node, Cost)) -> Self {
        let subnetwork = |(net, root, cost): (usize, Node, Cost)| Subnetwork {
            net,
            root: root.number(),
            cost: trees.scale.show_cost(cost),
        };
        Self { subnetworks: trees.content.iter().map(head).map(subnetwork).collect(), ..Self::default() }
    }

    fn text(&self, folder: &Path) -> String {
        let header = (!self.subnetworks.is_empty()).then(|| ["NET", "root", "cost"].map(str::to_owned).to_vec());
        let row = |net: &Subnetwork| vec![net.net.to_string(), net.root.to_string(), net.cost.to_string()];
        let rows: Vec<_> = header.into_iter().chain(self.subnetworks.iter().map(row)).collect();
        let location = self.location.as_ref().map(Location::text).unwrap_or_default();
        format!("{location}{}Wrote {} in {}\n", aligned(&rows), self.written.join(", "), folder.display())
    }
}
