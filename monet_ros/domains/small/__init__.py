"""The paper's small domains: archery, the arm and cartpole."""
