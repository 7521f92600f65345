//! The numeric parameters by name, for the files and flags that list them.

use super::{Decimal, MAX_NODES, Overrides, Problem};

/// NMED, a price or a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Parameter {
    Nmed,
    Locfix,
    Locvar,
    Intfix,
    Intvar,
    Cstins,
    DropPrice,
    Trench,
    Reach,
    Capacity,
}

impl Parameter {
    /// Those of the thesis.
    pub(crate) const ALL: [Self; 6] =
        [Self::Nmed, Self::Locfix, Self::Locvar, Self::Intfix, Self::Intvar, Self::Cstins];
    /// Those and the later ones, which are written only where they are in use.
    pub(crate) const EVERY: [Self; 10] = [
        Self::Nmed,
        Self::Locfix,
        Self::Locvar,
        Self::Intfix,
        Self::Intvar,
        Self::Cstins,
        Self::DropPrice,
        Self::Trench,
        Self::Reach,
        Self::Capacity,
    ];

    /// Those that a file must state for `problem`.
    pub(crate) fn stated(problem: &Problem) -> impl Iterator<Item = Self> {
        Self::EVERY.into_iter().filter(|parameter| parameter.is_stated(problem))
    }

    pub(crate) fn is_stated(self, problem: &Problem) -> bool {
        match self {
            Self::Reach => problem.parameters.reach.is_some(),
            Self::Capacity => problem.parameters.capacity.is_some(),
            _ => Self::ALL.contains(&self) || self.of(problem) != 0.into(),
        }
    }

    pub(crate) fn flag(self) -> String {
        format!("--{}", self.name().replace('_', "-"))
    }

    /// Its column and key.
    pub(crate) fn name(self) -> &'static str {
        ["nmed", "locfix", "locvar", "intfix", "intvar", "cstins", "drop_price", "trench", "reach", "capacity"]
            [self as usize]
    }

    /// Its value in the user's units; 0 for a limit that is not set.
    pub(crate) fn of(self, problem: &Problem) -> Decimal {
        let (given, scale) = (&problem.parameters, problem.scale);
        match self {
            Self::Nmed => Self::show_limit(given.max_concentrators),
            Self::Locfix => Decimal::new(given.local.fixed, scale.fixed_price()),
            Self::Locvar => Decimal::new(given.local.variable, scale.variable_price()),
            Self::Intfix => Decimal::new(given.interconnect.fixed, scale.fixed_price()),
            Self::Intvar => Decimal::new(given.interconnect.variable, scale.variable_price()),
            Self::Cstins => scale.show_cost(given.site_cost),
            Self::DropPrice => Decimal::new(given.drop_price, scale.fixed_price()),
            Self::Trench => Decimal::new(given.trench_price, scale.fixed_price()),
            Self::Reach => given.reach.unwrap_or_default(),
            Self::Capacity => given.capacity.unwrap_or_default(),
        }
    }

    /// NMED as a number. A limit too large for that is no limit, and so shows as the most nodes.
    pub(crate) fn show_limit(limit: usize) -> Decimal {
        i64::try_from(limit).unwrap_or(MAX_NODES as i64).into()
    }

    /// Its value where nothing gives one. Together these ask for the shortest tree that joins the demands.
    pub(crate) fn default_value(self) -> Decimal {
        i64::from(self == Self::Locfix).into()
    }

    /// Its value in `overrides`, if they give one.
    pub(crate) fn given(self, overrides: &Overrides) -> Option<Decimal> {
        match self {
            Self::Nmed => overrides.max_concentrators.map(Self::show_limit),
            Self::Locfix => overrides.local_fixed,
            Self::Locvar => overrides.local_variable,
            Self::Intfix => overrides.interconnect_fixed,
            Self::Intvar => overrides.interconnect_variable,
            Self::Cstins => overrides.site_cost,
            Self::DropPrice => overrides.drop_price,
            Self::Trench => overrides.trench_price,
            Self::Reach => overrides.reach,
            Self::Capacity => overrides.capacity,
        }
    }

    /// Puts a value into `overrides`, or says why it cannot be this parameter's.
    pub(crate) fn set(self, value: Decimal, overrides: &mut Overrides) -> Result<(), String> {
        if value.is_negative() {
            return Err(format!("{value} is negative"));
        }
        let price = match self {
            Self::Nmed => {
                let count = value.units(0).and_then(|count| usize::try_from(count).ok());
                overrides.max_concentrators = Some(count.ok_or_else(|| format!("{value} is not a whole number"))?);
                return Ok(());
            }
            Self::Locfix => &mut overrides.local_fixed,
            Self::Locvar => &mut overrides.local_variable,
            Self::Intfix => &mut overrides.interconnect_fixed,
            Self::Intvar => &mut overrides.interconnect_variable,
            Self::Cstins => &mut overrides.site_cost,
            Self::DropPrice => &mut overrides.drop_price,
            Self::Trench => &mut overrides.trench_price,
            Self::Reach => &mut overrides.reach,
            Self::Capacity => &mut overrides.capacity,
        };
        *price = Some(value);
        Ok(())
    }
}
