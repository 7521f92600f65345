//! The description of a medium: its encoding, and how its records are told apart.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use super::encoding::Encoding;
use super::markers::Markers;
use crate::fortran::fault::Fault;
use crate::message::{Message, Setting, message};
use crate::support::keyword::{Keyword, keywords};
use crate::{InputError, Place};

/// The longest record or block of an IBM data set.
pub(in crate::fortran) const MAX_BLOCK_BYTES: usize = 32_760;
/// The longest subrecord that gfortran writes.
const MAX_SUBRECORD_BYTES: usize = 2_147_483_639;
/// The data of the longest segment that VAX FORTRAN writes to a disk.
const USUAL_SEGMENT_BYTES: usize = 2042;

/// How records are told apart.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Framing {
    /// Lines that end in a line feed.
    #[default]
    Lf,
    /// Lines that end in a carriage return and a line feed.
    Crlf,
    /// Lines that end in a carriage return.
    Cr,
    /// Lines that end in NEL, EBCDIC's new line.
    Nel,
    /// RECFM F or FB: card images with no line ends.
    Fb,
    /// RECFM V: one record a block.
    V,
    /// RECFM VB: several records a block.
    Vb,
    /// RECFM VBS: records that may span blocks.
    Vbs,
    /// Variable records without their blocks, as FTP's RDW option delivers them.
    Rdw,
    /// Unformatted sequential, with gfortran's little-endian markers.
    Unformatted,
    /// Unformatted sequential, with gfortran's big-endian markers.
    UnformattedBe,
    /// Unformatted sequential, with the little-endian 8-byte markers of `-frecord-marker=8` and of old compilers.
    Unformatted8,
    /// The same, big-endian.
    Unformatted8Be,
    /// Unformatted sequential from an IBM mainframe: VBS records and hexadecimal floats.
    UnformattedIbm,
    /// Variable records with a two-byte length before each, as VM's CMS keeps them.
    Cms,
    /// Unformatted sequential from VMS: segments, each after its length and its place in its record.
    Segmented,
    /// Unformatted with nothing between the records, as C and stream access write.
    Stream,
}

keywords!(Framing {
    Lf => "lf",
    Crlf => "crlf",
    Cr => "cr",
    Nel => "nel",
    Fb => "fb f",
    V => "v",
    Vb => "vb",
    Vbs => "vbs",
    Rdw => "rdw",
    Unformatted => "unformatted unformatted-le",
    UnformattedBe => "unformatted-be",
    Unformatted8 => "unformatted-8",
    Unformatted8Be => "unformatted-8-be",
    UnformattedIbm => "unformatted-ibm",
    Cms => "cms",
    Segmented => "segmented vms",
    Stream => "stream",
});

impl Framing {
    pub(crate) fn line_end(self) -> Option<&'static str> {
        match self {
            Self::Lf => Some("\n"),
            Self::Crlf => Some("\r\n"),
            Self::Cr => Some("\r"),
            Self::Nel => Some("\u{85}"),
            _ => None,
        }
    }

    pub(crate) fn is_unformatted(self) -> bool {
        matches!(self, Self::UnformattedIbm | Self::Segmented | Self::Stream) || self.markers().is_some()
    }

    fn is_little_endian(self) -> bool {
        matches!(self, Self::Unformatted | Self::Unformatted8 | Self::Segmented)
    }

    /// Whether its records have lengths, which show the byte order of the machine that wrote them.
    pub(crate) fn has_lengths(self) -> bool {
        self.is_variable() || self.has_markers() || self == Self::Segmented
    }

    pub(in crate::fortran) fn has_markers(self) -> bool {
        self.markers().is_some()
    }

    pub(super) fn markers(self) -> Option<Markers> {
        let size = match self {
            Self::Unformatted | Self::UnformattedBe => 4,
            Self::Unformatted8 | Self::Unformatted8Be => 8,
            _ => return None,
        };
        Some(Markers { size, is_little_endian: self.is_little_endian() })
    }

    pub(crate) fn is_variable(self) -> bool {
        matches!(self, Self::V | Self::Vb | Self::Vbs | Self::Rdw | Self::UnformattedIbm | Self::Cms)
    }

    /// The least and the greatest size that may be asked for.
    fn sizes(self) -> Option<(usize, usize)> {
        match self {
            Self::Fb => Some((1, MAX_BLOCK_BYTES)),
            Self::V | Self::Vb | Self::Vbs | Self::UnformattedIbm => Some((9, MAX_BLOCK_BYTES)),
            Self::Unformatted | Self::UnformattedBe => Some((1, MAX_SUBRECORD_BYTES)),
            Self::Segmented => Some((1, MAX_BLOCK_BYTES)),
            _ => None,
        }
    }
}

