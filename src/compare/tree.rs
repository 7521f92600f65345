//! Two trees of folders, or whatever else the two sides are. Every file gets a report.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use super::eight::Comparison;
use super::finding::{Extent, Finding};
use super::pair::Files;
use super::report::FileReport;
use super::rules::Rules;
use super::thesis;
use crate::exchange::design::is_our_settings_file;
use crate::message::{Setting, message};
use crate::thesis::rdwr::{Folder, ReadOptions};
use crate::{Error, InputError, Result, files};

#[derive(Debug, Default)]
pub(crate) struct Compared {
    pub(crate) files: Vec<FileReport>,
    /// That of the eight files, unless they are in a folder further down.
    pub(crate) eight: Comparison,
}

/// Compares two files, two trees, or a file with its namesake in a folder.
pub(crate) fn compare(a: &Path, b: &Path, rules: &Rules) -> Result<Compared> {
    files::read_standard_input_once([a, b])?;
    let mut walk = Walk { rules, found: Compared::default(), above: Default::default() };
    let folders = [Folder::recognise(a, &rules.reading)?, Folder::recognise(b, &rules.reading)?];
    let name = |path: &Path| path.file_name().unwrap_or(path.as_os_str()).display().to_string();
    match (a.is_dir(), b.is_dir()) {
        (true, true) => {
            walk.refuse_empty([a, b], &folders)?;
            walk.folders([Some(a), Some(b)], "")?;
        }
        (false, false) if folders.iter().all(Option::is_none) => walk.named_files([a, b], &name(b))?,
        (a_is_folder, b_is_folder) => match thesis::any([a, b], rules) {
            Ok(comparison) => {
                walk.add_eight(comparison, "");
                walk.found.files.extend(thesis::other_data_sets(folders.into_iter().flatten()));
            }
            Err(error) => {
                let (folder, file) = if a_is_folder { (a, b) } else { (b, a) };
                if a_is_folder == b_is_folder || thesis::is_named_so(file) || !file.is_file() {
                    return Err(error);
                }
                let namesake = folder.join(name(file));
                if !namesake.is_file() {
                    let cause = message![
                        "the folder has no file named ",
                        name(file),
                        "; as one of the eight files: ",
                        error.message()
                    ];
                    return Err(InputError::new(folder, cause).into());
                }
                walk.named_files(if a_is_folder { [&namesake, b] } else { [a, &namesake] }, &name(file))?;
            }
        },
    }
    Ok(walk.found)
}

/// For a file or a folder that has just been made, and what is stored of it. The first may not exist.
pub(crate) fn compare_rerun(stored: &Path, fresh: &Path, name: &str, rules: &Rules) -> Result<Vec<FileReport>> {
    let rules = &Rules { is_rerun: true, ..rules.clone() };
    let mut walk = Walk { rules, found: Compared::default(), above: Default::default() };
    walk.entries([stored, fresh].map(|path| path.symlink_metadata().is_ok().then_some(path)), name, false)?;
    Ok(walk.found.files)
}

struct Walk<'w> {
    rules: &'w Rules,
    found: Compared,
    /// The folders that lead here on each side, without links.
    above: [Vec<PathBuf>; 2],
}

/// What an entry of a folder is, once any link has been followed.
fn nature(path: &Path) -> &'static str {
    match path.metadata() {
        Ok(found) if found.is_dir() => "a folder",
        Ok(found) if found.is_file() => "a file",
        Ok(_) => "a pipe or a device",
        Err(_) => "a broken link",
    }
}

