//! One module or entry point of the 1991 system, from files to files.

use std::path::{Path, PathBuf};

use super::module_report::{Findings, ModuleReport};
use crate::exchange::GivenParameters;
use crate::message::{Notes, Setting, message};
use crate::request::job::{Context, Job, request, required};
use crate::request::parts::{LegacySettings, SubgradientSettings, ThesisParameters, warn_of_no_demand};
use crate::request::settings::{Fields, Origin, Visitor};
use crate::support::keyword::keywords;
use crate::thesis::rdwr::FileKind::{self, Prfcflw, Prfcpme, Prgraph, Prgrphc, Problem, Prsfcfl, Prsfcpm, Prsolut};
use crate::thesis::rdwr::Folder;
use crate::thesis::{lelrs, mgrphs, opsnet};
use crate::{Error, Result, files};

/// Runs one [`Module`] on a folder of the eight files: `opnet mgrphs` and its like.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ModuleRequest {
    /// Which, and it must be given.
    pub module: Option<Module>,
    /// The folder or the tape that holds the files, likewise.
    pub dir: Option<PathBuf>,
    /// The folder to write in, if that is another.
    pub out: Option<PathBuf>,
    /// Writes every TIME as 0, so that equal runs give equal bytes.
    pub zero_time: bool,
    /// The layout and medium of the files.
    pub legacy: LegacySettings,
    /// For MGRPHS, the centre, NMED and the thesis's prices, in place of those in PROBLEM.
    pub parameters: GivenParameters,
    /// For LELRS and RSFCPM.
    pub subgradient: SubgradientSettings,
    origin: Origin,
}

request!(ModuleRequest => ModuleReport);

/// The three modules of the 1991 system, and the entry points of the last two. [`thesis`](crate::thesis) describes them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "these are the thesis's names")]
pub enum Module {
    Mgrphs,
    Lelrs,
    Opsnet,
    Crfcpm,
    Rsfcpm,
    Crfcfl,
    Svfcfl,
    Svreal,
}

keywords!(Module {
    Mgrphs => "mgrphs",
    Lelrs => "lelrs",
    Opsnet => "opsnet",
    Crfcpm => "crfcpm",
    Rsfcpm => "rsfcpm",
    Crfcfl => "crfcfl",
    Svfcfl => "svfcfl",
    Svreal => "svreal",
});

impl Module {
    /// What it reads, and what it writes.
    fn files(self) -> (&'static [FileKind], &'static [FileKind]) {
        match self {
            Self::Mgrphs => (&[Problem], &[Prgraph, Prgrphc]),
            Self::Lelrs => (&[Prgrphc], &[Prfcpme, Prsfcpm]),
            Self::Opsnet => (&[Prgraph, Prgrphc, Prsfcpm], &[Prfcflw, Prsfcfl, Prsolut]),
            Self::Crfcpm => (&[Prgrphc], &[Prfcpme]),
            Self::Rsfcpm => (&[Prfcpme], &[Prsfcpm]),
            Self::Crfcfl => (&[Prgrphc, Prsfcpm], &[Prfcflw]),
            Self::Svfcfl => (&[Prfcflw], &[Prsfcfl]),
            Self::Svreal => (&[Prgraph, Prsfcfl], &[Prsolut]),
        }
    }
}

impl Fields for ModuleRequest {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self { module, dir, out, zero_time, legacy, parameters, subgradient, origin: _ } = self;
        each(Setting::MODULE, module);
        each(Setting::DIR, dir);
        each(Setting::OUT, out);
        each(Setting::ZERO_TIME, zero_time);
        legacy.visit(each);
        match module {
            Some(Module::Mgrphs) => ThesisParameters(parameters).visit(each),
            Some(Module::Lelrs | Module::Rsfcpm) => subgradient.visit(each),
            _ => {}
        }
    }
}

impl Job for ModuleRequest {
    type Answer = ModuleReport;

    fn origin(&mut self) -> &mut Origin {
        &mut self.origin
    }

    fn refuse_conflicts(&self) -> Result<()> {
        let SubgradientSettings { step_rule, max_it } = self.subgradient;
        let has_steps = step_rule.is_some() || max_it.is_some();
        let cause = match self.module {
            Some(module) if module != Module::Mgrphs && !self.parameters.is_empty() => "only mgrphs takes parameters",
            Some(module) if has_steps && !matches!(module, Module::Lelrs | Module::Rsfcpm) => {
                "only lelrs and rsfcpm have a subgradient phase"
            }
            _ => return Ok(()),
        };
        Err(Error::invalid(Setting::MODULE, cause))
    }

    fn perform(&self, context: &Context) -> Result<ModuleReport> {
        let (module, dir) = (required(self.module, Setting::MODULE)?, required(self.dir.as_deref(), Setting::DIR)?);
        let (out, (read, written)) = (self.out.as_deref().unwrap_or(dir), module.files());
        files::refuse_stream_as_folder(out)?;
        let mut paths = FileKind::ALL.map(|kind| if read.contains(&kind) { dir } else { out }.join(kind.name()));
        if dir.exists() {
            let folder = Folder::open(dir)?;
            if folder.is_tape && self.out.is_none() {
                let cause = message!["a tape is only read: name a folder for the results with ", Setting::OUT];
                return Err(Error::invalid(Setting::DIR, cause));
            }
            read.iter().try_for_each(|&kind| folder.expect(kind).map(|found| paths[kind as usize] = found))?;
        }
        let findings = self.call(module, &|kind| &paths[kind as usize], &context.notes)?;
        Ok(ModuleReport::new(out, written, findings))
    }
}

impl ModuleRequest {
    fn call<'a>(&self, module: Module, path: &dyn Fn(FileKind) -> &'a Path, notes: &Notes) -> Result<Findings> {
        let (files, steps) = (&self.legacy.file_options(self.zero_time, notes)?, &self.subgradient.options());
        let [prgraph, prgrphc, prfcpme, prsfcpm] = [Prgraph, Prgrphc, Prfcpme, Prsfcpm].map(path);
        let [prfcflw, prsfcfl, prsolut] = [Prfcflw, Prsfcfl, Prsolut].map(path);
        Ok(match module {
            Module::Mgrphs => {
                mgrphs::mgrphs_with(path(Problem), prgraph, prgrphc, files, |problem| {
                    notes.extend(self.parameters.apply_with_note(problem)?);
                    warn_of_no_demand(problem, notes);
                    Ok(())
                })?;
                Findings::None
            }
            Module::Lelrs => Findings::Location(lelrs::lelrs(prgrphc, prfcpme, prsfcpm, steps, files)?),
            Module::Crfcpm => lelrs::crfcpm(prgrphc, prfcpme, files).map(|_| Findings::None)?,
            Module::Rsfcpm => Findings::Location(lelrs::rsfcpm(prfcpme, prsfcpm, steps, files)?),
            Module::Opsnet => {
                let trees = opsnet::opsnet(prgraph, prgrphc, prsfcpm, prfcflw, prsfcfl, prsolut, files)?;
                Findings::of_trees(&trees, |net| (net.net, net.root, net.cost))
            }
            Module::Crfcfl => opsnet::crfcfl(prgrphc, prsfcpm, prfcflw, files).map(|_| Findings::None)?,
            Module::Svfcfl => {
                Findings::of_trees(&opsnet::svfcfl(prfcflw, prsfcfl, files)?, |net| (net.net, net.root, net.cost))
            }
            Module::Svreal => Findings::of_trees(&opsnet::svreal(prgraph, prsfcfl, prsolut, files)?, |net| {
                (net.net, net.root, net.cost)
            }),
        })
    }
}
