"""Policies: validated TOML files that say how a package is anonymised."""

from service.policy.loading import DEFAULT, load_policy, policy_names, policy_text
from service.policy.schema import Policy

__all__ = ["DEFAULT", "Policy", "load_policy", "policy_names", "policy_text"]
