import numpy as np
import pytest
from published import published
from toy_domains import Ripples, use

import monet_ros
from monet_ros.domains.base import Domain, Hints, Scores, Symmetry
from monet_ros.search.algorithms.adaptive import generalists
from monet_ros.search.algorithms.adaptive.algorithm import Adaptive, StageId
from monet_ros.search.algorithms.adaptive.bandit import Bandit
from monet_ros.search.algorithms.adaptive.evolution import Evolution, EvolutionSettings
from monet_ros.search.algorithms.adaptive.genes import Genes
from monet_ros.search.algorithms.adaptive.ingredients import Ingredients
from monet_ros.search.algorithms.base import Settings
from monet_ros.tasks.space import Parameter, TaskSpace


@pytest.mark.parametrize(
    ("domain", "final", "auc"), [("archery", 0.9995, 0.99), ("arm", 0.77325, 0.77)]
)
def test_it_passes_the_papers_best_untuned(domain, final, auc):
    archive = monet_ros.optimize(domain, tasks=published(f"tasks/{domain}.csv"))
    assert archive.mean_fitness >= final
    assert archive.auc >= auc


def test_evolution_learns_a_linear_map_from_task_to_solution():
    rng, slopes = np.random.default_rng(0), np.array([[0.1, 0.0, -0.1], [0.0, 0.05, 0.0]])
    search = Evolution(
        np.full(3, 0.2), 2, np.zeros(3, dtype=bool), EvolutionSettings(0.1, 0.3, by_rank=False)
    )
    for _ in range(200):
        features = rng.standard_normal((8, 2))
        ideal = (0.6 + features @ slopes).repeat(4, axis=0)
        search.update(-np.linalg.norm(search.sample(features, 2, rng) - ideal, axis=1))
    assert search.weights == pytest.approx(np.vstack([[0.6] * 3, slopes]), abs=0.005)


@pytest.mark.parametrize(("by_best", "quality"), [(False, 0.25), (True, 0.75)])
def test_evolution_is_judged_by_all_its_samples_or_by_the_best_on_each_task(by_best, quality):
    search = Evolution(
        np.zeros(1), 0, np.zeros(1, dtype=bool), EvolutionSettings(0.1, 0.3, False, by_best)
    )
    search.sample(np.empty((2, 0)), 1, np.random.default_rng(0))
    search.update(np.array([1, 0, -0.5, 0.5]))
    assert search.quality == quality


def test_a_bandit_follows_recent_gain_and_never_drops_an_option():
    bandit, rng = Bandit(3), np.random.default_rng(0)
    for paying in (0, 2):
        for _ in range(100):
            bandit.reward(1.0 * (bandit.choose(np.zeros(500, dtype=int), rng) == paying))
        assert bandit.chances()[0, paying] > 0.8
        assert bandit.chances().min() > 0.04


def test_genes_that_wrap_take_the_short_way_round():
    genes = Genes(2, Hints(wrapped=(0,)))
    assert genes.difference(np.full(2, 0.1), np.full(2, 0.9)) == pytest.approx([0.2, -0.8])
    assert genes.confined(np.full(2, 1.25)).tolist() == [0.25, 1]
    assert genes.mean(np.array([[0.9, 0.9], [0.2, 0.2]])) == pytest.approx([0.05, 0.55])


class TwoSides(Domain):
    """Each gene should match its side's switch. Swapping the sides is a symmetry."""

    name, genes = "two_sides", 2
    space = TaskSpace(
        (Parameter("size", 0, 1), *(Parameter(side, 0, 1, switch=True) for side in "lr"))
    )
    hints = Hints(
        symmetry=Symmetry(
            lambda tasks: tasks[..., [0, 2, 1]], np.fliplr, (0,), lambda genes: genes[:, [0, 0]]
        )
    )

    def evaluate(self, tasks, solutions):
        return Scores.of(-np.abs(solutions - 0.2 - 0.6 * tasks[:, 1:]).sum(axis=1))


