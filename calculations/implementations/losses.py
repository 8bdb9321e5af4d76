"""F.4.3: loss adjustment."""

from fractions import Fraction

from calculations.implementations.declare import implements


@implements("F.4.3.2", before="Mod_21_19", gives="XXXLF", takes=["XXX", "FCLAF"])
def loss_adjusted_unit_quantity(quantity: Fraction, loss_factor: Fraction) -> Fraction:
    """A unit's losses do not depend on the direction of flow."""
    return quantity * loss_factor


@implements("F.4.3.3", before="Mod_21_19", gives="XXXLF", takes=["XXX", "FCLAF"])
def loss_adjusted_interconnector_quantity(quantity: Fraction, loss_factor: Fraction) -> Fraction | None:
    """An import is scaled by the loss factor, and an export by its inverse."""
    if quantity >= 0:
        return quantity * loss_factor
    return quantity / loss_factor if loss_factor else None


@implements("F.4.3.4", after="Mod_21_19", gives="QAOLF", takes=["QAO", "QD", "FCLAF"])
@implements("F.4.3.4", after="Mod_21_19", gives="QABLF", takes=["QAB", "QD", "FCLAF"])
def loss_adjusted_accepted_quantity(quantity: Fraction, dispatch: Fraction, loss_factor: Fraction) -> Fraction | None:
    """Losses follow the interconnector's flow, not the direction of the trade."""
    if dispatch >= 0:
        return quantity * loss_factor
    return quantity / loss_factor if loss_factor else None


@implements("F.4.3.5", after="Mod_21_19", gives="qCLF", takes=["qC", "FCLAF"])
def loss_adjusted_capacity(capacity: Fraction, loss_factor: Fraction) -> Fraction:
    """Capacity always stands for an import, even where an entry is negative."""
    return capacity * loss_factor
