//! Runs one case again in a scratch folder, and compares the result with what is stored.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::answer::{Case, CaseStatus};
use super::find::{Command, Stored};
use crate::compare::{FileReport, Rules, compare_rerun};
use crate::exchange::GivenParameters;
use crate::exchange::design::{DESIGN_JSON, SETTINGS_FILES};
use crate::limits::{Interrupt, Status};
use crate::message::{Message, Notes, message};
use crate::report::folder::OTHER_FILES;
use crate::request::job::{Context, Job};
use crate::request::legacy::extract::ExtractRequest;
use crate::request::monitor::Monitor;
use crate::request::networks::check::CheckRequest;
use crate::request::networks::design::DesignRequest;
use crate::request::networks::run::RunRequest;
use crate::request::networks::solved::{Destination, Solved};
use crate::request::parts::{Leeway, Source};
use crate::request::settings::{Fields, Kind, Settings, for_each_given};
use crate::support::keyword::Keyword;
use crate::thesis::rdwr::FileKind;
use crate::{Error, Result, files};

/// What an extraction is stored as, if its settings name no output.
const USUAL_EXTRACTION: &str = "extract.json";

pub(super) struct Rerun {
    pub(super) case: Case,
    /// The files that it has read.
    pub(super) inputs: Vec<PathBuf>,
    pub(super) outputs: Vec<Output>,
    /// Kept only while something in it may be stored.
    scratch: Option<TempDir>,
}

/// A file or a folder that a case writes.
pub(super) struct Output {
    pub(super) stored: PathBuf,
    pub(super) fresh: PathBuf,
}

/// What a file is that is stored and has not been written again.
enum LeftOver {
    /// A result that is no longer made, which is a difference.
    Stale,
    /// A result of the network that the PROBLEM was made from.
    NotRepeated,
    /// No result at all, such as a README.
    Unrelated,
}

/// One case on its way.
struct Work<'w> {
    stored: &'w Stored,
    rules: Rules,
    context: Context,
    /// Whether a design that cannot be repeated is to be made again, where it is not valid.
    may_renew: bool,
    scratch: &'w Path,
    rerun: &'w mut Rerun,
}

impl Rerun {
    /// A case that cannot be run is no error of the whole.
    pub(super) fn of(
        stored: &Stored,
        rules: &dyn Fn(Leeway) -> Result<Rules>,
        may_renew: bool,
        interrupt: &Interrupt,
    ) -> Self {
        let inputs = stored.settings_file.iter().cloned().collect();
        let mut rerun = Self { case: Case::new(&stored.name), inputs, outputs: Vec::new(), scratch: None };
        let mut monitor = Monitor::default();
        monitor.interrupt = interrupt.clone();
        let outcome = stored.load().and_then(|(command, settings, own)| {
            let scratch = tempfile::tempdir().map_err(|cause| Error::io(&std::env::temp_dir(), cause))?;
            let (rules, context) = (rules(own.leeway)?, Context::new(&monitor));
            rerun.case.command = Some(command.name());
            let mut work = Work { stored, rules, context, may_renew, scratch: scratch.path(), rerun: &mut rerun };
            match command {
                Command::Run => work.run(settings),
                Command::Design => work.design(settings),
                Command::Extract => work.extract(settings),
            }?;
            rerun.case.notes = work.context.notes.take();
            rerun.scratch = (may_renew && rerun.case.status == CaseStatus::Failed).then_some(scratch);
            Ok(())
        });
        if let Err(error) = outcome {
            (rerun.case.status, rerun.case.remark) = (CaseStatus::Error, Some(error.message()));
        }
        rerun
    }
}

