//! The flags of the seven parameters.

use crate::exchange::GivenParameters;
use crate::model::{Decimal, Overrides, Parameter};
use crate::{Error, Result};

/// The seven parameters, which set or override a problem's own.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Parameters")]
pub(in crate::cli) struct ParameterArgs {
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
    pub(in crate::cli) fn given(&self) -> Result<GivenParameters> {
        let (mut values, typed) =
            (Overrides::default(), [self.nmed, self.locfix, self.locvar, self.intfix, self.intvar, self.cstins]);
        for (parameter, value) in Parameter::ALL.into_iter().zip(typed) {
            let Some(value) = value else { continue };
            parameter
                .set(value, &mut values)
                .map_err(|cause| Error::invalid(format!("--{}", parameter.name()), cause))?;
        }
        Ok(GivenParameters { centre: self.cent.clone(), values })
    }
}

/// What the thesis's model does not have.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Parameters")]
pub(in crate::cli) struct RuleArgs {
    /// The cost of a unit of drop length, from a customer to its street [default: 0]
    #[arg(long, value_name = "PRICE", allow_negative_numbers = true, value_parser = parse_amount)]
    drop_price: Option<Decimal>,
}

impl RuleArgs {
    pub(in crate::cli) fn added_to(&self, mut given: GivenParameters) -> GivenParameters {
        given.values.drop_price = self.drop_price;
        given
    }
}

pub(in crate::cli) fn parse_amount(text: &str) -> std::result::Result<Decimal, String> {
    if text.contains(',') {
        return Err("write decimals with a point, and no thousands separator".into());
    }
    Decimal::parse_amount(text).map_err(|cause| format!("it {cause}"))
}
