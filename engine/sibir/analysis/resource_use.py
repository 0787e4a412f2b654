"""The use of a resource period by period, beside its limit."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from sibir.model.plan import AMOUNT_TOLERANCE, CAPACITY, STORABLE, TIME_TOLERANCE, Flags, Floats, Plan
from sibir.model.schema import LIMIT_KINDS
from sibir.model.size_limits import MAX_LEDGER_CELLS
from sibir.verifier.tally import Tally


@dataclass(frozen=True)
class Account:
    """A resource over the whole project, or within one zone that limits it."""

    resource: int
    zone: str
    limit: int | None
    name: str
    unit: str
    kind: int | None


@dataclass(frozen=True)
class ResourceUse:
    """Entry 0 is period 1."""

    account: Account
    consumed: Floats
    produced: Floats
    supply: Floats
    """Infinite where the resource is not limited."""
    tested: Floats
    """What the limit is compared with: the running total, the period's own use, or its busiest step."""
    allowed: Floats

    @property
    def over(self) -> Flags:
        gross = np.cumsum(self.consumed) if self.account.kind == STORABLE else self.consumed
        return np.asarray(
            self.tested - self.allowed > AMOUNT_TOLERANCE * np.maximum(np.maximum(self.allowed, gross), 1)
        )


def accounts_of(plan: Plan) -> list[Account]:
    """Every resource in the order of its table, each followed by its zone limits."""
    table, limits = plan.project["resources"], plan.limits
    zones: list[dict[str, int | None]] = [{"": None} for _ in range(len(table))]
    for limit, (resource, zone) in enumerate(zip(limits.resource.tolist(), limits.zone, strict=True)):
        zones[resource][zone] = limit
    ids, names, units, kinds = (table.text(column) for column in ("id", "name", "unit", "kind"))
    return [
        Account(
            row, zone, limit, names[row] or ids[row], units[row], LIMIT_KINDS.index(kinds[row]) if kinds[row] else None
        )
        for row in range(len(table))
        for zone, limit in zones[row].items()
    ]


def resource_use(plan: Plan, starts: Floats, account: Account) -> ResourceUse:
    """Up to the end of the schedule, or the last period with any use if that is later."""
    profiles, tally = plan.profiles, Tally(plan, starts)
    counted = profiles.zone_limit == account.limit if account.zone else profiles.resource == account.resource
    rows = counted.astype(np.int32) - 1
    periods = max(ceil((starts + plan.jobs.duration).max() - TIME_TOLERANCE), tally.last_period(rows), 1)
    consumed, produced = (amounts[0] for amounts in tally.amounts([rows], 1, periods))
    supply = np.full(periods, np.inf) if account.limit is None else plan.limits.only(account.limit).amounts(periods)[0]
    tested, allowed = consumed - produced, supply
    if account.kind == STORABLE:
        tested, allowed = np.cumsum(tested), np.cumsum(supply)
    elif account.kind == CAPACITY and periods * plan.settings.steps <= MAX_LEDGER_CELLS:
        tested = tally.peaks([rows], 1, periods)[0]
    return ResourceUse(account, consumed, produced, supply, tested, allowed)


def shares_used(plan: Plan, starts: Floats) -> Floats:
    """For each limit, the share of its supply that is used while the project runs and the limit lasts."""
    if not len(plan.limits):
        return np.zeros(0)
    tally, accounts = Tally(plan, starts), [plan.profiles.limit, plan.profiles.zone_limit]
    length = max(ceil((starts + plan.jobs.duration).max() - TIME_TOLERANCE), 1)
    consumed, produced = tally.amounts(accounts, len(plan.limits), max(length, *map(tally.last_period, accounts)))
    supply = plan.limits.amounts(length) + produced[:, :length]
    limited = np.isfinite(supply)
    used, offered = consumed[:, :length].sum(axis=1, where=limited), supply.sum(axis=1, where=limited)
    return np.asarray(np.divide(used, offered, out=np.zeros(len(used)), where=offered > 1e-9))
