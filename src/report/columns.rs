//! Text in aligned columns.

/// The rows, each indented and right-aligned under the widest entry of its column.
pub(crate) fn aligned(rows: &[Vec<String>]) -> String {
    let mut widths = Vec::new();
    for row in rows {
        widths.resize(widths.len().max(row.len()), 0);
        widths.iter_mut().zip(row).for_each(|(width, entry)| *width = entry.chars().count().max(*width));
    }
    let line = |row: &Vec<String>| {
        let padded: String = row.iter().zip(&widths).map(|(entry, &width)| format!("  {entry:>width$}")).collect();
        padded.trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}
