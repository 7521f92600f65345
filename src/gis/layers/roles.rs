//! What the points without a demand are for, where other points state theirs.

use super::layer::{Layer, Stop};
use super::reading::Reading;
use crate::message::Note;
use crate::model::Decimal;
use crate::support::wording::counted;

/// Beside stated demands, a point that is "not required" is a candidate site, and a layer's only point is a plant.
pub(crate) fn settle_roles(layers: &mut [Layer], reading: &mut Reading<'_>) {
    let has_demand = |stop: &Stop| stop.facts.demand.is_some_and(|demand| demand != Decimal::default());
    let states_demands = |layer: &Layer| layer.graph.is_none() && layer.stops.iter().any(has_demand);
    if reading.takes_all || !layers.iter().any(states_demands) {
        return;
    }
    for layer in layers {
        let (file, is_alone) = (layer.path.display(), layer.stops.len() == 1);
        let open = layer.stops.iter_mut().map(|stop| &mut stop.facts);
        let open = open.filter(|facts| facts.demand.is_none() && !facts.is_site && !facts.is_centre);
        let (mut candidates, mut others): (Vec<_>, Vec<_>) = open.partition(|facts| facts.is_unrequired);
        candidates.iter_mut().for_each(|facts| (facts.is_site, facts.is_listed) = (true, true));
        if !candidates.is_empty() {
            let count = counted(candidates.len(), "point");
            reading
                .findings
                .correct(format!("{file}: {count} with no demand and not required: read as candidate sites"));
        }
        match &mut others[..] {
            _ if layer.states_demand => {}
            [] => {}
            [only] if is_alone => {
                only.demand = Some(Decimal::default());
                let cause = "its only point has no demand, unlike those of another layer, so it is no customer";
                reading.findings.correct(format!("{file}: {cause}; give it a demand if it is one"));
            }
            _ => reading.findings.note(Note::warning(format!(
                "{file}: unlike another layer it has no demands, so its points count for 1 each; mark any that is a \
                 centre or a site"
            ))),
        }
    }
}