impl Work<'_> {
    /// Sends an output to the scratch folder, under its own name.
    fn divert(&mut self, path: &mut PathBuf) {
        let is_printed = files::is_stream(path);
        let own = self.scratch.join(self.rerun.outputs.len().to_string());
        let name = path.file_name().filter(|_| !path.is_dir()).unwrap_or("results".as_ref());
        let fresh = if is_printed { self.scratch.join("printed") } else { own.join(name) };
        let stored = std::mem::replace(path, fresh.clone());
        self.rerun.outputs.extend((!is_printed).then_some(Output { stored, fresh }));
    }

    /// Diverts all that a request on a network writes, and gives the folder of its stored results.
    fn prepare(&mut self, source: &mut Source, out: &mut Option<PathBuf>, plots: &mut [PathBuf]) -> PathBuf {
        source.input = source.input.take().or(self.stored.problem.clone());
        let results = out.get_or_insert(self.stored.folder.clone()).clone();
        out.iter_mut().chain(plots).chain(&mut source.legacy.program.listing).for_each(|path| self.divert(path));
        self.add_inputs(source);
        results
    }

    /// Takes every path that does not lead to the scratch folder for an input.
    fn add_inputs(&mut self, fields: &mut dyn Fields) {
        for_each_given(fields, |_, form, texts| {
            let path = |text: std::ffi::OsString| match form.kind {
                Kind::Path(_) => Some(PathBuf::from(text)),
                Kind::KeyedPath => Some(text.to_str()?.split_once('=')?.1.into()),
                _ => None,
            };
            self.rerun.inputs.extend(texts.into_iter().filter_map(path).filter(|path| !path.starts_with(self.scratch)));
        });
    }

    fn run(&mut self, settings: Settings) -> Result<()> {
        let mut request = RunRequest::default().filled(settings)?;
        let results = self.prepare(&mut request.source, &mut request.out, &mut request.plot);
        request.zero_time = true;
        request.admit(&self.context.notes)?;
        let solved = request.solve(request.source.read(&self.context.notes)?, &self.context)?;
        let prsolut = results.join(FileKind::Prsolut.name());
        if solved.stages().and_then(|run| run.location_status()) == Some(Status::TimeLimit) && prsolut.is_file() {
            self.check(&request.source, &request.parameters, prsolut)?;
            if !self.is_to_be_renewed() {
                return Ok(());
            }
        }
        // What is stored may have been written in the wide layout.
        solved.write(&Destination { may_widen: true, ..request.destination() }, &self.context.notes)?;
        self.compare_solved(&solved, Command::Run)
    }

    fn design(&mut self, settings: Settings) -> Result<()> {
        let mut request = DesignRequest::default().filled(settings)?;
        let saved = self.prepare(&mut request.source, &mut request.out, &mut request.plot).join(DESIGN_JSON);
        let was_cut = stated_status(&saved).is_some_and(is_cut_short);
        if was_cut {
            self.check(&request.source, &request.parameters, saved.clone())?;
            if !self.is_to_be_renewed() {
                return Ok(());
            }
        }
        let solved = request.answer(&self.context)?;
        if !was_cut && solved.best().is_some_and(|best| is_cut_short(best.status)) && saved.is_file() {
            self.check(&request.source, &request.parameters, saved)?;
            if !self.is_to_be_renewed() {
                return Ok(());
            }
        }
        self.compare_solved(&solved, Command::Design)
    }

    fn is_to_be_renewed(&self) -> bool {
        self.may_renew && self.rerun.case.status == CaseStatus::Failed
    }

    /// In the place of a search that cannot be repeated.
    fn check(&mut self, source: &Source, parameters: &GivenParameters, design: PathBuf) -> Result<()> {
        let mut request = CheckRequest::default();
        (request.source, request.parameters, request.solution) = (source.clone(), parameters.clone(), Some(design));
        // A network that cannot be read is an error, and a design that cannot is a failure.
        source.read(&Notes::default())?;
        let (is_valid, verdict) = match request.answer(&self.context) {
            Ok(judged) => (judged.is_valid(), judged.message()),
            Err(error @ Error::Input(_)) => (false, message![error.message(), "\n"]),
            Err(error) => return Err(error),
        };
        let case = &mut self.rerun.case;
        let outcome = if is_valid { "valid" } else { "not valid" };
        case.remark =
            Some(message!["a time limit cut its search, so it cannot be repeated; the stored design is {outcome}"]);
        (case.status, case.verdict) =
            if is_valid { (CaseStatus::Checked, Message::default()) } else { (CaseStatus::Failed, verdict) };
        Ok(())
    }

    fn extract(&mut self, settings: Settings) -> Result<()> {
        let mut request = ExtractRequest::default().filled(settings)?;
        request.input = request.input.take().or(self.stored.problem.clone());
        if request.out.is_none() && request.legacy.program.listing.is_none() {
            request.out = Some(self.stored.folder.join(USUAL_EXTRACTION));
        }
        request.out.iter_mut().chain(&mut request.legacy.program.listing).for_each(|path| self.divert(path));
        self.add_inputs(&mut request);
        request.answer(&self.context)?;
        // Tables that lie among the case's other files are only those that are written again.
        let is_apart = |output: &Output| !files::same_file(&output.stored, &self.stored.folder);
        let is_apart = self.rerun.outputs.iter().all(is_apart);
        self.compare(|_| if is_apart { LeftOver::Stale } else { LeftOver::Unrelated })
    }

    fn compare_solved(&mut self, solved: &Solved, command: Command) -> Result<()> {
        self.rerun.inputs.extend(solved.network().inputs.iter().cloned());
        let Some(Output { stored, fresh }) = self.rerun.outputs.first() else {
            return self.compare(|_| LeftOver::Unrelated);
        };
        let inputs = files::Outputs::protecting(&self.rerun.inputs);
        let failed = |cause| Error::io(fresh, cause);
        for path in files::list(fresh)? {
            let name = path.file_name().unwrap_or_default().display().to_string();
            let is_problem = name == FileKind::Problem.name() && solved.network().is_problem_of(stored);
            if is_problem || SETTINGS_FILES.contains(&&*name) {
                fs::remove_file(&path).map_err(failed)?;
            } else if inputs.is_input(&stored.join(&name)) {
                // So it was named when it was written beside the user's own table.
                fs::rename(&path, fresh.join(format!("design.{name}"))).map_err(failed)?;
            }
        }
        self.compare(|name| match OTHER_FILES.contains(&name) || name == FileKind::Prsolut.name() {
            true if command == Command::Run => LeftOver::NotRepeated,
            true => LeftOver::Stale,
            false => LeftOver::Unrelated,
        })
    }

    fn compare(&mut self, left_over: impl Fn(&str) -> LeftOver) -> Result<()> {
        let (inputs, mut reports) = (files::Outputs::protecting(&self.rerun.inputs), Vec::new());
        for Output { stored, fresh } in &self.rerun.outputs {
            let name = if fresh.is_dir() {
                Default::default()
            } else {
                stored.file_name().unwrap_or_default().display().to_string()
            };
            for report in compare_rerun(stored, fresh, &name, &self.rules)? {
                match &report.paths {
                    [Some(path), None]
                        if inputs.is_input(path) || self.rerun.outputs.iter().any(|it| it.stored == *path) => {}
                    [Some(_), None] => reports.extend(match left_over(&report.file) {
                        LeftOver::Stale => Some(report),
                        LeftOver::NotRepeated => Some(FileReport::uncounted(
                            &report.file,
                            "running the PROBLEM does not make it, so it is not compared",
                        )),
                        LeftOver::Unrelated => None,
                    }),
                    _ => reports.push(report),
                }
            }
        }
        let case = &mut self.rerun.case;
        if reports.iter().any(|report| report.count > 0) {
            case.status = CaseStatus::Failed;
        }
        case.reports = reports;
        Ok(())
    }
}

fn is_cut_short(status: Status) -> bool {
    matches!(status, Status::TimeLimit | Status::Interrupted)
}

/// How a saved design says that its search ended.
fn stated_status(design: &Path) -> Option<Status> {
    #[derive(serde::Deserialize)]
    struct Head {
        status: String,
    }
    Status::from_word(&serde_json::from_slice::<Head>(&files::read(design).ok()?).ok()?.status)
}
