"""Those who are in a shelter already, as a live list of shelters gives them."""

from routeplan.errors import InputError
from routeplan.progress import Notes
from routeplan.scenario.reading.dataset import Dataset, Row
from routeplan.scenario.reading.headers import IN_VEHICLES, fits
from routeplan.scenario.settings import Scenario

_FULL = ("full", "at capacity", "lleno", "completo")
_SHUT = ("closed", "inactive", "unavailable", "cerrado")


class Occupancy:
    def __init__(
        self, dataset: Dataset, capacities: dict[str, str | None], scenario: Scenario, notes: Notes
    ) -> None:
        """`capacities` has the columns of what each shelter holds, by their role."""
        self._dataset, self._notes = dataset, notes
        self._vehicles_per_person = scenario.traffic.vehicles_per_person
        self._status = next(iter(dataset.usual_columns("status")), None)
        self.column = dataset.column("occupancy")
        if self.column:
            self._refuse_doubt(capacities, driving=scenario.mode == "drive")
            notes.add(
                f"Column {self.column!r} of {dataset.label} counts the people already in each "
                'shelter, who take up its capacity. If not, give columns = { occupancy = "" }.'
            )

    def spare_capacity(self, row: Row, capacity: float | None) -> float | None:
        label, status = self._dataset.label, row.text(self._status)
        if status.lower() in _FULL:
            self._notes.add(f"In {label}, a shelter that is {status!r} takes nobody.")
            return 0.0
        if status.lower() in _SHUT:
            self._notes.add(
                f"{label} lists shelters whose {self._status} is {status!r}. The plan takes it "
                "that they will open. Leave out any that will not, with `where`."
            )
        people = self._dataset.count(row, self.column)
        if capacity is None or not people:
            return capacity
        return max(0.0, capacity - people * self._vehicles_per_person)

    def _refuse_doubt(self, capacities: dict[str, str | None], driving: bool) -> None:
        label, source = self._dataset.label, self._dataset.source
        if not any(column or getattr(source, role) for role, column in capacities.items()):
            raise InputError(
                f"Is {self.column!r} in {label} what each shelter holds? Then say so in a "
                f'scenario: columns = {{ people = "{self.column}" }}. If it is those already '
                'there, name the column of capacities; to ignore it, give occupancy = "".'
            )
        capacity = capacities.get("capacity")
        if capacity and driving and not (source.columns.capacity or fits(capacity, IN_VEHICLES)):
            raise InputError(
                f"{label} counts people in {self.column!r}. Does {capacity!r} too? Say in a "
                f'scenario: columns = {{ people = "{capacity}" }}, or for vehicles '
                f'columns = {{ capacity = "{capacity}" }}.'
            )
