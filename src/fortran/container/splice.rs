//! Puts other content in the place of one data set of a tape. All else on the tape keeps its bytes.

use super::labels::Card;
use super::tape::{Drive, Met};
use super::{Container, DataSet, Kind, Packing, aws, simh};
use crate::files::Input;
use crate::fortran::medium::{Framing, Records, Window};

/// `content` is as a reader of the data set gets it, and `route` is the one that led there. Gives `None` unless that is
/// a data set of its own on an AWS, HET or SIMH tape.
pub(in crate::fortran) fn splice(image: &[u8], route: &str, records: Records, content: &[u8]) -> Option<Vec<u8>> {
    let number: usize = route.strip_suffix('/')?.parse().ok()?;
    let container = Container::open(&Input::of_bytes(image), None, None).ok()??;
    let (set, is_aws) = (container.sets.get(number - 1)?, matches!(container.source.kind, Kind::Aws { .. }));
    let extent = set.label.extent.clone()?;
    let (before, after) = (&image[..extent.start as usize], &image[extent.end as usize..]);
    let mut blocks = blocks(set, records, content).filter(|blocks| !blocks.is_empty())?;

    // The trailer label counts the blocks.
    let window = Window::of_bytes(after);
    let mut drive: Box<dyn Drive> =
        if is_aws { Box::new(aws::Aws::new(window)) } else { Box::new(simh::Simh::new(window)) };
    let (mut label, mut rest, count) = (Vec::new(), after, blocks.len() as u64);
    let has_mark = drive.read(&mut label).ok()? == Met::Mark;
    let is_block = has_mark && drive.read(&mut label).is_ok_and(|met| met == Met::Block);
    let trailer = Card::parse(&label).filter(|card| is_block && card.ends(set.name())).map(|it| it.counting(count));
    if let Some(trailer) = &trailer {
        blocks.extend([&[][..], trailer]);
        rest = &after[drive.extent().end as usize..];
    }

    let mut tape = before.to_vec();
    if is_aws {
        // Each header also has the length of the chunk before it.
        let mut last = u16::from_le_bytes(*image[before.len() + 2..].first_chunk()?);
        for block in blocks {
            let length = u16::try_from(block.len()).ok()?;
            tape.extend(aws::header(length, std::mem::replace(&mut last, length)).iter().chain(block));
        }
        if let Some((header, later)) = rest.split_at_checked(4) {
            tape.extend(header[..2].iter().chain(&last.to_le_bytes()));
            rest = later;
        }
    } else {
        blocks.iter().for_each(|block| simh::put_block(block, &mut tape));
    }
    tape.extend(rest);
    Some(tape)
}

fn blocks<'c>(set: &DataSet, records: Records, mut content: &'c [u8]) -> Option<Vec<&'c [u8]>> {
    let header = match (set.medium(None).0, records.framing) {
        (Packing::Decimal, _) => return None,
        (_, Framing::Rdw) => 4,
        (_, framing) if framing.is_variable() => 0,
        _ => {
            let length = records.size.unwrap_or(1);
            return Some(content.chunks((set.block_size() / length).max(1) * length).collect());
        }
    };
    let mut blocks = Vec::new();
    while let [high, low, flags, ..] = *content {
        let block = content.split_off(..usize::from(u16::from_be_bytes([high, low])))?;
        blocks.push(block.get(header..).filter(|block| !block.is_empty() && flags == 0)?);
    }
    Some(blocks)
}
