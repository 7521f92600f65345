//! The settings of a request, as a message names them.

use std::borrow::Cow;
use std::fmt;

use crate::support::wording::quoted;

/// One field of a request, by its key in a settings file. Its flag is the key after two hyphens.
///
/// Those of the numeric parameters are in the table of `model/parameter.rs`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Setting(pub(crate) &'static str);

macro_rules! settings {
    ($($name:ident = $key:literal,)+) => {
        impl Setting {
            $(pub(crate) const $name: Self = Self($key);)+
            pub(crate) const KNOWN: &[Self] = &[$(Self::$name),+];
        }
    };
}

settings! {
    A = "a",
    ALL = "all",
    ANSWER = "answer",
    ARCS = "arcs",
    ARG = "arg",
    ATOL = "atol",
    B = "b",
    BIND = "bind",
    BLANKS = "blanks",
    BLESS = "bless",
    BUILT = "built",
    BYTE_ORDER = "byte-order",
    CAPACITIES = "capacities",
    CARRIAGE_CONTROL = "carriage-control",
    CENT = "cent",
    COLUMN = "column",
    COLUMN_UNIT = "column-unit",
    COLUMNS = "columns",
    COMMAND = "command",
    CRS = "crs",
    DATA = "data",
    DATA_SET = "data-set",
    DECIMAL_MARK = "decimal-mark",
    DECIMALS = "decimals",
    DEMANDS = "demands",
    DESIGNS = "designs",
    DIR = "dir",
    DISTANCES = "distances",
    ENCODING = "encoding",
    ENTRY = "entry",
    EXACT_LOCATION = "exact-location",
    EXCLUDE = "exclude",
    FIXED_COST = "fixed-cost",
    FLOATS = "floats",
    FORBID = "forbid",
    FORMAT = "format",
    FROM = "from",
    GAP = "gap",
    HEADER = "header",
    IDS = "ids",
    IGNORE = "ignore",
    INCLUDE = "include",
    INPUT = "input",
    INTERCONNECT_CABLE = "interconnect-cable",
    JOIN_WITHIN = "join-within",
    JSON = "json",
    JUNIT = "junit",
    KEEP_TITLES = "keep-titles",
    KIND = "kind",
    KML = "kml",
    LABELS = "labels",
    LAST_DIGIT = "last-digit",
    LAYOUT = "layout",
    LEADS = "leads",
    LIKE = "like",
    LISTING = "listing",
    LOCAL_CABLE = "local-cable",
    MAX = "max",
    MAX_DROP = "max-drop",
    MAX_IT = "max-it",
    MAX_STEPS = "max-steps",
    METHOD = "method",
    MISSING = "missing",
    MODULE = "module",
    NAMELIST = "namelist",
    NAMES = "names",
    NODES = "nodes",
    NODES_FILE = "nodes-file",
    ONLY = "only",
    OPTIMUM = "optimum",
    OUT = "out",
    OUTPUT = "output",
    OVERPUNCH = "overpunch",
    PLOT = "plot",
    PRINTER = "printer",
    READS = "reads",
    RECORDS = "records",
    REPRICE = "reprice",
    REQUIRE = "require",
    ROUND_LENGTHS = "round-lengths",
    ROWS = "rows",
    RTOL = "rtol",
    SEED = "seed",
    SET = "set",
    SETTINGS = "settings",
    SHOW = "show",
    SITE_COSTS = "site-costs",
    SITES = "sites",
    SITES_FROM = "sites-from",
    SIZE = "size",
    SKIP = "skip",
    SKIP_ISLANDS = "skip-islands",
    SNAP = "snap",
    SOLUTION = "solution",
    START = "start",
    STEP_RULE = "step-rule",
    THREADS = "threads",
    TIME_LIMIT = "time-limit",
    TO = "to",
    TOGETHER = "together",
    TO_BYTE_ORDER = "to-byte-order",
    TO_CARRIAGE_CONTROL = "to-carriage-control",
    TO_ENCODING = "to-encoding",
    TO_FLOATS = "to-floats",
    TO_LAYOUT = "to-layout",
    TO_PADDING = "to-padding",
    TO_RECORDS = "to-records",
    TRENCH_BY = "trench-by",
    UNIT = "unit",
    UNREACHABLE = "unreachable",
    WEIGHTS = "weights",
    WHERE = "where",
    ZERO_TIME = "zero-time",
}

impl Setting {
    pub(crate) fn key(self) -> &'static str {
        self.0
    }

    pub(crate) fn with(self, value: Value) -> Mention {
        Mention { key: self.0.into(), value: Some(value) }
    }

    /// A switch that is to be given.
    pub(crate) fn on(self) -> Mention {
        self.with(Value::On)
    }

    pub(crate) fn word(self, word: impl Into<String>) -> Mention {
        self.with(Value::Word(word.into()))
    }

    pub(crate) fn number(self, number: impl ToString) -> Mention {
        self.with(Value::Number(number.to_string()))
    }

    pub(crate) fn pair(self, key: impl Into<String>, value: impl Into<String>) -> Mention {
        self.with(Value::Pair(key.into(), value.into()))
    }
}

/// A setting that a message speaks of, with any value. It is displayed as a flag.
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub struct Mention {
    key: Cow<'static, str>,
    value: Option<Value>,
}

/// The value in a [`Mention`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Value {
    /// That of a switch which is given, as in `--skip-islands`.
    On,
    /// The answer to a question, as in `--overpunch yes`.
    Yes,
    /// A number, as in `--decimals 6`.
    Number(String),
    /// A keyword or a placeholder, as in `--layout wide` and `--reads FILE`.
    Word(String),
    /// Several of those, for a setting that is repeated.
    Words(Vec<String>),
    /// The user's own text, which is shown in quotes.
    Name(String),
    /// Two coordinates.
    Position(String, String),
    /// A key and its value, which may be empty, as in `--column site=`.
    Pair(String, String),
}

impl Mention {
    /// The setting's key in a settings file, such as `max-drop`.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// `None` if the message speaks of the setting as such.
    pub fn value(&self) -> Option<&Value> {
        self.value.as_ref()
    }

    pub(crate) fn of_key(key: &str) -> Self {
        Self { key: key.to_owned().into(), value: None }
    }

    /// The inverse of displaying a mention that has no value.
    pub(crate) fn of_flag(flag: &str) -> Option<Self> {
        flag.strip_prefix("--").filter(|key| !key.contains(' ')).map(Self::of_key)
    }
}

impl From<Setting> for Mention {
    fn from(setting: Setting) -> Self {
        Self { key: setting.0.into(), value: None }
    }
}

impl fmt::Display for Mention {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let key = &self.key;
        write!(f, "--{key}")?;
        match &self.value {
            None | Some(Value::On) => Ok(()),
            Some(Value::Yes) => f.write_str(" yes"),
            Some(Value::Number(text) | Value::Word(text)) => write!(f, " {text}"),
            Some(Value::Words(words)) => write!(f, " {}", words.join(&format!(" --{key} "))),
            Some(Value::Name(name)) => write!(f, " {}", quoted(name)),
            Some(Value::Position(x, y)) => write!(f, " {x},{y}"),
            Some(Value::Pair(name, value)) => write!(f, " {name}={value}"),
        }
    }
}