/// How a transfer has changed the lengths of variable records.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(in crate::fortran) struct Dialect {
    pub(super) is_little_endian: bool,
    /// Whether a descriptor word leaves itself out of its count.
    pub(super) is_exclusive: bool,
}

impl Dialect {
    pub(super) fn length(self, bytes: [u8; 2]) -> usize {
        if self.is_little_endian { u16::from_le_bytes(bytes) } else { u16::from_be_bytes(bytes) }.into()
    }

    pub(super) fn bytes(self, length: usize) -> [u8; 2] {
        if self.is_little_endian { (length as u16).to_le_bytes() } else { (length as u16).to_be_bytes() }
    }

    /// Splits `-le` and `-exclusive` off the name of a framing that can have them.
    fn parse(name: &str) -> Option<(Framing, Self)> {
        let name = name.to_ascii_lowercase();
        let counted = name.strip_suffix("-exclusive");
        let ordered = counted.unwrap_or(&name).strip_suffix("-le");
        let framing = Framing::from_word(ordered.or(counted)?)?;
        let suits = matches!(framing, Framing::V | Framing::Vb | Framing::Vbs | Framing::Rdw)
            || (framing == Framing::Cms && counted.is_none());
        suits.then_some((framing, Self { is_little_endian: ordered.is_some(), is_exclusive: counted.is_some() }))
    }
}

/// A framing and its size, written as `crlf`, `fb:80` or `vbs:800`.
///
/// The size is the record length of `fb`, the block size of `v`, `vb`, `vbs` and `unformatted-ibm`, and the longest
/// subrecord or segment of the other unformatted files. Variable records whose lengths are little-endian, or do not count
/// themselves, are written as in `rdw-le`, `rdw-exclusive` and `vb-le-exclusive`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub struct Records {
    pub(crate) framing: Framing,
    pub(crate) size: Option<usize>,
    pub(in crate::fortran) dialect: Dialect,
}

impl Records {
    pub(crate) fn fixed(length: usize) -> Self {
        Self { size: Some(length), ..Framing::Fb.into() }
    }

    pub(in crate::fortran) fn size_or_usual(self, carriage_control: bool) -> usize {
        self.size.unwrap_or(match self.framing {
            Framing::Fb if carriage_control => 133,
            Framing::Fb => 80,
            Framing::Segmented => USUAL_SEGMENT_BYTES,
            framing if framing.markers().is_some() => MAX_SUBRECORD_BYTES,
            _ => MAX_BLOCK_BYTES,
        })
    }
}

impl From<Framing> for Records {
    fn from(framing: Framing) -> Self {
        Self { framing, size: None, dialect: Dialect::default() }
    }
}

impl FromStr for Records {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, size) = text.split_once(':').map_or((text, None), |(name, size)| (name, Some(size)));
        let plain = Framing::from_word(name).map(|framing| (framing, Dialect::default()));
        let (framing, dialect) = plain.or_else(|| Dialect::parse(name)).ok_or_else(|| {
            let names: Vec<_> = Framing::ALL.iter().map(|kind| kind.name()).collect();
            format!("choose one of {}; variable records may add -le and -exclusive", names.join(", "))
        })?;
        let Some(size) = size else { return Ok(Self { framing, size: None, dialect }) };
        let (least, most) = framing.sizes().ok_or_else(|| format!("{name} takes no size"))?;
        match size.parse() {
            Ok(size) if (least..=most).contains(&size) => Ok(Self { framing, size: Some(size), dialect }),
            _ => Err(format!("the size of {name} must be from {least} to the limit of {most}")),
        }
    }
}

impl fmt::Display for Records {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.framing.name())?;
        f.write_str(if self.dialect.is_little_endian { "-le" } else { "" })?;
        f.write_str(if self.dialect.is_exclusive { "-exclusive" } else { "" })?;
        self.size.map_or(Ok(()), |size| write!(f, ":{size}"))
    }
}

/// Filler after the last record, up to a multiple of 128 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Padding {
    /// Ctrl-Z, as CP/M and DOS left it.
    CtrlZ,
    /// Zero bytes, as tape blocks have them.
    Nul,
}

keywords!(Padding { CtrlZ => "ctrl-z", Nul => "nul" });

