import io
from contextlib import suppress

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from monet_ros import InputError
from monet_ros.domains.built_in import get_domain
from monet_ros.inputs.tables import read_table

ARCHERY, HEXAPOD = get_domain("archery").space, get_domain("hexapod").space
TASKS = [[10.5, -2.25], [30.0, 4.0]]
CLEAN = "distance,wind\n10.5,-2.25\n30,4\n"


def saved_by(save, *arguments, **options):
    buffer = io.BytesIO()
    save(buffer, *arguments, **options)
    return buffer.getvalue()


def workbook():
    book = openpyxl.Workbook()
    book.active.append(["Notes come first"])
    sheet = book.create_sheet("tasks")
    for row in [["Shots"], [], ["Wind", "Distance (m)"], *(task[::-1] for task in TASKS)]:
        sheet.append(row)
    return saved_by(book.save)


AS_PEOPLE_SAVE_THEM = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "code page": "distance,wind (m/s²),café\n10.5,-2.25,é\n30,4,è\n".encode("cp1252"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "aligned": "distance [m]   wind\n   10.5  -2.25\n   30     4\n",
    "decimal comma": "sep=;\ndistance;wind\n10,5;-2,25\n30;4\n",
    "quoted decimal comma": 'distance,wind\n"10,5","-2,25"\n30,4\n',
    "minus sign": CLEAN.replace("-", "−"),
    "case and order": "WIND , Distance\n-2.25,10.5\n4,30\n",
    "title and blank rows": "Shots at distance, 2026\n\ndistance,wind\n10.5,-2.25\n,\n\n30,4\n",
    "index column": ",distance,wind\n0,10.5,-2.25\n1,30,4\n",
    "comments": "distance,wind\n# near\n10.5,-2.25\n30,4\n",
    "savetxt": saved_by(np.savetxt, TASKS),
    "savetxt with a header": saved_by(np.savetxt, TASKS, header="distance wind"),
    "savetxt with commas": saved_by(np.savetxt, TASKS, header="distance,wind", delimiter=","),
    "savetxt, mixed": saved_by(np.savetxt, TASKS, header="distance wind", delimiter=","),
    "savetxt, mixed the other way": saved_by(np.savetxt, TASKS, header="distance,wind"),
    "npy": saved_by(np.save, TASKS),
    "npy with names": saved_by(
        np.save, np.rec.fromarrays(np.fliplr(TASKS).T, names="wind,distance")
    ),
    "xlsx": workbook(),
}


def read(tmp_path, content, space=ARCHERY, genes=0):
    path = tmp_path / "tasks.csv"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return read_table(path, space, genes)


@pytest.mark.parametrize("form", AS_PEOPLE_SAVE_THEM)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, form):
    assert read(tmp_path, AS_PEOPLE_SAVE_THEM[form]).tasks.tolist() == TASKS


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("distance,wind\n", "no rows"),
        ("distance,wind\n10,1\n20,\n", "line 3: wind is empty"),
        ("distance,wind\n10\n", "line 2: wind is missing"),
        ("distance,wind\n10,nan\n", "line 2: wind is 'nan'"),
        ("distance,wind\n#REF!,1\n", "line 2: distance is '#REF!'"),
        ("distance,wind\n-10,1\n", "line 2: distance is -10"),
        ("distance,wind\n10,5,-2,25\n", "line 2: 4 cells.*decimal commas"),
        ("distance;wind\n1,250;4\n", "line 2: distance is 1,250.*thousands"),
        ("distnace,wind\n10,1\n", "line 1: unknown column 'distnace'. Did you mean 'distance'"),
        ("distance,wind,Wind\n10,1,2\n", "line 1: the column wind appears twice"),
        ("distance (mm),wind\n10,1\n", "line 1: distance is given in mm"),
        ("wind\n1\n", "line 1: the column distance is missing"),
        ("a,b\n1,2\n", "line 1.*no header that names the columns distance, wind"),
        ("1,2,3\n", "no header"),
    ],
)
def test_what_could_be_misread_is_refused_with_its_place(tmp_path, content, message):
    with pytest.raises(InputError, match=rf"tasks\.csv.*{message}"):
        read(tmp_path, content)


def test_absent_columns_are_nominal_and_others_are_ignored(tmp_path):
    table = read(tmp_path, "name,tibia_2,fitness,lost_1\nshort,0.1,0.7,1\n", HEXAPOD)
    assert (table.tasks[0] == HEXAPOD.row({"tibia_2": 0.1, "lost_1": 1})).all()


@pytest.mark.parametrize("column", ["tibai_1", "tibia_6", "femur"])
def test_a_misspelling_of_an_absent_column_is_not_ignored(tmp_path, column):
    with pytest.raises(InputError, match=f"unknown column '{column}'"):
        read(tmp_path, f"tibia_0,{column}\n0.1,0.1\n", HEXAPOD)


def test_genes_go_by_name(tmp_path):
    table = read(tmp_path, "gene_1,distance,wind,gene_0\n0.2,10,1,0.7\n", genes=2)
    assert table.solutions.tolist() == [[0.7, 0.2]]


@settings(
    derandomize=True, max_examples=300, deadline=None, suppress_health_check=list(HealthCheck)
)
@given(st.sampled_from(list(AS_PEOPLE_SAVE_THEM.values())), st.floats(0, 1), st.binary(max_size=4))
def test_a_mangled_table_is_read_or_refused_but_never_crashes(tmp_path, content, where, junk):
    data = content.encode() if isinstance(content, str) else content
    cut = int(where * len(data))
    with suppress(InputError):
        assert np.isfinite(read(tmp_path, data[:cut] + junk + data[cut + 1 :]).tasks).all()