impl Walk<'_> {
    /// A run that has left nothing is a fault, and no difference.
    fn refuse_empty(&self, paths: [&Path; 2], folders: &[Option<Folder>; 2]) -> Result<()> {
        for side in 0..2 {
            if folders[1 - side].iter().any(|it| it.kinds().next().is_some()) && files::list(paths[side])?.is_empty() {
                return Err(InputError::new(paths[side], "the folder has none of the eight files").into());
            }
        }
        Ok(())
    }

    fn add_eight(&mut self, comparison: Comparison, prefix: &str) {
        self.found.files.extend(thesis::reports(&comparison, prefix, self.rules));
        if prefix.is_empty() {
            self.found.eight = comparison;
        }
    }

    /// Two files that the user has named, which may be one of the eight under any name.
    fn named_files(&mut self, paths: [&Path; 2], name: &str) -> Result<()> {
        let files = Files::open(paths)?;
        match thesis::two_files(&files, self.rules)? {
            Some(comparison) => self.add_eight(comparison, ""),
            None => self.found.files.extend(files.compare(name, self.rules)?),
        }
        Ok(())
    }

    fn folders(&mut self, paths: [Option<&Path>; 2], name: &str) -> Result<()> {
        let real = paths.map(|path| path.and_then(|path| path.canonicalize().ok()));
        if (0..2).all(|side| real[side].iter().all(|real| self.above[side].contains(real))) {
            self.found.files.push(FileReport::uncounted(name, "it is a link to a folder above it"));
            return Ok(());
        }
        let prefix = if name.is_empty() { String::new() } else { format!("{name}/") };
        let eight = paths[0].zip(paths[1]).map(|(a, b)| thesis::two_folders([a, b], &prefix, self.rules));
        let eight = eight.transpose()?.flatten();
        let mut entries = BTreeMap::<OsString, [Option<PathBuf>; 2]>::new();
        for (side, folder) in paths.into_iter().enumerate() {
            for path in folder.map(files::list).transpose()?.unwrap_or_default() {
                let own = path.file_name().unwrap_or_default().to_owned();
                if !eight.as_ref().is_some_and(|eight| eight.taken[side].contains(&own)) {
                    entries.entry(own).or_default()[side] = Some(path);
                }
            }
        }
        let has_eight = eight.map(|eight| self.add_eight(eight.comparison, &prefix)).is_some();
        (0..2).for_each(|side| self.above[side].push(real[side].clone().unwrap_or_default()));
        for (own, paths) in entries {
            self.entries(paths.each_ref().map(Option::as_deref), &format!("{prefix}{}", own.display()), has_eight)?;
        }
        self.above.iter_mut().for_each(|above| drop(above.pop()));
        Ok(())
    }

    fn entries(&mut self, paths: [Option<&Path>; 2], name: &str, is_beside_eight: bool) -> Result<()> {
        let (natures, owned) = (paths.map(|path| path.map(nature)), paths.map(|path| path.map(Path::to_owned)));
        let report = match paths {
            _ if self.rules.excludes(name) => FileReport::uncounted(name, message![Setting::EXCLUDE, " leaves it out"]),
            [a, None] | [None, a] if is_beside_eight && !self.rules.is_rerun && a.is_some() => {
                let side = if paths[0].is_some() { "A" } else { "B" };
                FileReport::uncounted(name, format!("only {side} has it, which does not count beside the eight files"))
            }
            _ if paths.iter().flatten().all(|path| path.is_dir()) => return self.folders(paths, name),
            [Some(a), Some(b)] if a.is_file() && b.is_file() => return self.files([a, b], name, is_beside_eight),
            [Some(_), Some(_)] if natures[0] == natures[1] => {
                FileReport::uncounted(name, format!("it is {} on both sides", natures[0].unwrap_or_default()))
            }
            [Some(_), Some(_)] => FileReport::whole(name, Finding::new(Extent::File, None, natures)),
            _ => FileReport::lone(name, owned),
        };
        self.found.files.push(report);
        Ok(())
    }

    fn files(&mut self, paths: [&Path; 2], name: &str, is_beside_eight: bool) -> Result<()> {
        self.rules.mind_interrupt(paths[0])?;
        // There, a program is for the PROBLEM.
        let without_program;
        let rules = if is_beside_eight && self.rules.reading.reads.is_some() {
            let reading = ReadOptions { notes: self.rules.reading.notes.clone(), ..ReadOptions::default() };
            without_program = Rules { reading, ..self.rules.clone() };
            &without_program
        } else {
            self.rules
        };
        let is_settings = || name.ends_with("settings.toml") && paths.iter().all(|path| is_our_settings_file(path));
        let reports = match Files::open(paths).and_then(|files| files.compare(name, rules)) {
            Ok(reports) if reports.iter().any(|report| report.count > 0) && is_settings() => {
                vec![FileReport::uncounted(name, "the settings differ, which does not count: they are no result")]
            }
            Err(error @ Error::Input(_)) if rules.is_rerun => {
                let finding = Finding::new(Extent::File, None, [Some("damaged"), Some("present")]);
                let (remarks, paths) = (vec![error.message()], paths.map(|path| Some(path.to_owned())));
                vec![FileReport { remarks, paths, ..FileReport::whole(name, finding) }]
            }
            outcome => outcome?,
        };
        self.found.files.extend(reports);
        Ok(())
    }
}