/// How an unformatted record keeps a real. Nothing in the record tells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Floats {
    /// IEEE 754, as on every machine of today.
    Ieee,
    /// The hexadecimal floats of IBM's mainframes.
    Ibm,
    /// The VAX's F_floating, and its D_floating for eight bytes.
    VaxD,
    /// The same with G_floating for eight bytes, as on the Alpha.
    VaxG,
}

keywords!(Floats { Ieee => "ieee", Ibm => "ibm hex hexadecimal", VaxD => "vax vax-d vaxd", VaxG => "vax-g vaxg" });

/// Which end of a number comes first in an unformatted record.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum ByteOrder {
    /// The lowest byte, as on PCs and the VAX.
    Little,
    /// The highest, as on mainframes and most old workstations.
    Big,
}

keywords!(ByteOrder { Little => "little little-endian le", Big => "big big-endian be" });

/// What is known of a file before it is looked at.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Stated {
    pub(crate) encoding: Option<Encoding>,
    pub(crate) records: Option<Records>,
    pub(crate) is_binary: bool,
}

/// How records are kept in a file. The default is plain text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Medium {
    /// The encoding of text.
    pub encoding: Encoding,
    /// How records are told apart.
    pub records: Records,
    /// Whether each record begins with an ASA carriage-control character.
    pub carriage_control: bool,
    /// What follows the last record.
    pub padding: Option<Padding>,
    /// The reals of unformatted records, if not those of the machines that have such records.
    pub floats: Option<Floats>,
    /// The same for the order of their numbers' bytes.
    pub byte_order: Option<ByteOrder>,
}

impl Medium {
    /// A record as a line or as a record, whichever the file has. Record 0 is nowhere.
    pub(crate) fn place(self, record: usize) -> Option<Place> {
        let place = if self.records.framing.line_end().is_some() { Place::Line } else { Place::Record };
        (record > 0).then(|| place(record as u64))
    }

    pub(crate) fn is_little_endian(self) -> bool {
        let Records { framing, dialect, .. } = self.records;
        match (self.byte_order, self.floats) {
            (Some(order), _) => order == ByteOrder::Little,
            _ if framing.has_lengths() => framing.is_little_endian() || dialect.is_little_endian,
            (_, Some(Floats::VaxD | Floats::VaxG)) => true,
            (_, floats) => framing == Framing::Stream && floats != Some(Floats::Ibm),
        }
    }

    pub(crate) fn floats_or_usual(self) -> Floats {
        self.floats.unwrap_or(match self.records.framing {
            Framing::Segmented => Floats::VaxD,
            framing if framing.has_markers() || framing == Framing::Stream || self.is_little_endian() => Floats::Ieee,
            _ => Floats::Ibm,
        })
    }

    /// A note for a reading that met reals, unless their kind was stated.
    pub(crate) fn floats_doubt(self) -> Option<Message> {
        let (taken, others, word) = match self.floats_or_usual() {
            Floats::Ieee => ("IEEE", "IBM's hexadecimal", "ibm"),
            Floats::Ibm => ("IBM hexadecimal", "IEEE", "ieee"),
            Floats::VaxD | Floats::VaxG => ("VAX F and D", "IEEE", "ieee"),
        };
        let doubt = || {
            message!["the reals are assumed to be {taken} floats; {others} floats need ", Setting::FLOATS.word(word)]
        };
        self.floats.is_none().then(doubt)
    }

    /// The integer in some bytes of an unformatted record.
    #[inline(always)]
    pub(in crate::fortran) fn integer(bytes: &[u8], is_little_endian: bool) -> i64 {
        use byteorder::{BigEndian, ByteOrder as _, LittleEndian};
        match is_little_endian {
            true => LittleEndian::read_int(bytes, bytes.len()),
            false => BigEndian::read_int(bytes, bytes.len()),
        }
    }

    /// Appends the lowest bytes of a number, as an unformatted record has them.
    pub(in crate::fortran) fn put(self, bits: u64, size: usize, out: &mut Vec<u8>) {
        match self.is_little_endian() {
            true => out.extend(&bits.to_le_bytes()[..size]),
            false => out.extend(&bits.to_be_bytes()[8 - size..]),
        }
    }
}

/// For a binary file in which nothing marks the records.
pub(crate) fn unmarked_advice() -> Message {
    let (stream, fixed) = (Setting::RECORDS.word("stream"), Setting::RECORDS.word("fb:LENGTH"));
    message!["give ", stream, " if its values follow one another, or ", fixed, " for records of one size"]
}

impl Fault {
    pub(crate) fn in_file(self, path: &Path, medium: Medium) -> InputError {
        InputError { place: medium.place(self.span.record), ..InputError::new(path, self.message()) }
    }
}
