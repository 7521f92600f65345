//! The statements of each file (thesis section 3.2). Reading, writing, JSON and comparing all follow this one list.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

use crate::Error;
use crate::model::{MAX_ARCS, MAX_DENSE_NODES, MAX_NODES, Scale};

/// One of the eight files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum FileKind {
    /// The network, as a list of arcs.
    Problem,
    /// The network, as a matrix.
    Prgraph,
    /// The shortest distances.
    Prgrphc,
    /// The location problem.
    Prfcpme,
    /// The location problem's solution.
    Prsfcpm,
    /// The flow problems.
    Prfcflw,
    /// The flow problems' solutions.
    Prsfcfl,
    /// The trees on the streets.
    Prsolut,
}

impl FileKind {
    /// All eight, in the order in which a run makes them.
    pub const ALL: [Self; 8] = [
        Self::Problem,
        Self::Prgraph,
        Self::Prgrphc,
        Self::Prfcpme,
        Self::Prsfcpm,
        Self::Prfcflw,
        Self::Prsfcfl,
        Self::Prsolut,
    ];

    /// The file's name in the thesis, and in a folder.
    pub fn name(self) -> &'static str {
        ["PROBLEM", "PRGRAPH", "PRGRPHC", "PRFCPME", "PRSFCPM", "PRFCFLW", "PRSFCFL", "PRSOLUT"][self as usize]
    }

    /// The kind that a file's name mentions, as in `PRSOLUT`, `net4.problem` or `CRUZ.PRGRAPH.DATA`.
    pub fn from_path(path: &Path) -> Option<Self> {
        let name = path.file_name()?.to_string_lossy();
        name.rsplit(|letter: char| !letter.is_ascii_alphabetic()).find_map(|word| word.parse().ok())
    }

    /// Whether the statements repeat, once for each sub-network.
    pub(crate) fn has_sub_networks(self) -> bool {
        matches!(self, Self::Prfcflw | Self::Prsfcfl | Self::Prsolut)
    }

    pub(super) fn statements(self) -> &'static [Statement] {
        match self {
            Self::Problem => PROBLEM,
            Self::Prgraph | Self::Prgrphc => PRGRAPH,
            Self::Prfcpme => PRFCPME,
            Self::Prsfcpm => PRSFCPM,
            Self::Prfcflw => PRFCFLW,
            Self::Prsfcfl => PRSFCFL,
            Self::Prsolut => PRSOLUT,
        }
    }

    /// Every field, in file order.
    pub(super) fn specs(self) -> impl Iterator<Item = (&'static Spec, Shape)> {
        self.statements().iter().flat_map(|statement| statement.fields.iter().map(|spec| (spec, statement.shape)))
    }
}

impl fmt::Display for FileKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for FileKind {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let unknown = || Error::invalid(name, format!("not one of {}", Self::ALL.map(Self::name).join(", ")));
        Self::ALL.into_iter().find(|kind| kind.name().eq_ignore_ascii_case(name)).ok_or_else(unknown)
    }
}

/// What a field's numbers mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unit {
    /// The length of later statements, with its least and greatest value.
    Count(usize, usize),
    Whole,
    /// A node, up to the NNOS of this file.
    Node,
    /// The same, or 0 for none.
    NodeOrNone,
    /// A node of a network whose size this file does not give.
    ForeignNode,
    Length,
    Demand,
    Cost,
    FixedPrice,
    VariablePrice,
    Seconds,
}

impl Unit {
    /// The decimal places of a quantity under `scale`; `None` for what a scale does not touch.
    pub(super) fn places(self, scale: Scale) -> Option<u32> {
        match self {
            Self::Length => Some(scale.length),
            Self::Demand => Some(scale.demand),
            Self::Cost => Some(scale.cost),
            Self::FixedPrice => Some(scale.fixed_price()),
            Self::VariablePrice => Some(scale.variable_price()),
            _ => None,
        }
    }

    pub(super) fn is_quantity(self) -> bool {
        self.places(Scale::default()).is_some()
    }
}

/// One field of a statement.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Spec {
    pub(super) name: &'static str,
    pub(super) unit: Unit,
    pub(super) takes_no_arc: bool,
}

