//! Unformatted READ statements, and how their file keeps its values.

use super::super::Machine;
use super::super::halt::Outcome;
use super::receive::{Feed, Receiver, Reception};
use crate::fortran::fault::{Cause, Fault, Span};
use crate::fortran::format::{Batch, Datum, Type};
use crate::fortran::medium::{Encoding, Floats, Framing, Medium, floats};
use crate::fortran::program::code::Transfer;
use crate::fortran::program::units::{Access, Connection, DECK, Evidence, File, Representation};

/// One unformatted record.
pub struct Unformatted<'r> {
    pub rest: &'r [u8],
    length: usize,
    number: usize,
    representation: &'r Representation,
    is_little_endian: bool,
    floats: Floats,
    /// Whether the end of the bytes is that of the file.
    is_stream: bool,
    /// The bytes of the four-byte reals that have been read, and whether there was any real.
    single_bytes: usize,
    has_reals: bool,
    /// Where no lengths show the byte order.
    evidence: Option<&'r mut Evidence>,
}

impl<'r> Unformatted<'r> {
    pub fn new(bytes: &'r [u8], number: usize, representation: &'r Representation) -> Self {
        let (is_little_endian, floats) =
            (representation.medium.is_little_endian(), representation.medium.floats_or_usual());
        let (is_stream, single_bytes, has_reals, evidence) = Default::default();
        Self {
            rest: bytes,
            length: bytes.len(),
            number,
            representation,
            is_little_endian,
            floats,
            is_stream,
            single_bytes,
            has_reals,
            evidence,
        }
    }

    #[inline(always)]
    fn integer(&self, bytes: &[u8]) -> i64 {
        Medium::integer(bytes, self.is_little_endian)
    }

    fn count(&mut self, kind: Type, values: usize) {
        self.has_reals |= matches!(kind, Type::Real(_));
        self.single_bytes += if kind == Type::Real(4) { 4 * values } else { 0 };
    }
}

impl Feed for Unformatted<'_> {
    fn next(&mut self, kind: Type) -> Result<Option<Datum>, Fault> {
        let Some(bytes) = self.rest.split_off(..kind.size()) else {
            let cause = format!(
                "the record has only {} bytes, and the READ needs more: check the sizes of the types",
                self.length
            );
            return Err(
                if self.is_stream { Cause::EndOfFile } else { Cause::Field(cause) }.at(Span::record(self.number))
            );
        };
        self.count(kind, 1);
        if let Some(evidence) = self.evidence.as_mut().filter(|evidence| !evidence.is_enough()) {
            evidence.add(bytes, kind, self.representation.medium);
        }
        Ok(Some(match kind {
            Type::Integer(_) => Datum::Integer(self.integer(bytes)),
            Type::Real(size @ (4 | 8)) => {
                Datum::Float { bits: floats::bits_of(self.integer(bytes), size.into()), size, floats: self.floats }
            }
            Type::Real(_) => {
                return Err(Cause::Medium(format!("{kind} is read only from text")).at(Span::record(self.number)));
            }
            Type::Logical(_) => Datum::Logical(bytes.iter().any(|&byte| byte != 0)),
            Type::Character(_) => Datum::Text(self.representation.decoder.decode(bytes).into_owned().into_bytes()),
        }))
    }

    fn quickly(&mut self, kind: Type, most: usize, batch: &mut Batch) -> Result<(), Fault> {
        // With a constant size, each value is one load.
        let take = |size: usize| self.rest.chunks_exact(size).take(most);
        match kind {
            _ if self.evidence.as_ref().is_some_and(|evidence| !evidence.is_enough()) => {}
            Type::Integer(4) | Type::Real(4) => batch.values.extend(take(4).map(|bytes| self.integer(&bytes[..4]))),
            Type::Integer(8) | Type::Real(8) => batch.values.extend(take(8).map(|bytes| self.integer(&bytes[..8]))),
            _ => {}
        }
        batch.floats = matches!(kind, Type::Real(_)).then_some(self.floats);
        self.count(kind, batch.values.len());
        self.rest = &self.rest[batch.values.len() * kind.size()..];
        Ok(())
    }

    fn record(&self) -> usize {
        self.number
    }
}

impl<'a, 'i> Machine<'a, 'i> {
    pub(super) fn read_bytes(
        &mut self,
        file: &mut File<'i>,
        transfer: &'a Transfer,
        connection: &Connection,
        reception: &mut Reception,
    ) -> Outcome {
        let (records, is_stream) = (&mut file.cards.supply, connection.access == Access::Stream);
        records.position = if is_stream { 0 } else { records.position };
        let (number, start) = (records.position + 1, if is_stream { file.offset } else { 0 });
        let (Some(bytes), Some(representation)) = (records.next_bytes()?, &file.representation) else {
            return Err(Cause::EndOfFile.at(Span::record(number)).into());
        };
        let observed = &mut file.observed;
        let evidence = Some(&mut observed.evidence).filter(|_| !representation.medium.records.framing.has_lengths());
        let rest = bytes.get(start..).unwrap_or_default();
        let mut record = Unformatted { rest, is_stream, evidence, ..Unformatted::new(bytes, number, representation) };
        let outcome = self.walk(Self::items_of(transfer), &mut Receiver(&mut record, reception));
        let Unformatted { rest, single_bytes, has_reals, .. } = record;
        (observed.has_binary, observed.has_binary_reals) = (true, observed.has_binary_reals || has_reals);
        reception.bytes = start.min(bytes.len())..bytes.len() - rest.len();
        if is_stream {
            file.offset = reception.bytes.end;
            observed.furthest_byte = observed.furthest_byte.max(Some(file.offset));
        } else if !rest.is_empty() && reception.count > 0 && transfer.record.is_none() && outcome.is_ok() {
            observed.partial.get_or_insert((number, rest.len()));
            observed.partial_count += 1;
            let is_halved = [single_bytes, reception.bytes.end].contains(&rest.len());
            observed.halved = observed.halved.or(is_halved.then_some(number));
        }
        outcome
    }

    /// What the user says comes first. Then the lengths of any records show the byte order, and then CONVERT= counts.
    pub(super) fn representation(&self, file: &File<'i>, index: usize, connection: &Connection) -> Representation {
        let unmarked = Medium { encoding: Encoding::Latin1, records: Framing::Stream.into(), ..Medium::default() };
        let medium = match (&file.input, &self.script) {
            (None, Some(script)) if index == DECK => script.target.binary(connection),
            (None, _) => unmarked,
            (Some(input), _) => {
                let (habits, found) =
                    (self.units.habits(index), file.cards.supply.stream.as_ref().map(|it| it.file.medium));
                let mut medium = found.unwrap_or(unmarked);
                let has_lengths = medium.records.framing.has_lengths();
                medium.floats = habits.floats.or(connection.floats);
                medium.byte_order = habits.byte_order.or(connection.byte_order.filter(|_| !has_lengths));
                if !has_lengths && input.encoding.is_none() {
                    let is_ibm =
                        medium.floats_or_usual() == Floats::Ibm || found.is_some() && !medium.is_little_endian();
                    medium.encoding = if is_ibm { Encoding::Ebcdic037 } else { Encoding::Latin1 };
                }
                Medium { encoding: input.encoding.unwrap_or(medium.encoding), ..medium }
            }
        };
        Representation { medium, decoder: medium.encoding.decoder() }
    }
}
