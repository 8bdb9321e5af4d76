from argparse import ArgumentParser, Namespace

from django.core.exceptions import ValidationError

from calculations.faults import Fault, Refusal
from semcompliance.accounts import people


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("username", nargs="?", default="administrator", help="default: administrator")


def run(options: Namespace) -> int:
    try:
        password = people.appoint_administrator(options.username)
    except ValidationError as error:
        raise Refusal(Fault(f'"{options.username}" cannot be a username.', " ".join(error.messages))) from None
    print(f"Username: {options.username}\nPassword: {password}\nThe password is not shown again.")
    return 0
