//! The fields of a FORMAT that no program goes with.

use super::cursor::Cursor;
use super::datum::Type;
use super::specification::Format;

/// The columns of an `A` that has no width.
const TEXT_COLUMNS: u32 = 256;

impl Format {
    /// The types of up to so many fields, and how many of those come before it first reverts.
    pub(in crate::fortran) fn field_types(&self, most: usize) -> (Vec<Type>, usize) {
        let (mut cursor, mut types, mut count) = (Cursor::new(self), Vec::new(), 0);
        while types.len() < most
            && let Ok((descriptor, _)) = cursor.skip_to_data()
        {
            count += usize::from(!cursor.has_reverted);
            types.push(match descriptor.letter {
                'A' => Type::Character(if descriptor.width == 0 { TEXT_COLUMNS } else { descriptor.width as u32 }),
                'L' => Type::Logical(4),
                _ if descriptor.is_real() => Type::Real(8),
                _ => Type::Integer(8),
            });
            cursor.consume(1);
        }
        (types, count)
    }
}
