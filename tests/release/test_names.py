"""What a program written against commit 6db2150 may rely on. Later releases may add to these, but not change them."""

import csv
import inspect
import json

import pytest

import isodyne
from isodyne_app.cli.arguments import main

# Each function's arguments, with * before those taken by name only.
FUNCTIONS = {
    "load": "source * epsilon=0.01 degree epoch unit surface rotation reference_radius kind gm",
    "measured": "longitude latitude intensity * height=0.0 uncertainty=1.0 unit surface rotation reference_radius",
    "simulate_survey": "field stations * noise=0.0 polar_gap=0.0 surface=sphere rotation=0.0 seed=0",
    "load_model": "source * degree epoch",
    "load_mesh": "mesh",
    "load_dip_equator": "source * epoch",
    "solve": "intensity * order method=spectral degree dip_equator flip=False mesh=icosahedron gauss_points=5 "
    "gauss_decimals fit_harmonics=8 tangential=True progress",
    "node_table": "solution mesh=icosahedron * radius=1.0 reference",
    "save": "result path",
    "Field.gravity": "coefficients * gm=1.0 reference_radius=1.0 name=",
    "Field.magnetic": "coefficients * reference_radius=6371200.0 name=",
    "Field.potential": "self longitude latitude radius=1.0",
    "Field.vector": "self longitude latitude radius=1.0",
    "Solution.up_to": "self order",
    "Source.vector_error": "self field",
}
MEMBERS = {
    "Source": "intensity reference name description warnings vector_error",
    "Intensity": "kind reference_radius values",
    "Solution": "field partial_sums up_to converged warnings order degree method steps outliers seconds "
    "rms_intensity_residual",
    "Field": "potential vector coefficients degree gm reference_radius kind name epoch",
    "NodeTable": "columns mesh to_pyvista potential_error direction_error field_error max_potential_error "
    "max_direction_error rms_direction_error rms_field_error",
    "Mesh": "longitude latitude name __len__",
}
SETTING_FLAGS = (
    "--epsilon --order --method --degree --mesh --radius --reference --epoch --unit --surface --rotation "
    "--reference-radius --gm --kind --dip-equator --flip --gauss-points --gauss-decimals --fit-harmonics --tangential "
    "--no-tangential --stations --noise --polar-gap --harmonic --masses --show"
)
FLAGS = {
    "solve": f"{SETTING_FLAGS} --out --figure --json",
    "explore": f"{SETTING_FLAGS} --port --no-browser --window",
    "paper": "--out",
}
SHOWN = {
    "earth": "colour=height,disturbance,potential,intensity,radial,deflection,term error=potential,field,direction,"
    "residual arrows=tangential,disturbance,field,none log=on overlay=on edges=off graticule=on coastlines=off "
    "compare=on dark=on arrow_scale=2 shell=1.5 node=3",
    "igrf": "colour=declination,inclination,intensity,radial,potential",
    "example-1": "part=real,imaginary,modulus chart=order,epsilon,radius,spectrum,values,errors,table",
}
JSON_KEYS = (
    "converged kind method order steps degree nodes gm reference_radius seconds warnings outliers "
    "rms_intensity_residual max_potential_error max_direction_error rms_direction_error rms_field_error"
)
COLUMNS = "node longitude latitude radius potential field_r field_theta field_phi potential_error direction_error"


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_function_takes_what_it_took(name):
    function = isodyne
    for word in name.split("."):
        function = getattr(function, word)
    now = inspect.signature(function).parameters
    by_place, _, by_name = (part.split() for part in FUNCTIONS[name].partition("*"))
    released = dict(word.partition("=")[::2] for word in by_place + by_name)
    assert list(now)[: len(by_place)] == list(released)[: len(by_place)]
    assert released.keys() <= now.keys()
    assert all(str(now[argument].default) == default for argument, default in released.items() if default)
    assert all(now[added].default is not inspect.Parameter.empty for added in now.keys() - released.keys())


def test_the_classes_keep_their_members():
    source = isodyne.load("earth", degree=3)
    solution = isodyne.solve(source.intensity)
    table = isodyne.node_table(solution, reference=source.reference)
    made = source, source.intensity, solution, solution.field, table, table.mesh
    for (name, members), each in zip(MEMBERS.items(), made, strict=True):
        assert isinstance(each, getattr(isodyne, name))
        assert [member for member in members.split() if not hasattr(each, member)] == []
    assert issubclass(isodyne.InputError, ValueError)
    kinds = [solution.field.kind, source.intensity.kind, isodyne.load_model("igrf").kind]
    assert json.dumps(kinds) == '["gravity", "gravity", "magnetic"]'


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_keeps_its_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    assert set(FLAGS[command].split()) <= set(capsys.readouterr().out.replace(",", " ").split())


@pytest.mark.parametrize("source", SHOWN)
def test_show_keeps_its_names_and_values(source):
    for name, values in (entry.split("=") for entry in SHOWN[source].split()):
        for value in values.split(","):
            assert main(["solve", source, "--degree", "4", "--show", f"{name}={value}"]) == 0, (name, value)


@pytest.mark.parametrize("source", ["earth", "igrf", "example-1-real"])
def test_the_json_keeps_its_keys_and_the_csv_its_first_columns(source, tmp_path, capsys):
    assert main(["solve", source, "--degree", "4", "--json", "--out", str(tmp_path / "nodes.csv")]) == 0
    assert set(JSON_KEYS.split()) <= json.loads(capsys.readouterr().out).keys()
    header = next(csv.reader((tmp_path / "nodes.csv").read_text(encoding="utf-8").splitlines()))
    assert header[:10] == COLUMNS.split()
