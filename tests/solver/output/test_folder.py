from hypothesis import given
from hypothesis import strategies as st

from headscarp.solver.output.folder import file_stems
from headscarp.solver.output.layers import FIELDS, SECTIONS, own_field_names


@given(st.lists(st.text(max_size=80) | st.sampled_from(["..", "../a", "a", "A", "a (2)", "", "NUL"]), max_size=8))
def test_any_names_give_distinct_files_inside_the_folder(names):
    stems = file_stems(names)
    assert len({stem.casefold() for stem in stems}) == len(names)
    assert not [stem for stem in stems if set(stem) & set("/\\:\0") or stem.strip(". ") in ("", "NUL")]


@given(st.lists(st.sampled_from(["FS", "input_fs", "input_input_FS", "name", "Depth", "kind"]), unique=True))
def test_own_fields_never_clash_with_results_or_each_other(fields):
    names = [name.casefold() for name in own_field_names(dict.fromkeys(fields, "str")).values()]
    assert len(set(names)) == len(fields)
    assert set(names) & set(FIELDS[SECTIONS]) <= {"name"}
