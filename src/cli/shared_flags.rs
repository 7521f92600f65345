//! The help of the flags that several commands share. That of the numeric parameters is in the model's table.

use super::flag::{Flag, argument, flag, switch};
use crate::message::Setting;
use crate::model::{Parameter, Unit};

pub(super) const PARAMETERS: &str = "Parameters";

pub(super) fn find(setting: Setting) -> Option<Flag> {
    let groups = [
        (None, GENERAL),
        (Some("Search"), SEARCH),
        (Some("What counts"), LEEWAY),
        (Some(PARAMETERS), BESIDE_THE_PARAMETERS),
        (Some("Input"), INPUT),
        (Some("Maps"), MAPS),
        (Some("Legacy files (recognised from the content unless given)"), LEGACY),
        (Some("Output"), MEDIUM_WRITTEN),
        (Some("With no program"), SOURCELESS),
        (Some("Subgradient phase"), SUBGRADIENT),
    ];
    let listed =
        groups.into_iter().flat_map(|(heading, flags)| flags.iter().map(move |&flag| Flag { heading, ..flag }));
    listed.chain(Parameter::ALL.map(of_parameter)).find(|flag| flag.setting == setting)
}

pub(super) fn of_parameter(parameter: Parameter) -> Flag {
    let value = match parameter.description().unit {
        Unit::Count | Unit::Multiple => "N",
        Unit::FixedPrice | Unit::VariablePrice | Unit::Revenue => "PRICE",
        Unit::Cost | Unit::Budget => "COST",
        Unit::Share => "SHARE",
        Unit::Length => "LENGTH",
        Unit::Demand => "Q",
    };
    flag(parameter.setting(), value, parameter.description().meaning).under(PARAMETERS)
}

const GENERAL: &[Flag] = &[
    flag(Setting::MAX, "N", "List at most this many differences for each file; all are counted [default: 20]"),
    argument(
        Setting::INPUT,
        "INPUT",
        "The network: a map, a table or a PROBLEM, STP or JSON file; FILE:LAYER for one layer or sheet; - for standard input",
    ),
    switch(Setting::JSON, "Print the result as one JSON object"),
    switch(Setting::ZERO_TIME, "Write every TIME as 0.00, so that equal runs give equal bytes"),
    flag(
        Setting::PLOT,
        "FILE",
        "Draw the design: FILE.svg for a picture, FILE.html for a report to explore; may be repeated",
    ),
];

const SEARCH: &[Flag] = &[
    flag(
        Setting::TIME_LIMIT,
        "S",
        "Stop after this many seconds, with the best solution so far and a valid bound [default: 60]",
    ),
    flag(
        Setting::GAP,
        "G",
        "Stop once (cost − bound) / cost is at most this: a fraction (0.01) or a percentage (1%) [default: 0]",
    ),
    flag(Setting::THREADS, "T", "Threads to use [default: one for each core]"),
];

const BESIDE_THE_PARAMETERS: &[Flag] = &[
    flag(
        Setting::CENT,
        "NODE",
        "The central node: its number or name, a position as LON,LAT, or `auto` to choose one near the demands; a design may have several",
    ),
    flag(
        Setting::SIZE,
        "Q:COST",
        "A size of concentrator, which holds a load of Q and costs COST on top of its site; may be repeated",
    ),
    flag(
        Setting::LOCAL_CABLE,
        "Q:PRICE",
        "A size of local cable, which holds a flow of Q and costs PRICE for a unit of length; may be repeated",
    ),
    flag(Setting::INTERCONNECT_CABLE, "Q:PRICE", "The same for the interconnection"),
];

const INPUT: &[Flag] = &[
    flag(
        Setting::NODES_FILE,
        "FILE",
        "The node table of a CSV network (id,demand[,x,y]), or a map's points in any format; may be repeated",
    ),
    flag(
        Setting::COLUMN,
        "ROLE=NAME",
        "Which column or attribute is the demand, id, length, site, client, …; ROLE= says that none is; may be repeated",
    ),
    flag(Setting::SITES, "WHICH", "Which nodes may hold a concentrator [default: any]").choices(&[
        ("any", "All that are not forbidden"),
        ("listed", "Those that are marked as sites, or have a site cost"),
    ]),
    flag(
        Setting::SITES_FROM,
        "FILE",
        "Put the concentrators exactly at these points: a design, or a layer such as design.gpkg:concentrators",
    ),
    flag(
        Setting::BUILT,
        "DESIGN",
        "An earlier phase: its concentrators are required and free, and its streets have ducts; may be repeated",
    ),
    flag(
        Setting::TRENCH_BY,
        "KEY=A,B:PRICE",
        "The trench price of the streets with such a tag or attribute; may be repeated, and the first that fits counts",
    ),
    flag(Setting::FROM, "FORMAT", "The input's format [default: recognised from its content]").choices(FORMATS),
    flag(Setting::DECIMAL_MARK, "MARK", "How to read a CSV number such as 1.234, where the file does not settle it")
        .choices(&[
            ("point", "1.234 is a little more than one, and 1,234 more than a thousand"),
            ("comma", "1,234 is a little more than one, and 1.234 more than a thousand"),
        ]),
    flag(Setting::ROUND_LENGTHS, "PLACES", "Round the lengths to this many decimals [default: keep all that fit]"),
];

