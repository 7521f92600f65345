//! The flags of the seven parameters.

use crate::exchange::GivenParameters;
use crate::model::{Decimal, Overrides, Parameter, Size};
use crate::{Error, Result};

/// The seven parameters, which set or override a problem's own.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Parameters")]
pub(crate) struct ParameterArgs {
    /// The most concentrators allowed; 0 asks for one local tree from the centre
    #[arg(long, value_name = "N", allow_negative_numbers = true, value_parser = parse_amount)]
    nmed: Option<Decimal>,
    /// The central node: its number or name, a position as LON,LAT, or `auto` to choose one near the demands
    #[arg(long, value_name = "NODE", allow_hyphen_values = true)]
    cent: Option<String>,
    /// Local trees: the cost of a unit of length
    #[arg(long, value_name = "PRICE", allow_negative_numbers = true, value_parser = parse_amount)]
    locfix: Option<Decimal>,
    /// Local trees: the cost of a unit of flow over a unit of length
    #[arg(long, value_name = "PRICE", allow_negative_numbers = true, value_parser = parse_amount)]
    locvar: Option<Decimal>,
    /// Interconnection: the cost of a unit of length
    #[arg(long, value_name = "PRICE", allow_negative_numbers = true, value_parser = parse_amount)]
    intfix: Option<Decimal>,
    /// Interconnection: the cost of a unit of flow over a unit of length
    #[arg(long, value_name = "PRICE", allow_negative_numbers = true, value_parser = parse_amount)]
    intvar: Option<Decimal>,
    /// The cost of installing a concentrator
    #[arg(long, value_name = "COST", allow_negative_numbers = true, value_parser = parse_amount)]
    cstins: Option<Decimal>,
}

impl ParameterArgs {
    pub(crate) fn given(&self) -> Result<GivenParameters> {
        let (mut values, typed) =
            (Overrides::default(), [self.nmed, self.locfix, self.locvar, self.intfix, self.intvar, self.cstins]);
        for (parameter, value) in Parameter::of_thesis().zip(typed) {
            let Some(value) = value else { continue };
            parameter
                .set(value, &mut values)
                .map_err(|cause| Error::invalid(format!("--{}", parameter.key()), cause))?;
        }
        Ok(GivenParameters { centre: self.cent.clone(), values, sizes: Vec::new() })
    }
}

/// What the thesis's model does not have.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Parameters")]
pub(crate) struct RuleArgs {
    /// The cost of a unit of drop length, from a customer to its street [default: 0]
    #[arg(long, value_name = "PRICE", allow_negative_numbers = true, value_parser = parse_amount)]
    drop_price: Option<Decimal>,
    /// A size of concentrator, which holds a load of Q and costs COST on top of its site; may be repeated
    #[arg(long, value_name = "Q:COST", allow_hyphen_values = true)]
    size: Vec<Size>,
}

impl RuleArgs {
    pub(crate) fn added_to(&self, mut given: GivenParameters) -> GivenParameters {
        (given.values.drop_price, given.sizes) = (self.drop_price, self.size.clone());
        given
    }
}

/// The rules that a sweep takes lists of.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Parameters")]
pub(crate) struct PlanningArgs {
    /// The most demand that a concentrator serves; the same as --size Q:0
    #[arg(long, value_name = "Q", allow_negative_numbers = true, value_parser = parse_amount)]
    capacity: Option<Decimal>,
    /// The longest path along a local tree, with its drop
    #[arg(long, value_name = "LENGTH", allow_negative_numbers = true, value_parser = parse_amount)]
    reach: Option<Decimal>,
    /// The cost of a unit of length without duct, paid once however many cables share the street
    #[arg(long, value_name = "PRICE", allow_negative_numbers = true, value_parser = parse_amount)]
    trench: Option<Decimal>,
}

impl PlanningArgs {
    pub(crate) fn added_to(&self, mut given: GivenParameters) -> GivenParameters {
        (given.values.capacity, given.values.reach, given.values.trench_price) =
            (self.capacity, self.reach, self.trench);
        given
    }
}

pub(crate) fn parse_amount(text: &str) -> std::result::Result<Decimal, String> {
    if text.contains(',') {
        return Err("write decimals with a point, and no thousands separator".into());
    }
    Decimal::parse_amount(text).map_err(|cause| format!("it {cause}"))
}
