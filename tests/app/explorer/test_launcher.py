import subprocess
import webbrowser

from isodyne_app.explorer.server import launcher

ADDRESS = "http://127.0.0.1:5006/"


def test_a_window_is_chromium_without_its_furniture(monkeypatch):
    started = []
    monkeypatch.setattr(launcher, "find_chromium", lambda: "chromium")
    monkeypatch.setattr(subprocess, "Popen", lambda command, **_: started.append(command))
    launcher.open_page(ADDRESS, as_window=True)
    assert started[0][:2] == ["chromium", f"--app={ADDRESS}"]


def test_without_chromium_the_browser_serves_and_the_user_is_told(monkeypatch, capsys):
    opened = []
    monkeypatch.setenv("BROWSER", "any")
    monkeypatch.setattr(launcher, "find_chromium", lambda: None)
    monkeypatch.setattr(webbrowser, "open", lambda address: opened.append(address) or True)
    launcher.open_page(ADDRESS, as_window=True)
    assert opened == [ADDRESS] and "needs Chromium" in capsys.readouterr().err
