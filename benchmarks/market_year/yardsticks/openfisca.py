"""F.4.3.3 in OpenFisca, with each row as an entity. Its shortest period is a day, so it cannot step F.18.7."""

import sys

import numpy as np
import pandas as pd
from openfisca_core.entities import build_entity
from openfisca_core.periods import DateUnit
from openfisca_core.simulations import SimulationBuilder
from openfisca_core.taxbenefitsystems import TaxBenefitSystem
from openfisca_core.variables import Variable

ROW = build_entity("row", "rows", "A unit in one period", is_person=True)
DAY = "2023-01-01"


class QM(Variable):
    value_type, entity, definition_period = float, ROW, DateUnit.DAY


class FCLAF(Variable):
    value_type, entity, definition_period = float, ROW, DateUnit.DAY


class QMLF(Variable):
    value_type, entity, definition_period = float, ROW, DateUnit.DAY

    def formula(row, period):
        metered, factor = row("QM", period), row("FCLAF", period)
        return np.where(metered >= 0, metered * factor, metered / factor)


def main(workload: str, path: str) -> None:
    table = pd.read_csv(path)
    code = TaxBenefitSystem([ROW])
    code.add_variables(QM, FCLAF, QMLF)
    simulation = SimulationBuilder().build_default_simulation(code, len(table))
    for name in ("QM", "FCLAF"):
        simulation.set_input(name, DAY, table[name].to_numpy())
    print(np.count_nonzero(np.abs(simulation.calculate("QMLF", DAY) - table["system QMLF"]) > 0.0005))


if __name__ == "__main__":
    main(*sys.argv[1:])
