//! A call's keywords, on their way into a request.

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;

use crate::Result;
use crate::message::Setting;
use crate::model::Parameter;
use crate::request::job::Job;
use crate::request::settings::{Count, Fields, Settings, aliases, read_file};
use crate::request::{
    CheckRequest, DesignRequest, DiffRequest, ExtractRequest, LocateRequest, RebuildRequest, RunRequest, TablesRequest,
    VerifyRequest,
};

#[derive(FromPyObject)]
pub(super) struct Keywords {
    /// The settings file, which the values override.
    file: Option<PathBuf>,
    /// By their keys in such a file.
    values: BTreeMap<String, Vec<OsString>>,
}

impl Keywords {
    pub(super) fn settings(self) -> Result<Settings> {
        let mut settings = self.file.map_or_else(|| Ok(Settings::default()), |file| read_file(&file))?;
        self.values.into_iter().for_each(|(key, texts)| settings.give(&key, texts));
        Ok(settings)
    }

    pub(super) fn request<R: Job>(self) -> Result<R> {
        R::default().filled(self.settings()?)
    }
}

/// The key that each other spelling stands for.
pub(super) fn all_aliases() -> BTreeMap<&'static str, &'static str> {
    let settings = Setting::KNOWN.iter().copied().chain(Parameter::ALL.map(Parameter::setting));
    settings.flat_map(|setting| aliases(setting).iter().map(move |&alias| (alias, setting.key()))).collect()
}

/// The keys that take one of these counts of values. A sweep's lists arrive as one text each, so they are left out.
pub(super) fn keys_that_take(counts: &[Count]) -> BTreeSet<&'static str> {
    let mut keys = BTreeSet::new();
    let requests: [&mut dyn Fields; _] = [
        &mut DesignRequest::default(),
        &mut RunRequest::default(),
        &mut LocateRequest::default(),
        &mut CheckRequest::default(),
        &mut TablesRequest::default(),
        &mut DiffRequest::default(),
        &mut VerifyRequest::default(),
        &mut ExtractRequest::default(),
        &mut RebuildRequest::default(),
    ];
    for request in requests {
        request.visit(&mut |setting, slot| keys.extend(counts.contains(&slot.form().count).then(|| setting.key())));
    }
    keys
}
