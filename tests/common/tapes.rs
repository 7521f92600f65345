//! Containers, built from their published layouts and with no code of the library's but its code pages.

use std::io::Write;

use opnet::fortran::Encoding;

/// Blocks, where an empty one is a tape mark.
pub type Tape = Vec<Vec<u8>>;

pub fn ebcdic(text: &str) -> Vec<u8> {
    Encoding::Ebcdic037.encode(text).unwrap()
}

/// Each line as an EBCDIC record, filled with blanks to `width`.
pub fn cards(text: &str, width: usize) -> Vec<Vec<u8>> {
    text.lines().map(|line| ebcdic(&format!("{line:width$}"))).collect()
}

pub fn fixed_blocks(records: &[Vec<u8>], per_block: usize) -> Tape {
    records.chunks(per_block).map(<[_]>::concat).collect()
}

fn described(data: &[u8]) -> Vec<u8> {
    [&(data.len() as u16 + 4).to_be_bytes()[..], &[0, 0], data].concat()
}

pub fn variable_blocks(records: &[Vec<u8>], size: usize) -> Tape {
    let mut blocks: Tape = Vec::new();
    for record in records.iter().map(|record| described(record)) {
        match blocks.last_mut().filter(|block| block.len() + record.len() + 4 <= size) {
            Some(block) => block.extend(record),
            None => blocks.push(record),
        }
    }
    blocks.iter().map(|block| described(block)).collect()
}

/// Files with a tape mark after each, and one more at the end.
pub fn unlabelled(files: &[Tape]) -> Tape {
    files.iter().flat_map(|file| file.iter().cloned().chain([Vec::new()])).chain([Vec::new()]).collect()
}

/// Data sets with IBM's labels. Each has a name, what follows `HDR2`, and its blocks.
pub fn labelled(sets: &[(&str, &str, Tape)]) -> Tape {
    let label = |text: String| ebcdic(&format!("{text:80}"));
    let labels = |group: &str, name: &str, format: &str, count: usize| {
        vec![label(format!("{group}1{name:17}TEST0100010001{:19}{count:06}", "")), label(format!("{group}2{format}"))]
    };
    let files = sets.iter().flat_map(|(name, format, blocks)| {
        [labels("HDR", name, format, 0), blocks.clone(), labels("EOF", name, format, blocks.len())]
    });
    [vec![label("VOL1TEST01".into())], unlabelled(&files.collect::<Vec<_>>())].concat()
}

/// `pack` compresses a block, and `method` is the flag that says how.
pub fn het(tape: &Tape, chunk_size: usize, method: u8, pack: impl Fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let (mut image, mut last) = (Vec::new(), 0_u16);
    let mut add = |chunk: &[u8], flags: u8| {
        let length = chunk.len() as u16;
        image.extend([&length.to_le_bytes()[..], &last.to_le_bytes(), &[flags, 0], chunk].concat());
        last = length;
    };
    for block in tape {
        if block.is_empty() {
            add(block, 0x40);
            continue;
        }
        let packed = pack(block);
        let count = packed.len().div_ceil(chunk_size);
        for (index, chunk) in packed.chunks(chunk_size).enumerate() {
            add(chunk, method | if index == 0 { 0x80 } else { 0 } | if index + 1 == count { 0x20 } else { 0 });
        }
    }
    image
}

pub fn aws(tape: &Tape) -> Vec<u8> {
    het(tape, 65_535, 0, <[u8]>::to_vec)
}

pub fn simh(tape: &Tape) -> Vec<u8> {
    let block = |block: &Vec<u8>| {
        let length = (block.len() as u32).to_le_bytes();
        if block.is_empty() { length.into() } else { [&length[..], block, &[0][..block.len() % 2], &length].concat() }
    };
    tape.iter().flat_map(block).collect()
}

pub fn zlib(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::ZlibEncoder::new(Vec::new(), Default::default());
    packer.write_all(bytes).and_then(|()| packer.finish()).unwrap()
}

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut packer = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    packer.write_all(bytes).and_then(|()| packer.finish()).unwrap()
}

pub fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut packer = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    packer.write_all(bytes).and_then(|()| packer.finish()).unwrap()
}

pub fn with_halfwords(records: &[Vec<u8>]) -> Vec<u8> {
    records.iter().flat_map(|record| [&(record.len() as u16).to_be_bytes()[..], record].concat()).collect()
}

/// The blocks of one file in a CMS dump. The last is filled out with rubbish, as on a real tape.
pub fn cms_dump(name: &str, records: &[Vec<u8>], is_fixed: bool, block_size: usize) -> Tape {
    let format = if is_fixed { "F" } else { "V" };
    let head = |letter: &str| [vec![2], ebcdic(&format!("CMS{letter}"))].concat();
    let mut data = if is_fixed { records.concat() } else { with_halfwords(records) };
    data.extend([0, 3, 0xF9, 0xF9, 0xF9].iter().cycle().take(data.len().next_multiple_of(block_size) - data.len()));
    let mut entry = vec![0x55; 64];
    entry[6..8].copy_from_slice(&(records.len() as u16).to_be_bytes());
    entry[10] = ebcdic(format)[0];
    entry[12..16].copy_from_slice(&(records.iter().map(Vec::len).max().unwrap() as u32).to_be_bytes());
    if block_size > 800 {
        entry[32..36].copy_from_slice(&(records.len() as u32).to_be_bytes());
    }
    let (name, kind) = name.split_once(' ').unwrap();
    let blocks =
        data.chunks(block_size).map(|part| [&head(if block_size > 800 { format } else { " " })[..], part].concat());
    blocks.chain([[head("N"), entry, ebcdic(&format!("{name:8}{kind:8}A1"))].concat()]).collect()
}

/// One sequential data set, with the RECFM bits of its control block.
pub fn xmit(name: &str, recfm: u16, lrecl: u16, records: &[Vec<u8>]) -> Vec<u8> {
    let unit = |key: u16, values: &[Vec<u8>]| {
        [&key.to_be_bytes()[..], &(values.len() as u16).to_be_bytes(), &with_halfwords(values)].concat()
    };
    let units = [
        unit(0x1028, &[ebcdic("INMCOPY")]),
        unit(0x0042, &[lrecl.to_be_bytes().into()]),
        unit(0x0049, &[recfm.to_be_bytes().into()]),
        unit(0x0002, &name.split('.').map(ebcdic).collect::<Vec<_>>()),
    ];
    let controls = [ebcdic("INMR01"), [ebcdic("INMR02"), vec![0, 0, 0, 1], units.concat()].concat(), ebcdic("INMR03")];
    let all = controls
        .into_iter()
        .map(|record| (0x20, record))
        .chain(records.iter().map(|record| (0, record.clone())))
        .chain([(0x20, ebcdic("INMR06"))]);
    let mut file = Vec::new();
    for (control, record) in all {
        let count = record.len().div_ceil(253);
        for (index, part) in record.chunks(253).enumerate() {
            file.extend([
                part.len() as u8 + 2,
                control | if index == 0 { 0x80 } else { 0 } | if index + 1 == count { 0x40 } else { 0 },
            ]);
            file.extend(part);
        }
    }
    file.resize(file.len().next_multiple_of(80), 0x40);
    file
}
