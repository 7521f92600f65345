//! Files that hold data sets: tapes, XMIT files, CMS dumps and jobs. Each is walked from its start, and never held whole.

mod aws;
mod choice;
mod cms;
mod data_set;
mod jcl;
mod labels;
mod simh;
mod splice;
mod tape;
mod unmarked;
mod unread;
mod walker;
mod xmit;

use std::io::{self, Read};

pub(crate) use aws::TapeWriter;
pub(crate) use choice::{Opened, Request, WHOLE, open};
pub(crate) use data_set::DataSet;
pub(in crate::fortran) use splice::splice;

use super::fault::{Cause, Fault};
use super::medium::{Encoding, Records, Window};
use crate::files::{self, Bytes, Input};
use crate::message::Message;
use data_set::{Packing, Shape};
use walker::{Label, MAX_DATA_SETS, Step, Walker};

/// How much of a file a container is told from.
const HEAD_BYTES: usize = 1 << 18;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    /// AWS, and HET, which is AWS with compressed blocks.
    Aws {
        is_compressed: bool,
    },
    Simh,
    Xmit,
    /// A CMS dump whose blocks have been run together.
    Dump,
    /// A labelled tape, likewise.
    Unmarked,
    Job,
}

impl Kind {
    fn of(input: &Input, head: &[u8], records: Option<Records>) -> Option<Self> {
        match aws::recognise(head) {
            Some(is_compressed) => Some(Self::Aws { is_compressed }),
            None if xmit::begins(head) => Some(Self::Xmit),
            None if cms::begins(head) => Some(Self::Dump),
            None if unmarked::begins(head) => Some(Self::Unmarked),
            None if simh::recognise(input, head, records) => Some(Self::Simh),
            None => jcl::may_begin(head).then_some(Self::Job),
        }
    }
}

/// Whether a file is a container, even one that is not read, or may be one.
pub(crate) fn is_container(bytes: &[u8]) -> bool {
    let (input, head) = (Input::of_bytes(bytes), &bytes[..bytes.len().min(HEAD_BYTES)]);
    match Kind::of(&input, head, None) {
        Some(Kind::Job) => jcl::Job::open(&input, None, None).is_ok_and(|job| job.is_some()),
        found => found.is_some() || unread::recognise(head).is_some(),
    }
}

/// A container, with the list of its data sets.
pub(crate) struct Container<'a> {
    source: Source<'a>,
    pub(crate) volume: Option<String>,
    pub(crate) sets: Vec<DataSet>,
    /// A fault after the last of them.
    pub(crate) damage: Option<Message>,
}

#[derive(Clone)]
struct Source<'a> {
    kind: Kind,
    input: Input<'a>,
    /// Those of a job's own cards.
    stated: (Option<Encoding>, Option<Records>),
}

impl<'a> Source<'a> {
    /// `None` for what only began like a job.
    fn walker(&self) -> Result<Option<Box<dyn Walker + 'a>>, Fault> {
        let window = || self.input.reader().map(Window::new);
        Ok(Some(match self.kind {
            Kind::Aws { .. } => Box::new(cms::Dump::new(tape::Tape::new(aws::Aws::new(window()?)))),
            Kind::Simh => Box::new(cms::Dump::new(tape::Tape::new(simh::Simh::new(window()?)))),
            Kind::Dump => Box::new(cms::Dump::new(tape::Tape::new(cms::RunTogether::new(window()?)))),
            Kind::Unmarked => Box::new(tape::Tape::new(unmarked::Unmarked::new(window()?))),
            Kind::Xmit => Box::new(xmit::Xmit::new(window()?)),
            Kind::Job => match jcl::Job::open(&self.input, self.stated.0, self.stated.1)? {
                Some(job) => Box::new(job),
                None => return Ok(None),
            },
        }))
    }
}

impl<'a> Container<'a> {
    /// `None` for any other file. One of a kind that is known but not read is a fault.
    pub(crate) fn open(
        input: &Input<'a>,
        encoding: Option<Encoding>,
        records: Option<Records>,
    ) -> Result<Option<Self>, Fault> {
        let head = input.head(HEAD_BYTES);
        if let Some(cause) = unread::recognise(&head) {
            return Err(Cause::Medium(cause.refusal()).nowhere());
        }
        let Some(kind) = Kind::of(input, &head, records) else { return Ok(None) };
        let source = Source { kind, input: input.clone(), stated: (encoding, records) };
        let Some(mut walker) = source.walker()? else { return Ok(None) };
        let mut container = Self { source, volume: None, sets: Vec::new(), damage: None };
        container.list(&mut *walker).map_err(Cause::nowhere)?;
        container.volume = walker.volume();
        Ok((kind != Kind::Job || !container.sets.is_empty()).then_some(container))
    }

