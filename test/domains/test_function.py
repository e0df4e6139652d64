import json

import numpy as np
import pytest
from command import monet, refusal
from own_function import MISS, write_domain
from toy_domains import same_search

import monet_ros
from monet_ros import InputError


def test_batches_pairs_lambdas_and_workers_all_give_one_archive(tmp_path):
    batched = monet_ros.optimize(write_domain(tmp_path), workers=1)
    assert batched.mean_fitness > -0.1
    assert same_search(batched, monet_ros.optimize(write_domain(tmp_path, batched=False)))
    domain = {
        "function": lambda tasks, solutions: -np.abs(solutions - tasks).sum(axis=-1),
        "genes": 2,
        "parameters": {"a": (0, 1), "b": np.array([0, 1])},
    }
    assert same_search(batched, monet_ros.optimize(domain, tasks=20, evaluations=1000, workers=2))


def test_an_archive_answers_without_the_code_and_never_imports_it(tmp_path):
    config = write_domain(tmp_path / "home")
    monet("optimize", config, cwd=tmp_path)
    (tmp_path / "mine.py").write_text("open('imported', 'w')")
    [plain] = json.loads(
        monet("lookup", "mine.h5", "a=0.5", "b=0.2", "--json", cwd=tmp_path).stdout
    )
    assert plain["solution"] == pytest.approx([0.5, 0.2], abs=0.3)
    assert "--config" in refusal("info", "mine.h5", "--verify", cwd=tmp_path)
    assert not (tmp_path / "imported").exists()

    query = ["lookup", "mine.h5", "a=0.5", "b=0.2", "--json", "--refine", "--config", config]
    [refined] = json.loads(monet(*query, cwd=tmp_path).stdout)
    assert refined["fitness"] == -np.abs(np.subtract(refined["solution"], [0.5, 0.2])).sum()


def test_a_run_resumes_and_names_a_changed_range(tmp_path):
    output = tmp_path / "a.h5"
    monet_ros.optimize(write_domain(tmp_path), output=output, evaluations=300)
    patient = write_domain(tmp_path, evaluation_timeout=99)
    assert monet_ros.optimize(patient, output=output, resume=True).evaluations == 1000
    with pytest.raises(InputError, match="genes was 2, and is now 3"):
        monet_ros.optimize(write_domain(tmp_path, genes=3), output=output, resume=True)


def test_a_module_named_as_a_built_in_domain_does_not_pass_for_it(tmp_path):
    assert monet_ros.optimize(write_domain(tmp_path, name="arm"), evaluations=50).domain == "my_arm"


def test_a_package_registers_a_domain(tmp_path, monkeypatch):
    write_domain(tmp_path)
    form = {"function": "mine:score", "genes": 2, "parameters": {"a": [0, 1], "b": [0, 1]}}
    (tmp_path / "offers_domains.py").write_text(f"def nearby(): return {form}\nbroken = 3")
    (info := tmp_path / "offers-1.0.dist-info").mkdir()
    (info / "METADATA").write_text("Name: offers\nVersion: 1.0\n")
    entries = "nearby = offers_domains:nearby\nbroken = offers_domains:broken"
    (info / "entry_points.txt").write_text(f"[monet_ros.domains]\n{entries}")
    monkeypatch.syspath_prepend(tmp_path)
    assert monet_ros.evaluate("nearby", [[0.5, 0.5]], [[0.5, 1]]) == [-0.5]
    with pytest.raises(InputError, match="Did you mean 'nearby'"):
        monet_ros.check("nerby")
    with pytest.raises(InputError, match="offers_domains:broken: it should be a mapping"):
        monet_ros.check("broken")


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"function": "mien:score"}, "no module mien"),
        ({"function": "mine:scor"}, "Did you mean 'score'"),
        ({"function": "score"}, "line 2: function is 'score'; give module:function"),
        ({"gene": 2}, "Did you mean 'genes'"),
        ({"genes": 1e9}, "less than or equal to 2000"),
        ({"robot": "a.urdf"}, "exactly one of"),
        ({"parameters": {"a": [1, 0]}}, "line 5: the parameter 'a'.* low under high"),
        ({"parameters": {"a": 1}}, r"give \[low, high\]"),
        ({"parameters": {"fitness": [0, 1]}}, "choose another"),
        ({"parameters": {"a b": [0, 1]}}, "letters, digits"),
        ({"parameters": {}}, "name 1 to 100"),
    ],
)
def test_a_bad_description_is_refused_by_name(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        monet_ros.check(write_domain(tmp_path, **keys))


def test_what_the_function_prints_stays_out_of_the_results(tmp_path):
    config = write_domain(tmp_path, f"print('chatter', flush=True)\nreturn {MISS}")
    (tmp_path / "rows.csv").write_text("a,b,gene_0,gene_1\n0.5,0.5,0.5,1\n")
    done = monet("evaluate", config, tmp_path / "rows.csv")
    assert done.stdout == "a,b,gene_0,gene_1,fitness\n0.5,0.5,0.5,1.0,-0.5\n"
    assert "chatter" in done.stderr
