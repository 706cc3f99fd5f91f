"""The quick way to find entry points must agree with `importlib.metadata`."""

import subprocess
import sys
import zipfile
from importlib import metadata

import pytest

from qincheck.registry.entry_points import entry_points

DECLARED = (
    "[other]\nx = y\n\n [probe] \n# no = way\nfirst = os.path : join [extra]\r\nsecond=json\n"
)


def install(folder, name, about="Metadata-Version: 2.1\nName: My.Probe\nVersion: 1\n"):
    (info := folder / name).mkdir(parents=True)
    (info / ("PKG-INFO" if "egg" in name.lower() else "METADATA")).write_text(about)
    (info / "entry_points.txt").write_text(DECLARED + f"{folder.name} = re")
    return folder


def zipped(folder):
    with zipfile.ZipFile(path := folder.with_suffix(".zip"), "w") as archive:
        for file in folder.glob("*/*"):
            archive.write(file, file.relative_to(folder))
    return path


def agreed(group):
    expected = metadata.entry_points(group=group)
    found = entry_points(group)
    assert found == [(each.name, each.value, each.dist.name) for each in expected]
    return list(zip(found, expected, strict=True))


LAYOUTS = {
    "wheel": lambda at: [install(at / "a", "my_probe-1.dist-info")],
    "egg-info": lambda at: [install(at / "a", "my_probe.egg-info")],
    "twice": lambda at: [
        install(at / "a", "My.Probe-2.dist-info"),
        at / "missing",
        install(at / "b", "my__probe-1.egg-info"),
    ],
    "zip": lambda at: [zipped(install(at / "a", "my_probe-1.dist-info"))],
    "egg": lambda at: [install(at / "my_probe-1.egg", "EGG-INFO")],
    "capitals": lambda at: [install(at / "a", "other-1.DIST-INFO")],
    "nameless": lambda at: [install(at / "a", "-1.dist-info")],
    "late name": lambda at: [install(at / "a", "p-1.dist-info", "Version: 1\nname:p\n\nName: q\n")],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_packages_in_any_layout(layout, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path, *map(str, LAYOUTS[layout](tmp_path))])
    pairs = agreed("probe")
    assert len(pairs) == 3
    assert all(ours.load() is theirs.load() for ours, theirs in pairs)


def test_packages_that_only_another_finder_knows(tmp_path, monkeypatch):
    class Finder:
        def find_spec(*_):
            return None

        def find_distributions(*_):
            yield metadata.PathDistribution(tmp_path / "a" / "my_probe-1.dist-info")

    install(tmp_path / "a", "my_probe-1.dist-info")
    monkeypatch.setattr(sys, "meta_path", [*sys.meta_path, Finder()])
    assert len(agreed("probe")) == 3


@pytest.mark.parametrize("group", ["qincheck", "pytest11", "console_scripts"])
def test_this_environment(group):
    assert agreed(group)


def test_a_plain_folder_needs_no_importlib_metadata(tmp_path):
    script = (
        "import sys; from qincheck.registry.entry_points import entry_points\n"
        "sys.path[:] = [sys.argv[1]]\n"
        "print(len(entry_points('probe')), 'importlib.metadata' in sys.modules)"
    )
    folder = install(tmp_path / "a", "my_probe-1.dist-info")
    assert subprocess.check_output([sys.executable, "-c", script, folder]).split() == [
        b"3",
        b"False",
    ]