/// How many values a statement's fields have, by the name of the field that counts them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Scalars,
    /// One statement for the whole vector.
    Vector(&'static str),
    /// One statement for each row of a square matrix.
    Rows(&'static str),
    /// One statement for each entry of several vectors.
    Tuples(&'static str),
}

impl Shape {
    pub(super) fn counter(self) -> Option<&'static str> {
        match self {
            Self::Scalars => None,
            Self::Vector(name) | Self::Rows(name) | Self::Tuples(name) => Some(name),
        }
    }

    /// For a count of `count`: how many statements there are, and how many values each field has in one.
    pub(super) fn extent(self, count: usize, one_statement: bool) -> (usize, usize) {
        let (statements, each) = match self {
            Self::Scalars => (1, 1),
            Self::Vector(_) => (1, count),
            Self::Rows(_) => (count, count),
            Self::Tuples(_) => (count, 1),
        };
        if one_statement { (statements.min(1), statements * each) } else { (statements, each) }
    }

    /// The subscripts, from 1, of the value at `index`.
    pub(super) fn subscripts(self, count: usize, index: usize) -> Vec<usize> {
        match self {
            Self::Scalars => Vec::new(),
            Self::Vector(_) | Self::Tuples(_) => vec![index + 1],
            Self::Rows(_) => vec![index / count.max(1) + 1, index % count.max(1) + 1],
        }
    }

    /// `NNOS`, `DEMI(3)` or `DIJ(3,4)`.
    pub(super) fn label(self, name: &str, count: usize, index: usize) -> String {
        let subscripts: Vec<_> = self.subscripts(count, index).iter().map(usize::to_string).collect();
        if subscripts.is_empty() { name.to_owned() } else { format!("{name}({})", subscripts.join(",")) }
    }
}

/// One READ or WRITE statement, or one loop of them.
#[derive(Debug)]
pub(super) struct Statement {
    /// Its name in a layout file.
    pub(super) key: &'static str,
    pub(super) shape: Shape,
    pub(super) fields: &'static [Spec],
}

const fn field(name: &'static str, unit: Unit) -> Spec {
    Spec { name, unit, takes_no_arc: false }
}

const fn or_no_arc(name: &'static str, unit: Unit) -> Spec {
    Spec { name, unit, takes_no_arc: true }
}

const fn header(fields: &'static [Spec]) -> Statement {
    Statement { key: "header", shape: Shape::Scalars, fields }
}

const fn alone(shape: Shape, fields: &'static [Spec; 1]) -> Statement {
    Statement { key: fields[0].name, shape, fields }
}

const fn parameters(most_nodes: usize) -> [Spec; 8] {
    [
        field("NNOS", Unit::Count(1, most_nodes)),
        field("NMED", Unit::Whole),
        field("CENT", Unit::Node),
        field("LOCFIX", Unit::FixedPrice),
        field("LOCVAR", Unit::VariablePrice),
        field("INTFIX", Unit::FixedPrice),
        field("INTVAR", Unit::VariablePrice),
        field("CSTINS", Unit::Cost),
    ]
}

const DENSE: Unit = Unit::Count(1, MAX_DENSE_NODES);
const PER_NODE: Shape = Shape::Vector("NNOS");
const NET: Spec = field("NET", Unit::Whole);
const LSUP: Spec = field("LSUP", Unit::Cost);
const FIX: Spec = field("FIX", Unit::FixedPrice);
const VAR: Spec = field("VAR", Unit::VariablePrice);
const DEMI: &[Spec; 1] = &[field("DEMI", Unit::Demand)];
const DIJ: &[Spec; 1] = &[or_no_arc("DIJ", Unit::Length)];
const NODIND: &[Spec; 1] = &[field("NODIND", Unit::ForeignNode)];
const TIME: Statement = alone(Shape::Scalars, &[field("TIME", Unit::Seconds)]);

const PROBLEM: &[Statement] = &[
    header(&parameters(MAX_NODES)),
    alone(PER_NODE, DEMI),
    alone(Shape::Scalars, &[field("NARCS", Unit::Count(0, MAX_ARCS))]),
    Statement {
        key: "arcs",
        shape: Shape::Tuples("NARCS"),
        fields: &[field("EXTR1", Unit::Node), field("EXTR2", Unit::Node), field("DIST", Unit::Length)],
    },
];

const PRGRAPH: &[Statement] =
    &[header(&parameters(MAX_DENSE_NODES)), alone(PER_NODE, DEMI), alone(Shape::Rows("NNOS"), DIJ), TIME];

const PRFCPME: &[Statement] = &[
    header(&[field("NNOS", DENSE), field("NMED", Unit::Whole)]),
    alone(PER_NODE, &[or_no_arc("CSTLOC", Unit::Cost)]),
    alone(Shape::Rows("NNOS"), &[or_no_arc("CSTLIG", Unit::Cost)]),
    TIME,
];

const PRSFCPM: &[Statement] = &[
    header(&[
        field("NNOS", DENSE),
        field("NMED", Unit::Count(0, MAX_DENSE_NODES)),
        LSUP,
        field("LINF", Unit::Cost),
        field("NITER", Unit::Whole),
    ]),
    alone(Shape::Vector("NMED"), &[field("MEDIAN", Unit::Node)]),
    alone(PER_NODE, &[field("DAD", Unit::Node)]),
    TIME,
];

const PRFCFLW: &[Statement] = &[
    header(&[NET, field("NOINDT", DENSE), field("RAIZ", Unit::ForeignNode), FIX, VAR]),
    alone(Shape::Vector("NOINDT"), NODIND),
    alone(Shape::Vector("NOINDT"), DEMI),
    alone(Shape::Rows("NOINDT"), DIJ),
    TIME,
];

const PRSFCFL: &[Statement] = &[
    header(&[NET, field("NNOS", DENSE), field("RAIZ", Unit::ForeignNode), FIX, VAR, LSUP]),
    alone(PER_NODE, NODIND),
    alone(PER_NODE, DEMI),
    alone(PER_NODE, &[field("PREDNO", Unit::ForeignNode)]),
    TIME,
];

const PRSOLUT: &[Statement] = &[
    header(&[NET, field("NNOS", Unit::Count(1, MAX_NODES)), field("RAIZ", Unit::Node), LSUP]),
    alone(PER_NODE, &[field("PRDRES", Unit::NodeOrNone)]),
    TIME,
];
