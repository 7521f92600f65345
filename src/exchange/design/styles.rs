//! How each layer of a design looks on a map, and that in QML, which QGIS reads from a GeoPackage.

/// Red, green and blue. They are those of the pictures.
pub(super) type Colour = [u8; 3];

const INK: Colour = [31, 41, 51];
const LOCAL: Colour = [0, 114, 178];

#[derive(Clone, Copy)]
pub(super) struct Look {
    pub(super) name: &'static str,
    pub(super) colour: Colour,
    /// The width of a line or a mark, in millimetres.
    pub(super) size: f64,
    /// Empty for a line.
    mark: &'static str,
}

const fn look(name: &'static str, colour: Colour, size: f64, mark: &'static str) -> Look {
    Look { name, colour, size, mark }
}

/// A layer has two looks if its features are of two kinds.
pub(super) fn looks(layer: &str) -> &'static [Look] {
    match layer {
        "links" => const { &[look("interconnect", [213, 94, 0], 1.3, ""), look("local", LOCAL, 0.5, "")] },
        "customers" => {
            const { &[look("served", LOCAL, 1.6, "circle"), look("unserved", [154, 165, 177], 1.6, "circle")] }
        }
        "concentrators" => const { &[look("concentrator", [245, 197, 24], 3.4, "square")] },
        "centre" => const { &[look("centre", INK, 5.0, "diamond")] },
        "drops" => const { &[look("drop", LOCAL, 0.15, "")] },
        _ => const { &[look("trench", [190, 160, 110], 3.0, "")] },
    }
}

pub(super) fn qml(layer: &str) -> String {
    let looks = looks(layer);
    // QGIS may put the trenches above the cables, which must then show through.
    let opacity = if layer == "trenches" { 90 } else { 255 };
    let symbols: String = looks.iter().enumerate().map(|(index, look)| symbol(index, look, opacity)).collect();
    let category = |(index, Look { name, .. }): (usize, &Look)| {
        format!(r#"<category symbol="{index}" value="{name}" label="{name}" render="true"/>"#)
    };
    let categories: String = looks.iter().enumerate().map(category).collect();
    let kind = match layer {
        "links" => r#"type="categorizedSymbol" attr="level""#,
        "customers" => r#"type="categorizedSymbol" attr="if(concentrator IS NULL, 'unserved', 'served')""#,
        _ => r#"type="singleSymbol""#,
    };
    let labels = if layer == "concentrators" { LABELS } else { "" };
    format!(
        "<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n\
         <qgis version=\"3.22\" styleCategories=\"Symbology|Labeling\" labelsEnabled=\"{}\">\
         <renderer-v2 {kind}><categories>{categories}</categories><symbols>{symbols}</symbols></renderer-v2>{labels}</qgis>",
        u8::from(!labels.is_empty())
    )
}

const LABELS: &str = r#"<labeling type="simple"><settings><text-style fieldName="label" fontSize="9" fontWeight="75"
    textColor="31,41,51,255"><text-buffer bufferDraw="1" bufferSize="0.8" bufferColor="255,255,255,255"/></text-style>
    <placement placement="0" dist="2.2"/><rendering drawLabels="1"/></settings></labeling>"#;

fn symbol(index: usize, &Look { colour: [red, green, blue], size, mark, .. }: &Look, opacity: u8) -> String {
    let (colour, size) = (format!("{red},{green},{blue},{opacity}"), size.to_string());
    let outline = if mark == "square" { "31,41,51,255" } else { "255,255,255,255" };
    let (kind, class, options) = match mark {
        "" => ("line", "SimpleLine", vec![("line_color", &*colour), ("line_width", &size), ("capstyle", "round")]),
        _ => (
            "marker",
            "SimpleMarker",
            vec![("name", mark), ("color", &colour), ("size", &size), ("outline_color", outline)],
        ),
    };
    let option = |(name, value): (&str, &str)| format!(r#"<Option type="QString" name="{name}" value="{value}"/>"#);
    let options: String = options.into_iter().map(option).collect();
    format!(
        "<symbol name=\"{index}\" type=\"{kind}\" alpha=\"1\"><layer class=\"{class}\" enabled=\"1\" pass=\"{index}\">\
         <Option type=\"Map\">{options}</Option></layer></symbol>"
    )
}
