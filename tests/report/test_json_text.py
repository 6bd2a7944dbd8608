import json

from hypothesis import given
from hypothesis import strategies as st

from pyfexact.report.json_text import json_pieces

cells = st.sampled_from(["1/2", "-3", "", '", "', "\\", "\ud800", "é", None, 7])
tables = st.lists(st.lists(cells, max_size=3), max_size=3)


@given(tables, tables)
def test_pieces_are_what_json_writes(costs, plan):
    problem = {"costs": costs, "sense": "min"}
    text = "".join(json_pieces({"problem": problem, "plan": plan}))
    assert text == f'{{\n "problem": {json.dumps(problem)},\n "plan": {json.dumps(plan)}\n}}\n'
