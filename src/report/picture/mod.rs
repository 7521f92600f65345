//! Pictures of networks, designs and sweeps.
