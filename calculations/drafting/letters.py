"""Greek letters, which drafting may give as LaTeX commands or in Unicode."""

import re
import unicodedata

_NAMES = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi"


def _letter(name: str, case: str) -> str:
    # Unicode spells lambda without its b.
    return unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('LAMBDA', 'LAMDA')}")


def _commands(name: str) -> dict[str, str]:
    small, capital = _letter(name, "SMALL"), _letter(name, "CAPITAL")
    return {f"\\var{name}": small, f"\\{name}": small, f"\\{name.title()}": capital}


LETTER_OF_COMMAND: dict[str, str] = {}
for _name in [*_NAMES.split(), "omega"]:
    LETTER_OF_COMMAND |= _commands(_name)
GREEK = "Α-Ωα-ω"
_ONE_PRIME = r"(?:['′’″]|\\prime(?![A-Za-z]))"
PRIME = rf"(?:\^\{{(?:\s*{_ONE_PRIME})+\s*\}}|\^?{_ONE_PRIME})"


def plain_character(character: str) -> str:
    """Word's italic maths letters, the ohm sign and ϕ as the ordinary letters that they look like."""
    if character.isascii() or not character.isalpha():
        return character
    plain = unicodedata.normalize("NFKC", character)
    return plain if len(plain) == 1 else character


def with_unicode_letters(latex: str) -> str:
    return re.sub(r"\\[A-Za-z]+", lambda command: LETTER_OF_COMMAND.get(command[0], command[0]), latex)


def with_plain_primes(latex: str) -> str:
    r"""`k′`, `k\prime` and `k^{\prime}` as `k'`."""

    def plain(primes: re.Match[str]) -> str:
        return "'" * (len(re.findall(_ONE_PRIME, primes[0])) + primes[0].count("″"))

    return re.sub(PRIME, plain, latex)
