//! Disjoint sets, which only ever join.

pub(crate) struct Sets(Vec<u32>);

impl Sets {
    pub(crate) fn new(count: usize) -> Self {
        Self((0..count as u32).collect())
    }

    /// The member by which its set is known.
    pub(crate) fn find(&mut self, mut member: u32) -> u32 {
        while self.0[member as usize] != member {
            self.0[member as usize] = self.0[self.0[member as usize] as usize];
            member = self.0[member as usize];
        }
        member
    }

    /// The same, for a member that is an index.
    pub(crate) fn leader(&mut self, member: usize) -> usize {
        self.find(member as u32) as usize
    }

    /// Puts the set of `a` into that of `b`, which keeps its name. False if they were one already.
    pub(crate) fn join(&mut self, a: u32, b: u32) -> bool {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a as usize] = b;
        a != b
    }

    /// Joins their sets under the least of those sets' names. False if they were one already.
    pub(crate) fn join_all(&mut self, members: impl IntoIterator<Item = usize>) -> bool {
        let (mut members, mut has_joined) = (members.into_iter(), false);
        let Some(first) = members.next() else { return false };
        for member in members {
            let (a, b) = (self.find(first as u32), self.find(member as u32));
            has_joined |= self.join(a.max(b), a.min(b));
        }
        has_joined
    }
}
