"""F.18.7: Non-performance Difference Quantities and Charges. A charge is negative, and a limit positive."""

from fractions import Fraction

from calculations.implementations.declare import implements

NOTHING = Fraction(0)
_UNCAPPED = ["QDIFFCNP", "PSTR", "PIMB"]
_BILLING_CAP = ["CDIFFCNP1", "CSLLB", "CDIFFCNPB_{γ-1}"]
_ANNUAL_CAP = ["CDIFFCNP2", "CSLLA", "CDIFFCNPA_{γ-1}"]
_BILLING_TOTAL = ["CDIFFCNPB_{γ-1}", "CDIFFCNP", r"γ \text{ is last in } b"]
_ANNUAL_TOTAL = ["CDIFFCNPA_{γ-1}", "CDIFFCNP", r"γ \text{ is last in } y"]


@implements("F.18.7.2", after="Mod_17_21", gives="QDIFFCNP", takes=["QCOB", "qCMAMAXILF", "DISP", "QMLF"])
def interconnector_shortfall(obligation: Fraction, available: Fraction, hours: Fraction, metered: Fraction) -> Fraction:
    """An interconnector is credited with what it imported or could have. While it exports, it owes nothing."""
    if metered < 0:
        return NOTHING
    credited = max(available * hours, metered)
    return obligation - credited if credited < obligation else NOTHING


@implements("F.18.7.3", after="Mod_17_21", gives="QDIFFCNP", takes=["QCOB", "QDIFFTRACK"])
@implements("F.18.7.6", after="Mod_17_21", gives="QDIFFCNP", takes=["QCOB", "QDIFFTRACK"])
def shortfall(obligation: Fraction, tracked: Fraction) -> Fraction:
    """The part of the obligation that was not met."""
    return obligation - tracked if tracked < obligation else NOTHING


@implements("F.18.7.4", after="Mod_17_21", gives="CDIFFCNP1", takes=_UNCAPPED)
@implements("F.18.7.7", after="Mod_17_21", gives="CDIFFCNP1", takes=_UNCAPPED)
def uncapped_charge(quantity: Fraction, strike_price: Fraction, price: Fraction) -> Fraction:
    """The shortfall is charged whatever the price is above the Strike Price."""
    return -quantity * (price - strike_price) if price > strike_price else NOTHING


@implements("F.18.7.4", after="Mod_17_21", gives="CDIFFCNP2", takes=_BILLING_CAP)
@implements("F.18.7.4", after="Mod_17_21", gives="CDIFFCNP", takes=_ANNUAL_CAP)
@implements("F.18.7.7", after="Mod_17_21", gives="CDIFFCNP2", takes=_BILLING_CAP)
@implements("F.18.7.7", after="Mod_17_21", gives="CDIFFCNP", takes=_ANNUAL_CAP)
def capped_charge(charge: Fraction, limit: Fraction, charged_so_far: Fraction) -> Fraction:
    """No more is charged than is left under a stop-loss limit: first the Billing Period's, then the year's."""
    left = max(limit + charged_so_far, NOTHING)
    return -left if -charge > left else charge


@implements("F.18.7.5", after="Mod_17_21", gives="CDIFFCNPB", takes=_BILLING_TOTAL)
@implements("F.18.7.5", after="Mod_17_21", gives="CDIFFCNPA", takes=_ANNUAL_TOTAL)
@implements("F.18.7.8", after="Mod_17_21", gives="CDIFFCNPB", takes=_BILLING_TOTAL)
@implements("F.18.7.8", after="Mod_17_21", gives="CDIFFCNPA", takes=_ANNUAL_TOTAL)
def cumulative_charge(charged_so_far: Fraction, charge: Fraction, is_last_period: bool) -> Fraction:
    """The total is zero in the last period of a Billing Period or Capacity Year, so that the next starts afresh."""
    return NOTHING if is_last_period else charged_so_far + charge
