import json


def test_the_degree_also_cuts_the_model_of_a_dip_equator(run):
    status, out, _ = run("solve igrf --degree 4 --dip-equator igrf --json")
    assert status == 0
    assert json.loads(out)["rms_field_error"] < 1e-6


def test_a_tilted_multipole_comes_back(run, write):
    write(
        "# radius = 25000 km\nn m g h\n1 0 -9000 0\n1 1 11000 -14000\n2 0 900 0\n2 1 -7000 500\n2 2 4000 -6000\n",
        "b.txt",
    )
    status, out, _ = run("solve b.txt --json")
    assert status == 0
    assert json.loads(out)["rms_field_error"] < 1e-6
