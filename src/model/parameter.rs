//! The numeric parameters, each described once. Flags, settings, keywords, JSON keys and columns all come from this table.

use super::decimal::Decimal;
use super::problem::{MAX_NODES, Parameters, Problem};
use super::rule::Rule;
use super::scale::Scale;
use super::units::Cost;
use crate::message::Setting;

/// What a parameter measures, which settles how many decimal places it is held with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unit {
    /// A whole number.
    Count,
    /// Money for a unit of length.
    FixedPrice,
    /// Money for a unit of flow over a unit of length.
    VariablePrice,
    Cost,
    /// A limit in the user's own units, as is `Demand`.
    Length,
    Demand,
    /// Money in the user's own units: for a unit of demand, and in all.
    Revenue,
    Budget,
    /// A fraction from 0 to 1.
    Share,
    /// A whole number from 1 up.
    Multiple,
}

/// The most units at one site.
const MAX_UNITS: i64 = 1000;

/// Where a parameter comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Origin {
    /// Every problem has it. Together, the defaults ask for the shortest tree that joins the demands.
    Thesis { default: i64 },
    /// It is not in force unless it is given, and files state it only then.
    Rule(Rule),
}

pub(crate) struct Description {
    /// The long flag, and the key in a settings file. With underscores, it is Python's keyword.
    flag: &'static str,
    /// Other spellings of the flag.
    pub(crate) aliases: &'static [&'static str],
    /// The key in JSON, and the column in a table of results.
    key: &'static str,
    /// The column in a node table.
    pub(crate) column: &'static str,
    /// What an error calls it.
    pub(crate) name: &'static str,
    pub(crate) unit: Unit,
    origin: Origin,
    /// One line of help.
    #[cfg_attr(not(feature = "cli"), allow(dead_code))]
    pub(crate) meaning: &'static str,
}

/// Each row is `Variant(field of Overrides, field of Parameters) { Description }`.
macro_rules! parameters {
    ($($variant:ident($given:ident, $($held:ident).+) { $($description:tt)* })+) => {
        /// NMED, a price or a limit.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
        pub(crate) enum Parameter {
            $($variant),+
        }

        impl Parameter {
            pub(crate) const ALL: [Self; [$(Self::$variant),+].len()] = [$(Self::$variant),+];

            pub(crate) const fn description(self) -> Description {
                match self {
                    $(Self::$variant => Description { $($description)* }),+
                }
            }

            /// Its value in `overrides`, if they give one.
            pub(crate) fn given(self, overrides: &Overrides) -> Option<Decimal> {
                // A field with no row in the table is a compile error here.
                let Overrides { $($given),+ } = overrides;
                match self {
                    $(Self::$variant => $given.and_then(|value| value.shown(0))),+
                }
            }

            /// Puts a value into `overrides`, or says why it cannot be this parameter's.
            pub(crate) fn set(self, value: Decimal, overrides: &mut Overrides) -> Result<(), String> {
                self.admit(value)?;
                let fractional = || format!("{value} is not a whole number");
                match self {
                    $(Self::$variant => overrides.$given = Some(Amount::held(value, 0).ok_or_else(fractional)?)),+
                }
                Ok(())
            }

            pub(crate) fn clear(self, overrides: &mut Overrides) {
                match self {
                    $(Self::$variant => overrides.$given = None),+
                }
            }

            /// Its value in the user's units; `None` for a limit that is not set.
            pub(super) fn load(self, parameters: &Parameters, scale: Scale) -> Option<Decimal> {
                match self {
                    $(Self::$variant => parameters.$($held).+.shown(self.places(scale))),+
                }
            }

            /// `None` if the value does not fit the scale.
            pub(super) fn store(self, value: Decimal, parameters: &mut Parameters, scale: Scale) -> Option<()> {
                match self {
                    $(Self::$variant => parameters.$($held).+ = Amount::held(value, self.places(scale))?),+
                }
                Some(())
            }
        }
    };
}

