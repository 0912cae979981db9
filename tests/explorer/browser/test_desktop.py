"""The desktop app as a process: who can reach it, and what it leaves behind."""

import os
import signal
from http.client import HTTPConnection
from urllib.parse import urlsplit

import psutil
import pytest
from playwright.sync_api import expect

from tests.explorer.browser.screen import Screen
from tests.explorer.browser.servers import start_desktop

LARGE_UPLOAD = 40_000_000


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    home = tmp_path_factory.mktemp("app")
    (home / "temporary").mkdir()
    server = start_desktop(home, environment={"TMPDIR": str(home / "temporary")})
    yield server
    server.stop()


@pytest.fixture(scope="module")
def tab(browser, screens, server):
    screens.append(Screen(browser))
    screens[-1].page.goto(server.url)
    return screens[-1].painted()


def status(server, path, **headers):
    connection = HTTPConnection(urlsplit(server.origin).netloc, timeout=60)
    try:
        connection.request("GET", path, headers=headers)
        return connection.getresponse().status
    finally:
        connection.close()


def kernel_path(tab):
    settings = "JSON.parse(document.getElementById('jupyter-config-data').textContent)"
    return "/api/kernels/" + tab.page.evaluate(f"{settings}.kernelId")


def alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_with_no_argument_it_opens_averaging(tab):
    expect(tab.page.get_by_role("combobox", name="Example")).to_have_value("averaging")
    assert len(tab.data("map.edges")["x0"]) == 6


def test_only_this_machine_with_the_token_gets_in(tab, server):
    processes = [psutil.Process(server.process.pid), *server.children()]
    sockets = [each for process in processes for each in process.net_connections()]
    assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}
    kernel = kernel_path(tab)
    assert status(server, f"{kernel}?token={server.token}") == 200
    assert status(server, kernel) == status(server, f"{kernel}?token=wrong") == 403
    assert status(server, "/") in (302, 403)
    assert status(server, f"{kernel}?token={server.token}", Host="elsewhere.invalid") == 403


def test_a_message_the_size_of_a_large_upload_arrives(tab):
    tab.page.evaluate(
        "n => probe.bridges()[0].model.send({kind: 'error', text: 'it came'}, {}, [new ArrayBuffer(n)])",
        LARGE_UPLOAD,
    )
    expect(tab.page.get_by_text("it came")).to_be_visible(timeout=60_000)


def test_a_reload_ends_the_old_kernel(tab, server):
    old = kernel_path(tab)
    tab.reload()
    assert kernel_path(tab) != old
    tab.until(lambda: status(server, f"{old}?token={server.token}") == 404)
    tab.until(lambda: sum(map(alive, server.children())) <= 2)  # this page's, and one kept ready


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_ctrl_c_leaves_no_process_and_no_file_and_the_page_says_so(tab, server):
    children = server.children()
    assert children
    server.process.send_signal(signal.SIGINT)
    assert server.process.wait(30) == 0
    tab.until(lambda: not any(map(alive, children)))
    assert not list((server.home / "temporary").iterdir())
    assert server.log.read_text().splitlines()[1:] == ["Press Ctrl-C to stop it."]
    expect(tab.page.get_by_text("This page has lost its explorer")).to_be_visible(timeout=30_000)
    tab.page.goto("about:blank")
    tab.problems.clear()  # its requests to the server that has gone