/// Those of networks, and then those that only `locate` takes.
pub(super) const FORMATS: &[(&str, &str)] = &[
    ("problem", "The thesis's PROBLEM file, in any layout and on any medium"),
    ("json", "The JSON that `opnet convert` writes"),
    ("csv", "An arc list and a node table, or shapes as WKT; also in a workbook"),
    ("geojson", "Lines, points and polygons"),
    ("stp", "A Steiner tree problem from SteinLib or PACE"),
    ("osm", "An OpenStreetMap extract, as PBF or XML"),
    ("shapefile", "A shapefile, or a zip archive of them"),
    ("geopackage", "A GeoPackage"),
    ("graphml", "A graph as OSMnx saves it"),
    ("kml", "KML, also zipped as KMZ"),
    ("prfcpme", "The thesis's location problem, on any medium"),
    ("pmed", "OR-Library's p-median graph"),
    ("cap", "OR-Library's warehouse location; capacities count only with --capacities"),
    ("ufllib", "UflLib's simple format"),
    ("matrix", "A row for each client and a column for each site, plain or CSV"),
    ("pairs", "A row for each pair of a client and a site"),
    ("points", "A table or a layer of points"),
    ("tsplib", "TSPLIB's points"),
];

const MAPS: &[Flag] = &[
    flag(
        Setting::WHERE,
        "KEY=A,B",
        "Take only the lines with one of these values as streets, or with KEY!=A,B only the others; may be repeated",
    ),
    flag(Setting::JOIN_WITHIN, "LENGTH", "Join the end of a line to any other line this near [default: 1 cm]"),
    flag(
        Setting::MAX_DROP,
        "LENGTH",
        "Leave out, and list, the customers that are farther than this from every street",
    ),
    flag(Setting::SNAP, "PLACE", "Where points join the streets [default: edge]").choices(&[
        ("edge", "At the nearest point of the nearest street"),
        ("vertex", "At the nearest vertex; lines then join only at shared vertices"),
    ]),
    switch(Setting::LEADS, "Count the line from a centre or a site to its street as a street too"),
    switch(Setting::SKIP_ISLANDS, "Join the points to the largest connected piece of the streets only"),
    flag(
        Setting::CRS,
        "SYSTEM",
        "The streets' coordinate system: EPSG:CODE, a PROJ string, or `local` for a plan [default: what the file says]",
    ),
];

const LEGACY: &[Flag] = &[
    flag(
        Setting::LAYOUT,
        "NAME|FILE",
        "The FORMATs: default (8I10), wide (4I20), free, or a layout file. Results are written in it too",
    ),
    flag(
        Setting::READS,
        "PATH",
        "The old program that reads the file: a source, a folder of them, or only its READ statements; may be repeated",
    ),
    flag(Setting::INCLUDE, "DIR", "Where INCLUDE looks, after the source's own folder; may be repeated"),
    flag(
        Setting::UNIT,
        "N|NAME=FILE",
        "Another input of the program, by its unit's number or by the name in its OPEN; may be repeated",
    ),
    flag(Setting::ARG, "TEXT", "A command argument of the program; may be repeated"),
    flag(Setting::ANSWER, "TEXT", "A line that is typed at one of the program's prompts; may be repeated"),
    flag(Setting::ENTRY, "NAME", "The routine to start at, with any of its arguments, as in 'INPUT(N=5)'"),
    flag(Setting::SKIP, "NAMES", "Pass over the calls of routines that are missing or slow"),
    flag(Setting::LISTING, "FILE", "Run the program to its end, and keep what it prints in this file"),
    flag(Setting::PRINTER, "N|NAME", "The unit, or the name in its OPEN, that the listing is taken from [default: 6]"),
    flag(Setting::MAX_STEPS, "N", "The limit on the program's work [default: 1000000000]"),
    flag(
        Setting::BIND,
        "NAME=VARIABLE",
        "Which of the program's variables one of the thesis's is, as in DEMI=IQ or 'EXTR1=ARC(*,1)'; may be repeated",
    ),
    flag(Setting::DATA_SET, "N|NAME", "The data set of a tape, an XMIT file or a job, by number or name"),
    flag(Setting::BLANKS, "null|zero", "What a blank after a digit means: nothing (BN) or a zero (BZ)"),
    flag(Setting::COLUMNS, "72|80", "The last column of data: 72 if columns 73-80 are sequence numbers"),
    flag(
        Setting::ENCODING,
        "NAME",
        "utf-8, utf-16le, utf-16be, latin-1, cp437, cp850, cp860, or ebcdic- and one of 037, 273, 275, 277, 278, 280, \
         284, 285, 297, 500, 1047 and 1140 to 1148",
    ),
    flag(
        Setting::RECORDS,
        "KIND",
        "lf, crlf, cr, nel, fb[:LENGTH], v, vb, vbs, rdw[-le][-exclusive], cms, unformatted[-8][-be], \
         unformatted-ibm, segmented (VMS) or stream",
    ),
    flag(Setting::CARRIAGE_CONTROL, "yes|no", "Whether column 1 is ASA carriage control"),
    flag(
        Setting::FLOATS,
        "ieee|ibm|vax|vax-g",
        "The reals of unformatted records [default: those of the machines that have such records]",
    ),
    flag(
        Setting::BYTE_ORDER,
        "little|big",
        "The order of their numbers' bytes [default: that of the records' lengths]",
    ),
    flag(
        Setting::COLUMN_UNIT,
        "bytes|characters",
        "What a FORMAT counts in UTF-8 [default: whatever lines the fields up]",
    ),
    flag(
        Setting::OVERPUNCH,
        "yes|no",
        "Whether a number's last digit may carry its sign, as in 7{ for 70 and 1J for -11",
    ),
];

