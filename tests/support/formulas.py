"""Random formulas, each as LaTeX and as a plain Python function that was built beside it without the parser."""

import operator
from fractions import Fraction

COMPARISONS = {"<": operator.lt, r"\leq": operator.le, "=": operator.eq, r"\neq": operator.ne, ">": operator.gt}
SIGNS = {"+": operator.add, "-": operator.sub, r"\times": operator.mul, "/": operator.truediv}


def formula(random, symbols, depth, signs=tuple(SIGNS)):
    """The function takes each symbol's value by its LaTeX, and raises ZeroDivisionError where there is no answer."""
    if not depth or random.random() < 0.15:
        if random.random() < 0.2:
            typed = random.choice(["0", "1", "2.5", "0.001", "100"])
            return typed, lambda row: Fraction(typed)
        symbol = random.choice(symbols)
        return symbol, lambda row: row[symbol]
    (a, f), (b, g), (c, h), (d, k) = (formula(random, symbols, depth - 1, signs) for _ in range(4))
    sign, test = random.choice(signs), random.choice(list(COMPARISONS))
    cases = rf"\begin{{cases}} {a} & \text{{if }} {c} {test} {d} \\ {b} & \text{{otherwise}} \end{{cases}}"
    return random.choice(
        [
            *[(f"(({a}) {sign} ({b}))", lambda row: SIGNS[sign](f(row), g(row)))] * 4,
            (rf"\text{{Max}}({a}, {b})", lambda row: max(f(row), g(row))),
            (rf"\min\left[{a}, {b}\right]", lambda row: min(f(row), g(row))),
            (f"|({a})|", lambda row: abs(f(row))),
            (f"(-({a}))", lambda row: -f(row)),
            (cases, lambda row: f(row) if COMPARISONS[test](h(row), k(row)) else g(row)),
        ]
    )


def decimal(random, digits):
    """Often a zero or a tie, so that boundaries are met."""
    if random.random() < 0.3:
        return random.choice(["0", "1", "-1", "2.5"])
    return f"{random.choice('+-')}{random.randrange(10**digits)}.{random.randrange(100):02}".lstrip("+")
