//! From a file to the one data set in it that is to be read.

use std::path::Path;

use crate::Result;
use crate::files::Input;
use crate::fortran::container::{self, Opened, Request};
use crate::thesis::rdwr::ReadOptions;

pub(crate) fn open<'a>(path: &Path, input: Input<'a>, options: &ReadOptions) -> Result<Opened<'a>> {
    let (choice, encoding, records) = (options.data_set.as_deref(), options.encoding, options.records);
    let request = Request { choice, prefer: &|_, _| Ok(None), encoding, records, keeps_jobs: true };
    container::open(path, input, request, |_, _| {}).inspect(|opened| options.tell(opened.notes.clone()))
}
