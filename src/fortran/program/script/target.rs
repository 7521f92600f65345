//! The medium of a new deck.

use crate::fortran::medium::{ByteOrder, Encoding, Floats, Framing, Medium, Padding, Records};
use crate::fortran::program::units::{Access, Connection};

/// What the user has said of it. The rest follows from that, and from how the program opens and reads it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Target {
    pub encoding: Option<Encoding>,
    pub records: Option<Records>,
    pub floats: Option<Floats>,
    pub byte_order: Option<ByteOrder>,
    pub carriage_control: bool,
    pub padding: Option<Padding>,
    pub is_tape: bool,
}

impl Target {
    /// One that says all that a medium does.
    pub fn of(medium: Medium) -> Self {
        let Medium { encoding, records, carriage_control, padding, floats, byte_order } = medium;
        Self {
            encoding: Some(encoding),
            records: Some(records),
            floats,
            byte_order,
            carriage_control,
            padding,
            is_tape: false,
        }
    }

    fn is_mainframe(self) -> bool {
        let is_ibm = self.is_tape || self.records.is_some_and(|records| records.framing == Framing::UnformattedIbm);
        self.encoding.map_or(is_ibm, Encoding::is_ebcdic)
    }

    fn medium(self, encoding: Encoding, records: Records) -> Medium {
        let Self { carriage_control, padding, floats, byte_order, .. } = self;
        let encoding = self.encoding.unwrap_or(if self.is_mainframe() { Encoding::Ebcdic037 } else { encoding });
        Medium { encoding, records: self.records.unwrap_or(records), carriage_control, padding, floats, byte_order }
    }

    /// For formatted records. `length` is that of a file for direct access.
    pub fn text(self, length: Option<usize>) -> Medium {
        let framing = if self.is_mainframe() || self.is_tape { Framing::Fb } else { Framing::Lf };
        self.medium(Encoding::Utf8, length.map_or(framing.into(), Records::fixed))
    }

    pub(in crate::fortran::program) fn binary(self, connection: &Connection) -> Medium {
        let order = self.byte_order.or(connection.byte_order);
        let framing = match connection.access {
            Access::Direct | Access::Stream => Framing::Stream,
            _ if self.is_mainframe() || self.is_tape => Framing::UnformattedIbm,
            _ if order == Some(ByteOrder::Big) => Framing::UnformattedBe,
            _ => Framing::Unformatted,
        };
        let own = Self { records: self.records.filter(|_| framing != Framing::Stream), ..self };
        let mut medium = own.medium(Encoding::Latin1, framing.into());
        medium.floats = self
            .floats
            .or(connection.floats)
            .or((self.is_mainframe() && framing == Framing::Stream && order.is_none()).then_some(Floats::Ibm));
        medium.byte_order = if medium.records.framing.has_lengths() { self.byte_order } else { order };
        if self.encoding.is_none() && medium.floats_or_usual() == Floats::Ibm && !medium.records.framing.has_markers() {
            medium.encoding = Encoding::Ebcdic037;
        }
        medium
    }
}
