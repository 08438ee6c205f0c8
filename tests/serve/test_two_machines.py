"""Two people, each with a browser in a network namespace of their own, meet by an invitation."""

import contextlib
import os
import shutil
import subprocess
import sys

import pytest
from playwright.sync_api import sync_playwright

from tests.support.browser import CHROMIUM, Browser, needs_chromium
from tests.support.table_page import choose, play_on, wait_to_see

HOME, AWAY = (f"mjai-{os.getpid()}-{name}" for name in ("home", "away"))
HOST_ADDRESS = "10.77.0.1"

pytestmark = needs_chromium


def ip(words):
    subprocess.run(["ip", *words.split()], check=True, capture_output=True)


@pytest.fixture
def network():
    if not shutil.which("ip") or subprocess.run(["ip", "netns", "add", HOME]).returncode:
        pytest.skip("it needs iproute2, and the right to make network namespaces")
    try:
        ip(f"netns add {AWAY}")
        ip(f"-n {HOME} link add wire type veth peer name wire netns {AWAY}")
        for name, address in ((HOME, HOST_ADDRESS), (AWAY, "10.77.0.2")):
            ip(f"-n {name} address add {address}/24 dev wire")
            ip(f"-n {name} link set wire up")
            ip(f"-n {name} link set lo up")
        yield
    finally:
        for name in (HOME, AWAY):
            subprocess.run(["ip", "netns", "delete", name])


def browser_in(playwright, name, folder):
    (launcher := folder / name).write_text(f'#!/bin/sh\nexec ip netns exec {name} {CHROMIUM} "$@"')
    launcher.chmod(0o755)
    return Browser(playwright.chromium.launch(executable_path=launcher))


@contextlib.contextmanager
def server_at_home(folder):
    serve = [sys.executable, "-m", "mjai_bot", "serve", "--host=0.0.0.0", "--data", folder]
    with subprocess.Popen(["ip", "netns", "exec", HOME, *serve], stdout=subprocess.PIPE) as server:
        try:
            server.stdout.readline()
            yield
        finally:
            server.terminate()


def test_a_friend_whose_connection_drops_while_waiting_still_plays_the_hand(network, tmp_path):
    with server_at_home(tmp_path / "data"), sync_playwright() as playwright:
        host, friend = (browser_in(playwright, name, tmp_path) for name in (HOME, AWAY))
        host.open("http://127.0.0.1:11680/")
        wait_to_see(host, "#strength")
        choose(host, "#strength", "Easy")
        choose(host, "#guests", "1")
        host.click("#start")
        wait_to_see(host, "#invitation")
        link, table = host.page.input_value("#invitation"), host.page.url
        assert link.startswith(f"http://{HOST_ADDRESS}:11680/#join/")
        host.open("about:blank")
        friend.open(link, 360, 740)
        friend.click("#start")
        wait_to_see(friend, "#waiting")
        ip(f"-n {AWAY} link set wire down")
        friend.evaluate("view.socket.close(); view.socket.onclose()")
        wait_to_see(friend, "#notice:has-text('does not answer')")
        host.open(table)
        ip(f"-n {AWAY} link set wire up")
        for page in (host, friend):
            wait_to_see(page, "#pace")
            choose(page, "#pace", "At once")
        while not all(page.count("#ending .card") for page in (host, friend)):
            for page in (host, friend):
                if page.count(".act, .pick"):
                    play_on(page)
        scores = [
            sorted(page.page.locator("#ending .paid").all_inner_texts()) for page in (host, friend)
        ]
        assert scores[0] == scores[1] and len(scores[0]) == 4
