"""The resources and zone limits; the one selected is charted."""

from PySide6.QtCore import QModelIndex, Signal
from PySide6.QtWidgets import QHeaderView

from sibir.analysis.resource_use import Account
from sibir.model.plan import Floats
from sibir.model.schema import LIMIT_KINDS
from sibir_gui.tables.columns import ColumnsView, Shown


class ResourcesTable(ColumnsView):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__("Resources")
        self._accounts: list[Account] = []
        self.selectionModel().currentRowChanged.connect(self._announce)

    def show_accounts(self, accounts: list[Account], shares_used: Floats) -> None:
        """The choice stays if it can; otherwise the fullest limit is chosen."""
        before = self.currentIndex().row() if accounts == self._accounts else -1
        self._accounts = accounts
        shares = [-1.0 if account.limit is None else float(shares_used[account.limit]) for account in accounts]
        names = [account.name + (f", zone {account.zone}" if account.zone else "") for account in accounts]
        kinds = ["" if account.kind is None else LIMIT_KINDS[account.kind] for account in accounts]
        columns = [
            Shown("Resource", names.__getitem__),
            Shown("Unit", lambda row: accounts[row].unit),
            Shown("Kind", kinds.__getitem__),
            Shown("Limit used", lambda row: "no limit" if shares[row] < 0 else f"{shares[row]:.0%}", True),
        ]
        self.items.fill(columns, len(accounts))
        self.fit_columns(widest=12 * self.fontMetrics().height())
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        if accounts:
            self.selectRow(before if before >= 0 else shares.index(max(shares)))
            self.scrollTo(self.currentIndex())

    def _announce(self, current: QModelIndex) -> None:
        if current.isValid():
            self.chosen.emit(self._accounts[current.row()])