    fn list(&mut self, walker: &mut dyn Walker) -> Result<(), Cause> {
        let (mut piece, mut shape, mut unpacked) = (Vec::new(), Shape::default(), 0);
        loop {
            match walker.next(&mut piece) {
                Ok(Step::Piece) => {
                    shape.add(&piece);
                    unpacked += piece.len() as u64;
                    if unpacked > files::MAX_UNPACKED_BYTES.max(self.source.input.length) && self.is_tape() {
                        return Err(Cause::Medium(files::past_the_cap()));
                    }
                }
                Ok(Step::End(_)) if self.sets.len() == MAX_DATA_SETS => {
                    return Err(Cause::Medium(format!("it holds more than the limit of {MAX_DATA_SETS} data sets")));
                }
                Ok(Step::End(mut label)) => {
                    label.is_ibm |= self.source.kind == Kind::Xmit;
                    self.sets.push(DataSet::new(self.sets.len() + 1, label, std::mem::take(&mut shape)))
                }
                Ok(Step::Done) => return Ok(()),
                Err(cause) => {
                    let label = Label { fault: Some(cause.message()), ..walker.interrupted() };
                    if shape.is_empty() && label.name.is_empty() {
                        self.damage = label.fault;
                    } else {
                        self.sets.push(DataSet::new(self.sets.len() + 1, label, shape));
                    }
                    return Ok(());
                }
            }
        }
    }

    pub(crate) fn is_tape(&self) -> bool {
        matches!(self.source.kind, Kind::Aws { .. } | Kind::Simh | Kind::Dump | Kind::Unmarked)
    }

    pub(crate) fn is_job(&self) -> bool {
        self.source.kind == Kind::Job
    }

    /// Its kind, as a word for scripts and as a phrase.
    pub(crate) fn names(&self) -> (&'static str, &'static str) {
        match self.source.kind {
            Kind::Aws { is_compressed: false } => ("aws", "AWS tape"),
            Kind::Aws { is_compressed: true } => ("het", "HET tape"),
            Kind::Simh => ("simh", "SIMH tape"),
            Kind::Xmit => ("xmit", "XMIT file"),
            Kind::Dump => ("cms-dump", "CMS tape dump"),
            Kind::Unmarked => ("unmarked-tape", "tape without its marks"),
            Kind::Job => ("jcl", "job"),
        }
    }

    /// The bytes of a data set.
    fn member(&self, set: &DataSet, packing: Packing) -> Input<'a> {
        let (source, skipped, limit) = (self.source.clone(), set.number - 1, set.label.length.unwrap_or(u64::MAX));
        Input::new(set.length(packing), move || {
            let walker = source.walker().map_err(io::Error::other)?;
            let member = Member { walker, skipped, packing, piece: Vec::new(), pending: io::Cursor::default() };
            Ok(Box::new(member.take(limit)) as Bytes)
        })
    }
}

/// One data set as a stream.
struct Member<'a> {
    walker: Option<Box<dyn Walker + 'a>>,
    /// The data sets still to be passed.
    skipped: usize,
    packing: Packing,
    piece: Vec<u8>,
    pending: io::Cursor<Vec<u8>>,
}

impl Read for Member<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(walker) = &mut self.walker
            && self.pending.position() == self.pending.get_ref().len() as u64
        {
            match walker.next(&mut self.piece).map_err(io::Error::other)? {
                Step::Piece if self.skipped > 0 => {}
                Step::Piece => {
                    self.pending.set_position(0);
                    self.packing.pack(&mut self.piece, self.pending.get_mut()).map_err(io::Error::other)?;
                }
                Step::End(_) if self.skipped > 0 => self.skipped -= 1,
                Step::End(Label { fault: Some(fault), .. }) => return Err(io::Error::other(Cause::Damaged(fault))),
                Step::End(_) | Step::Done => self.walker = None,
            }
        }
        self.pending.read(buffer)
    }
}