parameters! {
    Nmed(max_concentrators, max_concentrators) {
        flag: "nmed", aliases: &["max-concentrators"], key: "nmed", column: "nmed", name: "NMED",
        unit: Unit::Count, origin: Origin::Thesis { default: 0 },
        meaning: "The most concentrators allowed; 0 asks for one local tree from the centre",
    }
    Locfix(local_fixed, local.fixed) {
        flag: "locfix", aliases: &["local-fixed"], key: "locfix", column: "locfix", name: "LOCFIX",
        unit: Unit::FixedPrice, origin: Origin::Thesis { default: 1 },
        meaning: "Local trees: the cost of a unit of length",
    }
    Locvar(local_variable, local.variable) {
        flag: "locvar", aliases: &["local-variable"], key: "locvar", column: "locvar", name: "LOCVAR",
        unit: Unit::VariablePrice, origin: Origin::Thesis { default: 0 },
        meaning: "Local trees: the cost of a unit of flow over a unit of length",
    }
    Intfix(interconnect_fixed, interconnect.fixed) {
        flag: "intfix", aliases: &["interconnect-fixed"], key: "intfix", column: "intfix", name: "INTFIX",
        unit: Unit::FixedPrice, origin: Origin::Thesis { default: 0 },
        meaning: "Interconnection: the cost of a unit of length",
    }
    Intvar(interconnect_variable, interconnect.variable) {
        flag: "intvar", aliases: &["interconnect-variable"], key: "intvar", column: "intvar", name: "INTVAR",
        unit: Unit::VariablePrice, origin: Origin::Thesis { default: 0 },
        meaning: "Interconnection: the cost of a unit of flow over a unit of length",
    }
    Cstins(site_cost, site_cost) {
        flag: "cstins", aliases: &["site-cost"], key: "cstins", column: "cstins", name: "CSTINS",
        unit: Unit::Cost, origin: Origin::Thesis { default: 0 },
        meaning: "The cost of installing a concentrator",
    }
    DropPrice(drop_price, drop_price) {
        flag: "drop-price", aliases: &[], key: "drop_price", column: "drop_price", name: "the drop price",
        unit: Unit::FixedPrice, origin: Origin::Rule(Rule::Drops),
        meaning: "The cost of a unit of drop length, from a customer to its street",
    }
    Trench(trench_price, trench_price) {
        flag: "trench", aliases: &[], key: "trench", column: "trench_price", name: "the trench price",
        unit: Unit::FixedPrice, origin: Origin::Rule(Rule::Trenches),
        meaning: "The cost of a unit of length without duct, paid once however many cables share the street",
    }
    Reach(reach, reach) {
        flag: "reach", aliases: &[], key: "reach", column: "reach", name: "the reach",
        unit: Unit::Length, origin: Origin::Rule(Rule::Reach),
        meaning: "The longest path along a local tree, with its drop",
    }
    Capacity(capacity, capacity) {
        flag: "capacity", aliases: &[], key: "capacity", column: "common_capacity", name: "the capacity",
        unit: Unit::Demand, origin: Origin::Rule(Rule::Capacities),
        meaning: "The most demand that a concentrator serves; the same as a size that costs nothing",
    }
    Revenue(revenue, revenue) {
        flag: "revenue", aliases: &[], key: "revenue", column: "opnet_unit_revenue", name: "the revenue",
        unit: Unit::Revenue, origin: Origin::Rule(Rule::Revenue),
        meaning: "What a unit of demand brings; a customer that does not pay may then be left out",
    }
    Budget(budget, budget) {
        flag: "budget", aliases: &[], key: "budget", column: "opnet_budget", name: "the budget",
        unit: Unit::Budget, origin: Origin::Rule(Rule::Budget),
        meaning: "The most that may be invested",
    }
    Cover(cover, cover) {
        flag: "cover", aliases: &[], key: "cover", column: "opnet_cover", name: "the cover",
        unit: Unit::Share, origin: Origin::Rule(Rule::Cover),
        meaning: "The least share of the demand that is served, such as 90%; any customer may be left out",
    }
    Split(split, split) {
        flag: "split", aliases: &[], key: "split", column: "opnet_split", name: "the split",
        unit: Unit::Multiple, origin: Origin::Rule(Rule::Split),
        meaning: "A concentrator puts its load over N, rounded up, on the interconnection",
    }
    Units(units, units) {
        flag: "units", aliases: &[], key: "units", column: "opnet_units", name: "the number of units",
        unit: Unit::Multiple, origin: Origin::Rule(Rule::Units),
        meaning: "How many sizes a site may hold together",
    }
}

/// Parameters in the user's units, to replace a problem's own. `None` keeps what the problem has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Overrides {
    /// NMED.
    pub max_concentrators: Option<usize>,
    /// LOCFIX.
    pub local_fixed: Option<Decimal>,
    /// LOCVAR.
    pub local_variable: Option<Decimal>,
    /// INTFIX.
    pub interconnect_fixed: Option<Decimal>,
    /// INTVAR.
    pub interconnect_variable: Option<Decimal>,
    /// CSTINS.
    pub site_cost: Option<Decimal>,
    /// The price of a unit of drop length.
    pub drop_price: Option<Decimal>,
    /// The price of a unit of trench.
    pub trench_price: Option<Decimal>,
    /// The longest path along a local tree, with its drop.
    pub reach: Option<Decimal>,
    /// The capacity of a size that costs nothing.
    pub capacity: Option<Decimal>,
    /// What a unit of demand brings.
    pub revenue: Option<Decimal>,
    /// The most that may be invested.
    pub budget: Option<Decimal>,
    /// The least share of the demand that is served, from 0 to 1.
    pub cover: Option<Decimal>,
    /// The load that one unit of flow on the interconnection feeds.
    pub split: Option<u32>,
    /// How many sizes a site may hold together.
    pub units: Option<u32>,
}

