//! Stores the new results in the place of those that differ.

use std::collections::BTreeMap;
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::answer::CaseStatus;
use super::rerun::{Output, Rerun};
use crate::compare::eight::{CHECKSUMS, renewed_checksums};
use crate::files::{self, Outputs};
use crate::message::{Notes, Setting, message};
use crate::request::settings::resolved;
use crate::support::wording::counted;
use crate::{Error, InputError, Result};

/// Stages nothing if any case could not be run.
pub(super) fn stage(root: &Path, reruns: &mut [Rerun], outputs: &mut Outputs, notes: &Notes) -> Result<()> {
    if let broken @ 1.. = reruns.iter().filter(|rerun| rerun.case.status == CaseStatus::Error).count() {
        notes.add(message!["nothing is renewed, as ", counted(broken, "case"), " could not be run"]);
        return Ok(());
    }
    let inside = root.canonicalize().map_err(|cause| Error::io(root, cause))?;
    let inputs = Outputs::protecting(reruns.iter().flat_map(|rerun| &rerun.inputs));
    for rerun in reruns.iter_mut().filter(|rerun| rerun.case.status == CaseStatus::Failed) {
        let renewals = renewals(rerun);
        for (stored, fresh) in &renewals {
            if !real(stored).starts_with(&inside) {
                let cause =
                    message!["it is outside ", root.display().to_string(), ", so ", Setting::BLESS.on(), " leaves it"];
                return Err(InputError::new(stored, cause).into());
            }
            inputs.admit(stored)?;
            if stored.ends_with(CHECKSUMS) {
                outputs.add_bytes(stored, renewed_checksums(stored, fresh.parent().unwrap_or(fresh))?.as_bytes())?;
                continue;
            }
            let copy = |out: &mut dyn io::Write| io::copy(&mut File::open(fresh)?, out).map(drop);
            outputs.add(stored, |out| copy(out).map_err(|cause| Error::io(stored, cause)))?;
        }
        let stale = rerun.case.reports.iter().filter(|report| report.count > 0 && report.paths[1].is_none());
        let stale: Vec<&str> = stale.map(|report| report.file.as_str()).collect();
        let renewed = message![counted(renewals.len(), "file"), " written"];
        (rerun.case.status, rerun.case.remark) = match stale.join(", ") {
            names if names.is_empty() => (CaseStatus::Renewed, Some(renewed)),
            names => (CaseStatus::Failed, Some(message![renewed, "; remove what is no longer made: {names}"])),
        };
    }
    let has_snapshots =
        || files::list(root).is_ok_and(|all| all.iter().any(|it| it.extension().is_some_and(|end| end == "snap")));
    if reruns.iter().any(|rerun| rerun.case.status == CaseStatus::Renewed) && has_snapshots() {
        notes.add(format!("{} has snapshots of insta too, which only their own test renews", root.display()));
    }
    Ok(())
}

/// Each file to write, with the new one that it is made from.
fn renewals(rerun: &Rerun) -> BTreeMap<PathBuf, PathBuf> {
    let place = |fresh: &Path| {
        let within =
            |output: &Output| Some(output.stored.join(fresh.strip_prefix(&output.fresh).ok()?).components().collect());
        rerun.outputs.iter().find_map(within)
    };
    let differing = rerun.case.reports.iter().filter(|report| report.count > 0);
    let pairs = differing.filter_map(|report| Some((report.paths[0].clone(), report.paths[1].clone()?)));
    pairs.filter_map(|(stored, fresh)| Some((stored.or_else(|| place(&fresh))?, fresh))).collect()
}

/// Without links or `..`, as far as its folders exist.
fn real(path: &Path) -> PathBuf {
    let exists = |folder: &&Path| folder.as_os_str().is_empty() || folder.exists();
    let folder = path.ancestors().skip(1).find(exists).unwrap_or(Path::new(""));
    let rest = path.strip_prefix(folder).unwrap_or(path);
    // What leads out of a folder that is yet to be made may lead anywhere.
    if rest.components().any(|step| step == std::path::Component::ParentDir) {
        return PathBuf::new();
    }
    resolved(&folder.join(rest.iter().next().unwrap_or_default()))
}
