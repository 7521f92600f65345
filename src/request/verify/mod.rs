//! Runs every stored case under a folder again, and compares it with what is stored.

mod answer;
mod bless;
mod find;
mod rerun;

use std::io::ErrorKind;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

pub use self::answer::{Case, CaseStatus, Verified};
use self::find::Stored;
use self::rerun::Rerun;
use crate::compare::Rules;
use crate::files::Outputs;
use crate::message::Setting;
use crate::request::job::{Context, Job, excludes, request, required};
use crate::request::monitor::Event;
use crate::request::parts::{Leeway, USUALLY_LISTED};
use crate::request::settings::{Fields, Guarded, Origin, Visitor};
use crate::{Error, Result};

/// As much as the command's own thread has.
const STACK_BYTES: usize = 8 << 20;

/// Runs every case under a folder again, and compares it with what is stored: `opnet verify`.
///
/// A case is a folder with a PROBLEM file, or with a `settings.toml`.
///
/// ```
/// use opnet::request::{Monitor, VerifyRequest};
///
/// let mut request = VerifyRequest::default();
/// request.dir = Some("golden/table-4.8".into());
/// let verified = request.run(&Monitor::default())?.answer;
/// assert!(verified.passed && verified.cases.len() == 6, "{verified}");
/// # Ok::<(), opnet::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct VerifyRequest {
    /// The folder, which must be given.
    pub dir: Option<PathBuf>,
    /// Renews the stored files that differ: all of them, or none if any case cannot be run.
    pub bless: bool,
    /// A file for the results as JUnit's XML.
    pub junit: Option<PathBuf>,
    /// How many cases run at once, from 1 to 256. The default is one for each core.
    pub threads: Option<usize>,
    /// The most differences to list for each file; 20 by default. All are counted.
    pub max: Option<usize>,
    /// Lists every difference.
    pub all: bool,
    /// Its tolerances replace those of each case, and its patterns join them.
    pub leeway: Leeway,
    origin: Origin,
}

request!(VerifyRequest => Verified);

impl Fields for VerifyRequest {
    fn visit(&mut self, each: Visitor<'_>) {
        let Self { dir, bless, junit, threads, max, all, leeway, origin: _ } = self;
        each(Setting::DIR, dir);
        each(Setting::BLESS, bless);
        each(Setting::JUNIT, junit);
        each(Setting::THREADS, &mut Guarded::within::<1, 256>(threads, "expected a whole number from 1 to 256"));
        each(Setting::MAX, max);
        each(Setting::ALL, all);
        leeway.visit(each);
    }
}

impl Job for VerifyRequest {
    type Answer = Verified;

    fn origin(&mut self) -> &mut Origin {
        &mut self.origin
    }

    fn refuse_conflicts(&self) -> Result<()> {
        excludes((Setting::ALL, self.all), (Setting::MAX, self.max.is_some()))?;
        self.leeway.rules(None).map(drop)
    }

    fn perform(&self, context: &Context) -> Result<Verified> {
        let root = required(self.dir.as_deref(), Setting::DIR)?;
        let cases = find::cases(root, &self.leeway.rules(None)?, &context.notes)?;
        self.junit.iter().try_for_each(|junit| Outputs::new().try_out(junit))?;
        let mut reruns = context.searching(|| self.rerun_all(root, &cases, context))?;
        if context.monitor.interrupt.is_raised() {
            return Err(Error::io(root, ErrorKind::Interrupted.into()));
        }
        let inputs = reruns.iter().flat_map(|rerun| &rerun.inputs).chain(&self.origin.file);
        let stored = reruns.iter().flat_map(|rerun| &rerun.case.reports).filter_map(|report| report.paths[0].as_ref());
        self.junit
            .iter()
            .try_for_each(|junit| Outputs::protecting(inputs.clone().chain(stored.clone())).admit(junit))?;
        Outputs::new().write(|outputs| {
            if self.bless {
                bless::stage(root, &mut reruns, outputs, &context.notes)?;
            }
            let verified = Verified::new(std::mem::take(&mut reruns).into_iter().map(|rerun| rerun.case).collect());
            let junit = |path| outputs.add_bytes(path, verified.junit(&root.display().to_string()).as_bytes());
            self.junit.as_deref().map_or(Ok(()), junit).map(|()| verified)
        })
    }
}

impl VerifyRequest {
    /// Plain threads take the cases in turn, so that a search with a pool of its own holds up no other case.
    fn rerun_all(&self, root: &Path, cases: &[Stored], context: &Context) -> Result<Vec<Rerun>> {
        let (next, done, monitor) = (AtomicUsize::new(0), AtomicUsize::new(0), &context.monitor);
        let max_listed = (!self.all).then(|| self.max.unwrap_or(USUALLY_LISTED));
        let rules = |own: Leeway| {
            Ok(Rules { interrupt: monitor.interrupt.clone(), ..self.leeway.over(own).rules(max_listed)? })
        };
        let work = || {
            let mut own = Vec::new();
            while let (index, false) = (next.fetch_add(1, Ordering::Relaxed), monitor.interrupt.is_raised())
                && let Some(case) = cases.get(index)
            {
                own.push((index, Rerun::of(case, &rules, self.bless, &monitor.interrupt)));
                monitor.report(Event::Runs { done: done.fetch_add(1, Ordering::Relaxed) + 1, count: cases.len() });
            }
            own
        };
        let threads = self.threads.unwrap_or_else(|| thread::available_parallelism().map_or(1, NonZero::get));
        let mut all = thread::scope(|scope| {
            let spawn = |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work).ok();
            let helpers: Vec<_> = (1..threads.min(cases.len())).filter_map(spawn).collect();
            let mut all = work();
            for helper in helpers {
                all.extend(
                    helper.join().map_err(|_| Error::Internal(format!("a case of {} panicked", root.display())))?,
                );
            }
            Ok::<_, Error>(all)
        })?;
        all.sort_by_key(|(index, _)| *index);
        Ok(all.into_iter().map(|(_, rerun)| rerun).collect())
    }
}
