//! A message in pieces, so that the package can spell its settings as keywords and its places as rows.

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::Place;
use crate::message::{Message, Part, Value};

#[derive(IntoPyObject)]
pub(super) enum Piece {
    #[pyo3(transparent)]
    Text(String),
    Setting {
        key: String,
        /// What its `texts` are; empty if the message speaks of the setting as such.
        kind: &'static str,
        texts: Vec<String>,
    },
    Place {
        file: PathBuf,
        unit: &'static str,
        number: u64,
    },
}

pub(super) fn pieces(message: &Message) -> Vec<Piece> {
    let piece = |part: &Part| match part {
        Part::Text(text) => Piece::Text(text.clone()),
        Part::Place(file, place) => Piece::place(file.clone(), *place),
        Part::Setting(mention) => {
            let (kind, texts) = match mention.value().cloned() {
                None => ("", vec![]),
                Some(Value::On | Value::Yes) => ("true", vec![]),
                Some(Value::Number(number)) => ("number", vec![number]),
                Some(Value::Word(word)) => ("words", vec![word]),
                Some(Value::Words(words)) => ("words", words),
                Some(Value::Name(name)) => ("name", vec![name]),
                Some(Value::Position(x, y)) => ("position", vec![x, y]),
                Some(Value::Pair(key, value)) => ("pair", vec![key, value]),
            };
            Piece::Setting { key: mention.key().to_owned(), kind, texts }
        }
    };
    message.parts().iter().map(piece).collect()
}

impl Piece {
    pub(super) fn place(file: PathBuf, place: Place) -> Self {
        let (unit, number) = match place {
            Place::Line(number) => ("line", number),
            Place::Record(number) => ("record", number),
            Place::Feature(number) => ("feature", number),
        };
        Self::Place { file, unit, number }
    }
}
