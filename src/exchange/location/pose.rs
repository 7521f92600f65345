//! The last step of any reader: the options are applied, and those that the input has no use for are refused.

use std::path::Path;

use super::adjust::adjust_siting;
use super::options::SitingOptions;
use crate::exchange::formats::SitingFormat;
use crate::exchange::network::options::Sites;
use crate::exchange::network::parameters::GivenParameters;
use crate::exchange::network::parsed::Network;
use crate::message::{Message, Setting, message};
use crate::model::{NamedSitingProblem, Parameter, Problem, Rule, SitingProblem};
use crate::{Error, InputError, Result};

/// What [`read_siting`](super::read_siting) found.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "its variants are released, and there is only ever one")]
pub enum SitingInput {
    /// A location problem, with all the options applied.
    Costs(NamedSitingProblem),
    /// A network with its parameters set. [`siting_problem`](crate::thesis::lelrs::siting_problem) prices it, and
    /// [`adjust_siting`](super::adjust_siting) then applies the other options.
    Network(Network),
}

/// Applies the options to a problem that has been read, which may have site costs.
pub(super) fn complete(
    path: &Path,
    (mut named, has_site_costs): (NamedSitingProblem, bool),
    options: &SitingOptions,
) -> Result<SitingInput> {
    set_limit(&mut named.problem, &options.parameters)?;
    if !has_site_costs && !options.has_site_costs() && named.problem.max_open.is_none() {
        let cause = message![
            "a distance matrix needs ",
            Setting::FIXED_COST,
            " or ",
            Parameter::Nmed.setting(),
            ", or else every site is best opened"
        ];
        return Err(InputError::new(path, cause).into());
    }
    adjust_siting(&mut named, options).map(|()| SitingInput::Costs(named))
}

pub(super) fn pose(mut network: Network, options: &SitingOptions) -> Result<Network> {
    if options.distances.is_some() {
        return Err(Error::invalid(Setting::DISTANCES, "it is for points, and the input is a network"));
    }
    refuse_capacities(options)?;
    let mut given = options.parameters.clone();
    // The capacity goes to the location problem, which has sites whatever NMED is.
    given.values.capacity = None;
    network.set_parameters(&given)?;
    let unheeded = Problem { sites: Default::default(), ..network.problem.clone() }.rule_beyond(Rule::PLAIN);
    network.add_notes(
        unheeded.map(|rule| format!("the network has {rule} of its own, which the location problem leaves out")),
    );
    let (problem, prices) = (&network.problem, network.problem.parameters);
    let mut demands = problem.demands.iter().filter(|demand| demand.0 > 0);
    if prices.local.variable == 0 && demands.next().is_some_and(|first| demands.any(|other| other != first)) {
        let remedy = [Parameter::Locfix.setting().number(0), Parameter::Locvar.setting().number(1)];
        network.add_notes([message![
            "LOCVAR is 0, so a large demand counts for no more than a small one on the way to its site; ",
            Message::join(remedy, " "),
            " weighs each distance by its demand"
        ]]);
    }
    Ok(network)
}

pub(super) fn refuse_design_rules(options: &SitingOptions) -> Result<()> {
    let (given, lists) = (&options.parameters.values, options.parameters.size_lists());
    let is_foreign = |parameter: &Parameter| *parameter != Parameter::Capacity && parameter.given(given).is_some();
    let foreign = Parameter::of_rules().find(is_foreign).map(Parameter::setting);
    let sizes = lists.into_iter().find(|(_, sizes)| !sizes.is_empty()).map(|(setting, _)| setting);
    let centres = (!options.parameters.more_centres.is_empty()).then_some(Setting::CENT);
    if let Some(setting) = foreign.or(sizes).or(centres) {
        return Err(Error::invalid(setting, "the location problem has no such rule: use `opnet design`"));
    }
    Ok(())
}

pub(super) fn refuse_idle_options(format: SitingFormat, options: &SitingOptions) -> Result<()> {
    if options.distances.is_some() && !matches!(format, SitingFormat::Points | SitingFormat::Tsplib) {
        return Err(Error::invalid(Setting::DISTANCES, "it is for points, and this input states its distances"));
    }
    if format != SitingFormat::Cap {
        refuse_capacities(options)?;
    }
    if format != SitingFormat::Points {
        options.reading.refuse_those_of_maps()?;
        if options.reading.sites != Sites::Any {
            return Err(Error::invalid(
                Setting::SITES,
                message!["it is for points and networks; ", Setting::FORBID, " closes the sites of any input"],
            ));
        }
    }
    Ok(())
}

fn refuse_capacities(options: &SitingOptions) -> Result<()> {
    let refusal = || {
        Error::invalid(
            Setting::CAPACITIES,
            "it is for OR-Library's cap files; any other input's capacities always count",
        )
    };
    if options.capacities { Err(refusal()) } else { Ok(()) }
}

/// The centre or the first of the thesis's prices, if any is given.
pub(super) fn first_for_a_network(given: &GivenParameters) -> Option<Setting> {
    let mut prices = Parameter::of_thesis().filter(|price| price.is_money() && price.given(&given.values).is_some());
    given.centre.as_ref().map(|_| Setting::CENT).or_else(|| prices.next().map(Parameter::setting))
}

/// Applies NMED, and refuses the parameters that only a network has.
fn set_limit(problem: &mut SitingProblem, given: &GivenParameters) -> Result<()> {
    if let Some(setting) = first_for_a_network(given) {
        return Err(Error::invalid(setting, "it is for a network, and the input is not one"));
    }
    if given.values.max_concentrators == Some(0) {
        return Err(Error::invalid(Parameter::Nmed.setting(), "expected a whole number from 1"));
    }
    problem.max_open = given.values.max_concentrators.or(problem.max_open);
    Ok(())
}
