from collections import Counter

import numpy as np
import pytest
from scipy.stats import t

import engine
from engine.mcs.sample_scorer import SampleScorer
from engine.planning.beaten import beaten_by
from engine.planning.candidate import judge
from engine.planning.race import Race
from tests.small_fab import small_study, small_tables

REPLICATIONS = 256


def beaten(costs, fills, room=2, sound=None, errors=2):
    """Plans, by their means alone or by (plan, replication)."""
    cost, fill = (np.array(each, float).reshape(len(each), -1) for each in (costs, fills))
    cost, fill, _ = np.broadcast_arrays(cost, fill, np.zeros(32))
    sound = np.ones(len(cost), bool) if sound is None else np.array(sound)
    return beaten_by(cost, fill, sound, errors=errors, room=room)


def test_shared_luck_hides_no_small_difference():
    """The middle plan costs 1% more than a mix of the others, and luck moves all three by 30%."""
    random = np.random.default_rng(1)
    costs = random.normal([[100], [151.5], [200]], 0.5, (3, 32)) + random.normal(0, 45, 32)
    assert list(beaten(costs, [0.8, 0.85, 0.9]) > 0) == [False, True, False]
    alone = [random.permutation(each) for each in costs]
    assert not beaten(alone, [0.8, 0.85, 0.9]).any()


def test_a_plan_as_good_as_the_mix_drops_out_as_seldom_as_the_errors_say():
    """All the noise is in the fill rate, so it must be counted at the front's slope."""
    random, trials = np.random.default_rng(2), 1000
    noisy = random.normal([[0.8], [0.85], [0.9]], [[0], [0.01], [0]], (trials, 3, 32))
    dropped = np.mean([beaten([100, 150, 200], fills, errors=1)[1] > 0 for fills in noisy])
    chance = t.sf(1, 31)
    assert dropped == pytest.approx(chance, abs=3 * np.sqrt(chance * (1 - chance) / trials))


def test_an_unbeaten_plan_above_the_mix_stays_while_the_front_has_room():
    assert not beaten([100, 190, 200], [0.8, 0.81, 0.9], room=8).any()
    assert beaten([100, 190, 200], [0.8, 0.81, 0.9], room=2)[1] > 0


def test_a_plan_that_breaks_a_constraint_beats_no_other():
    costs, fills = [100, 140, 200, 50], [0.8, 0.85, 0.9, 0.86]
    assert beaten(costs, fills)[:2].all()
    assert not beaten(costs, fills, sound=[True, True, True, False]).any()


def test_the_dearest_plan_is_not_dropped_for_one_unlucky_replication():
    fills = np.ones((3, 32)) * [[0.8], [1], [1]]
    fills[2, 0] = 0.9
    assert not beaten([100, 200, 300], fills).any()
    fills[2, :16] = 0.9
    assert beaten([100, 200, 300], fills)[2] > 0


class Counting(SampleScorer):
    def __init__(self, study, project):
        super().__init__(study, project.metamodels["flow"], threads=1, keep_draws=True)
        self.runs = Counter()

    def samples(self, plans, replications, progress):
        self.runs.update({lots.tobytes(): len(replications) for lots in plans})
        return super().samples(plans, replications, progress)


def some_plans(study):
    """Demand at eight scales; then four plans that start late and flood the last period."""
    good = [np.round(study.mean_demand() * scale) for scale in np.linspace(0.4, 1.3, 8)]
    return good + [lots * [0, 1, 3] for lots in good[1:5]]


def race_of(scorer, cvar_level=None):
    return Race(scorer, REPLICATIONS, cvar_level=cvar_level, margin=0, errors=2, room=64)


def figures(candidates):
    return np.array([(c.score.ranked_cost.value, c.score.fill_rate.value) for c in candidates])


@pytest.mark.parametrize("cvar_level", [None, 0.8])
@pytest.mark.parametrize("held", [8_000_000, 6_000, 1])
def test_it_keeps_the_front_of_a_full_scoring_and_its_scores(
    small_project, monkeypatch, cvar_level, held
):
    monkeypatch.setattr("engine.planning.race._HELD_VALUES", held)
    scorer, progress = Counting(small_study(), small_project), engine.Progress()
    plans = some_plans(scorer.study)
    standings = race_of(scorer, cvar_level).run(plans, [], progress)
    every = figures(judge(plans, scorer, REPLICATIONS, 0, progress, cvar_level))
    finished = np.array([any(c.lots is lots for c in standings.finishers) for lots in plans])
    assert figures(standings.finishers) == pytest.approx(every[finished])
    assert finished.all() == (held == 1) and (standings.violations[~finished] > 0).all()
    for cost, fill in every[~finished]:
        assert ((every[finished, 0] < cost) & (every[finished, 1] > fill)).any()


def test_children_are_raced_against_the_front_without_running_it_again(small_project):
    scorer = Counting(small_study(), small_project)
    plans, race = some_plans(scorer.study), race_of(scorer)
    front = race.run(plans[:8], [], engine.Progress()).finishers
    scorer.runs.clear()
    assert not race.run(plans[-1:], front, engine.Progress()).finishers
    assert scorer.runs == {plans[-1].tobytes(): 32}


def test_a_plan_far_below_a_least_fill_rate_stops_after_the_first_round(small_project):
    tables = small_tables()
    tables["product"][1]["least_fill_rate"] = 0.6
    scorer = Counting(engine.Study.from_dict(tables), small_project)
    plans = some_plans(scorer.study)[:8]
    standings = race_of(scorer).run(plans, [], engine.Progress())
    assert scorer.runs[plans[0].tobytes()] == 32 and standings.violations[0] > 1
    assert scorer.runs[plans[-1].tobytes()] == REPLICATIONS
