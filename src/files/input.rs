//! An input that can be read from its start more than once, and that is unpacked if it is compressed.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::path::Path;
use std::rc::Rc;

use super::{BUFFER_BYTES, MAX_INPUT_BYTES, is_standard_stream};
use crate::support::memory;
use crate::{Error, InputError, Result};

/// The most that a compressed file, or the compressed blocks of a tape, may unpack to.
pub(crate) const MAX_UNPACKED_BYTES: u64 = if cfg!(fuzzing) { 1 << 16 } else { 2 << 30 };
const READING: &str = "reading the file";

pub(crate) type Bytes<'a> = Box<dyn Read + 'a>;

#[derive(Clone)]
pub(crate) struct Input<'a> {
    start: Rc<dyn Fn() -> io::Result<Bytes<'a>> + 'a>,
    pub(crate) length: u64,
    /// How the file was compressed, if it was.
    pub(crate) compression: Option<&'static str>,
}

impl<'a> Input<'a> {
    /// `start` gives the `length` bytes anew at each call. Only the latest reader is used.
    pub(crate) fn new(length: u64, start: impl Fn() -> io::Result<Bytes<'a>> + 'a) -> Self {
        Self { start: Rc::new(start), length, compression: None }
    }

    pub(crate) fn of_bytes(bytes: &'a [u8]) -> Self {
        Self::new(bytes.len() as u64, move || Ok(Box::new(bytes)))
    }

    /// A file of any size, unpacked. What comes from a pipe is kept in a temporary file.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let opened = || {
            let spool = |pipe: Bytes| {
                let mut copy = tempfile::tempfile()?;
                match io::copy(&mut pipe.take(MAX_INPUT_BYTES + 1), &mut copy)? {
                    ..=MAX_INPUT_BYTES => Ok(copy),
                    _ => Err(io::Error::other(format!(
                        "a pipe is past the limit of {} GiB: save it as a file",
                        MAX_INPUT_BYTES >> 30
                    ))),
                }
            };
            let file = match (!is_standard_stream(path)).then(|| File::open(path)).transpose()? {
                Some(file) if file.metadata()?.is_file() => file,
                Some(pipe) => spool(Box::new(pipe))?,
                None => spool(Box::new(io::stdin()))?,
            };
            Ok(Self::new(file.metadata()?.len(), move || {
                let mut again = file.try_clone()?;
                again.rewind().map(|()| Box::new(again) as Bytes)
            }))
        };
        opened().map_err(|source| Error::io(path, source))?.unpacked(path)
    }

    pub(crate) fn reader(&self) -> io::Result<Bytes<'a>> {
        (self.start)()
    }

    /// Up to `count` of the first bytes. A fault among them is left for the reader of the whole to meet.
    pub(crate) fn head(&self, count: usize) -> Vec<u8> {
        let mut head = Vec::with_capacity(count.min(usize::try_from(self.length).unwrap_or(count)));
        let _ = self.reader().and_then(|reader| reader.take(count as u64).read_to_end(&mut head));
        head
    }

    /// Unpacks it once without keeping the result, so that its size is known before any memory is asked for.
    pub(crate) fn unpacked(self, path: &Path) -> Result<Self> {
        let Some(method) = compression_of(&self.head(10)) else { return Ok(self) };
        let start = move || -> io::Result<Bytes<'a>> {
            let packed = BufReader::with_capacity(BUFFER_BYTES, self.reader()?);
            Ok(match method {
                "gzip" => Box::new(Members(Some(flate2::bufread::GzDecoder::new(packed)))),
                _ => Box::new(bzip2::bufread::MultiBzDecoder::new(packed)),
            })
        };
        let count = |reader: Bytes| {
            io::copy(&mut BufReader::with_capacity(BUFFER_BYTES, reader).take(MAX_UNPACKED_BYTES + 1), &mut io::sink())
        };
        let damaged =
            |cause| InputError::new(path, format!("its {method} compression is damaged or cut short: {cause}"));
        match start().and_then(count).map_err(damaged)? {
            length if length > MAX_UNPACKED_BYTES => Err(InputError::new(path, past_the_cap()).into()),
            length => Ok(Self { compression: Some(method), ..Self::new(length, start) }),
        }
    }

    pub(crate) fn read_all(&self, path: &Path) -> Result<Vec<u8>> {
        refuse_oversize(path, self.length)?;
        let mut bytes = Vec::new();
        memory::reserve(READING, &mut bytes, self.length as usize).map_err(|error| error.in_file(path))?;
        let outcome = self.reader().and_then(|reader| reader.take(MAX_INPUT_BYTES).read_to_end(&mut bytes));
        outcome.map(|_| bytes).map_err(|source| Error::io(path, source))
    }
}

/// The members of a gzip file, one after another. Like gzip itself, it passes over zeros that fill a tape's last block.
struct Members<R>(Option<flate2::bufread::GzDecoder<R>>);

impl<R: io::BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let Some(mut rest) = self.0.take().map(flate2::bufread::GzDecoder::into_inner) else { break };
            while let zeros @ 1.. = rest.fill_buf()?.iter().take_while(|&&byte| byte == 0).count() {
                rest.consume(zeros);
            }
            self.0 = (!rest.fill_buf()?.is_empty()).then(|| flate2::bufread::GzDecoder::new(rest));
        }
        Ok(0)
    }
}

pub(crate) fn past_the_cap() -> String {
    format!("it unpacks to more than the limit of {} GiB: unpack it first", MAX_UNPACKED_BYTES >> 30)
}

pub(crate) fn compression_of(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0x1F, 0x8B, 0x08, 0..0x20, ..] => Some("gzip"),
        [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] if rest.starts_with(b"1AY&SY") => Some("bzip2"),
        _ => None,
    }
}

/// The whole content of a file or of standard input, unpacked.
pub(crate) fn read(path: &Path) -> Result<Vec<u8>> {
    let bytes = read_packed(path)?;
    match compression_of(&bytes) {
        Some(_) => Input::of_bytes(&bytes).unpacked(path)?.read_all(path),
        None => Ok(bytes),
    }
}

/// The same, as it is stored.
fn read_packed(path: &Path) -> Result<Vec<u8>> {
    let failed = |source| Error::io(path, source);
    let (mut reader, size): (Bytes, u64) = if is_standard_stream(path) {
        (Box::new(io::stdin()), 0)
    } else {
        let file = File::open(path).map_err(failed)?;
        let size = file.metadata().map_err(failed)?.len();
        (Box::new(file), size)
    };
    refuse_oversize(path, size)?;
    let (mut bytes, mut wanted) = (Vec::new(), size as usize + 1);
    while bytes.len() == bytes.capacity() {
        memory::reserve(READING, &mut bytes, wanted).map_err(|error| error.in_file(path))?;
        let room = ((bytes.capacity() - bytes.len()) as u64).min(MAX_INPUT_BYTES + 1 - bytes.len() as u64);
        reader.by_ref().take(room).read_to_end(&mut bytes).map_err(failed)?;
        refuse_oversize(path, bytes.len() as u64)?;
        wanted = BUFFER_BYTES;
    }
    Ok(bytes)
}

pub(crate) fn refuse_oversize(path: &Path, size: u64) -> Result<()> {
    let reason = "only `opnet extract` reads a file without holding it in memory";
    Error::unless_within("bytes", size, MAX_INPUT_BYTES, reason).map_err(|error| error.in_file(path))
}
