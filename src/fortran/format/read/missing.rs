//! The markers that stand for a missing value.

use crate::fortran::number::Number;

pub(in crate::fortran) struct Missing {
    texts: Vec<String>,
    /// Those that are numbers, which a field may spell in another way.
    numbers: Vec<Number>,
}

impl Missing {
    pub(in crate::fortran) fn new(markers: &[String]) -> Option<Self> {
        let texts: Vec<String> = markers.iter().map(|marker| marker.trim().to_owned()).collect();
        let numbers = texts.iter().filter_map(|text| Number::parse(text.as_bytes())).collect();
        (!texts.is_empty()).then_some(Self { texts, numbers })
    }

    /// The one that is written.
    pub(in crate::fortran::format) fn first(&self) -> &str {
        &self.texts[0]
    }

    pub(super) fn has_text(&self, text: &[u8]) -> bool {
        self.texts.iter().any(|marker| marker.as_bytes() == text.trim_ascii())
    }

    pub(super) fn numbers(&self) -> &[Number] {
        &self.numbers
    }
}
