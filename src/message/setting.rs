//! The settings of a request, as a message names them.

use std::borrow::Cow;
use std::fmt;

use crate::support::wording::quoted;

/// One field of a request, by its key in a settings file. Its flag is the key after two hyphens.
///
/// Those of the numeric parameters are in the table of `model/parameter.rs`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Setting(pub(crate) &'static str);

impl Setting {
    pub(crate) const ALL: Self = Self("all");
    pub(crate) const ARCS: Self = Self("arcs");
    pub(crate) const BIND: Self = Self("bind");
    pub(crate) const BLANKS: Self = Self("blanks");
    pub(crate) const CAPACITIES: Self = Self("capacities");
    pub(crate) const CARRIAGE_CONTROL: Self = Self("carriage-control");
    pub(crate) const CENT: Self = Self("cent");
    pub(crate) const COLUMN: Self = Self("column");
    pub(crate) const COLUMNS: Self = Self("columns");
    pub(crate) const CRS: Self = Self("crs");
    pub(crate) const DATA: Self = Self("data");
    pub(crate) const DATA_SET: Self = Self("data-set");
    pub(crate) const DECIMAL_MARK: Self = Self("decimal-mark");
    pub(crate) const DECIMALS: Self = Self("decimals");
    pub(crate) const DEMANDS: Self = Self("demands");
    pub(crate) const DIR: Self = Self("dir");
    pub(crate) const DISTANCES: Self = Self("distances");
    pub(crate) const ENCODING: Self = Self("encoding");
    pub(crate) const EXACT_LOCATION: Self = Self("exact-location");
    pub(crate) const FIXED_COST: Self = Self("fixed-cost");
    pub(crate) const FLOATS: Self = Self("floats");
    pub(crate) const FORBID: Self = Self("forbid");
    pub(crate) const FORMAT: Self = Self("format");
    pub(crate) const FROM: Self = Self("from");
    pub(crate) const GAP: Self = Self("gap");
    pub(crate) const IDS: Self = Self("ids");
    pub(crate) const INPUT: Self = Self("input");
    pub(crate) const JOIN_WITHIN: Self = Self("join-within");
    pub(crate) const JSON: Self = Self("json");
    pub(crate) const KEEP_TITLES: Self = Self("keep-titles");
    pub(crate) const KIND: Self = Self("kind");
    pub(crate) const LABELS: Self = Self("labels");
    pub(crate) const LAYOUT: Self = Self("layout");
    pub(crate) const MAX: Self = Self("max");
    pub(crate) const MAX_DROP: Self = Self("max-drop");
    pub(crate) const MAX_IT: Self = Self("max-it");
    pub(crate) const METHOD: Self = Self("method");
    pub(crate) const NODES: Self = Self("nodes");
    pub(crate) const NODES_FILE: Self = Self("nodes-file");
    pub(crate) const ONLY: Self = Self("only");
    pub(crate) const OPTIMUM: Self = Self("optimum");
    pub(crate) const OUT: Self = Self("out");
    pub(crate) const OUTPUT: Self = Self("output");
    pub(crate) const OVERPUNCH: Self = Self("overpunch");
    pub(crate) const PLOT: Self = Self("plot");
    pub(crate) const READS: Self = Self("reads");
    pub(crate) const RECORDS: Self = Self("records");
    pub(crate) const REQUIRE: Self = Self("require");
    pub(crate) const ROUND_LENGTHS: Self = Self("round-lengths");
    pub(crate) const SEED: Self = Self("seed");
    pub(crate) const SETTINGS: Self = Self("settings");
    pub(crate) const SHOW: Self = Self("show");
    pub(crate) const SITE_COSTS: Self = Self("site-costs");
    pub(crate) const SITES: Self = Self("sites");
    pub(crate) const SIZE: Self = Self("size");
    pub(crate) const SKIP_ISLANDS: Self = Self("skip-islands");
    pub(crate) const SNAP: Self = Self("snap");
    pub(crate) const SOLUTION: Self = Self("solution");
    pub(crate) const START: Self = Self("start");
    pub(crate) const STEP_RULE: Self = Self("step-rule");
    pub(crate) const THREADS: Self = Self("threads");
    pub(crate) const TIME_LIMIT: Self = Self("time-limit");
    pub(crate) const TO: Self = Self("to");
    pub(crate) const TO_CARRIAGE_CONTROL: Self = Self("to-carriage-control");
    pub(crate) const TO_ENCODING: Self = Self("to-encoding");
    pub(crate) const TO_FLOATS: Self = Self("to-floats");
    pub(crate) const TO_LAYOUT: Self = Self("to-layout");
    pub(crate) const TO_PADDING: Self = Self("to-padding");
    pub(crate) const TO_RECORDS: Self = Self("to-records");
    pub(crate) const UNREACHABLE: Self = Self("unreachable");
    pub(crate) const WEIGHTS: Self = Self("weights");
    pub(crate) const WHERE: Self = Self("where");
    pub(crate) const ZERO_TIME: Self = Self("zero-time");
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
pub struct Mention {
    key: Cow<'static, str>,
    value: Option<Value>,
}

/// The value in a [`Mention`].
#[derive(Clone, Debug, PartialEq, Eq)]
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

    /// The inverse of displaying a mention that has no value.
    pub(crate) fn of_flag(flag: &str) -> Option<Self> {
        let key = flag.strip_prefix("--").filter(|key| !key.contains(' '))?;
        Some(Self { key: key.to_owned().into(), value: None })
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