const MEDIUM_WRITTEN: &[Flag] = &[
    flag(
        Setting::TO_ENCODING,
        "NAME",
        "utf-8, utf-8-bom, utf-16le, utf-16be, latin-1, cp437, cp850, cp860, or an EBCDIC page such as \
         ebcdic-037 [default: utf-8, or ebcdic-037 on a tape]",
    ),
    flag(
        Setting::TO_RECORDS,
        "KIND",
        "lf, crlf, cr, nel, fb[:LENGTH], v, vb[:BLOCK], vbs[:BLOCK], rdw, cms, unformatted[-8][-be], \
         unformatted-ibm, segmented or stream [default: lf, or fb:80 for EBCDIC]",
    ),
    flag(
        Setting::TO_FLOATS,
        "ieee|ibm|vax|vax-g",
        "The reals of unformatted records [default: ibm for unformatted-ibm, vax for segmented, and otherwise ieee]",
    ),
    switch(Setting::TO_CARRIAGE_CONTROL, "Begin each record with an ASA carriage-control character"),
    flag(Setting::TO_PADDING, "ctrl-z|nul", "Fill the file to a multiple of 128 bytes"),
    flag(Setting::TO_BYTE_ORDER, "little|big", "The order of their numbers' bytes [default: as the records have it]"),
];

const LEEWAY: &[Flag] = &[
    flag(Setting::RTOL, "SHARE", "Two reals agree if they differ by at most this share of the larger, such as 1e-6"),
    flag(Setting::ATOL, "SIZE", "They also agree if they differ by at most this"),
    flag(Setting::LAST_DIGIT, "N", "They also agree if they differ by at most N units in the last printed place"),
    flag(
        Setting::IGNORE,
        "PATTERN",
        "Drop the lines, keys, columns and variables that match this regular expression; may be repeated",
    ),
    flag(Setting::EXCLUDE, "NAME", "Leave out the files and folders of this name, such as '*.log'; may be repeated"),
];

const SOURCELESS: &[Flag] = &[
    flag(Setting::FORMAT, "FORMAT", "The FORMAT of every row, such as '(A4,I3,2F5.1)', or * for numbers in free form"),
    flag(Setting::NAMES, "NAMES", "The names of its fields; W(4) is a list of four [default: V1, V2, …]"),
    flag(Setting::HEADER, "COUNT", "The records before the first row [default: 0]"),
    switch(Setting::NAMELIST, "The deck is NAMELIST groups, and each is a row"),
    flag(
        Setting::MISSING,
        "TEXT",
        "A marker that makes a field null, with a program too, as in --missing=---; may be repeated",
    ),
];

const SUBGRADIENT: &[Flag] = &[
    flag(Setting::STEP_RULE, "EQ", "The equation for the step size [default: 2.19]").choices(&[
        ("2.19", "The thesis's own, behind all its tables"),
        ("2.20", "The one that Galvão and Raggi used"),
    ]),
    flag(Setting::MAX_IT, "N", "MAX_IT, the most iterations [default: 2·NNOS with eq. 2.19, NNOS with eq. 2.20]"),
];
