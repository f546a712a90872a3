import pytest

from isodyne_app.cli.arguments import main
from isodyne_app.session import OpenFiles
from isodyne_app.settings import View, from_json, to_json
from samples import icgem_text, random_coefficients

MODEL = icgem_text(random_coefficients(3))


def test_a_path_is_kept_apart_from_its_label(write):
    files, path = OpenFiles(), write(MODEL, "two  spaces.gfc")
    token = files.add_path(path)
    assert (files.name(token), files.label(token), files.add_path(path)) == (str(path), "two spaces.gfc", token)


@pytest.mark.parametrize("victim", [0, 1])
def test_no_input_is_overwritten_though_its_bytes_are_anothers(victim, write, capsys):
    paths = [str(write(MODEL, name)) for name in ("a  b.gfc", "copy.gfc")]
    assert main(["solve", paths[0], "--reference", paths[1], "--out", paths[victim]]) == 2
    assert "would be overwritten" in capsys.readouterr().err


def test_a_saved_view_finds_its_files_whichever_copy_was_opened_first(write, tmp_path):
    files, paths = OpenFiles(), [write(MODEL, name) for name in ("copy.gfc", "a  b.gfc")]
    reference, source = map(files.add_path, paths)
    saved, later = to_json(View(source, reference=reference), files), OpenFiles()
    view, notices = from_json(saved, later, tmp_path)
    assert ([later.name(view.reference), later.name(view.source)], notices) == (list(map(str, paths)), [])

    renamed = OpenFiles()
    renamed.add(MODEL.encode(), "renamed.gfc")
    assert renamed.label(from_json(saved, renamed)[0].source) == "renamed.gfc"
