"""csr-redact policy"""

from argparse import Namespace

from service.cli.printing import print_rows, say
from service.policy import load_policy, policy_names, policy_text


def run(arguments: Namespace) -> int:
    if arguments.action == "list":
        print_rows(*((name, [load_policy(name).title]) for name in policy_names()))
    else:
        load_policy(arguments.policy)
        say(policy_text(arguments.policy), end="")
    return 0