def test_a_region_is_seeded_from_its_mirror_image_without_a_search_of_its_own():
    domain = TwoSides()
    tasks = np.array([[size, *sides] for size in (0, 0.5, 1) for sides in ((0, 0), (1, 0), (0, 1))])
    search, searched = Adaptive(domain, tasks, Settings(), seed=0), set()
    while search.stage < StageId.SEEDING:
        searched |= {tuple(task[1:]) for task in search.elites.tasks[search.elites.filled]}
        candidates = search.ask(64, 0)
        search.tell(candidates, domain.evaluate(candidates.tasks, candidates.solutions))
    assert len(searched) == 2
    assert search.elites.fitness.min() > -0.25  # the unmirrored solution would score -1.2


def searched(search, budget, spent=0, until=None):
    while spent < budget and search.stage != until:
        candidates = search.ask(min(64, search.batch_size), spent / budget)
        search.tell(candidates, search.domain.evaluate(candidates.tasks, candidates.solutions))
        spent += candidates.size
    return search


def on_ripples(**ingredients):
    domain = Ripples()
    return Adaptive(domain, domain.spread_tasks(40), Settings(), 0, Ingredients(**ingredients))


def test_specialists_pay_where_no_neighbour_is_near():
    with_them, without = (searched(on_ripples(specialists=on), 20_000) for on in (True, False))
    assert with_them.elites.fitness.mean() > 0.5 * without.elites.fitness.mean()


class SwitchedRipples(Ripples):
    space = TaskSpace((*Ripples.space.parameters, Parameter("lost", 0, 1, switch=True)))
    genes = 14


@pytest.mark.parametrize(
    ("domain", "each", "specializes"),
    [(Ripples, 200, True), (SwitchedRipples, 200, False), (SwitchedRipples, 600, True)],
)
def test_several_regions_get_specialists_only_from_a_larger_budget(domain, each, specializes):
    search = Adaptive(domain(), domain().spread_tasks(40), Settings(), 0)
    ended_in = searched(search, 40 * each, until=StageId.SPECIALISTS).stage
    assert ended_in == (StageId.SPECIALISTS if specializes else StageId.NETWORK)


@pytest.mark.parametrize("budget", [16, 24, 40])
def test_a_tiny_budget_is_not_all_spent_on_tasks_that_are_no_node(budget):
    domain = Ripples()
    search = searched(Adaptive(domain, domain.spread_tasks(2), Settings(batch_size=8), 0), budget)
    assert search.elites.filled.all()


def test_a_checkpoint_with_fewer_generalists_and_no_specialists_goes_on(monkeypatch):
    with monkeypatch.context() as older:
        older.setattr(Adaptive, "persistent_if_saved", ())
        older.setattr(generalists, "_MOST_ENTRANTS", 2)
        saved = searched(on_ripples(), 20_000, until=StageId.GENERALISTS).snapshot()
    resumed = on_ripples()
    resumed.restore(saved)
    assert searched(resumed, 20_000, spent=2000).elites.fitness.mean() > -0.03


def test_rough_scores_keep_no_better_solution_out(monkeypatch):
    use(monkeypatch, Ripples)
    options = {"tasks": 40, "evaluations": 20_000}
    screened = monet_ros.optimize("arm", **options)
    direct = monet_ros.optimize("arm", **options, settings={"screening": False})
    assert screened.mean_fitness == pytest.approx(direct.mean_fitness, abs=0.003)
    assert screened.history.mean_fitness[-1] == pytest.approx(screened.mean_fitness, abs=0.003)
    assert screened.disagreement["p90_error"] == 0


def test_a_large_batch_is_filled_from_the_first_generations_on():
    options = {"tasks": 50, "evaluations": 1e8, "settings": {"batch_size": 5000}}
    optimizer, sizes = monet_ros.Optimizer("arm", **options), []
    for _ in range(12):
        batch = optimizer.ask()
        optimizer.tell(-np.abs(batch.solutions - 0.3).sum(axis=1))
        sizes.append(batch.size)
    assert min(sizes[3:]) > 4000
