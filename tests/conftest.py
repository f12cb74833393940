import shutil
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import HealthCheck, settings

sys.modules["rfc3987_syntax"] = None  # as in a worker: it takes over a second to import, and nothing here needs it

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=30, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def kernel(tmp_path_factory):
    from pkvlib.publish.kernel import Kernel

    warm = Kernel(tmp_path_factory.mktemp("k"))
    yield warm
    warm.stop()


@pytest.fixture
def run(kernel, tmp_path):
    """Runs a tariff file's chapters as `pkv run` does, in one warm kernel. A failure raises InputError."""
    from support import Run

    from pkvlib.inputs.plan import plan
    from pkvlib.model import InputError
    from pkvlib.publish.jobs import Options
    from pkvlib.publish.tariff_run import run_tariff

    def run(file, *only):
        (site := tmp_path / "site").mkdir(exist_ok=True)
        result = run_tariff(plan(file, only), Options(tmp_path / "out", only), site, kernel, lambda *step: None)
        if result.failure:
            raise InputError(result.failure)
        return Run(result.run)

    return run


@pytest.fixture
def browse():
    """Calls a function with a page in Chromium, offline."""
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    def browse(check):
        def in_a_thread_of_its_own():  # Playwright's event loop would be in the way of the kernel's
            with sync_playwright() as driver:
                browser = driver.chromium.launch(executable_path=chromium)
                check(browser.new_context(offline=True).new_page())

        with ThreadPoolExecutor(1) as pool:
            pool.submit(in_a_thread_of_its_own).result()

    return browse
