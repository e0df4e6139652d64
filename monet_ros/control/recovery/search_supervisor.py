"""Starts and cancels the online search as the body changes, and says whether that body can walk."""

from monet_ros.archive.archive import Match
from monet_ros.control.adaptation.online_search import OnlineSearch
from monet_ros.control.adaptation.rollout_runners import RolloutJob, RolloutRunner
from monet_ros.control.adaptation.selection import Origin, Selection
from monet_ros.control.adaptation.walkability import seems_able_to_walk
from monet_ros.domains.legged.domain import Legged


class SearchSupervisor:
    def __init__(self, selection: Selection, domain: Legged, runner: RolloutRunner | None) -> None:
        """Without a runner it only judges."""
        self.job: RolloutJob | None = None
        self._selection, self._domain, self._runner = selection, domain, runner
        self._search: OnlineSearch | None = None
        self._seems_able = True

    @property
    def can_walk(self) -> bool:
        return self._search.can_walk if self._search else self._seems_able

    @property
    def is_searching(self) -> bool:
        return self.job is not None and not self.job.is_over

    @property
    def best(self) -> Match | None:
        return self._search.best if self._search else None

    def cancel(self) -> None:
        if self.job:
            self.job.cancel()
        self._search, self.job, self._seems_able = None, None, True

    def judge(self) -> None:
        """The selected body, until a search knows better. A gait that was chosen is trusted."""
        selection, body, match = self._selection, self._selection.body, self._selection.match
        if (
            body is not None
            and match
            and selection.origin is Origin.NEAREST
            and selection.departures
        ):
            self._seems_able = seems_able_to_walk(selection.archive, self._domain, body, match)

    def begin(self, uses_policy: bool) -> None:
        """Unless it has, the body is nominal, or the gait is a user's own choice."""
        selection, body, match = self._selection, self._selection.body, self._selection.match
        if self._search or not self._runner or body is None or match is None:
            return
        if selection.departures and selection.origin is not Origin.REFINED:
            problem = selection.archive, self._domain, selection.played_body, match
            self._search = OnlineSearch(*problem, self._seems_able, uses_policy)
            self.job = RolloutJob(self._runner, self._search.run())
