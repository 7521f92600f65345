//! Every combination of the values to try.

use super::{Case, MAX_RUNS, SweepOptions};
use crate::model::{Decimal, Method, Node, Overrides, Parameter, Problem};
use crate::{Error, Result};

/// [`SweepOptions`] with no list empty.
#[derive(Debug)]
pub(crate) struct Grid {
    pub(crate) centres: Vec<Node>,
    /// In the order of [`Parameter::ALL`]; none for a parameter that is not in use.
    pub(crate) values: [Vec<Decimal>; Parameter::ALL.len()],
    pub(crate) methods: Vec<Method>,
}

impl Grid {
    pub(super) fn new(problem: &Problem, options: &SweepOptions) -> Self {
        fn or<T: Clone>(given: &[T], own: T) -> Vec<T> {
            if given.is_empty() { vec![own] } else { given.to_vec() }
        }
        let values = |parameter: Parameter| match parameter.is_stated(problem) {
            true => or(&options.values(parameter), parameter.of(problem)),
            false => options.values(parameter),
        };
        Self {
            centres: or(&options.centres, problem.parameters.centre),
            values: Parameter::ALL.map(values),
            methods: or(&options.methods, Method::Exact),
        }
    }

    pub(super) fn run_count(&self) -> u64 {
        let sizes = self.values.iter().map(|list| list.len().max(1)).chain([self.centres.len(), self.methods.len()]);
        sizes.fold(1_u64, |product, size| product.saturating_mul(size as u64))
    }

    pub(super) fn cases(&self) -> Result<Vec<Case>> {
        match self.run_count() {
            count @ ..=MAX_RUNS => (0..count as usize).map(|index| self.case(index)).collect(),
            value => Err(Error::TooLarge { what: "runs", value, limit: MAX_RUNS, reason: "sweep fewer values" }),
        }
    }

    fn case(&self, index: usize) -> Result<Case> {
        let mut rest = index;
        let mut choose = |choices: usize| {
            let choice = rest % choices;
            rest /= choices;
            choice
        };
        let (method, mut values) = (self.methods[choose(self.methods.len())], Overrides::default());
        for (parameter, list) in Parameter::ALL.into_iter().zip(&self.values).filter(|(_, list)| !list.is_empty()) {
            parameter
                .set(list[choose(list.len())], &mut values)
                .map_err(|cause| Error::invalid(parameter.key(), cause))?;
        }
        Ok(Case {
            test: index / self.methods.len() + 1,
            centre: self.centres[choose(self.centres.len())],
            values,
            method,
        })
    }
}
