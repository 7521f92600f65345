//! Zip archives, within the limit on what a file may unpack to.

use std::io::{self, Cursor, Read};
use std::path::Path;

use zip::ZipArchive;

use super::damage::damaged;
use crate::files::{MAX_UNPACKED_BYTES, past_the_cap};
use crate::support::memory;
use crate::{InputError, Result};

pub(crate) struct Archive<'a> {
    path: &'a Path,
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// How much more may be unpacked.
    allowance: u64,
}

impl<'a> Archive<'a> {
    /// Refuses an archive that says that it unpacks past the limit.
    pub(crate) fn open(path: &'a Path, bytes: &'a [u8]) -> Result<Self> {
        let mut zip = ZipArchive::new(Cursor::new(bytes)).map_err(|cause| {
            damaged(path, format!("{cause}; fetch it again, or if it is a workbook save each sheet as CSV"))
        })?;
        let mut stated = 0_u64;
        for index in 0..zip.len() {
            stated = stated.saturating_add(zip.by_index_raw(index).map_err(|cause| damaged(path, cause))?.size());
        }
        if stated > MAX_UNPACKED_BYTES {
            return Err(InputError::new(path, past_the_cap()).into());
        }
        Ok(Self { path, zip, allowance: MAX_UNPACKED_BYTES })
    }

    /// The name of each member, in order.
    pub(crate) fn names(&mut self) -> Vec<String> {
        let indices = 0..self.zip.len();
        let name = |index| Some(String::from_utf8_lossy(self.zip.by_index_raw(index).ok()?.name_raw()).into_owned());
        indices.map(name).map(Option::unwrap_or_default).collect()
    }

    /// The first `count` bytes of a member.
    pub(crate) fn head(&mut self, index: usize, count: u64) -> Result<Vec<u8>> {
        let (path, mut bytes) = (self.path, Vec::new());
        let member = self
            .zip
            .by_index(index)
            .map_err(|cause| InputError::new(path, format!("it cannot be unpacked: {cause}")))?;
        let size = member.size().min(count);
        memory::reserve("unpacking the archive", &mut bytes, size as usize)?;
        // One byte more reaches the end, where the checksum is compared.
        member.take(count.min(size + 1)).read_to_end(&mut bytes).map_err(|cause| damaged(path, cause))?;
        if bytes.len() as u64 > size { Err(damaged(path, "a member is larger than it says")) } else { Ok(bytes) }
    }

    pub(crate) fn read(&mut self, index: usize) -> Result<Vec<u8>> {
        self.head(index, u64::MAX)
    }

    /// Unpacks every member without keeping it, since the stated sizes may lie and another crate will trust them.
    pub(crate) fn confirm_size(mut self) -> Result<()> {
        for index in 0..self.zip.len() {
            let member = self.zip.by_index(index).map_err(|cause| damaged(self.path, cause))?;
            let size = io::copy(&mut member.take(self.allowance + 1), &mut io::sink())
                .map_err(|cause| damaged(self.path, cause))?;
            self.allowance =
                self.allowance.checked_sub(size).ok_or_else(|| InputError::new(self.path, past_the_cap()))?;
        }
        Ok(())
    }
}
