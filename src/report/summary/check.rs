//! What `check` says, as text and as JSON.

use serde::Serialize;

use crate::exchange::SavedDesign;
use crate::exchange::design::Before;
use crate::exchange::design::write::BoundKeys;
use crate::message::{Message, Setting, message};
use crate::model::{Cost, CostBreakdown, Decimal, Scale};
use crate::report::money::{Money, difference};
use crate::support::wording::{aligned, counted, escaped};

const MOST_FAULTS_SHOWN: usize = 20;

#[derive(Serialize)]
pub(crate) struct CheckSummary<'a> {
    valid: bool,
    cost: Option<Decimal>,
    site_cost: Option<Decimal>,
    interconnect_cost: Option<Decimal>,
    local_cost: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    drop_cost: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    trench_cost: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    centre_cost: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lost_revenue: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    investment: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    profit: Option<Decimal>,
    faults: &'a [String],
    #[serde(flatten)]
    bound: BoundKeys,
    #[serde(skip_serializing_if = "Option::is_none")]
    old_cost: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    difference: Option<Decimal>,
    #[serde(skip)]
    saved: &'a SavedDesign,
}

impl<'a> CheckSummary<'a> {
    pub(crate) fn new(saved: &'a SavedDesign) -> Self {
        let (costs, scale) = (saved.verdict.cost, saved.problem().scale);
        let part = |part: fn(CostBreakdown) -> Cost| costs.map(|costs| scale.show_cost(part(costs)));
        let (valid, may_leave_out) = (saved.verdict.is_valid(), saved.problem().has_optional_customers());
        Self {
            valid,
            cost: part(|costs| costs.total),
            site_cost: part(|costs| costs.sites),
            interconnect_cost: part(|costs| costs.interconnect),
            local_cost: part(|costs| costs.local),
            drop_cost: part(|costs| costs.drops).filter(|&cost| cost != 0.into()),
            trench_cost: part(|costs| costs.trenches).filter(|&cost| cost != 0.into()),
            centre_cost: part(|costs| costs.centres).filter(|&cost| cost != 0.into()),
            lost_revenue: part(|costs| costs.lost_revenue).filter(|_| may_leave_out),
            investment: part(|costs| costs.investment()).filter(|_| saved.problem().is_a_bid()),
            profit: part(|costs| costs.profit()).filter(|_| saved.problem().is_a_bid()),
            bound: BoundKeys::new(saved.bound(), costs.filter(|_| valid).map(|costs| costs.total), scale),
            faults: &saved.verdict.faults,
            old_cost: saved.before.map(|before| before.total),
            difference: saved.before.zip(part(|costs| costs.total)).and_then(|(old, new)| difference(new, old.total)),
            saved,
        }
    }

    pub(crate) fn message(&self) -> Message {
        let (scale, costs) = (self.saved.problem().scale, self.saved.verdict.cost);
        let money = Money::new(scale, costs.unwrap_or_default().total);
        let parts = [self.cost, self.site_cost, self.interconnect_cost, self.local_cost];
        let cost = match (self.saved.before.zip(costs), parts.map(|part| part.map(|it| money.show(it)))) {
            (Some((before, costs)), _) => side_by_side(before, (costs, scale)),
            (_, [Some(total), Some(sites), Some(interconnect), Some(local)]) => {
                let parts = [
                    ("trenches", self.trench_cost),
                    ("drops", self.drop_cost),
                    ("centres", self.centre_cost),
                    ("lost revenue", self.lost_revenue),
                ]
                .into_iter();
                let others: String =
                    parts.filter_map(|(name, cost)| Some(format!(", {name} {}", money.show(cost?)))).collect();
                format!(
                    "Cost: {total} (concentrators {sites}, interconnection {interconnect}, local trees {local}{others})\n"
                )
            }
            _ => String::new(),
        };
        if self.valid {
            let doubt = self.bound.unverified_bound.map(|bound| format!("Lower bound: {bound}, unverified\n"));
            let rest = if self.lost_revenue.is_some() { " that is not left out" } else { "" };
            return message!["Valid: the trees use real arcs and serve every demand{rest}.\n{cost}", doubt];
        }
        let shown: String =
            self.faults.iter().take(MOST_FAULTS_SHOWN).map(|fault| format!("  {}\n", escaped(fault))).collect();
        let more = (self.faults.len() > MOST_FAULTS_SHOWN)
            .then(|| message!["  … and more, which ", Setting::JSON, " lists\n"]);
        message!["Not valid: ", counted(self.faults.len(), "fault"), ".\n{shown}", more, cost]
    }
}

/// The old and the new cost, by part.
fn side_by_side(before: Before, new: (CostBreakdown, Scale)) -> String {
    let parts = |(it, scale): (CostBreakdown, Scale)| {
        [it.sites, it.interconnect, it.local, it.trenches, it.drops, it.centres, it.lost_revenue, it.total]
            .map(|cost| scale.show_cost(cost))
    };
    let names = ["Sites", "Interconnection", "Local trees", "Trenches", "Drops", "Centres", "Lost revenue", "Cost"];
    let mut old = before.parts.map_or([None; 8], |old| parts(old).map(Some));
    old[names.len() - 1] = Some(before.total);
    let money = Money::new(new.1, new.0.total);
    let row = |name: &str, cells: [String; 3]| [format!("{name:<15}")].into_iter().chain(cells).collect();
    let mut rows = vec![row("", ["as made", "now", "change"].map(str::to_owned))];
    for ((name, old), new) in names.into_iter().zip(old).zip(parts(new)) {
        let change = old.and_then(|old| difference(new, old));
        let sign = if change.is_some_and(|change| change.exceeds(0.into())) { "+" } else { "" };
        let [then, now, change] = [old, Some(new), change].map(|it| it.map(|it| money.show(it)).unwrap_or_default());
        let is_shown = name == "Cost" || new != 0.into() || old.is_some_and(|old| old != 0.into());
        rows.extend(is_shown.then(|| row(name, [then, now, format!("{sign}{change}")])));
    }
    aligned(&rows).lines().map(|line| format!("{}\n", &line[2..])).collect()
}
