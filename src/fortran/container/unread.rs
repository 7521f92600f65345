//! Containers that are known but not read, so that a message can name them.

/// What a file is, and what to do with it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Unread(&'static str, &'static str);

const UNPACK: &str = "unpack it first";
const RESTORE_IN_CMS: &str = "restore its files under CMS, and copy them with TAPE DUMP or SENDFILE";
const COPY_TO_AWS: &str = "copy it to an AWS or SIMH tape";
const UNLOAD_DISK: &str = "copy the data set off it, as with dasdseq of the Hercules emulator";

impl Unread {
    pub(super) const LIBRARY: Self = Self(
        "a library (a partitioned data set) that IEBCOPY unloaded",
        "copy the member out as a sequential data set",
    );
    pub(super) const TRANSFORMED: Self =
        Self("a data set that TRANSMIT enciphered or converted", "RECEIVE it under TSO");
    pub(super) const SPARSE: Self =
        Self("a CMS file with holes in it", "copy it under CMS, which fills them, and dump the copy");

    pub(super) fn refusal(self) -> String {
        format!("this is {}, which is not read: {}", self.0, self.1)
    }
}

const IEBCOPY: &[u8] = b"\xCA\x6D\x0F";
const CMS: &[u8] = b"\x02\xC3\xD4\xE2";
const VOL1: &[u8] = b"\xE5\xD6\xD3\xF1";

/// Bytes at their offsets.
type Signature = &'static [(usize, &'static [u8])];

const KINDS: [(Signature, Unread); 20] = [
    (&[(1, IEBCOPY)], Unread::LIBRARY),
    (&[(2, b"\0\0"), (5, IEBCOPY)], Unread::LIBRARY),
    (&[(2, b"\0\0"), (9, IEBCOPY)], Unread::LIBRARY),
    (&[(0, CMS), (80, CMS), (160, CMS)], Unread("the cards of a CMS DISK DUMP", RESTORE_IN_CMS)),
    (&[(0, b"\x7A\xC3\xC6\xC6\x40\x40\x40\x40")], Unread("a VMARC archive", UNPACK)),
    (&[(0, b"\0\x01\x40\xC6\0\0")], Unread("a file that CMS's COPYFILE packed", UNPACK)),
    (&[(0, b"\0\x01\x40\xE5\0\0")], Unread("a file that CMS's COPYFILE packed", UNPACK)),
    (&[(0, b"\x01\x89\x69\xA5")], Unread("a TERSE archive", UNPACK)),
    (&[(0, b"\0\x01\0\x04\x01\0\x01\0")], Unread("a VMS BACKUP save set", "restore its files first")),
    (&[(0, b"CKD_"), (5, b"370")], Unread("the image of a mainframe's disk", UNLOAD_DISK)),
    (&[(0, b"FBA_C370")], Unread("the image of a mainframe's disk", UNLOAD_DISK)),
    (&[(0, b"000000500050"), (12, VOL1)], Unread("a FakeTape image", COPY_TO_AWS)),
    (&[(0, b"\x50\0"), (2, VOL1)], Unread("a TPC tape", COPY_TO_AWS)),
    (&[(0, b"\x50\0VOL1")], Unread("a TPC tape", COPY_TO_AWS)),
    (&[(256, b"\0ustar")], Unread("a tar archive", UNPACK)),
    (&[(0, b"\xFD7zXZ\0")], Unread("an xz archive", UNPACK)),
    (&[(0, b"\x28\xB5\x2F\xFD")], Unread("a Zstandard archive", UNPACK)),
    (&[(0, b"\x1F\x9D\x90")], Unread("a file that Unix's compress packed", "unpack it with gzip -d")),
    (&[(0, b"7z\xBC\xAF\x27\x1C")], Unread("a 7-Zip archive", UNPACK)),
    (&[(0, b"Rar!\x1A\x07")], Unread("a RAR archive", UNPACK)),
];

pub(super) fn recognise(head: &[u8]) -> Option<Unread> {
    let is_there = |&(offset, bytes): &(usize, &[u8])| head.get(offset..).is_some_and(|rest| rest.starts_with(bytes));
    KINDS.iter().find(|(signature, _)| signature.iter().all(is_there)).map(|&(_, kind)| kind)
}
