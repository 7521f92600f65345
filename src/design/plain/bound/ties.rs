//! The multipliers of the side rules' rows, which tie the levels of some links to each other.

use super::district::District;
use crate::design::plain::side_rules::SideRules;

/// The step of a longer row goes by those of its links that are in use, as most never are.
const SHORT_ROW: usize = 3;

/// A link's district, its index there, its coefficient in a row, and how many rows share it.
type Term = (u32, u32, f32, f32);

#[derive(Default)]
pub(super) struct Rows {
    terms: Vec<Term>,
    /// By row, as are the rest: where its terms end.
    ends: Vec<u32>,
    limits: Vec<f32>,
    pub steps: Vec<f32>,
    pub multipliers: Vec<f32>,
}

impl Rows {
    /// `links` has the district and the index there of each arc in a row.
    pub fn new(rules: &SideRules, multipliers: &[f32], links: &[(u32, u32)], districts: &mut [District]) -> Self {
        let mut counts = vec![0.0_f32; links.len()];
        rules.rows.iter().flat_map(|row| row.terms()).for_each(|(arc, _)| counts[arc as usize] += 1.0);
        let mut rows = Self { multipliers: multipliers.to_vec(), ..Self::default() };
        rows.multipliers.resize(rules.rows.len(), 0.0);
        for (row, multiplier) in rules.rows.iter().zip(&rows.multipliers) {
            let mut weight = 0.0;
            for (arc, sign) in row.terms() {
                let (home, index) = links[arc as usize];
                let district = &mut districts[home as usize];
                let (link, tie) = (&district.links[index as usize], &mut district.ties[index as usize]);
                (tie.is_in_a_row, tie.surcharge) = (true, tie.surcharge + sign as f32 * multiplier);
                let count = counts[arc as usize] + f32::from(u8::from(link.limited));
                weight += link.step * count;
                rows.terms.push((home, index, sign as f32, count));
            }
            rows.ends.push(rows.terms.len() as u32);
            rows.limits.push(row.limit as f32);
            rows.steps.push(if weight > 0.0 { 1.0 / weight } else { 0.0 });
        }
        rows
    }

    /// What the rows add to the Lagrangean, as the links stand.
    pub fn value(&self, districts: &[District]) -> f64 {
        let links = districts.iter().flat_map(|district| district.links.iter().zip(&district.ties));
        let limits = self.multipliers.iter().zip(&self.limits).map(|(multiplier, limit)| -multiplier * limit);
        links.map(|(link, tie)| link.level * tie.surcharge).chain(limits).map(f64::from).sum()
    }

    pub fn step(&mut self, districts: &mut [District], overshoot: f32) {
        let mut start = 0;
        for (row, multiplier) in self.multipliers.iter_mut().enumerate() {
            let terms = &self.terms[std::mem::replace(&mut start, self.ends[row] as usize)..start];
            let ahead = |&(home, index, sign, _): &Term| sign * districts[home as usize].ties[index as usize].ahead;
            let excess = terms.iter().map(ahead).sum::<f32>() - self.limits[row];
            let mut step = self.steps[row];
            if terms.len() > SHORT_ROW {
                let links = terms
                    .iter()
                    .map(|&(home, index, _, count)| (&districts[home as usize].links[index as usize], count));
                let in_use: f32 = links.filter(|(link, _)| link.active).map(|(link, count)| link.step * count).sum();
                step = 0.5 / (in_use + SHORT_ROW as f32 / (terms.len() as f32 * step));
            }
            let change = ((*multiplier + excess * step).max(0.0) - *multiplier) * (1.0 + overshoot);
            if change != 0.0 {
                *multiplier += change;
                for &(home, index, sign, _) in terms {
                    districts[home as usize].ties[index as usize].surcharge += sign * change;
                }
            }
        }
    }
}