impl Parameter {
    /// Says why a value is out of its range, if it is.
    pub(super) fn admit(self, value: Decimal) -> Result<(), String> {
        let cause = match self.description().unit {
            _ if value.is_negative() => "is negative".to_owned(),
            Unit::Share if value.exceeds(1.into()) => {
                "is more than the whole: give a fraction, or a percentage such as 90%".to_owned()
            }
            Unit::Multiple if Decimal::from(1).exceeds(value) => "is less than 1".to_owned(),
            Unit::Multiple if self == Self::Units && value.exceeds(MAX_UNITS.into()) => {
                format!("is more than {MAX_UNITS}")
            }
            _ => return Ok(()),
        };
        Err(format!("{value} {cause}"))
    }

    pub(crate) fn of_thesis() -> impl Iterator<Item = Self> + Clone {
        Self::ALL.into_iter().filter(|parameter| parameter.rule().is_none())
    }

    pub(crate) fn of_rules() -> impl Iterator<Item = Self> + Clone {
        Self::ALL.into_iter().filter(|parameter| parameter.rule().is_some())
    }

    /// Those that a file must state for `problem`.
    pub(crate) fn stated(problem: &Problem) -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().filter(|parameter| parameter.is_stated(problem))
    }

    pub(crate) fn is_stated(self, problem: &Problem) -> bool {
        let is_in_use = |value: Decimal| self.rule().is_none() || !self.is_money() || value != 0.into();
        self.load(&problem.parameters, problem.scale).is_some_and(is_in_use)
    }

    pub(crate) fn setting(self) -> Setting {
        Setting(self.description().flag)
    }

    pub(crate) fn key(self) -> &'static str {
        self.description().key
    }

    /// `None` for those of the thesis.
    pub(crate) fn rule(self) -> Option<Rule> {
        match self.description().origin {
            Origin::Thesis { .. } => None,
            Origin::Rule(rule) => Some(rule),
        }
    }

    /// Whether it is a price or a cost, and so is held on a problem's scale of costs.
    pub(crate) fn is_money(self) -> bool {
        matches!(self.description().unit, Unit::FixedPrice | Unit::VariablePrice | Unit::Cost)
    }

    /// Its value in the user's units; 0 for a limit that is not set.
    pub(crate) fn of(self, problem: &Problem) -> Decimal {
        self.load(&problem.parameters, problem.scale).unwrap_or_default()
    }

    /// Its value where nothing gives one.
    pub(crate) fn default_value(self) -> Decimal {
        match self.description().origin {
            Origin::Thesis { default } => default.into(),
            Origin::Rule(_) => 0.into(),
        }
    }

    /// NMED as a number. A limit too large for that is no limit, and so shows as the most nodes.
    pub(crate) fn show_limit(limit: usize) -> Decimal {
        i64::try_from(limit).unwrap_or(MAX_NODES as i64).into()
    }

    pub(super) fn places(self, scale: Scale) -> u32 {
        match self.description().unit {
            Unit::FixedPrice => scale.fixed_price(),
            Unit::VariablePrice => scale.variable_price(),
            Unit::Cost => scale.cost,
            Unit::Count | Unit::Length | Unit::Demand | Unit::Revenue | Unit::Budget | Unit::Share | Unit::Multiple => {
                0
            }
        }
    }
}

/// A type that holds a parameter, as a whole number with some decimal places or as the user gave it.
trait Amount: Sized {
    fn shown(self, places: u32) -> Option<Decimal>;
    fn held(value: Decimal, places: u32) -> Option<Self>;
}

impl Amount for usize {
    fn shown(self, _: u32) -> Option<Decimal> {
        Some(Parameter::show_limit(self))
    }

    fn held(value: Decimal, _: u32) -> Option<Self> {
        value.units(0)?.try_into().ok()
    }
}

impl Amount for u32 {
    fn shown(self, _: u32) -> Option<Decimal> {
        Some(i64::from(self).into())
    }

    fn held(value: Decimal, _: u32) -> Option<Self> {
        value.units(0)?.try_into().ok()
    }
}

impl Amount for i64 {
    fn shown(self, places: u32) -> Option<Decimal> {
        Some(Decimal::new(self, places))
    }

    fn held(value: Decimal, places: u32) -> Option<Self> {
        value.units(places)
    }
}

impl Amount for Cost {
    fn shown(self, places: u32) -> Option<Decimal> {
        self.0.shown(places)
    }

    fn held(value: Decimal, places: u32) -> Option<Self> {
        value.units(places).map(Cost)
    }
}

impl Amount for Decimal {
    fn shown(self, _: u32) -> Option<Decimal> {
        Some(self)
    }

    fn held(value: Decimal, _: u32) -> Option<Self> {
        Some(value)
    }
}

impl<T: Amount> Amount for Option<T> {
    fn shown(self, places: u32) -> Option<Decimal> {
        self?.shown(places)
    }

    fn held(value: Decimal, places: u32) -> Option<Self> {
        T::held(value, places).map(Some)
    }
}
